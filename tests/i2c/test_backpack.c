/* The real backpack driver on the model of the expander. */
#include <string.h>

#include "fixtures/i2c/map.h"
#include "station/base/alloc.h"
#include "tests/support/bench.h"
#include "tests/support/testing.h"

#define START "{\"steps\": [{\"check\": \"lines\"}, {\"check\": \"init\"}, {\"check\": \"busy\"}]}"
#define ALL_ONES                                                                                                       \
    "{\"steps\": [{\"check\": \"bus\", \"operations\": [{\"command\": 128}, {\"write\": 255, \"count\": 80}]}]}"

static struct bench *open_with(struct sim_backpack_config backpack, struct i2c_config told, const char *fault, int seed)
{
    return bench_open((struct setup){ .module = "hd44780-16x2",
                                      .interface = INTERFACE_4BIT,
                                      .backpack = &backpack,
                                      .i2c = told,
                                      .faults = { fault },
                                      .seed = seed });
}

static struct bench *open_faulty(struct sim_backpack_config backpack, const char *fault)
{
    return open_with(backpack, (struct i2c_config){ 0 }, fault, 0);
}

static void every_map_is_found_without_a_fight_from_power_on_and_after_a_run(void **state)
{
    (void)state;
    static const enum backlight_switch lamps[] = { BACKLIGHT_ACTIVE_HIGH, BACKLIGHT_ACTIVE_LOW };
    for (int seed = 0; seed < 36; seed++) {
        struct sim_backpack_config board = { .layout = seed % SIM_LAYOUTS, .transistor = seed % 2 };
        struct bench *bench = open_with(board, (struct i2c_config){ 0 }, NULL, seed);
        for (int run = 0; run < 3; run++) {
            const struct record *record = bench_run(bench, run == 1 ? ALL_ONES : START);
            assert_int_equal(record->finding_count, 0);
            assert_string_equal(record->backpack.map, pin_maps[board.layout].name);
            assert_int_equal(record->backpack.map_source, MAP_FOUND);
            if (board.layout != SIM_LCDXIO)
                assert_int_equal(record->backpack.backlight, lamps[board.transistor]);
        }
        assert_int_equal(sim_violations(bench->sim)->contention, 0);
        if (board.layout == SIM_YWROBOT)
            assert_string_equal(sim_violations(bench->sim)->first, "");
        bench_close(bench);
    }
}

static void every_plan_passes_a_good_module(void **state)
{
    (void)state;
    static const char *const plans[] = { "incoming", "incoming-quick", "repair", "margins", "burn-in" };
    for (size_t i = 0; i < COUNT_OF(plans); i++) {
        struct bench *bench = open_faulty((struct sim_backpack_config){ .transistor = (int)i % 2 }, NULL);
        const struct record *record = bench_run(bench, plans[i]);
        assert_string_equal(record->reason, "every check that ran passed");
        assert_string_equal(sim_violations(bench->sim)->first, "");
        bench_close(bench);
    }
}

static void only_the_time_of_clear_is_claimed_at_any_speed(void **state)
{
    (void)state;
    static const int clocks_hz[] = { 10000, 100000, 110000, 400000 };
    for (size_t i = 0; i < COUNT_OF(clocks_hz); i++) {
        struct bench *bench =
            open_with((struct sim_backpack_config){ .clock_hz = clocks_hz[i] }, (struct i2c_config){ 0 }, NULL, (int)i);
        const struct record *record = bench_run(bench, "margins");
        assert_int_equal(record->verdict, VERDICT_PASS);
        assert_int_not_equal(record->coverage[AREA_TIMING], COVERAGE_CHECKED);
        assert_int_equal(record->timing_count, 2);
        for (const struct timing_entry *entry = record->timing; entry < record->timing + 2; entry++) {
            double truth_ns = sim_timing_ns(bench->sim, 0, entry->parameter);
            assert_false(entry->low_ns > truth_ns || entry->high_ns < truth_ns);
            assert_true(entry->parameter == T_CLEAR || entry->status == TIMING_UNRESOLVED);
        }
        assert_int_equal(bench_violations(bench), 0);
        bench_close(bench);
    }
}

static void a_fault_is_named_by_the_expanders_pin(void **state)
{
    (void)state;
    static const struct {
        int layout;
        const char *fault, *summary;
    } cases[] = {
        { SIM_YWROBOT, "line_stuck:E,level=0", "E (pin 6) on the backpack's P2 is stuck low" },
        { SIM_MJKDZ, "line_stuck:DB7,level=0", "DB7 (pin 14) on the backpack's P3 is stuck low" },
        { SIM_LCDXIO, "line_stuck:RS,level=1", "RS (pin 4) on the backpack's P4 is stuck high" },
        { SIM_MJKDZ, "line_short:DB4,DB5", "(pins 11 and 12) on the backpack's P0 and P1" },
        { SIM_YWROBOT, "line_open:DB6", "DB6 (pin 13) on the backpack's P6" },
        { SIM_YWROBOT, "no_response", "no backpack answers at 0x20-0x27/0x38-0x3F" },
        { SIM_YWROBOT, "chip_dead", "chip 0 does not answer" },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct sim_backpack_config board = { .layout = cases[i].layout,
                                             .transistor = cases[i].layout ? SIM_PNP : SIM_NPN };
        struct bench *bench = open_faulty(board, cases[i].fault);
        const struct record *record = bench_run(bench, "electrical");
        assert_int_equal(record->verdict, VERDICT_FAIL);
        assert_int_equal(record->finding_count, 1);
        assert_contains(record->findings->summary, cases[i].summary);
        bench_close(bench);
    }
}

/* Both garble the start-up, on a clone whose Clear keeps the entry mode. */
static void a_line_is_named_though_the_chip_never_starts_properly(void **state)
{
    (void)state;
    static const struct {
        const char *fault;
        int seed;
        enum fault_code code;
    } cases[] = { { "line_open:DB6", 714268527, FAULT_LINE_OPEN },
                  { "line_swapped:DB6,DB7", 1357483455, FAULT_LINE_SWAPPED } };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct bench *bench = bench_open((struct setup){ .module = "hd44780-16x2",
                                                         .interface = INTERFACE_4BIT,
                                                         .backpack = &(struct sim_backpack_config){ 0 },
                                                         .board.clear_keeps_entry = true,
                                                         .faults = { cases[i].fault },
                                                         .seed = cases[i].seed });
        const struct finding *finding = bench_run(bench, "electrical")->findings;
        assert_int_equal(finding->code, cases[i].code);
        assert_string_equal(finding->where.expander_pins[0], "P6");
        bench_close(bench);
    }
}

static void a_map_that_is_given_refuses_any_other(void **state)
{
    (void)state;
    struct bench *bench = open_with((struct sim_backpack_config){ .layout = SIM_MJKDZ, .transistor = SIM_PNP },
                                    (struct i2c_config){ .map = pin_maps[MAP_MJKDZ] }, "line_swapped:RS,E", 0);
    assert_int_equal(bench_run(bench, "electrical")->verdict, VERDICT_FAIL);
    bench_close(bench);
}

static void a_broken_bus_gives_no_verdict(void **state)
{
    (void)state;
    static const struct {
        struct sim_backpack_config board;
        const char *reason;
    } cases[] = {
        { { .state = SIM_I2C_SDA_LOW }, "is stuck" },  { { .state = SIM_I2C_SCL_LOW }, "is stuck" },
        { { .nak_after = 20 }, "stopped answering" },  { { .nak_after = 40 }, "stopped answering" },
        { { .nak_after = 500 }, "stopped answering" }, { { .nak_after = 3000 }, "stopped answering" },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct bench *bench = open_faulty(cases[i].board, NULL);
        const struct record *record = bench_run(bench, "electrical");
        assert_int_equal(record->verdict, VERDICT_ERROR);
        assert_contains(record->reason, cases[i].reason);
        assert_false(bench->unit.rig->powered);
        bench_close(bench);
    }
}

static void only_the_glass_passes_a_board_that_ties_rw_low(void **state)
{
    (void)state;
    const struct sim_backpack_config board = { .rw_tied_low = true };
    const struct i2c_config told = { .write_only = true, .map = pin_maps[MAP_YWROBOT] };
    struct bench *bench = open_with(board, told, NULL, 0);
    assert_int_equal(bench_run(bench, "electrical")->verdict, VERDICT_INCOMPLETE);
    assert_true(bench->record->backpack.write_only);
    assert_contains(bench_step(bench, "memory")->detail, "ties RW low");
    assert_int_equal(bench_run(bench, "incoming")->verdict, VERDICT_PASS);
    assert_int_equal(bench->record->coverage[AREA_MEMORY], COVERAGE_NOT_CHECKED);
    assert_int_equal(bench_violations(bench), 0);
    bench_close(bench);

    bench = open_with(board, told, "line_open:DB6", 0);
    assert_int_not_equal(bench_run(bench, "incoming")->verdict, VERDICT_PASS);
    bench_close(bench);

    bench = open_faulty(board, NULL);
    assert_contains(bench_run(bench, "electrical")->findings->action, "write_only");
    bench_close(bench);
}

static void a_guess_about_the_backpack_fails_no_module(void **state)
{
    (void)state;
    const struct i2c_config write_only = { .write_only = true };
    const struct {
        const char *key;
        struct sim_backpack_config board;
        struct i2c_config told, enough;
    } cases[] = {
        { "backlight", { .transistor = SIM_NO_TRANSISTOR }, .enough.backlight = BACKLIGHT_NONE },
        { "backlight", { .transistor = SIM_FET }, .enough.backlight = BACKLIGHT_ACTIVE_HIGH },
        { "map",
          { .layout = SIM_MJKDZ, .transistor = SIM_PNP, .rw_tied_low = true },
          write_only,
          { .write_only = true, .map = pin_maps[MAP_MJKDZ] } },
        { "map",
          { .layout = SIM_MJKDZ, .rw_tied_low = true },
          write_only,
          { .write_only = true, .map = pin_maps[MAP_MJKDZ] } },
        { "map",
          { .layout = SIM_LCDXIO, .transistor = SIM_NO_TRANSISTOR, .rw_tied_low = true },
          write_only,
          { .write_only = true, .map = pin_maps[MAP_LCDXIO] } },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct setup setup = { "hd44780-16x2", .interface = INTERFACE_4BIT, .backpack = &cases[i].board,
                               .i2c = cases[i].told };
        struct bench *bench = bench_open(setup);
        const struct record *record = bench_run(bench, "incoming");
        assert_true(record->verdict == VERDICT_INCOMPLETE || record->verdict == VERDICT_ERROR);
        assert_contains(record->reason, cases[i].key);
        bench_close(bench);
        setup.i2c = cases[i].enough;
        bench = bench_open(setup);
        assert_string_equal(bench_run(bench, "incoming")->reason, "every check that ran passed");
        bench_close(bench);
    }
}

static void a_dead_backlight_fails_once_its_switch_is_known_and_never_passes(void **state)
{
    (void)state;
    const struct {
        struct sim_backpack_config board;
        enum backlight_switch told;
        const char *fault;
        enum verdict verdict;
    } cases[] = {
        { { .transistor = SIM_NPN }, BACKLIGHT_UNKNOWN, "backlight_dead", VERDICT_FAIL },
        { { .transistor = SIM_PNP }, BACKLIGHT_ACTIVE_LOW, "backlight_dead", VERDICT_FAIL },
        { { .transistor = SIM_PNP }, BACKLIGHT_UNKNOWN, "backlight_dead", VERDICT_INCOMPLETE },
        { { .transistor = SIM_NO_TRANSISTOR }, BACKLIGHT_UNKNOWN, "ram_cell:5,bit=2,level=1", VERDICT_FAIL },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct bench *bench =
            open_with(cases[i].board, (struct i2c_config){ .backlight = cases[i].told }, cases[i].fault, 0);
        assert_int_equal(bench_run(bench, "incoming")->verdict, cases[i].verdict);
        bench_close(bench);
    }
}

static void a_backlight_that_is_always_on_is_not_taken_for_the_logic_current(void **state)
{
    (void)state;
    struct error error;
    struct fixture fixture;
    assert_ok(fixture_load(&fixture, "sim", &error), error);
    const struct supply_config supply = fixture.sockets[0].supply;
    fixture_free(&fixture);
    struct setup setup = { "HC1621", .interface = INTERFACE_4BIT, .supply = &supply,
                           .backpack = &(struct sim_backpack_config){ .transistor = SIM_NO_TRANSISTOR } };
    struct bench *bench = bench_open(setup);
    assert_int_equal(bench_run(bench, "electrical")->verdict, VERDICT_INCOMPLETE);
    bench_close(bench);
    setup.backpack = &(struct sim_backpack_config){ .transistor = SIM_PNP };
    setup.faults[0] = "supply_current:ma=24";
    bench = bench_open(setup);
    assert_int_equal(bench_run(bench, "electrical")->verdict, VERDICT_FAIL);
    bench_close(bench);
}

static void a_wrong_key_is_suspected_first(void **state)
{
    (void)state;
    int unhinted = 0;
    for (int i = 0; i < MAP_COUNT * SIM_LAYOUTS * 2; i++) {
        int told = i % MAP_COUNT, layout = i / MAP_COUNT % SIM_LAYOUTS;
        if (told == layout)
            continue;
        struct sim_backpack_config board = { .layout = layout, .transistor = i / MAP_COUNT / SIM_LAYOUTS };
        struct bench *bench = open_with(board, (struct i2c_config){ .map = pin_maps[told] }, NULL, 0);
        const struct record *record = bench_run(bench, START);
        assert_int_equal(record->verdict, VERDICT_FAIL);
        if (strstr(record->findings->action, "Check \"map\"") != record->findings->action) {
            print_error("%s as %s: %s\n", pin_maps[layout].name, pin_maps[told].name, record->reason);
            unhinted++;
        }
        bench_close(bench);
    }
    assert_int_equal(unhinted, 0);
    const struct sim_backpack_config npn = { .transistor = SIM_NPN };
    struct bench *bench = open_with(npn, (struct i2c_config){ .backlight = BACKLIGHT_ACTIVE_LOW }, NULL, 0);
    assert_int_equal(bench_run(bench, START)->verdict, VERDICT_FAIL);
    assert_contains(bench->record->findings->action, "Check \"backlight\"");
    bench_close(bench);
    bench = open_with(npn, (struct i2c_config){ .map = pin_maps[MAP_YWROBOT] }, "line_stuck:DB5,level=0", 0);
    assert_null(strstr(bench_run(bench, START)->findings->action, "fixture file"));
    bench_close(bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_map_is_found_without_a_fight_from_power_on_and_after_a_run),
        cmocka_unit_test(every_plan_passes_a_good_module),
        cmocka_unit_test(only_the_time_of_clear_is_claimed_at_any_speed),
        cmocka_unit_test(a_fault_is_named_by_the_expanders_pin),
        cmocka_unit_test(a_line_is_named_though_the_chip_never_starts_properly),
        cmocka_unit_test(a_map_that_is_given_refuses_any_other),
        cmocka_unit_test(a_broken_bus_gives_no_verdict),
        cmocka_unit_test(only_the_glass_passes_a_board_that_ties_rw_low),
        cmocka_unit_test(a_guess_about_the_backpack_fails_no_module),
        cmocka_unit_test(a_dead_backlight_fails_once_its_switch_is_known_and_never_passes),
        cmocka_unit_test(a_backlight_that_is_always_on_is_not_taken_for_the_logic_current),
        cmocka_unit_test(a_wrong_key_is_suspected_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
