/* The operator's questions in a terminal. No key answers two kinds of question, so one held down stops at the next. */
#include "station/cli/terminal/prompt.h"

#include <string.h>

#include "station/base/alloc.h"
#include "station/cli/terminal/keys.h"
#include "station/cli/terminal/terminal.h"
#include "station/cli/view/glass.h"

enum { LEAP = 8, SCAN_KEYS = 3 };

static const char choice_keys[QUESTION_MAX_CHOICES + 1] = "abcdefghijklmopqrstuvwxz"; /* neither y nor n */

static int choice_of(const struct question *question, int key)
{
    for (int i = 0; i < question->choice_count; i++)
        if (choice_keys[i] == key)
            return i;
    return -1;
}

/* Each of these takes one key, and sets the reply if that completes the answer. */
static void take_yes_no(const struct question *question, int key, struct answer *answer)
{
    (void)question;
    if (key == 'y' || key == 'n')
        *answer = (struct answer){ REPLY_GIVEN, key == 'y' };
}

static void take_choice(const struct question *question, int key, struct answer *answer)
{
    if (choice_of(question, key) >= 0)
        *answer = (struct answer){ REPLY_GIVEN, choice_of(question, key) };
}

static void take_choices(const struct question *question, int key, struct answer *answer)
{
    int choice = choice_of(question, key);
    if (choice >= 0) {
        answer->value ^= 1 << choice;
        say(STYLE_PLAIN, "%c%c ", answer->value >> choice & 1 ? '+' : '-', key);
    } else if (key == (answer->value ? KEY_ENTER : '0')) {
        answer->reply = REPLY_GIVEN;
    }
}

static void take_digit(const struct question *question, int key, struct answer *answer)
{
    if (key >= '0' + question->min && key <= '0' + question->max && key <= '9')
        *answer = (struct answer){ REPLY_GIVEN, key - '0' };
}

/* The cursor wraps round, which brings the far edge near. */
static void take_pointing(const struct question *question, int key, struct answer *answer)
{
    static const struct {
        int key, step;
    } moves[] = { { KEY_UP, -1 },   { KEY_LEFT, -1 },       { KEY_DOWN, 1 },
                  { KEY_RIGHT, 1 }, { KEY_PAGE_UP, -LEAP }, { KEY_PAGE_DOWN, LEAP } };
    int lines = question->max + 1;
    for (size_t i = 0; i < COUNT_OF(moves); i++)
        if (key == moves[i].key)
            *answer = (struct answer){ REPLY_MOVE, (question->cursor + moves[i].step + LEAP * lines) % lines };
    if (key == KEY_ENTER || key == KEY_ESCAPE)
        *answer = (struct answer){ key == KEY_ENTER ? REPLY_GIVEN : REPLY_CANCEL, question->cursor };
}

static const struct {
    const char *hint;
    void (*take)(const struct question *question, int key, struct answer *answer);
} kinds[] = {
    [QUESTION_YES_NO] = { "y or n", take_yes_no },
    [QUESTION_CHOICE] = { "a letter", take_choice },
    [QUESTION_CHOICES] = { "0 for none, or letters and then Enter", take_choices },
    [QUESTION_NUMBER] = { "a digit", take_digit },
    [QUESTION_POINT] = { "arrows, PgUp and PgDn move; Enter marks; Esc goes back", take_pointing },
};

static void draw_expected(const struct question *question)
{
    struct bitmap *dots = bitmap_new(question->width, question->height);
    memcpy(dots->dots, question->dots, (size_t)question->width * (size_t)question->height);
    say_line(STYLE_DIM, "Expected:");
    glass_draw_small(dots);
    free(dots);
}

static void draw_simulated(struct prompt *prompt)
{
    if (!prompt->rig || !prompt->rig->sim)
        return;
    struct drawn_glass glass = { .geometry = prompt->geometry };
    glass_capture(&glass, prompt->rig);
    if (prompt->moving)
        terminal_erase_above(prompt->sim_lines);
    else
        say_line(STYLE_WARNING, "The simulated module shows:");
    prompt->sim_lines = glass_draw_small(glass.dots);
    glass_free(&glass);
}

static void put_question(struct prompt *prompt, const struct question *question)
{
    const char *text = question_text(question->key, LANGUAGE_ENGLISH);
    bool pointing = question->kind == QUESTION_POINT;
    if (!prompt->moving) {
        keys_discard(); /* before anything is shown, so that no true answer is lost */
        say_newline();
        if (pointing)
            say_line(STYLE_BOLD, "%s", text);
        else if (question->dots)
            draw_expected(question);
    }
    if (question->dots || question->kind == QUESTION_NUMBER)
        draw_simulated(prompt);
    if (!pointing)
        say_line(STYLE_BOLD, "%s", text);
    if (question->known_faults && !pointing)
        say_line(STYLE_DIM, "%s", question_text("known_faults", LANGUAGE_ENGLISH));
    for (int i = 0; i < question->choice_count; i++) {
        say(STYLE_BOLD, "  %c  ", choice_keys[i]);
        say_line(STYLE_PLAIN, "%s", question_text(question->choices[i], LANGUAGE_ENGLISH));
    }
    if (pointing)
        say(STYLE_BOLD, "At %d ", question->cursor);
    say(STYLE_PLAIN, "[%s] ", kinds[question->kind].hint);
}

/* Several characters at once come from a barcode scanner, unless they are one key held down, or all of them tick. */
static bool is_scan(const struct question *question, int key)
{
    if (key < ' ' || key >= KEY_UP)
        return false;
    const char *rest = keys_burst();
    bool held = true, ticks = question->kind == QUESTION_CHOICES && choice_of(question, key) >= 0;
    for (const char *each = rest; *each; each++) {
        held &= *each == key;
        ticks &= choice_of(question, *each) >= 0;
    }
    return 1 + strlen(rest) >= SCAN_KEYS && !held && !ticks;
}

static void take_key(const struct question *question, int key, struct answer *answer)
{
    int before = answer->value;
    bool scanned = is_scan(question, key);
    if (scanned)
        keys_discard();
    else
        kinds[question->kind].take(question, key, answer);
    if (answer->reply != REPLY_NONE || answer->value != before)
        return;
    say_newline();
    say(STYLE_WARNING, "%s is not an answer (%s) ", scanned ? "A scan" : "That key", kinds[question->kind].hint);
}

bool prompt_ask(struct prompt *prompt, const struct question *question, struct answer *answer)
{
    terminal_erase_line();
    bool was_on_stderr = terminal_use_stderr(true);
    keys_open();
    put_question(prompt, question);
    time_t deadline_s = keys_clock_s() + question->timeout_s;
    int key = KEY_UNKNOWN;
    while (answer->reply == REPLY_NONE && (key = keys_next(deadline_s)) != KEY_STOP && key != KEY_TOO_LATE)
        take_key(question, key, answer);
    prompt->moving = answer->reply == REPLY_MOVE;
    if (prompt->moving && terminal_is_live())
        terminal_erase_line();
    else
        say_line(STYLE_BOLD, "%c", key > ' ' && key <= '~' ? key : ' ');
    terminal_use_stderr(was_on_stderr);
    return key != KEY_STOP;
}
