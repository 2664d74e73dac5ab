/* The camera's verdict, from faults put into the simulated glass. */
#include "tests/support/testing.h"

#include <string.h>

#include "fixtures/sim/camera/camera.h"
#include "station/base/alloc.h"
#include "tests/support/bench.h"

#define GLASS_ONLY "{\"steps\":[{\"check\":\"glass\"}]}"

static void assert_named(struct setup setup, const char *plan, enum fault_code code, const char *summary)
{
    struct bench *bench = bench_open(setup);
    const struct record *record = bench_run(bench, plan);
    assert_contains(record->reason, summary);
    assert_int_equal(record->finding_count, 1);
    assert_string_equal(fault_names[record->findings[0].code], fault_names[code]);
    assert_true(record->glass.photo.size > 0);
    bench_close(bench);
}

static void a_good_module_costs_seven_photographs(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "ks0108-128x64" });
    const struct record *record = bench_run(bench, "incoming");
    assert_int_equal(record->verdict, VERDICT_PASS);
    assert_int_equal(record->glass.photographs, 7);
    assert_int_equal(record->glass.judge, JUDGE_CAMERA);
    assert_int_equal(record->coverage[AREA_GLASS], COVERAGE_CHECKED);
    assert_int_equal(record->coverage[AREA_BACKLIGHT], COVERAGE_CHECKED);
    assert_int_equal(sim_violations(bench->sim)->contention + sim_violations(bench->sim)->power,
                     0); /* timing is tried on purpose */
    bench_close(bench);
}

static void the_glass_gives_serial_its_verdict(void **state)
{
    (void)state;
    struct setup setup = { "st7920-128x64", .interface = INTERFACE_SERIAL, .unwired = LINE(BACKLIGHT) };
    struct bench *bench = bench_open(setup);
    const struct record *record = bench_run(bench, "incoming");
    assert_int_equal(record->verdict, VERDICT_PASS);
    assert_int_equal(record->coverage[AREA_MEMORY], COVERAGE_NOT_CHECKED);
    assert_int_equal(record->coverage[AREA_BACKLIGHT], COVERAGE_NOT_CHECKED);
    bench_close(bench);
}

static void neighbouring_rows_are_one_finding(void **state)
{
    (void)state;
    assert_named((struct setup){ "ks0108-128x64", .faults = { "missing_row:0-3" }, .camera_seed = 3 }, GLASS_ONLY,
                 FAULT_MISSING_ROW, "rows 0-3");
}

static void one_dot_is_named(void **state)
{
    (void)state;
    assert_named((struct setup){ "hd44780-16x2", .faults = { "dead_dot:79,15" }, .camera_seed = 4 }, GLASS_ONLY,
                 FAULT_DEAD_DOT, "79, 15");
}

static void a_blank_panel_is_told_from_a_faint_one(void **state)
{
    (void)state;
    assert_named((struct setup){ "ks0108-128x64", .faults = { "blank" } }, GLASS_ONLY, FAULT_BLANK, "");
    assert_named((struct setup){ "ks0108-128x64", .faults = { "contrast:mode=dark" } }, GLASS_ONLY, FAULT_CONTRAST, "");
}

static void exchanged_halves_point_to_the_selects(void **state)
{
    (void)state;
    assert_named((struct setup){ "ks0108-128x64", .faults = { "line_swapped:CS1,CS2" } }, "incoming",
                 FAULT_LINE_SWAPPED, "CS1 and CS2");
}

static void a_ram_fault_is_not_named_again_on_the_glass(void **state)
{
    (void)state;
    assert_named((struct setup){ "ks0108-128x64", .faults = { "ram_cell:100,bit=2,level=1" } }, "repair",
                 FAULT_RAM_CELL, "");
}

static void a_plan_sets_its_own_severities_and_limits(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "hd44780-8x2", .faults = { "dead_dot:3,3" } });
    const struct record *record =
        bench_run(bench, "{\"severities\":{\"dead_dot\":\"minor\"},\"steps\":[{\"check\":\"glass\"}]}");
    assert_int_equal(record->verdict, VERDICT_FAIL);
    assert_int_equal(record->findings[0].severity, SEVERITY_MINOR);
    bench_close(bench);
    assert_named((struct setup){ "hd44780-8x2" }, "{\"steps\":[{\"check\":\"glass\",\"contrast_min_percent\":99}]}",
                 FAULT_CONTRAST, "");
}

static void assert_lines(const int *lines, size_t count, int first, int last, int step)
{
    assert_int_equal(count, (last - first) / step + 1);
    for (size_t i = 0; i < count; i++)
        assert_int_equal(lines[i], first + (int)i * step);
}

static void a_fault_of_any_extent_is_one_finding(void **state)
{
    (void)state;
    static const struct {
        const char *module, *fault;
        enum fault_code code;
        int first, last, step;
    } cases[] = {
        { "ks0108-128x64", "dim:column=0-40,level=0.3", FAULT_DIM, 0, 40, 1 },
        { "ks0108-128x64", "missing_row:0-31", FAULT_MISSING_ROW, 0, 31, 1 },
        { "hd44780-16x2", "missing_column:40-79", FAULT_MISSING_COLUMN, 40, 79, 1 },
        { "hd44780-20x4", "missing_column:40-99", FAULT_MISSING_COLUMN, 40, 99, 1 },
        { "hd44780-16x1-linear", "wrong_module:hd44780-16x1", FAULT_MISSING_COLUMN, 40, 79, 1 },
        { "hd44780-16x2", "dim:column=1-79,level=0.7", FAULT_DIM, 1, 79, 1 },
        { "hd44780-16x2", "missing_row:1-15", FAULT_MISSING_ROW, 1, 15, 1 },
        { "hd44780-16x2", "missing_column:column=3-75,step=4", FAULT_MISSING_COLUMN, 3, 75, 4 },
        { "hd44780-16x2", "stuck_dot:20,0,width=60,height=16", FAULT_COLUMN_SHORT, 20, 79, 1 },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct bench *bench = bench_open((struct setup){ cases[i].module, .faults = { cases[i].fault } });
        const struct record *record = bench_run(bench, "incoming");
        const struct finding *finding = record->findings;
        assert_int_equal(record->verdict, VERDICT_FAIL);
        assert_int_equal(record->finding_count, 1);
        assert_string_equal(fault_names[finding->code], fault_names[cases[i].code]);
        if (cases[i].code == FAULT_MISSING_ROW) {
            assert_lines(finding->where.rows, finding->where.row_count, cases[i].first, cases[i].last, cases[i].step);
            assert_contains(finding->action, "zebra strip");
        } else {
            assert_lines(finding->where.columns, finding->where.column_count, cases[i].first, cases[i].last,
                         cases[i].step);
        }
        if (strstr(cases[i].fault, "wrong_module"))
            assert_true(finding->alternative_count == 1 && finding->alternatives[0].code == FAULT_WRONG_MODULE);
        bench_close(bench);
    }
}

static void hard_cases_keep_their_names(void **state)
{
    (void)state;
    assert_named((struct setup){ "hd44780-8x2", .faults = { "ghosting:0,0,width=40,height=16" } }, GLASS_ONLY,
                 FAULT_GHOSTING, "");
    assert_named((struct setup){ "hd44780-8x2", .faults = { "dead_dot:12,4", "dust:12,4,mm=0.18" } }, GLASS_ONLY,
                 FAULT_DEAD_DOT, "12, 4");
    assert_named((struct setup){ "hd44780-8x2", .faults = { "film:degrees=0,y=4,width=1" } }, GLASS_ONLY, FAULT_SPOT,
                 "");
    assert_named((struct setup){ "hd44780-16x1", .faults = { "wrong_module:hd44780-16x1-linear" } }, "incoming",
                 FAULT_MISSING_COLUMN, "40-79");
}

static void a_larger_module_has_no_verdict(void **state)
{
    (void)state;
    static const char *const pairs[][2] = { { "hd44780-16x1-linear", "hd44780-16x2" },
                                            { "hd44780-8x1", "hd44780-16x1" },
                                            { "hd44780-8x2", "hd44780-16x2" } };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        struct bench *bench = bench_open((struct setup){ pairs[i][0], .really = pairs[i][1] });
        const struct record *record = bench_run(bench, GLASS_ONLY);
        assert_int_equal(record->verdict, VERDICT_ERROR);
        assert_contains(record->reason, "check that the profile is the module's");
        bench_close(bench);
    }
}

static void a_plan_can_allow_a_dim_line(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "hd44780-8x2", .faults = { "dim:row=3,level=0.65" } });
    assert_int_equal(bench_run(bench, GLASS_ONLY)->verdict, VERDICT_FAIL);
    assert_int_equal(bench_run(bench, "{\"steps\":[{\"check\":\"glass\",\"dim_line_min_percent\":50}]}")->verdict,
                     VERDICT_PASS);
    bench_close(bench);
}

static void a_large_spot_is_one_finding_with_its_size(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ "ks0108-128x64", .faults = { "spot:40,20,10" } });
    const struct record *record = bench_run(bench, "incoming");
    assert_int_equal(record->finding_count, 1);
    assert_int_equal(record->findings[0].code, FAULT_SPOT);
    assert_float_equal(record->findings[0].where.size_mm, 10 * bench->module.dot_pitch_mm[0], 0.4);
    bench_close(bench);
}

/* In this room, the later photographs of the empty glass have three times the noise of the first. */
static void noisier_photographs_do_not_clear_a_spot(void **state)
{
    (void)state;
    struct bench *bench = bench_open(
        (struct setup){ "st7920-128x64", .interface = INTERFACE_SERIAL, .unwired = LINES_DATA, .seed = 2111231010,
                        .camera_seed = 2042893149, .faults = { "spot:52.19,58.62,mm=0.35,level=0.08" } });
    const struct record *record = bench_run(bench, "tests/campaign/glass.json");
    assert_int_equal(record->finding_count, 1);
    assert_int_equal(record->findings[0].code, FAULT_SPOT);
    bench_close(bench);
}

static void spots_are_graded_by_size_and_number(void **state)
{
    (void)state;
    static const char none_allowed[] = "{\"steps\":[{\"check\":\"glass\",\"spots\":[{\"up_to_mm\":0.1}]}]}";
    static const char large_allowed[] = "{\"steps\":[{\"check\":\"glass\",\"spots\":[{\"up_to_mm\":1,\"count\":1}]}]}";
    static const struct {
        const char *plan, *faults[3];
        size_t findings, observations;
    } cases[] = {
        { GLASS_ONLY, { "spot:7,3,mm=0.16", "spot:27,11,mm=0.16" }, 0, 2 },
        { GLASS_ONLY, { "spot:7,3,mm=0.16", "spot:27,11,mm=0.16", "spot:17,5,mm=0.16" }, 3, 0 },
        { GLASS_ONLY, { "spot:7,3,mm=0.32", "spot:27,11,mm=0.16" }, 1, 1 },
        { none_allowed, { "spot:7,3,mm=0.16" }, 1, 0 },
        { large_allowed, { "spot:7.5,3,mm=0.8" }, 0, 1 },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *const *faults = cases[i].faults;
        struct bench *bench =
            bench_open((struct setup){ "hd44780-8x2", .faults = { faults[0], faults[1], faults[2] } });
        const struct record *record = bench_run(bench, cases[i].plan);
        assert_int_equal(record->finding_count, cases[i].findings);
        assert_int_equal(record->observation_count, cases[i].observations);
        assert_int_equal(record->verdict, cases[i].findings ? VERDICT_FAIL : VERDICT_PASS);
        bench_close(bench);
    }
}

struct wiper {
    struct bench *bench;
    struct answer answer;
    int asked;
};

static bool wipe(void *context, const struct question *question, struct answer *answer)
{
    struct wiper *wiper = context;
    assert_string_equal(question->key, "wipe");
    wiper->asked++;
    *answer = wiper->answer;
    if (answer->value)
        sim_wipe(wiper->bench->sim);
    return true;
}

static void the_operator_is_asked_once_to_wipe(void **state)
{
    (void)state;
    static const struct {
        const char *fault;
        struct answer answer;
        enum verdict verdict;
    } cases[] = {
        { "dust:12.4,5.3,mm=1", { REPLY_GIVEN, 1 }, VERDICT_PASS }, { "film", { REPLY_GIVEN, 1 }, VERDICT_PASS },
        { "spot:12,5,mm=1", { REPLY_GIVEN, 1 }, VERDICT_FAIL },     { "film", { REPLY_GIVEN, 0 }, VERDICT_FAIL },
        { "dust:12.4,5.3,mm=1", { REPLY_NONE }, VERDICT_FAIL },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct wiper wiper = { .answer = cases[i].answer };
        const struct hooks hooks = { .context = &wiper, .ask = wipe };
        wiper.bench = bench_open((struct setup){ "hd44780-8x2", .faults = { cases[i].fault }, .hooks = &hooks });
        const struct record *record = bench_run(wiper.bench, GLASS_ONLY);
        const struct glass_look *first = record->glass.first_look;
        assert_int_equal(record->verdict, cases[i].verdict);
        assert_int_equal(wiper.asked, 1);
        assert_int_equal(first && first->mark_count == 1 && first->photo.size > 0, cases[i].answer.value);
        for (size_t k = 0; k < record->finding_count; k++)
            assert_int_equal(record->findings[k].severity, SEVERITY_MINOR);
        bench_close(wiper.bench);
    }
}

static struct bench *in_room(const char *fault, struct sim_room room, double glare)
{
    struct bench *bench = bench_open((struct setup){ "hd44780-16x2", .faults = { fault } });
    struct sim_view view = sim_camera_view(bench->unit.rig->camera);
    view.room = room;
    view.glare += glare;
    sim_camera_set_view(bench->unit.rig->camera, view);
    bench_run(bench, GLASS_ONLY);
    return bench;
}

static void an_ordinary_room_costs_no_more_photographs(void **state)
{
    (void)state;
    struct sim_room room = { .flicker = 0.15,
                             .backlight_flicker = 1,
                             .scan_beat = 0.1,
                             .shake_pixels = 2,
                             .crosstalk = 0.08,
                             .viewing_loss = 0.35,
                             .hot_spots = 0.35,
                             .shadow = 0.25 };
    struct bench *bench = in_room(NULL, room, 0);
    assert_int_equal(bench->record->verdict, VERDICT_PASS);
    assert_int_equal(bench->record->glass.photographs, 7);
    bench_close(bench);
    room.rise_ms = room.fall_ms = 1500;
    bench = in_room(NULL, room, 0);
    assert_int_equal(bench->record->verdict, VERDICT_PASS);
    bench_close(bench);
    bench = in_room("dead_dot:41,9", room, 0);
    assert_string_equal(bench->record->reason, "dot 41, 9 stays off");
    bench_close(bench);
}

static void glare_gives_no_verdict(void **state)
{
    (void)state;
    struct bench *bench = in_room(NULL, (struct sim_room){ 0 }, 3);
    assert_int_equal(bench->record->verdict, VERDICT_ERROR);
    assert_contains(bench->record->reason, "glare");
    bench_close(bench);
}

static void a_panel_with_every_dot_on_is_not_called_blank(void **state)
{
    (void)state;
    struct setup setup = { "hd44780-16x2", .faults = { "stuck_dot:x=0,y=0,width=80,height=16" } };
    assert_named(setup, GLASS_ONLY, FAULT_CONTRAST, "every dot stays on");
    setup.camera_seed = 1; /* its dots differ little from the bare glass */
    assert_named(setup, GLASS_ONLY, FAULT_BLANK, "all off, or all on");
    assert_named(
        (struct setup){ "ks0108-128x64", .faults = { "stuck_dot:x=0,y=0,width=128,height=64" }, .camera_seed = 2 },
        GLASS_ONLY, FAULT_CONTRAST, "every dot stays on");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_good_module_costs_seven_photographs),
        cmocka_unit_test(the_glass_gives_serial_its_verdict),
        cmocka_unit_test(neighbouring_rows_are_one_finding),
        cmocka_unit_test(one_dot_is_named),
        cmocka_unit_test(a_blank_panel_is_told_from_a_faint_one),
        cmocka_unit_test(exchanged_halves_point_to_the_selects),
        cmocka_unit_test(a_ram_fault_is_not_named_again_on_the_glass),
        cmocka_unit_test(a_plan_sets_its_own_severities_and_limits),
        cmocka_unit_test(a_fault_of_any_extent_is_one_finding),
        cmocka_unit_test(hard_cases_keep_their_names),
        cmocka_unit_test(a_larger_module_has_no_verdict),
        cmocka_unit_test(a_plan_can_allow_a_dim_line),
        cmocka_unit_test(a_large_spot_is_one_finding_with_its_size),
        cmocka_unit_test(noisier_photographs_do_not_clear_a_spot),
        cmocka_unit_test(spots_are_graded_by_size_and_number),
        cmocka_unit_test(the_operator_is_asked_once_to_wipe),
        cmocka_unit_test(an_ordinary_room_costs_no_more_photographs),
        cmocka_unit_test(glare_gives_no_verdict),
        cmocka_unit_test(a_panel_with_every_dot_on_is_not_called_blank),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
