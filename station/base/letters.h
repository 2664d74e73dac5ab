/* How unlikely a text is as ordinary writing in a script. Bytes read in the wrong code page give rare letters. */
#pragma once

#include <stdbool.h>

struct script {
    const char *name; /* in letters.txt */
    bool in_pairs;    /* an alphabet: each letter is judged after the one before it */
    int rare_bits;    /* for what letters.txt does not list */
};

long letters_cost_bits(const struct script *script, const char *utf8);
