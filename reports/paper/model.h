/* What a paper holds, for its two back ends. */
#pragma once

#include <pango/pangocairo.h>

#include "reports/paper/paper.h"

enum block_kind {
    BLOCK_TITLE,
    BLOCK_BANNER,
    BLOCK_HEADING,
    BLOCK_PARAGRAPH,
    BLOCK_TILES,
    BLOCK_FACTS,
    BLOCK_SIGNATURES,
    BLOCK_TABLE,
    BLOCK_FIGURES,
    BLOCK_COUNT
};

/* Its texts are printable and never NULL. */
struct item {
    enum paper_tone tone;
    const char *text, *label;
    cairo_surface_t *picture; /* a recording, or an image that carries its JPEG */
    double width, height;
    bool half;
};

struct block {
    enum block_kind kind;
    struct item *items; /* of a table: whole rows, the header first when it has one */
    size_t count;
    struct paper_column columns[PAPER_MAX_COLUMNS]; /* the weights add up to 1 */
    size_t column_count;
    bool headed;
};

struct paper {
    enum language language;
    const char *group;
    cJSON *translations;
    GStringChunk *texts;
    const char *title, *subtitle;
    bool simulated;
    struct block *blocks;
    size_t count;
    PangoContext *pango;
    const char *missing_package; /* of a font that some text needed */
};

/* A table's cell; an empty one past the last. */
const struct item *block_cell(const struct block *block, size_t index);

PangoContext *type_open(enum language language);
void type_attach(struct paper *paper, cairo_t *cr); /* lets paper_text() be used on `cr` */
/* Wraps at the style's width, if it has one; its alignment is left to type_show(). g_object_unref() the result. */
PangoLayout *type_set(struct paper *paper, struct paper_style style, const char *text);
/* Draws one of its lines, placed as by paper_text(), and returns the width. */
double type_show(cairo_t *cr, PangoLayout *layout, int line, double x, double y, struct paper_style style);
bool type_complete(const struct paper *paper, struct error *error); /* had all text so far a font? */

/* For cairo's stream surfaces; `buffer` is a struct buffer. */
cairo_status_t paper_collect(void *buffer, const unsigned char *bytes, unsigned size);
