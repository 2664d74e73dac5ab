/* Prints text, with colour and wrapping only on a terminal. */
#include "station/cli/terminal/terminal.h"

#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "station/base/text.h"
#include "station/record/printable.h"

enum { DEFAULT_COLUMNS = 80, MARGIN = 15, LONGEST_TEXT = 2048 };

static const char *const style_codes[] = {
    [STYLE_PLAIN] = "0",          [STYLE_BOLD] = "1",          [STYLE_DIM] = "2",
    [STYLE_GOOD] = "1;32",        [STYLE_BAD] = "1;31",        [STYLE_WARNING] = "1;33",
    [STYLE_GOOD_BLOCK] = "30;42", [STYLE_BAD_BLOCK] = "97;41", [STYLE_WARNING_BLOCK] = "30;43",
};

static bool on_stderr;

static FILE *screen(void)
{
    return on_stderr ? stderr : stdout;
}

static int screen_descriptor(void)
{
    return on_stderr ? STDERR_FILENO : STDOUT_FILENO; /* a spooled stream has none of its own */
}

bool terminal_use_stderr(bool use)
{
    bool before = on_stderr;
    terminal_flush();
    on_stderr = use;
    return before;
}

void terminal_open(void)
{
    /* The next file opened would take the number of a closed stream, and be written over with our text. Read-only, so
     * that writing there still fails. */
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0)
            abort();
}

bool terminal_is_live(void)
{
    const char *kind = getenv("TERM");
    return isatty(screen_descriptor()) && !(kind && strcmp(kind, "dumb") == 0);
}

bool terminal_has_colour(void)
{
    const char *refused = getenv("NO_COLOR");
    return terminal_is_live() && !(refused && refused[0]);
}

int terminal_columns(void)
{
    struct winsize size;
    if (ioctl(screen_descriptor(), TIOCGWINSZ, &size) != 0)
        return 0;
    return size.ws_col ? size.ws_col : DEFAULT_COLUMNS;
}

static void put_printable(const char *text, FILE *stream)
{
    struct buffer safe = { 0 };
    printable_add(&safe, text, "");
    fputs(safe.data, stream);
    buffer_free(&safe);
}

PRINTF_LIKE(2, 0) static void say_list(enum style style, const char *format, va_list arguments)
{
    char text[LONGEST_TEXT];
    text_vformat(text, sizeof text, format, arguments);
    bool styled = style != STYLE_PLAIN && terminal_has_colour();
    if (styled)
        fprintf(screen(), "\033[%sm", style_codes[style]);
    put_printable(text, screen());
    if (styled)
        fprintf(screen(), "\033[%sm", style_codes[STYLE_PLAIN]);
}

void say(enum style style, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say_list(style, format, arguments);
    va_end(arguments);
}

void say_line(enum style style, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say_list(style, format, arguments);
    va_end(arguments);
    say_newline();
}

void say_newline(void)
{
    fputc('\n', screen());
}

/* How many bytes go on this line: whole words, and at least one. */
static size_t fitting(const char *text, int room)
{
    if (room <= 0 || strlen(text) <= (size_t)room)
        return strlen(text);
    const char *space = memrchr(text, ' ', (size_t)room + 1);
    return space ? (size_t)(space - text) : strcspn(text, " ");
}

void say_field(enum style style, const char *label, const char *text)
{
    for (; *text; label = "") {
        size_t size = fitting(text, terminal_columns() - MARGIN - 1);
        say(style, "  %-*s ", MARGIN - 3, label);
        say_line(STYLE_PLAIN, "%.*s", (int)size, text);
        text += size + strspn(text + size, " ");
    }
}

void terminal_erase_line(void)
{
    if (terminal_is_live())
        fputs("\r\033[K", screen());
}

void terminal_erase_above(int lines)
{
    if (terminal_is_live() && lines > 0)
        fprintf(screen(), "\r\033[%dA\033[J", lines);
}

bool terminal_flush(void)
{
    return fflush(stdout) == 0 && !ferror(stdout);
}

void terminal_complain(const char *message)
{
    terminal_flush();
    fputs("lcdstation: ", stderr);
    put_printable(message, stderr);
    fputc('\n', stderr);
}
