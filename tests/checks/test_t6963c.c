/* The T6963C under the checks: what its status checks, its ready bits and its FS pin change. */
#include "tests/support/bench.h"
#include "tests/support/testing.h"

#define MODULE "t6963c-240x64"

static void expect(struct setup setup, const char *plan, enum verdict verdict, enum fault_code code)
{
    struct bench *bench = bench_open(setup);
    const struct record *record = bench_run(bench, plan);
    if (record->verdict != verdict || (verdict == VERDICT_PASS && bench_violations(bench)))
        fail_msg("%s: %s; %s", plan, record->reason, sim_violations(bench->sim)->first);
    if (code != FAULT_COUNT)
        assert_int_equal(record->findings[0].code, code);
    bench_close(bench);
}

static void good_parts_pass_with_a_status_check_before_every_transfer(void **state)
{
    (void)state;
    expect((struct setup){ MODULE, .seed = 1, .no_bias = true, .call_ns = 1000 }, "electrical", VERDICT_PASS,
           FAULT_COUNT);
    expect((struct setup){ MODULE, .seed = 2, .unwired = LINE(RST) | LINE(PSB) }, "electrical", VERDICT_PASS,
           FAULT_COUNT);
}

static void the_busy_time_is_judged_only_against_a_limit_that_was_given(void **state)
{
    (void)state;
    const struct setup slow = { MODULE, .faults = { "timing:t_exec,ns=120000" } };
    expect(slow, "{\"steps\": [{\"check\": \"init\"}, {\"check\": \"busy\"}, {\"check\": \"addressing\"}]}",
           VERDICT_PASS, FAULT_COUNT);
    expect(slow, "{\"steps\": [{\"check\": \"init\"}, {\"check\": \"busy\", \"t_exec_ns\": 50000}]}", VERDICT_FAIL,
           FAULT_TIMING);
}

static void any_ready_bit_that_stays_low_is_a_stuck_busy(void **state)
{
    (void)state;
    expect((struct setup){ MODULE, .faults = { "status_bit:0,bit=0,level=0" } }, "electrical", VERDICT_FAIL,
           FAULT_BUSY_STUCK);
    expect((struct setup){ MODULE, .faults = { "status_bit:0,bit=3,level=0" } }, "electrical", VERDICT_FAIL,
           FAULT_BUSY_STUCK);
}

static void faults_of_the_strobes_are_named(void **state)
{
    (void)state;
    expect((struct setup){ MODULE, .faults = { "line_short:DB0,E,mode=low" } }, "electrical", VERDICT_FAIL,
           FAULT_LINE_SHORT);
    expect((struct setup){ MODULE, .faults = { "line_stuck:RW,level=1" } }, "electrical", VERDICT_FAIL,
           FAULT_LINE_STUCK);
}

static void a_capacitor_on_rst_hides_no_bridge_from_the_scan(void **state)
{
    (void)state;
    expect((struct setup){ MODULE, .board = { .reset_uf = 0.1 }, .faults = { "line_short:DB4,RST,mode=first" } },
           "electrical", VERDICT_FAIL, FAULT_LINE_SHORT);
    expect((struct setup){ MODULE, .board = { .reset_uf = 1 }, .faults = { "line_short:DB0,RST,mode=first" } },
           "electrical", VERDICT_FAIL, FAULT_LINE_SHORT);
}

static void a_capacitor_on_rst_hides_no_bridge_behind_a_shifter(void **state)
{
    (void)state;
    static const char *const faults[] = { "line_short:DB4,RST,mode=first", "line_short:RW,RST,mode=divider" };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        expect((struct setup){ MODULE, .seed = 960188752, .no_bias = true, .call_ns = 1000,
                               .board = { .reset_uf = 0.1, .series_ohms = 470 }, .faults = { faults[i] } },
               "electrical", VERDICT_FAIL, FAULT_COUNT);
}

static void fs_stuck_high_does_not_pass_the_glass(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ MODULE, .faults = { "line_stuck:PSB,level=1" } });
    const struct record *record = bench_run(bench, "{\"steps\": [{\"check\": \"init\"}, {\"check\": \"glass\"}]}");
    assert_int_not_equal(record->verdict, VERDICT_PASS);
    assert_contains(record->reason, "FS");
    bench_close(bench);
}

static void a_reset_that_does_not_end_auto_write_neither_fails_nor_passes(void **state)
{
    (void)state;
    static const char *const faults[] = { "reset", "line_stuck:RST,level=1" };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        struct bench *bench = bench_open((struct setup){ MODULE, .no_bias = true, .faults = { faults[i] } });
        const struct record *record = bench_run(bench, "electrical");
        assert_int_equal(record->verdict, VERDICT_INCOMPLETE);
        assert_contains(record->reason, "RST");
        assert_true(record->observation_count > 0);
        bench_close(bench);
    }
    expect((struct setup){ MODULE, .faults = { "line_open:RST" } }, "electrical", VERDICT_FAIL, FAULT_LINE_OPEN);
    expect((struct setup){ MODULE, .no_bias = true, .faults = { "line_stuck:RST,level=0" } }, "electrical",
           VERDICT_FAIL, FAULT_COUNT);
}

static void an_unseen_reset_hides_no_defect_and_is_never_optional(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ MODULE, .faults = { "reset", "blank" } });
    const struct record *record = bench_run(bench, "incoming");
    assert_int_equal(record->verdict, VERDICT_FAIL);
    assert_int_equal(record->finding_count, 1);
    assert_int_equal(record->findings->code, FAULT_BLANK);
    assert_true(record->observation_count > 0);
    bench_close(bench);
    bench = bench_open((struct setup){ MODULE, .faults = { "reset" } });
    record = bench_run(bench, "{\"steps\": [{\"check\": \"init\"}, {\"check\": \"reset\", \"optional\": true}]}");
    assert_int_equal(record->verdict, VERDICT_INCOMPLETE);
    bench_close(bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(good_parts_pass_with_a_status_check_before_every_transfer),
        cmocka_unit_test(the_busy_time_is_judged_only_against_a_limit_that_was_given),
        cmocka_unit_test(any_ready_bit_that_stays_low_is_a_stuck_busy),
        cmocka_unit_test(faults_of_the_strobes_are_named),
        cmocka_unit_test(a_capacitor_on_rst_hides_no_bridge_from_the_scan),
        cmocka_unit_test(a_capacitor_on_rst_hides_no_bridge_behind_a_shifter),
        cmocka_unit_test(fs_stuck_high_does_not_pass_the_glass),
        cmocka_unit_test(a_reset_that_does_not_end_auto_write_neither_fails_nor_passes),
        cmocka_unit_test(an_unseen_reset_hides_no_defect_and_is_never_optional),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
