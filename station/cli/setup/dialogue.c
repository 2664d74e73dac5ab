/* Reads byte by byte, so that nothing is taken from the operator's questions, and in slices, so that a signal is seen.
 */
#include "station/cli/setup/dialogue.h"

#include <errno.h>
#include <glib.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "station/base/text.h"
#include "station/cli/bench.h"
#include "station/cli/terminal/terminal.h"

enum { SLICE_MS = 100, PIPED_ATTEMPTS = 5 };

/* False at the end of the input, or after a signal. */
static bool read_line(char line[DIALOGUE_LINE_BYTES], size_t *size)
{
    for (*size = 0; *size < DIALOGUE_LINE_BYTES && !bench_should_abort(NULL);) {
        if (poll(&(struct pollfd){ .fd = STDIN_FILENO, .events = POLLIN }, 1, SLICE_MS) <= 0)
            continue;
        ssize_t got = read(STDIN_FILENO, &line[*size], 1);
        if (got < 0 && (errno == EINTR || errno == EAGAIN))
            continue;
        if (got <= 0)
            return *size > 0;
        if (line[*size] == '\n')
            return true;
        ++*size;
    }
    return !bench_should_abort(NULL);
}

bool dialogue_line(const char *question, const char *usual, enum option option, char line[DIALOGUE_LINE_BYTES],
                   struct error *error)
{
    const struct option_info *info = &option_infos[option];
    say(STYLE_BOLD, "%s ", question);
    if (usual)
        say(STYLE_PLAIN, "[%s] ", usual);
    terminal_flush();
    size_t size = 0;
    bool answered = read_line(line, &size), whole = size < DIALOGUE_LINE_BYTES;
    g_autofree char *text = g_utf8_make_valid(line, answered && whole ? (gssize)size : 0);
    if (!answered || !isatty(STDIN_FILENO))
        say_line(STYLE_PLAIN, "%s", g_strstrip(text));
    if (bench_should_abort(NULL))
        return error_set(error, ERROR_ABORTED, "setup was stopped");
    if (!answered || !whole)
        return error_set(error, ERROR_INPUT, "no answer to \"%s\"%s; give %s%s%s", question,
                         whole ? "" : ": the line is too long", info->name, info->value ? " " : "",
                         info->value ? info->value : "");
    g_strstrip(text);
    text_format(line, DIALOGUE_LINE_BYTES, "%s", *text || !usual ? text : usual);
    return true;
}

bool dialogue_word(const char *question, const char *const *words, const char *usual, enum option option, size_t *index,
                   struct error *error)
{
    char line[DIALOGUE_LINE_BYTES];
    g_autofree char *list = g_strjoinv(", ", (char **)words);
    g_autofree char *whole = g_strdup_printf("%s (%s)", question, list);
    for (int attempts = 0; dialogue_is_patient(attempts); attempts++) {
        if (!dialogue_line(whole, usual, option, line, error))
            return false;
        for (*index = 0; words[*index]; ++*index)
            if (*line && g_ascii_strncasecmp(line, words[*index], strlen(line)) == 0)
                return true;
        say_line(STYLE_WARNING, "Type one of these: %s", list);
    }
    return error_set(error, ERROR_INPUT, "\"%s\" is no answer to \"%s\"; give %s", line, whole,
                     option_infos[option].name);
}

bool dialogue_yes(const char *question, const char *usual, enum option option, bool *yes, struct error *error)
{
    size_t index = 0;
    bool ok = dialogue_word(question, (const char *[]){ "yes", "no", NULL }, usual, option, &index, error);
    *yes = ok && index == 0;
    return ok;
}

bool dialogue_is_patient(int attempts)
{
    return attempts < PIPED_ATTEMPTS || isatty(STDIN_FILENO);
}
