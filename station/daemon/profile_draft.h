/* A new profile, from the keys of a form to the text of its file. */
#pragma once

#include "fixtures/profile/module.h"
#include "station/base/buffer.h"

/* `field` is a key of the form, or two as in "limits.vdd_v". It is empty when no one key is to blame. */
struct profile_problem {
    struct error error;
    char field[128];
};

/* Checks the form as the file at `path` would be checked, and gives that file without what it inherits anyway. The
 * form's "extends" must already be as the file has it. Its pinout cannot name a file. */
bool profile_draft(const cJSON *form, const char *path, struct buffer *text, struct profile_problem *problem);

bool profile_blame(struct profile_problem *problem, const char *field); /* sets the field, and is false */
