/* Adds up the costs in letters.txt. */
#include "station/base/letters.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "station/base/assets.h"

enum { ASCII_END = 0x80, ASCII_BITS = 5, LATE_CAPITAL_BITS = 8, CAPITALS_BITS = 1, PAIR_SHIFT = 16 };

static void *key_of(gunichar before, gunichar letter)
{
    return GUINT_TO_POINTER(before << PAIR_SHIFT ^ letter); /* NOLINT(performance-no-int-to-ptr) */
}

/* A letter or a pair leads to its line's number of bits. */
static GHashTable *read_costs(const struct script *script)
{
    GHashTable *costs = g_hash_table_new(NULL, NULL);
    size_t length = strlen(script->name);
    for (const char *line = asset_find("station/base/letters.txt")->data; *line; line = strchr(line, '\n') + 1) {
        if (strncmp(line, script->name, length) != 0)
            continue;
        const char *bits = line + length + 1;
        for (const char *at = strchr(bits, ' ') + 1; *at != '\n'; at = g_utf8_next_char(at)) {
            gunichar before = script->in_pairs ? g_utf8_get_char(at) : 0;
            if (script->in_pairs)
                at = g_utf8_next_char(at);
            g_hash_table_insert(costs, key_of(before, g_utf8_get_char(at)), (void *)bits);
        }
    }
    return costs;
}

static gunichar class_of(gunichar letter)
{
    if (letter >= ASCII_END)
        return g_unichar_tolower(letter);
    return g_ascii_isalpha((char)letter) ? 'a' : '_';
}

static long look_up(const struct script *script, GHashTable *costs, gunichar before, gunichar letter)
{
    const char *bits = g_hash_table_lookup(costs, key_of(before, letter));
    return bits ? strtol(bits, NULL, 10) : script->rare_bits;
}

static long cost_after(const struct script *script, GHashTable *costs, gunichar before, gunichar letter)
{
    if (letter < ASCII_END && (before < ASCII_END || !script->in_pairs))
        return ASCII_BITS;
    if (!script->in_pairs)
        return look_up(script, costs, 0, letter);
    long bits = look_up(script, costs, class_of(before), class_of(letter));
    if (letter < ASCII_END)
        bits += ASCII_BITS - 1; /* which one of its class */
    if (g_unichar_isupper(letter))
        return bits + (g_unichar_islower(before) ? LATE_CAPITAL_BITS : CAPITALS_BITS);
    return bits;
}

long letters_cost_bits(const struct script *script, const char *utf8)
{
    GHashTable *costs = read_costs(script);
    long bits = 0;
    gunichar before = ' ';
    for (const char *at = utf8; *at; at = g_utf8_next_char(at)) {
        bits += cost_after(script, costs, before, g_utf8_get_char(at));
        before = g_utf8_get_char(at);
    }
    bits += cost_after(script, costs, before, ' ');
    g_hash_table_destroy(costs);
    return bits;
}
