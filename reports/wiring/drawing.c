#include "reports/wiring/drawing.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/record/printable.h"

enum { MARGIN = 16, TITLE_HEIGHT = 20, TITLE_SIZE = 9, GAP = 8, PIXELS_A_POINT = 2 };

static const double stroke = 0.7, dot_radius = 1.6, leading = 1.4, letter_width = 0.6, capital_middle = 0.36;

static void add(struct drawing *drawing, struct drawn_shape shape)
{
    *ARRAY_APPEND(drawing->shapes, drawing->count) = shape;
    drawing->height = fmax(drawing->height, fmax(shape.y + shape.style.size, shape.to_y) + 1);
}

void drawing_line(struct drawing *drawing, double x, double y, double to_x, double to_y)
{
    add(drawing, (struct drawn_shape){ SHAPE_LINE, x, y, to_x, to_y });
}

void drawing_box(struct drawing *drawing, double x, double y, double to_x, double to_y, enum paper_tone tone)
{
    add(drawing, (struct drawn_shape){ SHAPE_BOX, x, y, to_x, to_y, tone });
}

void drawing_rule(struct drawing *drawing, double y)
{
    add(drawing, (struct drawn_shape){ SHAPE_LINE, 0, y, PAPER_WIDTH, y, PAPER_MUTED });
}

void drawing_erase(struct drawing *drawing, double x, double to_x, double y)
{
    for (size_t i = drawing->count; i-- > 0;) {
        struct drawn_shape *line = &drawing->shapes[i];
        double left = fmin(line->x, line->to_x), right = fmax(line->x, line->to_x);
        if (line->kind == SHAPE_LINE && line->y == y && line->to_y == y && left < x && to_x < right) {
            *line = (struct drawn_shape){ SHAPE_LINE, left, y, x, y };
            drawing_line(drawing, to_x, y, right, y);
            return;
        }
    }
}

void drawing_dot(struct drawing *drawing, double x, double y)
{
    add(drawing, (struct drawn_shape){ SHAPE_DOT, x, y });
}

static double letter_share(const char *at)
{
    gunichar letter = g_utf8_get_char(at);
    return g_unichar_iswide(letter)      ? 1
           : strchr(" .,:;'fijlrt", *at) ? letter_width * 2 / 3
           : g_unichar_isupper(letter)   ? letter_width * 7 / 6
                                         : letter_width;
}

double drawing_text_width(const char *text, double size)
{
    double width = 0;
    for (; *text; text = g_utf8_next_char(text))
        width += size * letter_share(text);
    return width;
}

/* A line ends at a space or before a wide letter, and inside a word only if that alone is too long. */
static const char *line_end(const char *text, struct paper_style style)
{
    const char *at = text, *pause = NULL;
    for (double width = 0;
         *at && (at == text || style.width <= 0 || width + style.size * letter_share(at) <= style.width);) {
        width += style.size * letter_share(at);
        at = g_utf8_next_char(at);
        gunichar next = g_utf8_get_char(at);
        pause = next == ' ' || (g_unichar_iswide(next) && !g_unichar_ispunct(next)) ? at : pause;
    }
    return *at && pause ? pause : at;
}

double drawing_text(struct drawing *drawing, double x, double y, struct paper_style style, enum paper_tone tone,
                    const char *text)
{
    struct buffer clean = { 0 };
    printable_add(&clean, text, "");
    struct paper_style one_line = { style.size, style.align, style.bold };
    for (const char *at = clean.data; at && *at;) {
        const char *end = line_end(at, style);
        add(drawing, (struct drawn_shape){ SHAPE_TEXT, x, y, .tone = tone, .style = one_line,
                                           .text = g_strndup(at, (size_t)(end - at)) });
        at = end + strspn(end, " ");
        y += leading * style.size;
    }
    buffer_free(&clean);
    return y;
}

void drawing_free(struct drawing *drawing)
{
    for (size_t i = 0; i < drawing->count; i++)
        g_free(drawing->shapes[i].text);
    free(drawing->shapes);
}

static bool is_rule(const struct drawn_shape *shape)
{
    return shape->kind == SHAPE_LINE && shape->tone == PAPER_MUTED;
}

static void paint_shape(cairo_t *cr, const struct drawn_shape *shape)
{
    if (shape->kind == SHAPE_BOX) {
        cairo_rectangle(cr, shape->x, shape->y, shape->to_x - shape->x, shape->to_y - shape->y);
        cairo_set_source_rgb(cr, 1, 1, 1);
        if (shape->tone != PAPER_PLAIN)
            paper_wash(cr, shape->tone);
        cairo_fill_preserve(cr);
    }
    (is_rule(shape) ? paper_wash : paper_ink)(cr, shape->tone);
    if (shape->kind == SHAPE_TEXT) {
        paper_text(cr, shape->x, shape->y, shape->style, shape->text);
    } else if (shape->kind == SHAPE_DOT) {
        cairo_arc(cr, shape->x, shape->y, dot_radius, 0, 2 * M_PI);
        cairo_fill(cr);
    } else if (shape->kind == SHAPE_LINE) {
        cairo_move_to(cr, shape->x, shape->y);
        cairo_line_to(cr, shape->to_x, shape->to_y);
    }
    cairo_stroke(cr);
}

static void paint(cairo_t *cr, double width, double height, const void *data)
{
    (void)width;
    (void)height;
    const struct drawing *drawing = data;
    cairo_set_line_width(cr, stroke);
    cairo_set_line_cap(cr, CAIRO_LINE_CAP_SQUARE);
    for (size_t i = 0; i < drawing->count; i++)
        paint_shape(cr, &drawing->shapes[i]);
}

void drawing_add_figure(const struct drawing *drawing, struct paper *paper)
{
    paper_figure(paper, &(struct paper_figure){
                            .caption = drawing->title, .height = drawing->height, .draw = paint, .data = drawing });
}

static void add_escaped(struct buffer *out, const char *text)
{
    char *clean = paper_clean(text, ""), *escaped = g_markup_escape_text(clean, -1);
    buffer_printf(out, "%s", escaped);
    g_free(escaped);
    g_free(clean);
}

static void write_shape(struct buffer *out, const struct drawn_shape *shape)
{
    static const char *const anchors[] = {
        [PAPER_LEFT] = "", [PAPER_CENTRE] = " text-anchor=\"middle\"", [PAPER_RIGHT] = " text-anchor=\"end\""
    };
    unsigned ink = paper_colour(shape->tone, is_rule(shape)),
             wash = shape->tone == PAPER_PLAIN ? 0xFFFFFF : paper_colour(shape->tone, true);
    if (shape->kind == SHAPE_LINE) {
        buffer_printf(out, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"#%06x\"/>\n", shape->x, shape->y, shape->to_x,
                      shape->to_y, ink);
    } else if (shape->kind == SHAPE_BOX) {
        buffer_printf(out, "<path d=\"M%.1f %.1fH%.1fV%.1fH%.1fZ\" fill=\"#%06x\" stroke=\"#%06x\"/>\n", shape->x,
                      shape->y, shape->to_x, shape->to_y, shape->x, wash, ink);
    } else if (shape->kind == SHAPE_DOT) {
        buffer_printf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%g\"/>\n", shape->x, shape->y, dot_radius);
    } else {
        buffer_printf(out, "<text x=\"%.1f\" y=\"%.1f\" font-size=\"%g\" fill=\"#%06x\"%s%s>", shape->x,
                      shape->y + capital_middle * shape->style.size, shape->style.size, ink,
                      anchors[shape->style.align], shape->style.bold ? " font-weight=\"bold\"" : "");
        add_escaped(out, shape->text);
        buffer_printf(out, "</text>\n");
    }
}

void drawing_svg(const struct drawing *drawings, size_t count, const char *title, struct buffer *out)
{
    struct buffer body = { 0 };
    double y = MARGIN;
    for (const struct drawing *drawing = drawings; drawing < drawings + count; drawing++) {
        y += drawing->title ? TITLE_HEIGHT : 0;
        buffer_printf(&body, "<g transform=\"translate(%d %.0f)\">\n", MARGIN, y);
        if (drawing->title)
            write_shape(&body,
                        &(struct drawn_shape){ SHAPE_TEXT, 0, -TITLE_HEIGHT / 2.0, .tone = PAPER_ACCENT,
                                               .style = { TITLE_SIZE, .bold = true }, .text = (char *)drawing->title });
        for (size_t i = 0; i < drawing->count; i++)
            write_shape(&body, &drawing->shapes[i]);
        buffer_printf(&body, "</g>\n");
        y += ceil(drawing->height) + GAP;
    }
    int width = PAPER_WIDTH + 2 * MARGIN, height = (int)y + MARGIN;
    buffer_printf(out,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\" "
                  "font-family=\"Noto Sans,Noto Sans CJK SC,Arial,sans-serif\" stroke-width=\"%g\" "
                  "stroke-linecap=\"square\">\n<title>",
                  PIXELS_A_POINT * width, PIXELS_A_POINT * height, width, height, stroke);
    add_escaped(out, title);
    buffer_printf(out, "</title>\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n%s</svg>\n", body.data);
    buffer_free(&body);
}
