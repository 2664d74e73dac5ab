/* From the bytes of one array, or of several that are parts of a picture, to its dots. */
#pragma once

#include "patterns/part.h"
#include "patterns/picture.h"

/* One part must have a size, and gives a picture of that size. Several must fill `geometry`, in reading order.
 * `layout` may be NULL. NULL after an error. */
struct bitmap *join_parts(const struct array_part *parts, size_t count, const struct geometry *geometry,
                          const char *layout, struct picture_origin *origin, struct error *error);
