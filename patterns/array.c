/* Chooses the arrays that are the picture. Where the choice is not plain, it lists them and asks. */
#include "patterns/array.h"

#include <glib.h>
#include <string.h>

#include "patterns/join.h"
#include "patterns/layout.h"
#include "station/base/text.h"

enum { MOST_LISTED = 24, ROOM_FOR_ONE = 200 };

#define HOW_TO_CHOOSE "--array NAME (in a plan, \"array\")"

struct array_selection {
    const struct array_source *source;
    const struct geometry *geometry;
    struct array_part parts[PICTURE_MAX_PARTS];
    size_t count;
};

static bool check_items(const struct table *table, struct error *error)
{
    bool wide_comma = strstr(table->bad_word, "\uFF0C");
    return !table->bad_line ||
           error_set(error, ERROR_INPUT, "line %d: \"%s\" is not a byte%s", table->bad_line, table->bad_word,
                     wide_comma ? "; replace the full-width comma with \",\"" : ", such as 0x3F, 03FH or 63");
}

/* Those of the module's size come first, since a long list is cut. Is false. */
static bool list_tables(const struct array_selection *selection, struct error *error)
{
    const struct array_source *source = selection->source;
    size_t listed = 0;
    for (size_t i = 0; i < 2 * source->count; i++) {
        const struct table *table = &source->tables[i % source->count];
        if (part_fills(table, selection->geometry) != (i < source->count))
            continue;
        if (listed == MOST_LISTED || strlen(error->message) + 2 * (size_t)ROOM_FOR_ONE > sizeof error->message) {
            TEXT_ADD(error->message, " and %zu more", source->count - listed);
            break;
        }
        struct array_part part = part_measure(source, table, selection->geometry);
        if (table->bad_line) {
            TEXT_ADD(error->message, "%s %s is not all bytes", listed++ ? "," : "",
                     *table->name ? table->name : "the array");
            continue;
        }
        TEXT_ADD(error->message, "%s %s has %zu bytes", listed++ ? "," : "", *table->name ? table->name : "the array",
                 table->bytes.size);
        if (part.width)
            TEXT_ADD(error->message, " (%dx%d)", part.width, part.height);
    }
    return false;
}

static bool choose_unasked(struct array_selection *selection, struct error *error)
{
    const struct array_source *source = selection->source;
    const struct geometry *geometry = selection->geometry;
    const struct table *chosen = source->tables;
    size_t fitting = 0;
    for (const struct table *table = source->tables; table < source->tables + source->count; table++)
        if (part_fills(table, geometry) && !fitting++)
            chosen = table;
    if (fitting == 1 || source->count == 1) {
        selection->parts[selection->count++] = part_measure(source, chosen, geometry);
        return true;
    }
    if (fitting)
        error_format(error, ERROR_INPUT, "several arrays fit the module; choose one with " HOW_TO_CHOOSE ":");
    else
        error_format(error, ERROR_INPUT,
                     "no array fills the module's %dx%d dots; choose one with " HOW_TO_CHOOSE
                     ", or join parts with --array NAME,NAME:",
                     geometry->width, geometry->height);
    return list_tables(selection, error);
}

/* By its name, or by its place in the file, from 1. An assembler ignores case. */
static const struct table *find_table(const struct array_selection *selection, const char *name, struct error *error)
{
    const struct array_source *source = selection->source;
    const struct table *found = NULL;
    guint64 place;
    if (g_ascii_string_to_unsigned(name, 10, 1, source->count, &place, NULL))
        return &source->tables[place - 1];
    for (const struct table *table = source->tables; *name && table < source->tables + source->count; table++) {
        if ((source->assembler ? strcasecmp : strcmp)(name, table->name) != 0)
            continue;
        if (found) {
            error_format(error, ERROR_INPUT,
                         "arrays %td and %td are both named %s; give the number in place of the name",
                         found - source->tables + 1, table - source->tables + 1, name);
            return NULL;
        }
        found = table;
    }
    if (!found) {
        error_format(error, ERROR_INPUT, "no array is named \"%.64s\":", name);
        list_tables(selection, error);
    }
    return found;
}

static bool parse_size(const char *text, int *width, int *height)
{
    char *stop;
    long across = strtol(text, &stop, 10), down = g_ascii_tolower(*stop) == 'x' ? strtol(stop + 1, &stop, 10) : 0;
    *width = (int)across;
    *height = (int)down;
    return !*stop && MIN(across, down) > 0 && MAX(across, down) <= PICTURE_MAX_SIDE;
}

/* `word` is NAME or NAME:WIDTHxHEIGHT. */
static bool add_named(struct array_selection *selection, char *word, struct error *error)
{
    char *size = strchr(word, ':');
    int width = 0, height = 0;
    if (size)
        *size++ = '\0';
    if (size && !parse_size(g_strstrip(size), &width, &height))
        return error_set(error, ERROR_INPUT, "\"%.64s\" is not a size in dots, such as 32x16", size);
    if (selection->count == PICTURE_MAX_PARTS)
        return error_set(error, ERROR_INPUT, "too many arrays to join: the limit is %d", PICTURE_MAX_PARTS);
    const struct table *table = find_table(selection, g_strstrip(word), error);
    if (!table || !check_items(table, error))
        return false;
    struct array_part *part = &selection->parts[selection->count++];
    *part = size ? part_at_size(selection->source, table, width, height)
                 : part_measure(selection->source, table, selection->geometry);
    return !size || part->width ||
           error_set(error, ERROR_INPUT, "%s has %zu bytes, and is no picture of %dx%d dots", word, table->bytes.size,
                     width, height);
}

static bool choose_named(struct array_selection *selection, const char *names, struct error *error)
{
    g_auto(GStrv) words = g_strsplit(names, ",", -1);
    for (char **word = words; *word; word++)
        if (!add_named(selection, *word, error))
            return false;
    return selection->count || choose_unasked(selection, error);
}

static bool check_parts(const struct array_selection *selection, struct error *error)
{
    const struct geometry *geometry = selection->geometry;
    for (const struct array_part *part = selection->parts; part < selection->parts + selection->count; part++) {
        const char *name = part->table->name;
        if (!check_items(part->table, error))
            return false;
        if (part->mirrored)
            return error_set(error, ERROR_INPUT, "its header says that it is mirrored; scan it from the top left");
        if (selection->count == 1 && !part->width)
            return error_set(error, ERROR_INPUT,
                             "%s has %zu bytes, but the module's %dx%d dots take %zu; if it is a smaller picture, give "
                             "its size: --array %s:WIDTHxHEIGHT (in a plan, \"array\")",
                             *name ? name : "the array", part->size, geometry->width, geometry->height,
                             layout_size(&(struct layout){ .upright = true }, geometry->width, geometry->height),
                             *name ? name : "1");
        if (!part->is_xbm && (part->width > geometry->width || part->height > geometry->height))
            return error_set(error, ERROR_INPUT, "%s is %dx%d but the module is %dx%d; resize or crop it",
                             *name ? name : "the array", part->width, part->height, geometry->width, geometry->height);
    }
    return true;
}

struct bitmap *array_decode(const struct buffer *file, const struct geometry *geometry,
                            const struct picture_choice *choice, struct picture_origin *origin, struct error *error)
{
    struct array_source source;
    struct array_selection selection = { &source, geometry };
    bool ok = source_parse(&source, file, error);
    if (ok && !source.count)
        ok = error_set(error, ERROR_INPUT,
                       "unknown format; give a BMP, PNG, JPEG, PBM, PGM, PPM or XBM, a C array or a DB table");
    ok = ok && choose_named(&selection, choice->arrays ? choice->arrays : "", error) && check_parts(&selection, error);
    struct bitmap *dots =
        ok ? join_parts(selection.parts, selection.count, geometry, choice->layout, origin, error) : NULL;
    if (dots && source.count > 1 && !choice->arrays)
        TEXT_SET(origin->array, "%s", selection.parts->table->name);
    source_free(&source);
    return dots;
}
