/* No built-in plan passes a fault that its own record says it covers.
 *
 * The sample tries each plan once against each kind, at a drawn site on a parallel interface. Photographs are slow, so
 * there the plans share the faults of the glass between them, on a small module. With COVERAGE_SEED set, every site is
 * tried, with and without line bias, in several variants. */
#include "tests/support/testing.h"

#include <glib.h>

#include "station/base/alloc.h"
#include "station/base/assets.h"
#include "station/base/text.h"
#include "tests/coverage/kinds.h"

#define PLAN_FOLDER "patterns/plans/"

enum {
    DRAWS_A_VARIANT = 8,
    SAMPLE_DRAWS = 50,
    GLASS_ONE_IN = 3,
    SMALL_GLASS_ROWS = 16,
    GPIO_ONE_IN = 4,
    GPIO_CALL_NS = 1000,
    DECIMAL = 10
};

static const struct sim_backpack_config usual_backpack = { .layout = SIM_YWROBOT, .transistor = SIM_NPN };

static const struct {
    const char *module;
    enum interface interface;
    const struct sim_backpack_config *backpack;
} wirings[] = {
    { "HS12864-1", INTERFACE_8BIT },
    { "ks0108-192x64", INTERFACE_8BIT },
    { "ks0108-192x64-encoded", INTERFACE_8BIT },
    { "ks0108-128x32", INTERFACE_8BIT },
    { "HC1621", INTERFACE_8BIT },
    { "hd44780-20x4", INTERFACE_4BIT },
    { "hd44780-40x4", INTERFACE_8BIT },
    { "hd44780-40x4", INTERFACE_4BIT },
    { "st7920-128x64", INTERFACE_8BIT },
    { "st7920-128x64", INTERFACE_4BIT },
    { "st7920-128x64", INTERFACE_SERIAL },
    { "st7920-160x32", INTERFACE_4BIT },
    { "st7565-128x64", INTERFACE_8BIT },
    { "st7565-128x64", INTERFACE_SPI },
    { "t6963c-240x64", INTERFACE_8BIT },
    { "sed1520-122x32", INTERFACE_8BIT },
    { "hd44780-16x2", INTERFACE_4BIT, &usual_backpack },
};

struct attempt {
    const struct subject *subject;
    const char *plan;
    struct fault fault;
    const struct sim_backpack_config *backpack;
    int seed, call_ns;
    bool no_bias, escaped;
};

struct sweep {
    struct subject subjects[COUNT_OF(wirings)];
    struct random random;
    struct attempt *attempts;
    size_t count;
    int glass_turn;
};

/* A plan that is run on a good module with every means shows the most that it ever claims. */
struct claims {
    char plan[64];
    struct bench *parallel, *serial; /* the second only in the full sweep */
};

static void load_subject(struct subject *subject, const char *module, enum interface interface)
{
    struct bench *bench = bench_open((struct setup){ module });
    *subject = (struct subject){ .module = bench->module, .interface = interface };
    subject->lines = module_required_lines(&subject->module, interface) | subject->module.optional_lines;
    subject->unwired = LINES_DATA & ~subject->lines;
    for (int chip = 0; chip < bench->module.chips; chip++)
        subject->glass.shares[chip] = sim_chip_area(bench->sim, chip);
    bench_close(bench);
}

/* False if the plan never claims to cover the fault. */
static bool add(struct sweep *sweep, const struct claims *claims, struct site site, struct fault fault, bool no_bias)
{
    const struct sim_backpack_config *backpack = wirings[site.subject - sweep->subjects].backpack;
    fault = fault_on_fixture(fault, site.subject, backpack, no_bias);
    const struct bench *good = subject_reads(site.subject) ? claims->parallel : claims->serial;
    if (!good || !record_covers(good->record, &fault))
        return false;
    struct attempt *attempt = ARRAY_APPEND(sweep->attempts, sweep->count);
    *attempt = (struct attempt){ site.subject, claims->plan, fault, backpack, .no_bias = no_bias };
    attempt->seed = random_below(site.random, INT32_MAX);
    attempt->call_ns = random_below(site.random, GPIO_ONE_IN) ? 0 : GPIO_CALL_NS;
    return true;
}

static void add_sample(struct sweep *sweep, const struct claims *claims, const struct kind *kind)
{
    struct site site = { .random = &sweep->random };
    struct fault fault;
    if (kind->cover.area == AREA_GLASS && ++sweep->glass_turn % GLASS_ONE_IN)
        return;
    for (int i = 0; i < SAMPLE_DRAWS; i++) {
        site.subject = &sweep->subjects[random_below(site.random, COUNT_OF(wirings))];
        site.chip = random_below(site.random, site.subject->module.chips);
        if (kind->cover.area == AREA_GLASS && site.subject->module.geometry.height > SMALL_GLASS_ROWS)
            continue;
        if (kind_draw(kind, site, &fault) && add(sweep, claims, site, fault, random_below(site.random, 2)))
            return;
    }
}

static void add_variants(struct sweep *sweep, const struct claims *claims, const struct kind *kind, struct site site)
{
    GHashTable *drawn = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    struct fault fault;
    for (int i = 0; i < DRAWS_A_VARIANT * kind->variants && (int)g_hash_table_size(drawn) < kind->variants; i++) {
        if (kind_draw(kind, site, &fault) && g_hash_table_add(drawn, g_strdup(fault.truth.spec))) {
            bool no_bias = random_below(site.random, 2);
            add(sweep, claims, site, fault, no_bias);
            if (kind->cover.area != AREA_GLASS) /* photographs are slow, and no bias reaches the glass */
                add(sweep, claims, site, fault, !no_bias);
        }
    }
    g_hash_table_destroy(drawn);
}

static void add_every_site(struct sweep *sweep, const struct claims *claims, const struct kind *kind)
{
    for (const struct subject *subject = sweep->subjects; subject < sweep->subjects + COUNT_OF(wirings); subject++)
        for (int chip = 0; chip < (kind->of_a_chip ? subject->module.chips : 1); chip++)
            add_variants(sweep, claims, kind, (struct site){ subject, chip, &sweep->random });
}

/* Naming the fault takes most of a run's time, and a failed step already rules out a pass. */
static void watch_steps(void *context, const struct progress *progress)
{
    *(const struct record **)context = progress->record;
}

static bool has_failed(void *context)
{
    const struct record *record = *(const struct record **)context;
    for (size_t i = 0; record && i < record->step_count; i++)
        if (record->steps[i].outcome == OUTCOME_FAIL)
            return true;
    return false;
}

static void run_attempt(void *data, void *unused)
{
    (void)unused;
    struct attempt *attempt = data;
    const struct subject *subject = attempt->subject;
    const struct record *so_far = NULL;
    struct error error;
    struct fixture fixture; /* a backpack's own has no supply, and a simulated short acts only on a supply */
    if (!fixture_load(&fixture, "sim", &error))
        abort();
    struct hooks hooks = { .context = (void *)&so_far, .progress = watch_steps, .should_abort = has_failed };
    struct bench *bench = bench_open((struct setup){ .module = subject->module.name,
                                                     .faults = { attempt->fault.truth.spec },
                                                     .interface = subject->interface,
                                                     .unwired = subject->unwired,
                                                     .seed = attempt->seed,
                                                     .call_ns = attempt->call_ns,
                                                     .no_bias = attempt->no_bias,
                                                     .backpack = attempt->backpack,
                                                     .supply = &fixture.sockets[0].supply,
                                                     .hooks = &hooks });
    fixture_free(&fixture);
    const struct record *record = bench_run(bench, attempt->plan);
    attempt->escaped = record->verdict == VERDICT_PASS && record_covers(record, &attempt->fault);
    bench_close(bench);
}

static size_t count_escapes(struct sweep *sweep, int threads)
{
    size_t escapes = 0;
    GThreadPool *pool = g_thread_pool_new(run_attempt, NULL, threads, true, NULL);
    for (size_t i = 0; i < sweep->count; i++)
        g_thread_pool_push(pool, &sweep->attempts[i], NULL);
    g_thread_pool_free(pool, false, true);
    for (const struct attempt *attempt = sweep->attempts; attempt < sweep->attempts + sweep->count; attempt++) {
        if (attempt->escaped)
            print_error("ESCAPE %s: %s %s%s %s, seed %d, call_ns %d, %s bias\n", attempt->plan,
                        attempt->subject->module.name, interface_names[attempt->subject->interface],
                        attempt->backpack ? " on a backpack" : "", attempt->fault.truth.spec, attempt->seed,
                        attempt->call_ns, attempt->no_bias ? "no" : "with");
        escapes += attempt->escaped;
    }
    return escapes;
}

static size_t sweep_plan(struct sweep *sweep, const char *path, bool in_full)
{
    struct claims claims = { .parallel = bench_open((struct setup){ wirings[0].module }) };
    const char *name = path + strlen(PLAN_FOLDER);
    TEXT_SET(claims.plan, "%.*s", (int)strcspn(name, "."), name);
    assert_int_equal(bench_run(claims.parallel, claims.plan)->verdict, VERDICT_PASS);
    if (in_full) {
        claims.serial = bench_open((struct setup){ "st7920-128x64", .interface = INTERFACE_SERIAL });
        assert_int_not_equal(bench_run(claims.serial, claims.plan)->verdict, VERDICT_FAIL);
    }
    sweep->count = 0;
    for (size_t i = 0; kind_at(i); i++)
        (in_full ? add_every_site : add_sample)(sweep, &claims, kind_at(i));
    assert_true(sweep->count > 0);
    size_t escapes = count_escapes(sweep, in_full ? (int)g_get_num_processors() : 1);
    print_message("%s: %zu faulty modules, %zu escapes\n", claims.plan, sweep->count, escapes);
    bench_close(claims.parallel);
    if (claims.serial)
        bench_close(claims.serial);
    return escapes;
}

static void no_plan_passes_a_fault_that_its_record_covers(void **state)
{
    (void)state;
    const char *seed = getenv("COVERAGE_SEED");
    struct sweep *sweep = alloc_zeroed(1, sizeof *sweep);
    size_t escapes = 0;
    sweep->random.state = seed ? strtoull(seed, NULL, DECIMAL) : 0;
    for (size_t i = 0; i < COUNT_OF(wirings); i++)
        load_subject(&sweep->subjects[i], wirings[i].module, wirings[i].interface);
    for (const struct asset *asset = assets; asset->path; asset++)
        if (g_str_has_prefix(asset->path, PLAN_FOLDER))
            escapes += sweep_plan(sweep, asset->path, seed != NULL);
    free(sweep->attempts);
    free(sweep);
    assert_int_equal(escapes, 0);
}

static void a_chip_that_keeps_the_bus_width_it_woke_in_fails(void **state)
{
    (void)state;
    for (int seed = 0; seed < 32; seed++) {
        struct bench *bench =
            bench_open((struct setup){ "hd44780-8x1", .faults = { "instruction:name=function" }, .seed = seed / 2,
                                       .interface = seed % 2 ? INTERFACE_4BIT : INTERFACE_8BIT });
        assert_int_equal(bench_run(bench, "{\"steps\":[{\"check\":\"instructions\"}]}")->verdict, VERDICT_FAIL);
        bench_close(bench);
    }
}

/* Without pull-ups nothing shows whether a KS0108 has missed a strobe, so t_pwel and t_cyc cannot be tried. */
static void a_limit_that_was_not_tried_leaves_timing_partial(void **state)
{
    (void)state;
    for (int no_bias = 0; no_bias < 2; no_bias++) {
        struct bench *bench = bench_open((struct setup){ "ks0108-128x64", .no_bias = no_bias });
        const struct record *record = bench_run(bench, "margins");
        assert_int_equal(record->verdict, VERDICT_PASS);
        assert_int_equal(record->coverage[AREA_TIMING], no_bias ? COVERAGE_PARTIAL : COVERAGE_CHECKED);
        bench_close(bench);
    }
}

static void a_short_soak_finds_a_control_line_that_seldom_lets_go(void **state)
{
    (void)state;
    for (int seed = 0; seed < 8; seed++) {
        struct bench *bench =
            bench_open((struct setup){ "ks0108-128x32", .faults = { "line_open:RW,rate=0.005" }, .seed = seed });
        assert_int_equal(bench_run(bench, "{\"steps\":[{\"check\":\"soak\",\"seconds\":2}]}")->verdict, VERDICT_FAIL);
        bench_close(bench);
    }
}

static void the_margins_plan_judges_the_current(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "HS12864-1", .faults = { "supply_current:ma=24" } });
    const struct record *record = bench_run(bench, "margins");
    assert_int_equal(record->verdict, VERDICT_FAIL);
    assert_int_equal(record->findings[0].code, FAULT_SUPPLY_CURRENT);
    bench_close(bench);
}

static void the_sweep_has_every_kind_that_the_simulator_knows(void **state)
{
    (void)state;
    static const char lead_in[] = "the simulator knows ";
    struct error error;
    struct bench *bench = bench_open((struct setup){ wirings[0].module });
    assert_false(sim_add_fault(bench->sim, "?", &error));
    bench_close(bench);
    assert_contains(error.message, lead_in);
    for (char *rest = strstr(error.message, lead_in) + strlen(lead_in); rest;) {
        const char *code = strsep(&rest, " ");
        size_t i = 0;
        while (kind_at(i) && strcmp(kind_at(i)->code, code) != 0)
            i++;
        if (!kind_at(i))
            fail_msg("tests/coverage/kinds.c does not say what covers %s", code);
    }
}

static void a_chip_that_ignores_set_page_fails_without_a_test_of_its_memory(void **state)
{
    (void)state;
    static const char *const modules[] = { "st7565-128x64", "sed1520-122x32" };
    for (size_t i = 0; i < COUNT_OF(modules); i++) {
        struct bench *bench = bench_open((struct setup){ modules[i], .faults = { "instruction:0,name=set_page" } });
        assert_int_equal(bench_run(bench, "{\"steps\":[{\"check\":\"instructions\"}]}")->verdict, VERDICT_FAIL);
        bench_close(bench);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_chip_that_keeps_the_bus_width_it_woke_in_fails),
        cmocka_unit_test(a_limit_that_was_not_tried_leaves_timing_partial),
        cmocka_unit_test(a_short_soak_finds_a_control_line_that_seldom_lets_go),
        cmocka_unit_test(the_margins_plan_judges_the_current),
        cmocka_unit_test(the_sweep_has_every_kind_that_the_simulator_knows),
        cmocka_unit_test(no_plan_passes_a_fault_that_its_record_covers),
        cmocka_unit_test(a_chip_that_ignores_set_page_fails_without_a_test_of_its_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
