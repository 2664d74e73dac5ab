/* The size that source text states for one of its arrays. */
#pragma once

#include "patterns/source.h"

struct stated_sides {
    int width, height; /* 0 when none that suits the array's bytes is stated, or when two disagree */
    bool across;       /* it was made for a library whose bytes run across, never down */
};

/* From the array's name, the comments beside it, the call that draws it, and constants such as LOGO_WIDTH. */
struct stated_sides sides_find(const struct array_source *source, const struct table *table);
