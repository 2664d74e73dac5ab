/* Text for people. All of it is escaped on the way, so that nobody's serial or file name can steer the terminal. */
#pragma once

#include "station/base/error.h"

enum style {
    STYLE_PLAIN,
    STYLE_BOLD,
    STYLE_DIM,
    STYLE_GOOD,
    STYLE_BAD,
    STYLE_WARNING,
    STYLE_GOOD_BLOCK, /* these three colour the background */
    STYLE_BAD_BLOCK,
    STYLE_WARNING_BLOCK,
};

void terminal_open(void);    /* first of all */
bool terminal_is_live(void); /* standard output is a terminal that can redraw a line */
bool terminal_has_colour(void);
int terminal_columns(void); /* 0 when there is no limit */

void say(enum style style, const char *format, ...) PRINTF_LIKE(2, 3);
void say_line(enum style style, const char *format, ...) PRINTF_LIKE(2, 3);
void say_newline(void);

/* A label in the margin, and text beside it that is wrapped on a terminal. Says nothing when the text is empty. */
void say_field(enum style style, const char *label, const char *text);

/* For all of the above and the erasing, in place of standard output. Returns the setting before. */
bool terminal_use_stderr(bool use);
void terminal_erase_line(void);
void terminal_erase_above(int lines);
bool terminal_flush(void); /* false if anything so far could not be written */

void terminal_complain(const char *message); /* on standard error */
