/* A controller's sizes are all alike on the bus, so only the glass can tell them apart. */
#include <glib.h>

#include "station/base/alloc.h"
#include "station/diagnosis/identify/identify.h"
#include "tests/support/bench.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

#define GLASS_ONLY "{\"steps\": [{\"check\": \"init\"}, {\"check\": \"glass\"}]}"

static const char *const sizes[] = { "st7920-128x64", "st7920-144x32", "st7920-160x32", "st7920-192x32",
                                     "st7920-256x32" };
static const enum interface interfaces[] = { INTERFACE_8BIT, INTERFACE_4BIT, INTERFACE_SERIAL };

static void each_size_passes_as_itself_and_as_no_other(void **state)
{
    (void)state;
    for (size_t named = 0; named < COUNT_OF(sizes); named++) {
        for (size_t really = 0; really < COUNT_OF(sizes); really++) {
            int turn = (int)(named * COUNT_OF(sizes) + really);
            struct bench *bench = bench_open((struct setup){
                sizes[named], sizes[really], .interface = interfaces[(named + really) % COUNT_OF(interfaces)],
                .seed = turn, .camera_seed = turn });
            const struct record *record = bench_run(bench, GLASS_ONLY);
            if ((record->verdict == VERDICT_PASS) != (named == really))
                fail_msg("%s as %s: %s; %s", sizes[really], sizes[named], verdict_name(record->verdict),
                         record->reason);
            bench_close(bench);
        }
    }
}

static void a_larger_glass_does_not_pass_on_a_part_of_it(void **state)
{
    (void)state;
    assert_true(g_file_set_contents("narrow.json", "{\"extends\": \"st7565-128x64\", \"width\": 96}", -1, NULL));
    assert_true(g_file_set_contents("wide.json", "{\"extends\": \"st7565-128x64\", \"width\": 132}", -1, NULL));
    static const char *const pairs[][2] = { { "./narrow.json", "st7565-128x64" },
                                            { "st7565-128x64", "./wide.json" },
                                            { "t6963c-240x64", "t6963c-240x128" } };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        struct bench *bench = bench_open((struct setup){ pairs[i][0], pairs[i][1] });
        const struct record *record = bench_run(bench, GLASS_ONLY);
        assert_int_equal(record->verdict, VERDICT_ERROR);
        assert_non_null(strstr(record->reason, "check that the profile is the module's"));
        bench_close(bench);
    }
}

static void identify_lists_every_size(void **state)
{
    (void)state;
    static struct identity identity;
    struct error error = { 0 };
    struct bench *bench = bench_open((struct setup){ "st7920-192x32" });
    assert_ok(rig_power_on(bench->unit.rig, FRAMING_PLAIN, IDENTIFY_IDLE_LINES, IDENTIFY_IDLE_LEVELS, &error), error);
    assert_ok(identify(bench->unit.rig, NULL, &identity, &error), error);
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        assert_string_equal(identity.candidates[i], sizes[i]);
    bench_close(bench);
}

static void nor_when_the_lines_just_outside_the_profile_are_faulty(void **state)
{
    (void)state;
    assert_true(g_file_set_contents("narrow.json", "{\"extends\": \"st7565-128x64\", \"width\": 96}", -1, NULL));
    static const char *const cases[][3] = {
        { "./narrow.json", "st7565-128x64", "missing_column:96" },
        { "./narrow.json", "st7565-128x64", "dead_dot:x=96,y=0,width=31,height=64" },
        { "./narrow.json", "st7565-128x64", "stuck_dot:x=96,y=0,width=5,height=64" },
        { "t6963c-240x64", "t6963c-240x128", "missing_row:64,65,66" },
        { "t6963c-240x64", "t6963c-240x128", "dead_dot:x=0,y=64,width=240,height=40" },
        { "st7920-144x32", "st7920-160x32", "missing_column:144,145" },
        { "st7920-160x32", "st7920-256x32", "dead_dot:x=160,y=0,width=64,height=32" },
        { "st7920-144x32", "st7920-160x32", "dim:column=144-159,level=0.5" },
        { "st7920-144x32", "st7920-160x32", "dim:column=144-159,level=0.15" },
        { "t6963c-240x64", "t6963c-240x128", "dim:row=64-127,level=0.3" },
        { "./narrow.json", "st7565-128x64", "dim:column=96-127,level=0.3" },
    };
    int passed = 0;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct bench *bench =
            bench_open((struct setup){ cases[i][0], cases[i][1], .faults = { cases[i][2] }, .camera_seed = (int)i });
        if (bench_run(bench, GLASS_ONLY)->verdict == VERDICT_PASS) {
            print_error("%s with %s passes as %s\n", cases[i][1], cases[i][2], cases[i][0]);
            passed++;
        }
        bench_close(bench);
    }
    assert_int_equal(passed, 0);
}

static void a_mirrored_picture_gets_no_defects(void **state)
{
    (void)state;
    static const char *const profiles[] = { "{\"extends\": \"st7565-128x64\", \"reverse_columns\": true}",
                                            "{\"extends\": \"st7565-128x64\", \"reverse_rows\": false}" };
    for (size_t i = 0; i < COUNT_OF(profiles); i++) {
        assert_true(g_file_set_contents("mirrored.json", profiles[i], -1, NULL));
        struct bench *bench = bench_open((struct setup){ "./mirrored.json", "st7565-128x64" });
        const struct record *record = bench_run(bench, GLASS_ONLY);
        assert_int_equal(record->finding_count, 0);
        assert_int_equal(record->verdict, VERDICT_ERROR);
        assert_contains(record->reason, "mirror");
        bench_close(bench);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_size_passes_as_itself_and_as_no_other),
        cmocka_unit_test(a_larger_glass_does_not_pass_on_a_part_of_it),
        cmocka_unit_test(identify_lists_every_size),
        cmocka_unit_test(nor_when_the_lines_just_outside_the_profile_are_faulty),
        cmocka_unit_test(a_mirrored_picture_gets_no_defects),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
