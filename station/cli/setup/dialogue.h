/* Questions that are answered by a line of standard input, from a terminal or a pipe. */
#pragma once

#include "station/cli/command.h"

enum { DIALOGUE_LINE_BYTES = 4096 };

/* Takes one line, without the spaces round it. It is `usual` if that is not NULL and the line is empty. The end of the
 * input is an input error that names `option`, and a signal is ERROR_ABORTED. */
bool dialogue_line(const char *question, const char *usual, enum option option, char line[DIALOGUE_LINE_BYTES],
                   struct error *error);

/* Asks until the answer is one of `words`, or its first letter. They end with NULL, and `usual` may be NULL. */
bool dialogue_word(const char *question, const char *const *words, const char *usual, enum option option, size_t *index,
                   struct error *error);
bool dialogue_yes(const char *question, const char *usual, enum option option, bool *yes, struct error *error);

/* Whether to ask once more after `attempts`. A person may go on for ever; a pipe may not. */
bool dialogue_is_patient(int attempts);
