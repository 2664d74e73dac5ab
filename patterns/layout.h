/* The orders in which a byte array can hold a picture, and telling them apart. */
#pragma once

#include "patterns/bitmap.h"
#include "station/base/error.h"

struct layout {
    const char *name, *alias;
    bool upright;   /* a byte is eight dots of a column, and not of a row */
    bool downwards; /* the next byte lies below, and not to the right */
    bool low_first; /* bit 0 is the left or the top dot */
    bool by_chips;  /* each 64 columns come whole, as each KS0108 takes them */
};

enum { LAYOUT_COUNT = 10 };

extern const struct layout layouts[LAYOUT_COUNT];

const struct layout *layout_find(const char *name, struct error *error); /* NULL after an error */
size_t layout_size(const struct layout *layout, int width, int height);  /* in bytes */
bool layout_any_has_size(size_t size, int width, int height);

/* `bytes` holds layout_size() of them. */
struct bitmap *layout_unpack(const struct layout *layout, const uint8_t *bytes, int width, int height);

/* What falls outside `whole` is left out. */
void layout_place(struct bitmap *whole, const struct bitmap *part, int left, int top);

/* Of one or more readings of the same bytes, all of one size, finds the one that is clearly the picture. */
bool layout_clearest(struct bitmap *const *pictures, size_t count, size_t *best);
void layout_ask(struct error *error); /* the error for when none is */
