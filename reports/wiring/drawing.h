/* A list of lines, boxes and texts, which becomes SVG with real text in it, or a figure of a paper. Lengths are in
 * points, from the top left. Start from { 0 }. */
#pragma once

#include "reports/paper/paper.h"

struct drawing {
    struct drawn_shape {
        enum shape_kind { SHAPE_LINE, SHAPE_BOX, SHAPE_DOT, SHAPE_TEXT } kind;
        double x, y, to_x, to_y;
        enum paper_tone tone; /* a box is filled with its pale colour, or white if it is plain */
        struct paper_style style;
        char *text;
    } * shapes;
    size_t count;
    double height;
    const char *title; /* borrowed */
};

void drawing_line(struct drawing *drawing, double x, double y, double to_x, double to_y);
void drawing_box(struct drawing *drawing, double x, double y, double to_x, double to_y, enum paper_tone tone);
void drawing_rule(struct drawing *drawing, double y);                         /* pale, and right across */
void drawing_erase(struct drawing *drawing, double x, double to_x, double y); /* a piece of the last level line there */
void drawing_dot(struct drawing *drawing, double x, double y);
/* With its middle at y. A style with a width wraps; returns the y of the line after the last. */
double drawing_text(struct drawing *drawing, double x, double y, struct paper_style style, enum paper_tone tone,
                    const char *text);
double drawing_text_width(const char *text, double size); /* in the widest of the usual fonts */
void drawing_free(struct drawing *drawing);

void drawing_add_figure(const struct drawing *drawing, struct paper *paper);
/* One document, with each drawing under the last. */
void drawing_svg(const struct drawing *drawings, size_t count, const char *title, struct buffer *out);
