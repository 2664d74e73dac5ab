/* Numbers are everywhere in source text, so a pair counts only if a picture of that size has just the array's bytes. */
#include "patterns/sides.h"

#include <glib.h>
#include <limits.h>
#include <string.h>

#include "patterns/layout.h"
#include "patterns/picture.h"

enum { COMMENT_REACH = 800, MOST_CONSTANTS = 4096 };

#define DRAWING_CALL "draw\\w{0,8}(?:bitmap|xbm)\\w{0,8}\\s*\\([^;]{0,200}?"

struct sides_search {
    const struct table *table;
    GHashTable *constants; /* name in lower case -> its digits; "" for one with two values */
    struct stated_sides found;
    bool disagree;
};

/* The text need not be UTF-8. */
static GMatchInfo *first_match(const char *pattern, const char *text, size_t size)
{
    GRegex *regex = g_regex_new(pattern, G_REGEX_RAW | G_REGEX_CASELESS, 0, NULL);
    GMatchInfo *match = NULL;
    g_regex_match_full(regex, text, (gssize)size, 0, 0, &match, NULL);
    g_regex_unref(regex);
    return match;
}

static GHashTable *read_constants(const char *code)
{
    GHashTable *constants = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autoptr(GMatchInfo) match =
        first_match("(?|define[ \\t]++(\\w++)[ \\t(]++|\\b([a-z_]\\w*+) *+= *+)(\\d{1,5})u?[ \\t)]*+(?:[;,\\n]|$)",
                    code, strlen(code));
    for (; g_match_info_matches(match) && g_hash_table_size(constants) < MOST_CONSTANTS;
         g_match_info_next(match, NULL)) {
        g_autofree char *name = g_match_info_fetch(match, 1), *digits = g_match_info_fetch(match, 2);
        char *key = g_ascii_strdown(name, -1);
        const char *earlier = g_hash_table_lookup(constants, key);
        g_hash_table_insert(constants, key, g_strdup(earlier && strcmp(earlier, digits) != 0 ? "" : digits));
    }
    return constants;
}

static int value_of(const struct sides_search *search, const char *word)
{
    g_autofree char *key = g_ascii_strdown(word, -1);
    const char *digits = g_hash_table_lookup(search->constants, key);
    long value = strtol(digits ? digits : word, NULL, 10);
    return value > 0 && value <= PICTURE_MAX_SIDE ? (int)value : 0;
}

static bool in_same_byte(int dots, int other)
{
    return (dots - 1) / CHAR_BIT == (other - 1) / CHAR_BIT;
}

/* Converters state a size, and then the same padded to whole bytes. The larger loses no dot. */
static void offer(struct sides_search *search, const char *width_word, const char *height_word)
{
    int width = value_of(search, width_word), height = value_of(search, height_word);
    struct stated_sides *found = &search->found;
    if (!width || !height || !layout_any_has_size(search->table->bytes.size, width, height))
        return;
    if (found->width && !(in_same_byte(width, found->width) && in_same_byte(height, found->height)))
        search->disagree = true;
    if (width * height > found->width * found->height) {
        found->width = width;
        found->height = height;
    }
}

/* The pattern's two groups are the width and the height. Returns whether it matched at all. */
static bool offer_matches(struct sides_search *search, const char *pattern, const char *text, size_t size)
{
    g_autoptr(GMatchInfo) match = first_match(pattern, text, size);
    bool any = g_match_info_matches(match);
    for (; g_match_info_matches(match); g_match_info_next(match, NULL)) {
        g_autofree char *width = g_match_info_fetch(match, 1), *height = g_match_info_fetch(match, 2);
        offer(search, width, height);
    }
    return any;
}

static void offer_comments(struct sides_search *search, const struct array_source *source)
{
    const struct table *table = search->table;
    const char *text = source->text, *start = text + (table->start > COMMENT_REACH ? table->start - COMMENT_REACH : 0);
    if (table > source->tables)
        start = MIN(MAX(start, strchrnul(text + table[-1].end, '\n')), text + table->start);
    size_t size = (size_t)(strchrnul(text + table->end, '\n') - start);
    offer_matches(search, "(?<!\\d)([1-9]\\d{0,4}+) ?(?:[x*]|×) ?(\\d++)", start, size);
    offer_matches(search, "(?:width|宽度?)\\D{1,8}(\\d++)\\D{1,40}?(?:height|高度?)\\D{1,8}(\\d++)", start, size);
    search->found.across |= offer_matches(search, "', (\\d++)x(\\d++)px", start, size); /* image2cpp */
}

/* Adafruit GFX takes the sides after the array, and U8g2 before it. */
static void offer_calls(struct sides_search *search, const char *code)
{
    g_autofree char *ascii = g_str_to_ascii(search->table->name, "C"), *name = g_regex_escape_string(ascii, -1);
    g_autofree char *after = g_strdup_printf(DRAWING_CALL "\\b(?-i:%s)\\s*,\\s*(\\w+)\\s*,\\s*(\\w+)\\s*[,)]", name);
    g_autofree char *before = g_strdup_printf(DRAWING_CALL ",\\s*(\\w+)\\s*,\\s*(\\w+)\\s*,\\s*(?-i:%s)\\s*\\)", name);
    search->found.across |= offer_matches(search, after, code, strlen(code));
    search->found.across |= offer_matches(search, before, code, strlen(code));
}

/* Pairs such as LOGO_WIDTH and LOGO_HEIGHT whose stem is in `name`; every pair if that is NULL. */
static void offer_constants(struct sides_search *search, const char *name)
{
    GHashTableIter each;
    g_hash_table_iter_init(&each, search->constants);
    for (void *key; g_hash_table_iter_next(&each, &key, NULL);) {
        const char *width = key, *word = g_strrstr(width, "width");
        bool in_full = word != NULL;
        if (!in_full && !g_str_has_suffix(width, "_w"))
            continue;
        size_t length = in_full ? (size_t)(word - width) : strlen(width) - 1;
        g_autofree char *stem = g_strndup(width, length);
        g_autofree char *height =
            g_strconcat(stem, in_full ? "height" : "h", in_full ? word + strlen("width") : "", NULL);
        if (length && stem[length - 1] == '_')
            stem[length - 1] = '\0';
        if (!name || (*stem && strcasestr(name, stem)))
            offer(search, width, height);
    }
}

struct stated_sides sides_find(const struct array_source *source, const struct table *table)
{
    struct sides_search search = { table, read_constants(source->code) };
    offer_comments(&search, source);
    if (*table->name && !source->assembler)
        offer_calls(&search, source->code);
    offer_constants(&search, table->name);
    /* With several arrays, a constant of another name may well be another's. */
    if (!search.found.width && source->count == 1)
        offer_constants(&search, NULL);
    g_hash_table_destroy(search.constants);
    return search.disagree ? (struct stated_sides){ .across = search.found.across } : search.found;
}
