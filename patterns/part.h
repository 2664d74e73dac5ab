/* One array as a picture, or as a part of one: its size, and where its dots begin. */
#pragma once

#include "patterns/bitmap.h"
#include "patterns/source.h"

struct array_part {
    const struct table *table;
    const uint8_t *bytes; /* past any header */
    size_t size;
    int width, height; /* 0 when not known */
    bool is_xbm;
    bool across;   /* its bytes are known not to run downwards */
    bool mirrored; /* says its header */
};

/* Whether the table holds just the module's dots. This looks at no comment, and so is quick. */
bool part_fills(const struct table *table, const struct geometry *geometry);

/* At the size that the file gives it, or else at the module's if it has the bytes for that. */
struct array_part part_measure(const struct array_source *source, const struct table *table,
                               const struct geometry *geometry);

/* At a size that the user gave. Its width is 0 if the bytes do not suit that. */
struct array_part part_at_size(const struct array_source *source, const struct table *table, int width, int height);
