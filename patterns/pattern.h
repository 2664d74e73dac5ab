/* What to show: a generated pattern, `NAME[:ARGUMENT]`, or a picture file.
 *
 * all-on, all-off, checkerboard[:SIZE], checkerboard-inverse[:SIZE], stripes-h[:WIDTH], stripes-h-inverse[:WIDTH],
 * stripes-v[:WIDTH], stripes-v-inverse[:WIDTH], border, row:N, column:N, walking-row, walking-column, random[:SEED],
 * text[:WORDS], font[:PAGE].
 *
 * On a character module every generated bitmap needs at most 8 different cells besides the blank one, so that CGRAM can
 * hold it. */
#pragma once

#include "patterns/picture.h"
#include "station/base/error.h"

struct frame {
    struct bitmap *dots;
    /* Not NULL when the module draws this frame from its font ROM: text_rows x text_columns bytes, with two-byte
     * characters on even columns. `dots` is then only a likeness, because fonts differ between ROMs. */
    uint8_t *codes;
    bool overflows; /* the cells beyond the glass show part of it too, so that a larger module gives itself away */
};

/* One frame, or several for walking-row, walking-column and font. */
struct pattern {
    struct frame *frames;
    size_t frame_count;
    struct picture_origin origin; /* zeroed for a generated pattern */
};

bool pattern_load(struct pattern *pattern, const char *name_or_path, const struct geometry *geometry,
                  struct error *error);
/* The same, with what the user says of an array. */
bool pattern_load_as(struct pattern *pattern, const char *name_or_path, const struct picture_choice *choice,
                     const struct geometry *geometry, struct error *error);
/* One frame of the character codes in which font ROMs differ; no frame for a module that has no font ROM. */
struct pattern pattern_font_sample(const struct geometry *geometry);

bool pattern_is_generated(const char *name_or_path);
void pattern_free(struct pattern *pattern); /* accepts a zeroed one */

struct pattern_info {
    const char *name, *argument, *description; /* `argument` may be NULL */
};

const struct pattern_info *pattern_info(size_t index); /* NULL past the last */
