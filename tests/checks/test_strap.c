/* Many ST7920 boards tie PSB to a rail. On the other interface such a board seems dead, and the advice must say why. */
#include "tests/support/testing.h"

#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/record/advice.h"
#include "tests/support/bench.h"

#define ST7920 "st7920-128x64"

static const char *const names_strap[] = { "solder jumper", "焊接跳线" };

/* `interface` is the one to try instead; NULL where the advice must not speak of a strap. */
static void assert_advice(struct setup setup, const char *plan, const char *interface)
{
    struct bench *bench = bench_open(setup);
    const struct record *record = bench_run(bench, plan);
    assert_int_equal(record->verdict, VERDICT_FAIL);
    assert_int_equal(record->finding_count, 1);
    assert_int_equal(strstr(record->findings[0].action, names_strap[LANGUAGE_ENGLISH]) != NULL, interface != NULL);
    for (enum language language = LANGUAGE_ENGLISH; interface && language < COUNT_OF(names_strap); language++) {
        char action[sizeof record->findings->action];
        finding_word_action(record->findings, language, action, sizeof action);
        assert_contains(action, names_strap[language]);
        assert_contains(action, "PSB");
        assert_contains(action, "15");
        assert_contains(action, interface);
        assert_true(strlen(action) + 1 < sizeof action);
    }
    bench_close(bench);
}

static void a_board_strapped_high_is_blank_to_the_camera_in_serial(void **state)
{
    (void)state;
    struct setup setup = { ST7920, .interface = INTERFACE_SERIAL, .faults = { "line_stuck:PSB,level=1" } };
    assert_advice(setup, "incoming", "8bit");
    setup.unwired = LINE(PSB);
    setup.camera_seed = 1;
    assert_advice(setup, "incoming", "8bit");
}

static bool see_nothing(void *context, const struct question *question, struct answer *answer)
{
    (void)context;
    *answer = (struct answer){ REPLY_GIVEN, strcmp(question->key, "backlight_off") == 0 };
    for (int i = 0; i < question->choice_count; i++)
        if (strcmp(question->choices[i], "blank") == 0)
            answer->value = i;
    return true;
}

static void and_to_the_operator(void **state)
{
    (void)state;
    assert_advice((struct setup){ ST7920, .interface = INTERFACE_SERIAL, .faults = { "line_stuck:PSB,level=1" },
                                  .no_camera = true, .hooks = &(struct hooks){ .ask = see_nothing } },
                  "incoming", "8bit");
}

static void a_board_strapped_low_does_not_answer_in_parallel(void **state)
{
    (void)state;
    for (int i = 0; i < 8; i++)
        assert_advice((struct setup){ ST7920, .faults = { "line_stuck:PSB,level=0" },
                                      .interface = i & 1 ? INTERFACE_4BIT : INTERFACE_8BIT,
                                      .unwired = i & 2 ? LINE(PSB) : 0, .no_bias = i & 4 },
                      "electrical", "serial");
}

static void no_strap_is_suspected_against_the_evidence(void **state)
{
    (void)state;
    assert_advice((struct setup){ ST7920, .faults = { "blank" } }, "incoming", NULL);     /* it has answered */
    assert_advice((struct setup){ ST7920, .faults = { "chip_dead" } }, "incoming", NULL); /* PSB was seen high */
    assert_advice((struct setup){ ST7920, .interface = INTERFACE_SERIAL, .faults = { "missing_row" } }, "incoming",
                  NULL);
    assert_advice((struct setup){ "hd44780-16x2", .faults = { "chip_dead" }, .no_bias = true }, "incoming", NULL);
}

static void the_advice_fits_the_other_controllers_that_have_a_pin_on_psb(void **state)
{
    (void)state;
    for (int level = 0; level < 2; level++) {
        struct finding finding = { .code = FAULT_LINE_STUCK, .where = where_nothing() };
        TEXT_SET(finding.where.signals[0], "PSB");
        finding.where.signal_count = 1;
        finding.where.level = level;
        finding_explain(&finding);
        assert_contains(finding.action, "If the pin chooses the interface");
        assert_contains(finding.action, level ? "FS" : "spi");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_board_strapped_high_is_blank_to_the_camera_in_serial),
        cmocka_unit_test(and_to_the_operator),
        cmocka_unit_test(a_board_strapped_low_does_not_answer_in_parallel),
        cmocka_unit_test(no_strap_is_suspected_against_the_evidence),
        cmocka_unit_test(the_advice_fits_the_other_controllers_that_have_a_pin_on_psb),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
