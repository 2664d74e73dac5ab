/* Unpacks the parts in every layout and every arrangement that their sizes allow, and takes the one clear picture. */
#include "patterns/join.h"

#include <limits.h>

#include "patterns/layout.h"
#include "station/base/alloc.h"
#include "station/base/text.h"

enum { WORD_BITS = 16, MOST_TRIED = LAYOUT_COUNT * PICTURE_MAX_PARTS };

struct joining {
    const struct array_part *parts;
    size_t count;
    int width, height;
    const struct layout *layout; /* NULL: any */
};

static struct bitmap *unpack(const struct array_part *part, const struct layout *layout, int width, int height)
{
    int padded = part->table->in_words ? (width + WORD_BITS - 1) / WORD_BITS * WORD_BITS : width;
    if ((part->width && (part->width != width || part->height != height)) ||
        layout_size(layout, padded, height) != part->size)
        return NULL;
    struct bitmap *wide = layout_unpack(layout, part->bytes, padded, height), *dots = bitmap_new(width, height);
    layout_place(dots, wide, 0, 0);
    free(wide);
    return dots;
}

static bool may_be_in(const struct array_part *part, const struct layout *layout)
{
    if (part->is_xbm)
        return !layout->upright && !layout->downwards && layout->low_first;
    return !part->across || !layout->downwards;
}

/* In one row or one column, parts may differ in size: each takes its share of the bytes. */
static int side_of(const struct joining *joining, const struct array_part *part, int stated, int whole, size_t parts)
{
    size_t total = 0;
    for (size_t i = 0; i < joining->count; i++)
        total += joining->parts[i].size;
    if (parts != joining->count)
        return whole / (int)parts;
    return stated || !total ? stated : (int)((size_t)whole * part->size / total);
}

/* NULL when the parts do not make the picture in this way. */
static struct bitmap *arrange(const struct joining *joining, const struct layout *layout, size_t columns)
{
    struct bitmap *whole = bitmap_new(joining->width, joining->height);
    int left = 0, top = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < joining->count; i++) {
        const struct array_part *part = &joining->parts[i];
        int width = side_of(joining, part, part->width, whole->width, columns);
        int height = side_of(joining, part, part->height, whole->height, joining->count / columns);
        bool allowed = width && height && (joining->layout || may_be_in(part, layout));
        struct bitmap *dots = allowed ? unpack(part, layout, width, height) : NULL;
        if (dots)
            layout_place(whole, dots, left, top);
        left += width;
        bool ends_row = (i + 1) % columns == 0;
        ok = dots && (!ends_row || left == whole->width);
        free(dots);
        if (ends_row) {
            left = 0;
            top += height;
        }
    }
    if (ok && top == whole->height)
        return whole;
    free(whole);
    return NULL;
}

/* Bits beyond the picture's edge are padding, and all alike. A wrong layout can look tidier by losing dots there. */
static bool loses_dots(const struct joining *joining, const struct bitmap *dots)
{
    long lost = 0, padding = -(long)dots->width * dots->height;
    for (const struct array_part *part = joining->parts; part < joining->parts + joining->count; part++) {
        padding += (long)part->size * CHAR_BIT;
        for (size_t i = 0; i < part->size; i++)
            lost += __builtin_popcount(part->bytes[i]);
    }
    for (int i = 0; i < dots->width * dots->height; i++)
        lost -= dots->dots[i];
    return lost > 0 && lost < padding;
}

static bool find_clear(const struct joining *joining, struct bitmap *const *pictures, size_t count, size_t *best)
{
    bool clear = layout_clearest(pictures, count, best), lossy = loses_dots(joining, pictures[*best]);
    for (size_t i = 0; clear && lossy && i < count; i++)
        clear = loses_dots(joining, pictures[i]);
    return clear;
}

static void explain_misfit(const struct joining *joining, struct error *error)
{
    const struct layout *layout = joining->layout ? joining->layout : layout_find("xbm", error);
    const struct array_part *part = joining->parts;
    size_t size = layout_size(layout, joining->width, joining->height);
    if (joining->count == 1) {
        error_format(error, ERROR_INPUT, "the %s holds %zu bytes, but %dx%d dots in %s take %zu",
                     part->is_xbm ? "XBM" : "array", part->size, joining->width, joining->height, layout->name, size);
        return;
    }
    error_format(error, ERROR_INPUT,
                 "the arrays do not join into the module's %dx%d dots, which take %zu bytes:", joining->width,
                 joining->height, size);
    for (; part < joining->parts + joining->count; part++) {
        TEXT_ADD(error->message, "%s %s has %zu", part > joining->parts ? "," : "", part->table->name, part->size);
        if (part->width)
            TEXT_ADD(error->message, " (%dx%d)", part->width, part->height);
    }
}

static void explain_doubt(const struct joining *joining, bool one_layout, struct error *error)
{
    if (!one_layout) {
        layout_ask(error);
        return;
    }
    error_format(
        error, ERROR_INPUT,
        "the data does not make clear how the arrays join; give the first one's size, as in %s:%dx%d or %s:%dx%d",
        joining->parts->table->name, joining->width, joining->height / (int)joining->count, joining->parts->table->name,
        joining->width / (int)joining->count, joining->height);
}

static struct bitmap *take_clearest(const struct joining *joining, struct picture_origin *origin, struct error *error)
{
    struct bitmap *pictures[MOST_TRIED];
    struct {
        const struct layout *layout;
        size_t columns;
    } ways[MOST_TRIED];
    size_t count = 0, best = 0;
    for (const struct layout *layout = layouts; layout < layouts + LAYOUT_COUNT; layout++)
        for (size_t columns = 1; columns <= joining->count; columns++) {
            if (joining->count % columns || (joining->layout && layout != joining->layout))
                continue;
            ways[count].layout = layout;
            ways[count].columns = columns;
            pictures[count] = arrange(joining, layout, columns);
            count += pictures[count] != NULL;
        }
    if (!count) {
        explain_misfit(joining, error);
        return NULL;
    }
    bool one_layout = ways[0].layout == ways[count - 1].layout;
    struct bitmap *dots = find_clear(joining, pictures, count, &best) ? bitmap_copy(pictures[best]) : NULL;
    for (size_t i = 0; i < count; i++)
        free(pictures[i]);
    if (!dots) {
        explain_doubt(joining, one_layout, error);
        return NULL;
    }
    origin->layout = ways[best].layout->name;
    origin->worked_out = !joining->layout && !joining->parts->is_xbm;
    origin->parts_across = (int)ways[best].columns;
    origin->parts_down = (int)(joining->count / ways[best].columns);
    return dots;
}

struct bitmap *join_parts(const struct array_part *parts, size_t count, const struct geometry *geometry,
                          const char *layout, struct picture_origin *origin, struct error *error)
{
    struct joining joining = { parts, count, count > 1 ? geometry->width : parts->width,
                               count > 1 ? geometry->height : parts->height,
                               layout ? layout_find(layout, error) : NULL };
    if (layout && !joining.layout)
        return NULL;
    /* Before any room is taken for a size that only the file claims. */
    if ((size_t)joining.width * (size_t)joining.height > parts->size * CHAR_BIT && count == 1) {
        explain_misfit(&joining, error);
        return NULL;
    }
    return take_clearest(&joining, origin, error);
}
