/* The ST7565 from the far side of the wire: its glass, its own drive voltage, its ports and its low supply. */
#include "tests/support/testing.h"

#include <stdlib.h>

#include "fixtures/sim/board.h"
#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/checks/session.h"
#include "station/runner/survey.h"
#include "tests/support/bench.h"

#define MODULE "st7565-128x64"
#define GLASS_PLAN "{\"steps\": [{\"check\": \"glass\"}]}"

static struct module changed(const char *keys)
{
    char text[256];
    struct error error;
    struct module module;
    TEXT_SET(text, "{\"extends\": \"" MODULE "\", \"name\": \"changed\", %s}", keys);
    assert_ok(module_parse(&module, "changed", text, &error), error);
    return module;
}

static void expect_bad_profile(const char *text, const char *words)
{
    struct error error;
    struct module module;
    assert_false(module_parse(&module, "bad", text, &error));
    assert_contains(error.message, words);
}

static void its_keys_are_checked_inherited_and_written_back(void **state)
{
    (void)state;
    struct error error;
    struct module again, module = changed("\"reverse_columns\": true, \"column_offset\": 4, \"bias\": \"1/7\"");
    assert_int_equal(module_setting(&module, "column_offset"), 4);
    assert_true(module_setting(&module, "reverse_rows"));
    cJSON *json = module_to_json(&module);
    char *text = cJSON_PrintUnformatted(json);
    assert_contains(text, "\"bias\":\"1/7\"");
    assert_ok(module_parse(&again, "again", text, &error), error);
    assert_memory_equal(again.settings, module.settings, sizeof module.settings);
    free(text);
    cJSON_Delete(json);
    expect_bad_profile("{\"extends\": \"" MODULE "\", \"column_offset\": 5}", "at most 4");
    expect_bad_profile("{\"extends\": \"" MODULE "\", \"contrast\": 64}", "contrast");
    expect_bad_profile("{\"extends\": \"" MODULE "\", \"bias\": \"1/8\"}", "1/9");
    expect_bad_profile("{\"extends\": \"" MODULE "\", \"selects\": [{\"CS1\": 1}]}", "selects");
    expect_bad_profile("{\"extends\": \"ks0108-128x64\", \"contrast\": 9}", "contrast");
}

/* Sends these instructions after a picture, and counts the dots that then differ from it, or from a blank glass. */
static size_t wrong_dots(struct bench *bench, const char *instructions, bool blank)
{
    struct error error;
    struct pattern pattern;
    struct session session = { .rig = bench->unit.rig, .module = &bench->module };
    session.controller = controller_open(session.rig->bus, &bench->module, bench->unit.interface, NULL);
    assert_ok(session_power_on(&session, &error) && session_start(&session, &error), error);
    assert_ok(pattern_load(&pattern, "random:7", &bench->module.geometry, &error), error);
    assert_ok(image_show(session.controller, pattern.frames, &error), error);
    for (; *instructions; instructions++)
        controller_command(session.controller, (uint8_t)*instructions);
    assert_ok(controller_pause(session.controller, MILLISECONDS, &error), error);
    struct bitmap *glass = sim_glass(bench->sim), *nothing = bitmap_new(glass->width, glass->height);
    size_t wrong = bitmap_differences(glass, blank ? nothing : pattern.frames->dots);
    assert_ok(session_power_off(&session, &error), error);
    assert_int_equal(bench_violations(bench), 0);
    free(glass);
    free(nothing);
    pattern_free(&pattern);
    controller_close(session.controller);
    return wrong;
}

static void the_glass_is_blank_without_the_power_circuits(void **state)
{
    (void)state;
    /* Each circuit off, too little voltage in two ways, the regulator's resistors reset, and power saving. */
    static const char *const spoilers[] = { "\x2B", "\x2D", "\x2E", "\x21", "\x81\x01", "\xE2", "\xAE\xA5" };
    struct bench *bench = bench_open((struct setup){ MODULE });
    for (size_t i = 0; i < COUNT_OF(spoilers); i++)
        assert_int_equal(wrong_dots(bench, spoilers[i], true), 0);
    assert_int_equal(wrong_dots(bench, "\x28\x2F", false), 0);
    bench->module.supposed = true;
    assert_int_equal(wrong_dots(bench, "", true), 0);
    bench_close(bench);
}

static const char *const other_glasses[] = {
    "\"reverse_columns\": true", "\"reverse_rows\": false", "\"column_offset\": 1",
    "\"column_offset\": 4",      "\"bias\": \"1/7\"",       "\"regulator_ratio\": 7, \"contrast\": 24",
};

static void each_glass_needs_its_own_profile(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(other_glasses); i++) {
        struct bench *bench = bench_open((struct setup){ MODULE, .interface = i % 2 ? INTERFACE_SPI : INTERFACE_8BIT });
        struct module other = changed(other_glasses[i]);
        sim_seat(bench->sim, &other);
        assert_true(wrong_dots(bench, "", false) > 1000);
        assert_int_not_equal(bench_run(bench, GLASS_PLAN)->verdict, VERDICT_PASS);
        bench->module = other;
        assert_int_equal(wrong_dots(bench, "", false), 0);
        bench_close(bench);
    }
}

static void a_picture_upside_down_needs_the_cameras_top(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ MODULE, .camera_seed = 5, .steady_room = true });
    struct module turned = changed("\"reverse_columns\": true, \"reverse_rows\": false, \"column_offset\": 4");
    sim_seat(bench->sim, &turned);
    assert_int_equal(bench_run(bench, GLASS_PLAN)->verdict, VERDICT_ERROR);
    assert_contains(bench->record->reason, "not upright");
    bench->unit.rig->camera->top.x = bench->unit.rig->camera->top.y = 0;
    bench_run(bench, GLASS_PLAN);
    assert_contains(bench_step(bench, "glass")->detail, "upside down would pass");
    assert_int_equal(bench->record->coverage[AREA_GLASS], COVERAGE_PARTIAL);
    bench_close(bench);
}

static void the_drive_voltage_is_gone_before_the_supply(void **state)
{
    (void)state;
    for (enum interface interface = INTERFACE_8BIT; interface < INTERFACE_COUNT; interface += INTERFACE_SPI) {
        struct bench *bench = bench_open((struct setup){ MODULE, .interface = interface, .unwired = LINE(RST) });
        assert_int_equal(wrong_dots(bench, "", false), 0);
        bench_close(bench);
    }
    struct bench *bench = bench_open((struct setup){ MODULE });
    bench->unit.rig->discharge_ns = 0;
    bench_run(bench, "{\"steps\": [{\"check\": \"init\"}]}");
    assert_contains(sim_violations(bench->sim)->first, "own drive voltage");
    bench_close(bench);
}

static void spi_passes_only_by_the_glass(void **state)
{
    (void)state;
    struct bench *bench = bench_open((struct setup){ MODULE, .interface = INTERFACE_SPI, .seed = 3 });
    assert_int_equal(bench_run(bench, "electrical")->verdict, VERDICT_INCOMPLETE);
    const struct record *record = bench_run(bench, "incoming");
    assert_int_equal(record->verdict, VERDICT_PASS);
    assert_int_equal(record->coverage[AREA_GLASS], COVERAGE_CHECKED);
    assert_int_equal(record->coverage[AREA_MEMORY], COVERAGE_NOT_CHECKED);
    assert_contains(bench_step(bench, "init")->detail, "cannot read");
    assert_int_equal(bench_violations(bench), 0);
    bench_close(bench);
}

static void good_parts_pass_the_margins_at_every_supply(void **state)
{
    (void)state;
    for (int seed = 0; seed < 8; seed++) {
        struct bench *bench = bench_open((struct setup){ MODULE, .seed = seed, .no_bias = seed % 2 });
        assert_int_equal(bench_run(bench, "margins")->verdict, VERDICT_PASS);
        assert_int_equal(sim_violations(bench->sim)->power, 0);
        bench_close(bench);
    }
    struct bench *bench = bench_open((struct setup){ MODULE, .faults = { "timing:t_pweh,ns=400" } });
    assert_int_equal(bench_run(bench, "margins")->verdict, VERDICT_FAIL);
    assert_string_equal(bench->record->findings[0].where.parameter, "t_pweh");
    bench_close(bench);
}

/* No module is named, so the rig knows nothing of what the simulated socket holds. */
static void expect_surveyed(const char *module, double logic_v, const char *fault, const char *controller)
{
    struct error error;
    struct fixture fixture;
    struct identity *identity = alloc_zeroed(1, sizeof *identity);
    assert_ok(fixture_load(&fixture, "sim-no-camera", &error), error);
    TEXT_SET(fixture.sockets->sim.module, "%s", module);
    fixture.sockets->logic_v = logic_v;
    struct rig_options options = { .faults = &fault, .fault_count = fault != NULL };
    struct rig *rig = rig_open(fixture.sockets, &options, &error);
    assert_ok(rig && survey_rig(rig, NULL, identity, &error), error);
    assert_string_equal(identity->controller, controller);
    assert_int_equal(identity->faulty, fault != NULL);
    if (sim_violations(rig->sim)->power) /* too high a VDD, or a drive voltage that was left standing */
        fail_msg("%s: %s", module, sim_violations(rig->sim)->first);
    rig_close(rig);
    fixture_free(&fixture);
    free(identity);
}

static void identify_gives_it_neither_5_v_nor_a_drive_voltage(void **state)
{
    (void)state;
    expect_surveyed(MODULE, 0, NULL, "st7565");
    expect_surveyed(MODULE, 3.3, NULL, "st7565");
    expect_surveyed(MODULE, 3.3, "line_stuck:DB2,level=0", "");
    expect_surveyed("ks0108-128x64-low", 0, NULL, "ks0108");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(its_keys_are_checked_inherited_and_written_back),
        cmocka_unit_test(the_glass_is_blank_without_the_power_circuits),
        cmocka_unit_test(each_glass_needs_its_own_profile),
        cmocka_unit_test(a_picture_upside_down_needs_the_cameras_top),
        cmocka_unit_test(the_drive_voltage_is_gone_before_the_supply),
        cmocka_unit_test(spi_passes_only_by_the_glass),
        cmocka_unit_test(good_parts_pass_the_margins_at_every_supply),
        cmocka_unit_test(identify_gives_it_neither_5_v_nor_a_drive_voltage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
