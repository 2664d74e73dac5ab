/* A document, written once and rendered as self-contained HTML or as an A4 PDF. Text is copied, and is always plain
 * text, never markup; NULL is empty. Lengths are in points. Papers share nothing, so each thread may have its own. */
#pragma once

#include <cJSON.h>
#include <cairo.h>

#include "station/base/buffer.h"
#include "station/record/knowledge.h"

enum { PAPER_WIDTH = 511, PAPER_HALF_WIDTH = 247, PAPER_MAX_COLUMNS = 12 };

enum paper_tone { PAPER_PLAIN, PAPER_GOOD, PAPER_BAD, PAPER_WARN, PAPER_MUTED, PAPER_ACCENT };
enum paper_align { PAPER_LEFT, PAPER_CENTRE, PAPER_RIGHT };

/* `group` starts the catalogue's keys that are this document's own, and must outlive it. */
struct paper *paper_new(enum language language, const char *group);
void paper_free(struct paper *paper);

/* These live as long as the paper. A key is looked for in the group first. An unknown one stands for itself. */
const char *paper_word(const struct paper *paper, const char *key);
const char *paper_say(struct paper *paper, const char *key, const struct word_values *values);
const char *paper_format(struct paper *paper, const char *format, ...) PRINTF_LIKE(2, 3);
const char *paper_time(struct paper *paper, const char *iso); /* local: "2026-01-31 16:15:00 UTC+08:00" */
/* The paper's language of an {"en", "zh"} object, or a string as it is; "" for anything else. Borrowed. */
const char *paper_pick(const struct paper *paper, const cJSON *text);

/* After the first, the second gives a text of that record, such as its evidence, in the paper's language. */
void paper_translate(struct paper *paper, const cJSON *record);
const char *paper_recorded(const struct paper *paper, const cJSON *object, const char *key);
const char *paper_translated(const struct paper *paper, const char *english); /* the same, by the text itself */

void paper_title(struct paper *paper, const char *title, const char *subtitle); /* also names the file and its pages */
void paper_simulated(struct paper *paper); /* says so at the top, of every page of a PDF */
void paper_banner(struct paper *paper, enum paper_tone tone, const char *word, const char *reason);
void paper_heading(struct paper *paper, const char *text); /* stays with what follows it */
void paper_paragraph(struct paper *paper, enum paper_tone tone, const char *text);

/* Consecutive calls of one of these make a row of tiles, a grid of facts, or a row of lines to sign on. */
void paper_tile(struct paper *paper, enum paper_tone tone, const char *value, const char *label);
void paper_fact(struct paper *paper, const char *label, const char *value);
void paper_signature(struct paper *paper, const char *role);

struct paper_column {
    const char *title; /* a key for paper_word(), or the text; a table whose titles are all NULL has no header */
    double weight;
    enum paper_align align;
};

/* Cells then fill it row by row. */
void paper_table(struct paper *paper, const struct paper_column *columns, size_t count);
void paper_cell(struct paper *paper, enum paper_tone tone, const char *text);

struct paper_figure {
    const char *caption; /* printed above it */
    const char *alt;     /* for those who cannot see it; NULL: the caption */
    bool half;           /* PAPER_HALF_WIDTH wide; two in a row stand side by side */
    double height;
    /* Called at once, within paper_figure(), so `data` may be on the stack. The origin is at the top left. */
    void (*draw)(cairo_t *cr, double width, double height, const void *data);
    const void *data;
};

void paper_figure(struct paper *paper, const struct paper_figure *figure);
void paper_photo(struct paper *paper, const char *caption, const struct buffer *jpeg, bool half);

/* For a figure's draw(). */
void paper_ink(cairo_t *cr, enum paper_tone tone);  /* the tone's strong colour becomes the source */
void paper_wash(cairo_t *cr, enum paper_tone tone); /* its pale one */

unsigned paper_colour(enum paper_tone tone, bool pale); /* as 0xRRGGBB */

/* Printable text, as by printable_add(), in which what cannot be set is written as its code too. g_free() it. */
char *paper_clean(const char *text, const char *keep);

struct paper_style {
    double size; /* 0: 7.5 */
    enum paper_align align;
    bool bold;
    double width; /* when not 0, what is longer ends in an ellipsis */
};

/* One line in the current source, with its left, centre or right at x and its middle at y. Returns its width. */
double paper_text(cairo_t *cr, double x, double y, struct paper_style style, const char *text);

/* Add the document to `out`. They fail, naming the package to install, rather than draw a script that has no font. */
bool paper_html(struct paper *paper, struct buffer *out, struct error *error);
bool paper_pdf(struct paper *paper, struct buffer *out, struct error *error);
int paper_count_pages(struct paper *paper); /* that the PDF would have */
