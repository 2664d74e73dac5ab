/* Array layouts. A wrong one tears a picture apart, so the right one is told by two measures: it has fewer
 * edges, and its dots are easier to foretell from their neighbours. Either alone is misled by dithering or by lines. */
#include "patterns/layout.h"

#include <glib.h>
#include <limits.h>
#include <math.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/text.h"

enum { CHIP_WIDTH = 64, NEIGHBOURS = 10 };

/* Leads are in roots of the winner's own figure, which is how chance grows. */
#define LEAD_IN_EDGES 0.5
#define LEAD_IN_SURPRISE 2.0
#define WIDE_LEAD_IN_SURPRISE 4.0 /* is enough with about as many edges: tearing thin strokes adds none */
#define ABOUT_AS_MANY 0.95
#define MOST_EDGES_A_DOT 0.45 /* over this it is dithering or noise, which a wrong layout can make tidier */
#define LEAST_LEAD_BITS 24.0
#define LEAST_SURPRISE_BITS 120.0 /* under this it is stripes or the like, which look as good in another layout */
#define LEAST_BITS_AN_EDGE 0.4    /* and so is this, in a frame */
#define UNSEEN_COUNT 0.4

const struct layout layouts[LAYOUT_COUNT] = {
    { "rows", "rows-msb" },
    { "rows-lsb", "xbm", .low_first = true },
    { "pages", "pages-lsb", .upright = true, .low_first = true },
    { "pages-msb", .upright = true },
    { "columns", "columns-lsb", .upright = true, .downwards = true, .low_first = true },
    { "columns-msb", .upright = true, .downwards = true },
    { "strips", "strips-msb", .downwards = true },
    { "strips-lsb", .downwards = true, .low_first = true },
    { "chips", "chips-lsb", .upright = true, .low_first = true, .by_chips = true },
    { "chips-msb", .upright = true, .by_chips = true },
};

struct candidate {
    const struct bitmap *dots;
    double edges, surprise_bits;
};

static void list_layouts(struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(layouts); i++)
        TEXT_ADD(error->message, "%s %s", i ? "," : "", layouts[i].name);
}

const struct layout *layout_find(const char *name, struct error *error)
{
    for (const struct layout *each = layouts; each < layouts + COUNT_OF(layouts); each++)
        if (strcasecmp(name, each->name) == 0 || (each->alias && strcasecmp(name, each->alias) == 0))
            return each;
    error_format(error, ERROR_INPUT, "unknown layout \"%.64s\"; choose from:", name);
    list_layouts(error);
    return NULL;
}

static int bytes_for(int dots)
{
    return (dots + CHAR_BIT - 1) / CHAR_BIT;
}

size_t layout_size(const struct layout *layout, int width, int height)
{
    return layout->upright ? (size_t)width * (size_t)bytes_for(height) : (size_t)bytes_for(width) * (size_t)height;
}

bool layout_any_has_size(size_t size, int width, int height)
{
    for (size_t i = 0; i < COUNT_OF(layouts); i++)
        if (layout_size(&layouts[i], width, height) == size)
            return true;
    return false;
}

static int byte_of_dot(const struct layout *layout, int x, int y, int width, int height)
{
    int across = layout->upright ? width : bytes_for(width), down = layout->upright ? bytes_for(height) : height;
    int column = layout->upright ? x : x / CHAR_BIT, row = layout->upright ? y / CHAR_BIT : y;
    if (layout->downwards)
        return column * down + row;
    if (!layout->by_chips)
        return row * across + column;
    int left = x - x % CHIP_WIDTH;
    return left * down + row * (width - left < CHIP_WIDTH ? width - left : CHIP_WIDTH) + x - left;
}

struct bitmap *layout_unpack(const struct layout *layout, const uint8_t *bytes, int width, int height)
{
    struct bitmap *dots = bitmap_new(width, height);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            int place = (layout->upright ? y : x) % CHAR_BIT;
            int bit = layout->low_first ? place : CHAR_BIT - 1 - place;
            bitmap_set(dots, x, y, bytes[byte_of_dot(layout, x, y, width, height)] >> bit & 1);
        }
    return dots;
}

void layout_place(struct bitmap *whole, const struct bitmap *part, int left, int top)
{
    for (int y = 0; y < part->height && top + y < whole->height; y++)
        for (int x = 0; x < part->width && left + x < whole->width; x++)
            bitmap_set(whole, left + x, top + y, bitmap_get(part, x, y));
}

static double count_edges(const struct bitmap *dots)
{
    int edges = 0;
    for (int y = 0; y < dots->height; y++)
        for (int x = 0; x < dots->width; x++) {
            bool dot = bitmap_get(dots, x, y);
            edges += (x && dot != bitmap_get(dots, x - 1, y)) + (y && dot != bitmap_get(dots, x, y - 1));
        }
    return edges;
}

/* The bits that an adaptive coder would need, which foretells each dot from those before it. */
static double measure_surprise(const struct bitmap *dots, bool background)
{
    static const int8_t before[NEIGHBOURS][2] = { { -1, 0 }, { -2, 0 }, { -2, -1 }, { -1, -1 }, { 0, -1 },
                                                  { 1, -1 }, { 2, -1 }, { -1, -2 }, { 0, -2 },  { 1, -2 } };
    int seen[1 << NEIGHBOURS][2] = { 0 };
    double bits = 0;
    for (int y = 0; y < dots->height; y++)
        for (int x = 0; x < dots->width; x++) {
            int context = 0;
            for (int i = 0; i < NEIGHBOURS; i++) {
                int near_x = x + before[i][0], near_y = y + before[i][1];
                bool inside = near_x >= 0 && near_x < dots->width && near_y >= 0;
                context = context << 1 | (inside ? bitmap_get(dots, near_x, near_y) : background);
            }
            int *counts = seen[context];
            bool dot = bitmap_get(dots, x, y);
            bits -= log2((counts[dot] + UNSEEN_COUNT) / (counts[0] + counts[1] + 2 * UNSEEN_COUNT));
            counts[dot]++;
        }
    return bits;
}

static bool beats(const struct candidate *winner, const struct candidate *rival)
{
    if (bitmap_differences(winner->dots, rival->dots) == 0)
        return true;
    double lead_bits = rival->surprise_bits - winner->surprise_bits, chance_bits = sqrt(winner->surprise_bits);
    if (winner->surprise_bits < fmax(LEAST_SURPRISE_BITS, LEAST_BITS_AN_EDGE * winner->edges) ||
        winner->edges > MOST_EDGES_A_DOT * winner->dots->width * winner->dots->height)
        return false;
    if (lead_bits > WIDE_LEAD_IN_SURPRISE * chance_bits)
        return rival->edges > ABOUT_AS_MANY * winner->edges;
    return rival->edges - winner->edges > LEAD_IN_EDGES * sqrt(winner->edges) &&
           lead_bits > fmax(LEAST_LEAD_BITS, LEAD_IN_SURPRISE * chance_bits);
}

static bool is_mostly_set(const struct bitmap *dots)
{
    int set = 0, count = dots->width * dots->height;
    for (int i = 0; i < count; i++)
        set += dots->dots[i];
    return 2 * set > count;
}

bool layout_clearest(struct bitmap *const *pictures, size_t count, size_t *best)
{
    *best = 0;
    if (count == 1)
        return true;
    struct candidate *candidates = g_new(struct candidate, count);
    bool background = is_mostly_set(pictures[0]), clear = true;
    for (size_t i = 0; i < count; i++) {
        candidates[i] =
            (struct candidate){ pictures[i], count_edges(pictures[i]), measure_surprise(pictures[i], background) };
        if (candidates[i].surprise_bits < candidates[*best].surprise_bits)
            *best = i;
    }
    for (size_t i = 0; i < count; i++)
        clear = clear && beats(&candidates[*best], &candidates[i]);
    g_free(candidates);
    return clear;
}

void layout_ask(struct error *error)
{
    error_format(error, ERROR_INPUT,
                 "the data does not make the array's layout clear; give --layout (in a plan, \"layout\"), one of:");
    list_layouts(error);
}
