/* Line and whole-chip faults are named once, with their pins. The campaign tries them all; these show each kind. */
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/text.h"
#include "tests/support/bench.h"
#include "tests/support/testing.h"

static const struct finding *only_finding(struct bench *bench, enum fault_code code)
{
    const struct record *record = bench_run(bench, "repair");
    assert_int_equal(record->verdict, VERDICT_FAIL);
    assert_int_equal(record->finding_count, 1);
    assert_string_equal(fault_names[record->findings[0].code], fault_names[code]);
    assert_int_equal(record->coverage[AREA_MEMORY], COVERAGE_BLOCKED);
    assert_int_equal(sim_violations(bench->sim)->power, 0);
    return &record->findings[0];
}

static bool offers(const struct finding *finding, enum fault_code code)
{
    for (size_t i = 0; i < finding->alternative_count; i++)
        if (finding->alternatives[i].code == code)
            return true;
    return false;
}

static void a_bridge_is_found_without_driving_against_it(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "ks0108-128x64", .faults = { "line_short:DB2,DB3" } });
    assert_string_equal(only_finding(bench, FAULT_LINE_SHORT)->summary, "DB2 and DB3 (pins 9 and 10) are shorted");
    assert_int_equal(sim_violations(bench->sim)->bridged, 0);
    bench_close(bench);
}

static void a_bridge_is_found_behind_a_level_shifter(void **state)
{
    (void)state;
    struct bench *bench =
        bench_open((struct setup){ "hd44780-16x2", .faults = { "line_short:RS,RW,mode=high" }, .no_bias = true });
    assert_string_equal(only_finding(bench, FAULT_LINE_SHORT)->summary, "RS and RW (pins 4 and 5) are shorted");
    bench_close(bench);
}

static void a_data_line_that_follows_rw_is_found_before_any_transfer(void **state)
{
    (void)state;
    struct bench *bench =
        bench_open((struct setup){ "ks0108-128x64", .faults = { "line_short:DB0,RW,mode=divider" }, .no_bias = true });
    assert_string_equal(only_finding(bench, FAULT_LINE_SHORT)->summary, "DB0 and RW (pins 7 and 5) are shorted");
    assert_int_equal(bench_step(bench, "lines")->outcome, OUTCOME_FAIL);
    bench_close(bench);
}

static void swapped_data_lines_are_named(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "ks0108-128x64", .faults = { "line_swapped:DB1,DB2" } });
    const struct where *where = &only_finding(bench, FAULT_LINE_SWAPPED)->where;
    assert_string_equal(where->signals[0], "DB1");
    assert_string_equal(where->signals[1], "DB2");
    bench_close(bench);
}

static void a_stuck_line_has_its_level_and_no_rival_where_there_is_bias(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "hd44780-20x4", .interface = INTERFACE_4BIT, .unwired = 0x0F,
                                                     .faults = { "line_stuck:DB5,level=1" } });
    const struct finding *finding = only_finding(bench, FAULT_LINE_STUCK);
    assert_string_equal(finding->where.signals[0], "DB5");
    assert_int_equal(finding->where.level, 1);
    assert_int_equal(finding->alternative_count, 0);
    bench_close(bench);
}

static void without_bias_a_stuck_line_may_be_open(void **state)
{
    (void)state;
    struct bench *bench =
        bench_open((struct setup){ "st7920-128x64", .faults = { "line_stuck:DB0,level=1" }, .no_bias = true });
    assert_true(offers(only_finding(bench, FAULT_LINE_STUCK), FAULT_LINE_OPEN));
    bench_close(bench);
}

static void a_dead_chip_may_be_its_open_select(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "ks0108-128x64", .faults = { "chip_dead:1" } });
    const struct finding *finding = only_finding(bench, FAULT_CHIP_DEAD);
    assert_int_equal(finding->where.chip, 1);
    assert_true(offers(finding, FAULT_LINE_OPEN));
    bench_close(bench);
}

static void an_empty_socket_gives_no_response(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "hd44780-16x2", "empty" });
    only_finding(bench, FAULT_NO_RESPONSE);
    bench_close(bench);
}

static void another_controller_is_no_hardware_fault(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "ks0108-128x64", "st7920-128x64" });
    assert_contains(only_finding(bench, FAULT_WRONG_MODULE)->where.detected, "st7920");
    bench_close(bench);
}

static void two_bad_lines_are_two_findings(void **state)
{
    (void)state;
    struct bench *bench =
        bench_open((struct setup){ "hd44780-16x2", .faults = { "line_stuck:DB0,level=0", "line_open:DB2" } });
    const struct record *record = bench_run(bench, "electrical");
    assert_int_equal(record->finding_count, 2);
    assert_int_equal(1 << record->findings[0].code | 1 << record->findings[1].code,
                     1 << FAULT_LINE_STUCK | 1 << FAULT_LINE_OPEN);
    bench_close(bench);
}

static void two_faults_that_explain_little_leave_every_line_suspect(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){
        "ks0108-128x64", .faults = { "line_swapped:DB0,DB3", "line_swapped:DB5,DB6", "line_stuck:DB1,level=1" } });
    const struct record *record = bench_run(bench, "electrical");
    assert_true(record->findings[0].code == FAULT_BUS || offers(record->findings, FAULT_BUS));
    bench_close(bench);
}

enum { SINKING_NS = 20000 };

static bool is_on(const struct where *where, const char *first, const char *second)
{
    return where->signal_count == 1U + (second != NULL) && strcmp(where->signals[0], first) == 0 &&
           (!second || strcmp(where->signals[1], second) == 0);
}

static void behind_a_shifter_each_kind_is_named(void **state)
{
    (void)state;
    static const struct {
        const char *module, *fault;
        enum fault_code code;
        const char *first, *second;
    } cases[] = {
        { "ks0108-128x64", "line_open:DB0", FAULT_LINE_OPEN, "DB0" },
        { "ks0108-128x64", "line_swapped:DB2,RW", FAULT_LINE_SWAPPED, "DB2", "RW" },
        { "ks0108-128x64", "line_swapped:DB3,E", FAULT_LINE_SWAPPED, "DB3", "E" },
        { "ks0108-128x64", "line_short:DB2,RS,mode=divider", FAULT_LINE_SHORT, "DB2", "RS" },
        { "hd44780-16x2", "line_swapped:DB4,DB5", FAULT_LINE_SWAPPED, "DB4", "DB5" },
        { "hd44780-16x2", "line_open:RS", FAULT_LINE_OPEN, "RS" },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct bench *bench = bench_open(
            (struct setup){ cases[i].module, .faults = { cases[i].fault }, .no_bias = true, .call_ns = 1000 });
        const struct finding *finding = only_finding(bench, cases[i].code);
        if (!is_on(&finding->where, cases[i].first, cases[i].second))
            fail_msg("%s: %s", cases[i].fault, finding->summary);
        bench_close(bench);
    }
}

/* Each of these leaves the chip silent or senseless, like many another fault. */
static void a_swap_is_proved_by_crossing_its_lines(void **state)
{
    (void)state;
    static const char *const cases[][3] = { { "t6963c-240x64", "DB1", "DB5" },
                                            { "t6963c-240x64", "DB3", "RS" },
                                            { "t6963c-240x64", "RS", "RST" },
                                            { "t6963c-240x64", "DB0", "PSB" } };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char fault[64];
        TEXT_SET(fault, "line_swapped:%s,%s", cases[i][1], cases[i][2]);
        struct bench *bench = bench_open((struct setup){ cases[i][0], .faults = { fault } });
        const struct finding *finding = only_finding(bench, FAULT_LINE_SWAPPED);
        if (!is_on(&finding->where, cases[i][1], cases[i][2]) || !strstr(finding->evidence, "crosses these two lines"))
            fail_msg("%s: %s; %s", fault, finding->summary, finding->evidence);
        bench_close(bench);
    }
}

static void a_short_that_one_line_wins_is_not_taken_for_a_proved_swap(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "t6963c-240x64", .faults = { "line_short:DB7,PSB,mode=second" },
                                                     .no_bias = true, .call_ns = 1000 });
    const struct record *record = bench_run(bench, "electrical");
    assert_true(record->findings[0].code == FAULT_LINE_SHORT || offers(record->findings, FAULT_LINE_SHORT));
    bench_close(bench);
}

static void a_lone_chip_that_ignores_its_reset_is_named_so(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "ks0108-128x32", .faults = { "reset:0" } });
    const struct record *record = bench_run(bench, "electrical");
    assert_int_equal(record->findings[0].code, FAULT_RESET);
    assert_true(offers(record->findings, FAULT_LINE_STUCK));
    bench_close(bench);
}

static void a_read_strobe_stuck_low_is_one_finding(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "t6963c-240x64", .faults = { "line_stuck:E,level=0" } });
    assert_true(is_on(&only_finding(bench, FAULT_LINE_STUCK)->where, "E", NULL));
    bench_close(bench);
}

static void an_open_write_strobe_is_neither_a_bridge_nor_bad_ram(void **state)
{
    (void)state;
    for (int shifter = 0; shifter <= 1; shifter++) {
        struct bench *bench =
            bench_open((struct setup){ "t6963c-240x64", .faults = { "line_open:RW" }, .no_bias = shifter });
        assert_true(is_on(&only_finding(bench, FAULT_LINE_OPEN)->where, "RW", NULL));
        bench_close(bench);
    }
}

static void a_loose_bridge_on_the_8080_bus_is_seen_at_the_pins(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "t6963c-240x64", .faults = { "line_short:DB2,DB5,rate=0.2" } });
    const struct finding *finding = only_finding(bench, FAULT_LINE_SHORT);
    assert_true(is_on(&finding->where, "DB2", "DB5"));
    assert_contains(finding->evidence, "looks at the pins");
    bench_close(bench);
}

static void a_loose_select_of_a_lone_chip_is_suspected(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "st7565-128x64", .faults = { "line_stuck:CS1,level=0,rate=0.3" },
                                                     .no_bias = true, .call_ns = 1000 });
    const struct record *record = bench_run(bench, "tests/campaign/short-soak.json");
    assert_int_equal(record->finding_count, 1);
    assert_contains(record->findings[0].summary, "CS1");
    bench_close(bench);
}

/* With a capacitor on RST, the chip is out of reset while the lines are searched for bridges. */
static void the_answer_of_another_controller_is_no_bridge(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "hd44780-16x2", "t6963c-240x64", .board.reset_uf = 0.1 });
    assert_contains(only_finding(bench, FAULT_WRONG_MODULE)->where.detected, "t6963c");
    bench_close(bench);
}

static void behind_a_shifter_a_bad_ram_is_no_line_fault(void **state)
{
    (void)state;
    static const char *const cases[][2] = { { "st7920-128x64", "ram_address:0" },
                                            { "hd44780-16x2", "ram_address:0,bit=0" },
                                            { "ks0108-128x32", "ram_address:0,bit=0" },
                                            { "ks0108-128x32", "ram_address:3" } };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct bench *bench =
            bench_open((struct setup){ cases[i][0], .faults = { cases[i][1] }, .no_bias = true, .call_ns = 1000 });
        const struct record *record = bench_run(bench, "electrical");
        assert_int_equal(record->finding_count, 1);
        assert_string_equal(fault_names[record->findings[0].code], "ram_address");
        bench_close(bench);
    }
}

/* No theory has two loose contacts. Only a few seeds put DB0 among the suspects as well as RS. */
static void where_no_theory_fits_it_is_a_bus_fault_with_suspects(void **state)
{
    (void)state;
    struct bench *bench =
        bench_open((struct setup){ "ks0108-128x64", .faults = { "line_open:DB0,rate=0.5", "line_open:RS,rate=0.5" },
                                   .seed = 6, .no_bias = true, .call_ns = 1000 });
    const struct finding *finding = only_finding(bench, FAULT_BUS);
    assert_contains(finding->summary, "the suspects are DB0 (pin 7)");
    assert_contains(finding->summary, "RS (pin 4)");
    bench_close(bench);
}

static void a_line_behind_a_shifter_sinks_to_ground(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "ks0108-128x64", "empty", .no_bias = true });
    struct bus_batch batch = { 0 };
    struct error error = { 0 };
    uint32_t soon = 0, later = LINES_DATA;
    assert_true(rig_power_on(bench->unit.rig, FRAMING_PLAIN, LINES_DATA, LINES_DATA, &error));
    batch_release(&batch, LINES_DATA);
    batch_sense(&batch, &soon);
    batch_delay(&batch, SINKING_NS);
    batch_sense(&batch, &later);
    assert_true(bus_run(bench->unit.rig->bus, &batch, &error));
    assert_int_equal(soon & LINES_DATA, LINES_DATA);
    assert_int_equal(later & LINES_DATA, 0);
    batch_free(&batch);
    bench_close(bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bridge_is_found_without_driving_against_it),
        cmocka_unit_test(a_bridge_is_found_behind_a_level_shifter),
        cmocka_unit_test(a_data_line_that_follows_rw_is_found_before_any_transfer),
        cmocka_unit_test(swapped_data_lines_are_named),
        cmocka_unit_test(a_swap_is_proved_by_crossing_its_lines),
        cmocka_unit_test(a_short_that_one_line_wins_is_not_taken_for_a_proved_swap),
        cmocka_unit_test(a_lone_chip_that_ignores_its_reset_is_named_so),
        cmocka_unit_test(a_loose_select_of_a_lone_chip_is_suspected),
        cmocka_unit_test(an_open_write_strobe_is_neither_a_bridge_nor_bad_ram),
        cmocka_unit_test(two_faults_that_explain_little_leave_every_line_suspect),
        cmocka_unit_test(a_read_strobe_stuck_low_is_one_finding),
        cmocka_unit_test(a_loose_bridge_on_the_8080_bus_is_seen_at_the_pins),
        cmocka_unit_test(the_answer_of_another_controller_is_no_bridge),
        cmocka_unit_test(a_stuck_line_has_its_level_and_no_rival_where_there_is_bias),
        cmocka_unit_test(without_bias_a_stuck_line_may_be_open),
        cmocka_unit_test(a_dead_chip_may_be_its_open_select),
        cmocka_unit_test(an_empty_socket_gives_no_response),
        cmocka_unit_test(another_controller_is_no_hardware_fault),
        cmocka_unit_test(behind_a_shifter_each_kind_is_named),
        cmocka_unit_test(behind_a_shifter_a_bad_ram_is_no_line_fault),
        cmocka_unit_test(where_no_theory_fits_it_is_a_bus_fault_with_suspects),
        cmocka_unit_test(a_line_behind_a_shifter_sinks_to_ground),
        cmocka_unit_test(two_bad_lines_are_two_findings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
