/* Timing brackets against the simulated chips' true needs. */
#include "tests/support/testing.h"

#include <math.h>

#include "station/base/alloc.h"
#include "tests/support/bench.h"

#define SEARCH                                                                                                         \
    "{\"on_failure\":\"continue\",\"steps\":[{\"check\":\"init\",\"slow\":true},{\"check\":\"margins\"},{\"check\":"   \
    "\"busy\",\"precise\":true}]}"

static const struct timing_entry *entry_of(const struct record *record, enum timing_parameter parameter, int chip)
{
    for (size_t i = 0; i < record->timing_count; i++)
        if (record->timing[i].parameter == parameter && record->timing[i].chip == chip)
            return &record->timing[i];
    fail_msg("no %s", timing_names[parameter]);
    return NULL;
}

static void assert_brackets_hold(const struct bench *bench, int seed)
{
    for (size_t i = 0; i < bench->record->timing_count; i++) {
        const struct timing_entry *entry = &bench->record->timing[i];
        double truth = sim_timing_ns(bench->sim, entry->chip, entry->parameter);
        double widest = entry->parameter >= T_EXEC ? 0.1 * truth : 62.5;
        if (entry->low_ns > truth || entry->high_ns < truth || entry->high_ns - entry->low_ns > widest)
            fail_msg("%s, seed %d: %s is %g, not within %g to %g", bench->module.name, seed,
                     timing_names[entry->parameter], truth, entry->low_ns, entry->high_ns);
    }
}

static void good_parts_pass_and_every_bracket_holds_the_truth(void **state)
{
    (void)state;
    static const struct setup setups[] = { { "ks0108-128x64" }, { "ks0108-192x64-encoded" },
                                           { "hd44780-40x4" },  { "hd44780-16x2", .interface = INTERFACE_4BIT },
                                           { "st7920-128x64" }, { "st7920-128x64", .interface = INTERFACE_4BIT } };
    for (int seed = 0; seed < 60; seed++) {
        struct setup setup = setups[seed % 6];
        setup.seed = seed;
        struct bench *bench = bench_open(setup);
        const struct record *record = bench_run(bench, SEARCH);
        if (record->verdict != VERDICT_PASS)
            fail_msg("%s, seed %d: %s", setup.module, seed, record->reason);
        assert_brackets_hold(bench, seed);
        assert_true(entry_of(record, T_DDR, 0)->high_ns > 0);
        assert_int_equal(entry_of(record, T_DHR, 0)->status, TIMING_UNRESOLVED);
        assert_int_equal(sim_violations(bench->sim)->contention, 0);
        bench_close(bench);
    }
}

static void a_part_beyond_a_limit_fails_with_that_parameter(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        { "timing:t_pweh,ns=600", "t_pweh" }, { "timing:t_pweh,ns=1500", "t_pweh" },
        { "timing:t_pwel,ns=560", "t_pwel" }, { "timing:t_cyc,ns=1300", "t_cyc" },
        { "timing:t_as,ns=200", "t_as" },     { "timing:t_dsw,ns=280", "t_dsw" },
        { "timing:t_ddr,ns=400", "t_ddr" },   { "timing:t_dhw,ns=100", "t_dhw" },
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct bench *bench = bench_open((struct setup){ "ks0108-128x64", .faults = { cases[i][0] } });
        const struct record *record = bench_run(bench, SEARCH);
        assert_int_equal(record->finding_count, 1);
        assert_string_equal(record->findings[0].where.parameter, cases[i][1]);
        assert_brackets_hold(bench, 0);
        assert_int_equal(bench_run(bench, "incoming")->verdict, VERDICT_FAIL);
        bench_close(bench);
    }
}

static void a_long_reset_is_reported_and_no_failure(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "ks0108-128x64", .faults = { "timing:t_reset,ns=3000" } });
    const struct record *record = bench_run(bench, SEARCH);
    assert_int_equal(record->verdict, VERDICT_PASS);
    assert_int_equal(entry_of(record, T_RESET, 0)->status, TIMING_UNRESOLVED);
    assert_float_equal(bench_step(bench, "margins")->measurements[0].value, 3, 0.01);
    bench_close(bench);
}

static void a_bracket_that_straddles_the_limit_is_no_failure(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "hd44780-16x2", .faults = { "timing:t_pweh,ns=480" } });
    const struct record *record = bench_run(bench, "incoming");
    assert_int_equal(record->verdict, VERDICT_PASS);
    assert_int_equal(entry_of(record, T_PWEH, 0)->status, TIMING_MARGINAL);
    bench_close(bench);
}

static void plain_gpio_reports_only_what_it_exercised(void **state)
{
    (void)state;
    struct bench *bench =
        bench_open((struct setup){ "hd44780-16x2", .faults = { "timing:t_pweh,ns=600" }, .call_ns = 1000 });
    const struct record *record = bench_run(bench, "margins");
    const struct timing_entry *pulse = entry_of(record, T_PWEH, 0);
    assert_int_equal(record->verdict, VERDICT_PASS);
    assert_int_equal(record->coverage[AREA_TIMING], COVERAGE_PARTIAL);
    assert_int_equal(pulse->status, TIMING_UNRESOLVED);
    assert_true(isnan(pulse->low_ns) && pulse->high_ns >= 1000);
    assert_int_equal(bench_violations(bench), 0);
    bench_close(bench);
}

static void a_sweep_gives_each_parameter_at_three_supplies(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "hd44780-16x2" });
    const struct record *record = bench_run(bench, "margins");
    double volts = 0;
    for (size_t i = 0; i < record->timing_count; i++)
        volts += record->timing[i].parameter == T_PWEH ? record->timing[i].vdd_v : 0;
    assert_float_equal(volts, 4.5 + 5.0 + 5.5, 0.01);
    assert_int_equal(record->coverage[AREA_TIMING], COVERAGE_CHECKED);
    bench_close(bench);
}

static void a_slow_part_that_gets_no_bracket_is_named_at_the_usual_speed(void **state)
{
    (void)state;
    static const struct {
        struct setup setup;
        const char *parameter, *saying;
    } cases[] = {
        { { "HS12864-1", .faults = { "timing:t_pwel,ns=1200" } },
          "t_pwel",
          "t_pwel, t_cyc: the fixture has no pull-ups" },
        { { "HC2041", .faults = { "timing:t_cyc,ns=3000" }, .seed = 191 }, "t_cyc", "t_cyc: the part is too slow" },
        { { "HS12864-1", .faults = { "timing:t_pweh,ns=1500" }, .call_ns = 300 }, "t_pweh", "no bracket for t_pweh" },
        { { "HC1621", .faults = { "timing:t_pweh,ns=1500" }, .call_ns = 300 }, "t_pweh", "no bracket for t_pweh" },
        { { "st7920-128x64", .faults = { "timing:t_dsw,ns=1500" }, .call_ns = 300 }, "t_dsw", "t_dsw" },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct setup setup = cases[i].setup;
        setup.no_bias = true;
        struct bench *bench = bench_open(setup);
        const struct record *record = bench_run(bench, "margins");
        assert_int_equal(record->verdict, VERDICT_FAIL);
        assert_int_equal(record->finding_count, 1);
        assert_int_equal(record->findings[0].code, FAULT_TIMING);
        assert_string_equal(record->findings[0].where.parameter, cases[i].parameter);
        assert_contains(bench_step(bench, "margins")->detail, cases[i].saying);
        bench_close(bench);
    }
}

static void a_chip_that_fails_the_proof_in_margins_has_a_finding(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "HC1621", .faults = { "line_open:DB3,rate=0.02" } });
    int failed_in_margins = 0;
    for (int i = 0; i < 30; i++) {
        const struct record *record =
            bench_run(bench, "{\"steps\":[{\"check\":\"init\"},{\"check\":\"margins\",\"depth\":\"limit\"}]}");
        if (strstr(bench_step(bench, "margins")->detail, "expected")) {
            failed_in_margins++;
            assert_int_equal(record->coverage[AREA_TIMING], COVERAGE_PARTIAL);
        }
        assert_int_equal(record->verdict == VERDICT_FAIL, record->finding_count > 0);
    }
    assert_true(failed_in_margins > 0);
    bench_close(bench);
}

static void the_margins_plan_fails_another_module(void **state)
{
    (void)state;
    static const struct setup setups[] = { { "HS12864-1", "ks0108-128x64-low" }, { "HC1621", "HC4041" } };
    for (size_t i = 0; i < COUNT_OF(setups); i++) {
        struct bench *bench = bench_open(setups[i]);
        const struct record *record = bench_run(bench, "margins");
        assert_int_equal(record->verdict, VERDICT_FAIL);
        assert_int_equal(record->findings[0].code, FAULT_WRONG_MODULE);
        bench_close(bench);
    }
}

static void an_unresolved_busy_time_leaves_timing_partial(void **state)
{
    (void)state;
    struct bench *bench =
        bench_open((struct setup){ "HC1621", .faults = { "timing:t_exec,ns=78000" }, .board.busy_rise_us = 79 });
    const struct record *record = bench_run(bench, "margins");
    assert_int_equal(entry_of(record, T_EXEC, 0)->status, TIMING_UNRESOLVED);
    assert_int_equal(record->coverage[AREA_TIMING], COVERAGE_PARTIAL);
    assert_contains(bench_step(bench, "busy")->detail, "t_exec is unresolved");
    bench_close(bench);
}

static void a_time_without_a_limit_is_not_said_to_be_outside_it(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "sed1520-122x32", .faults = { "timing:t_cyc,ns=2000" } });
    assert_int_equal(bench_run(bench, "electrical")->verdict, VERDICT_FAIL);
    assert_contains(bench->record->reason, "t_cyc needs more than the station's safe time");
    bench_close(bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(good_parts_pass_and_every_bracket_holds_the_truth),
        cmocka_unit_test(a_part_beyond_a_limit_fails_with_that_parameter),
        cmocka_unit_test(a_long_reset_is_reported_and_no_failure),
        cmocka_unit_test(a_bracket_that_straddles_the_limit_is_no_failure),
        cmocka_unit_test(plain_gpio_reports_only_what_it_exercised),
        cmocka_unit_test(a_sweep_gives_each_parameter_at_three_supplies),
        cmocka_unit_test(a_slow_part_that_gets_no_bracket_is_named_at_the_usual_speed),
        cmocka_unit_test(a_chip_that_fails_the_proof_in_margins_has_a_finding),
        cmocka_unit_test(the_margins_plan_fails_another_module),
        cmocka_unit_test(an_unresolved_busy_time_leaves_timing_partial),
        cmocka_unit_test(a_time_without_a_limit_is_not_said_to_be_outside_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
