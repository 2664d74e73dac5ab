/* An array's size comes from an XBM's definitions, from its header, from the text round it, or from the module. */
#include "patterns/part.h"

#include <limits.h>

#include "patterns/layout.h"
#include "patterns/sides.h"
#include "station/base/alloc.h"

enum { NO_FIT = -1, SHORT_HEADER = 2, WORD_HEADER = 4 };

/* Image2Lcd's header: the scan mode, the bits a pixel, and the sides in 16 bits. */
enum { IMAGE2LCD_HEADER = 6, IMAGE2LCD_SIDES = 2, IMAGE2LCD_MIRRORED = 0xC0 };

static bool is_side(int given, int dots)
{
    return given == dots || given == (dots + CHAR_BIT - 1) / CHAR_BIT;
}

static bool are_sides(int first, int second, const struct geometry *geometry)
{
    return is_side(first, geometry->width) && is_side(second, geometry->height);
}

static bool are_word_sides(const uint8_t *at, const struct geometry *geometry)
{
    return are_sides(at[0] | at[1] << CHAR_BIT, at[2] | at[3] << CHAR_BIT, geometry) ||
           are_sides(at[1] | at[0] << CHAR_BIT, at[3] | at[2] << CHAR_BIT, geometry);
}

static bool fits_after(const struct table *table, size_t header, const struct geometry *geometry)
{
    return table->bytes.size > header &&
           layout_any_has_size(table->bytes.size - header, geometry->width, geometry->height);
}

/* The bytes before the dots, or NO_FIT when the table is no picture of this size. */
static int header_size(const struct table *table, const struct geometry *geometry)
{
    const uint8_t *bytes = (const uint8_t *)table->bytes.data;
    if (table->width)
        return table->width == geometry->width && table->height == geometry->height ? 0 : NO_FIT;
    if (fits_after(table, 0, geometry))
        return 0;
    if (fits_after(table, SHORT_HEADER, geometry) && are_sides(bytes[0], bytes[1], geometry))
        return SHORT_HEADER;
    if (fits_after(table, WORD_HEADER, geometry) && are_word_sides(bytes, geometry))
        return WORD_HEADER;
    if (fits_after(table, IMAGE2LCD_HEADER, geometry) && bytes[1] == 1 &&
        are_word_sides(bytes + IMAGE2LCD_SIDES, geometry))
        return IMAGE2LCD_HEADER;
    return NO_FIT;
}

bool part_fills(const struct table *table, const struct geometry *geometry)
{
    return header_size(table, geometry) != NO_FIT;
}

static struct array_part make_part(const struct table *table, const struct geometry *size, bool across)
{
    const uint8_t *bytes = (const uint8_t *)table->bytes.data;
    struct array_part part = { table, bytes, table->bytes.size, .is_xbm = table->width > 0, .across = across };
    int header = size->width ? header_size(table, size) : NO_FIT;
    if (header == NO_FIT)
        return part;
    part.bytes += header;
    part.size -= (size_t)header;
    part.width = size->width;
    part.height = size->height;
    part.mirrored = header == IMAGE2LCD_HEADER && bytes[0] & IMAGE2LCD_MIRRORED;
    return part;
}

struct array_part part_at_size(const struct array_source *source, const struct table *table, int width, int height)
{
    return make_part(table, &(struct geometry){ width, height }, sides_find(source, table).across);
}

/* Zero if the array does not begin with a size that suits the rest of it. */
static struct geometry size_in_header(const struct table *table)
{
    const uint8_t *at = (const uint8_t *)table->bytes.data;
    if (table->bytes.size <= IMAGE2LCD_HEADER)
        return (struct geometry){ 0 };
    struct geometry sizes[] = { { at[0], at[1] },
                                { at[0] | at[1] << CHAR_BIT, at[2] | at[3] << CHAR_BIT },
                                { at[1] | at[0] << CHAR_BIT, at[3] | at[2] << CHAR_BIT },
                                { at[2] | at[3] << CHAR_BIT, at[4] | at[5] << CHAR_BIT },
                                { at[3] | at[2] << CHAR_BIT, at[5] | at[4] << CHAR_BIT } };
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        if (sizes[i].width >= CHAR_BIT && sizes[i].height >= CHAR_BIT && header_size(table, &sizes[i]) > 0)
            return sizes[i];
    return (struct geometry){ 0 };
}

struct array_part part_measure(const struct array_source *source, const struct table *table,
                               const struct geometry *geometry)
{
    if (table->width)
        return make_part(table, &(struct geometry){ table->width, table->height }, true);
    struct stated_sides stated = sides_find(source, table);
    /* Makers also name a 128x64 module 64x128. */
    bool of_module = !stated.width || (stated.width == geometry->height && stated.height == geometry->width) ||
                     (stated.width <= geometry->width && stated.height <= geometry->height);
    if (of_module && part_fills(table, geometry))
        return make_part(table, geometry, stated.across);
    struct geometry size = stated.width ? (struct geometry){ stated.width, stated.height } : size_in_header(table);
    return make_part(table, &size, stated.across);
}
