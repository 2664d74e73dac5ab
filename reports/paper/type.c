/* Colours and lettering. Each paper has a font map of its own, because pango's objects may not cross threads. */
#include "reports/paper/model.h"

#include "station/record/printable.h"

#define FAMILIES "Noto Sans CJK SC,Noto Sans,DejaVu Sans,sans-serif"
#define FIGURE_TEXT_SIZE 7.5
#define CAPITAL_MIDDLE 0.36 /* above the baseline, as a share of the size */

static const cairo_user_data_key_t paper_key;

/* paper.css has the same. */
static const struct {
    unsigned ink, wash;
} colours[] = {
    [PAPER_PLAIN] = { 0x1c2430, 0xf3f5f7 }, [PAPER_GOOD] = { 0x17703c, 0xe6f4ea },
    [PAPER_BAD] = { 0xb3261e, 0xfbe9e7 },   [PAPER_WARN] = { 0x8f5a00, 0xfdf2d8 },
    [PAPER_MUTED] = { 0x5c6673, 0xd9dee4 }, [PAPER_ACCENT] = { 0x1f4473, 0xe4ecf6 },
};

static void set_colour(cairo_t *cr, unsigned rgb)
{
    cairo_set_source_rgb(cr, (rgb >> 16) / 255.0, (rgb >> 8 & 0xff) / 255.0, (rgb & 0xff) / 255.0);
}

unsigned paper_colour(enum paper_tone tone, bool pale)
{
    return pale ? colours[tone].wash : colours[tone].ink;
}

void paper_ink(cairo_t *cr, enum paper_tone tone)
{
    set_colour(cr, colours[tone].ink);
}

void paper_wash(cairo_t *cr, enum paper_tone tone)
{
    set_colour(cr, colours[tone].wash);
}

PangoContext *type_open(enum language language)
{
    PangoFontMap *fonts = pango_cairo_font_map_new();
    PangoContext *context = pango_font_map_create_context(fonts);
    g_object_unref(fonts);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    pango_cairo_context_set_font_options(context, options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(context, FALSE);
    pango_context_set_language(context, pango_language_from_string(words_find(language, "language.tag")));
    return context;
}

void type_attach(struct paper *paper, cairo_t *cr)
{
    cairo_set_user_data(cr, &paper_key, paper, NULL);
}

static bool has_chinese(const char *text)
{
    for (; *text; text = g_utf8_next_char(text))
        if (g_unichar_get_script(g_utf8_get_char(text)) == G_UNICODE_SCRIPT_HAN)
            return true;
    return false;
}

static bool lacks(const PangoLayout *like, const char *sample)
{
    PangoLayout *probe = pango_layout_copy((PangoLayout *)like);
    pango_layout_set_text(probe, sample, -1);
    bool unknown = pango_layout_get_unknown_glyphs_count(probe) > 0;
    g_object_unref(probe);
    return unknown;
}

/* One rare character in a note is drawn as its code and must not cost the report. A whole script missing does. */
static void check_fonts(struct paper *paper, PangoLayout *layout, const char *text)
{
    if (paper->missing_package || !pango_layout_get_unknown_glyphs_count(layout))
        return;
    if (has_chinese(text) && lacks(layout, "中"))
        paper->missing_package = "fonts-noto-cjk";
    else if (lacks(layout, "A"))
        paper->missing_package = "fonts-dejavu-core";
}

bool type_complete(const struct paper *paper, struct error *error)
{
    return !paper->missing_package ||
           error_set(error, ERROR_STATION, "no installed font has this report's characters: install the package %s",
                     paper->missing_package);
}

PangoLayout *type_set(struct paper *paper, struct paper_style style, const char *text)
{
    PangoLayout *layout = pango_layout_new(paper->pango);
    PangoFontDescription *font = pango_font_description_new();
    pango_font_description_set_family_static(font, FAMILIES);
    pango_font_description_set_absolute_size(font, style.size * PANGO_SCALE);
    pango_font_description_set_weight(font, style.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_layout_set_font_description(layout, font);
    pango_font_description_free(font);

    /* A serial that wraps must not gain a hyphen, and a search must find it letter by letter. */
    PangoAttrList *attributes = pango_attr_list_new();
    pango_attr_list_insert(attributes, pango_attr_insert_hyphens_new(FALSE));
    pango_attr_list_insert(attributes, pango_attr_font_features_new("liga=0,locl=0"));
    pango_layout_set_attributes(layout, attributes);
    pango_attr_list_unref(attributes);

    pango_layout_set_auto_dir(layout, FALSE); /* a name in Hebrew must not turn its sentence round */
    pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
    pango_layout_set_width(layout, style.width > 0 ? pango_units_from_double(style.width) : -1);
    pango_layout_set_text(layout, text, -1);
    check_fonts(paper, layout, text);
    return layout;
}

double type_show(cairo_t *cr, PangoLayout *layout, int line, double x, double y, struct paper_style style)
{
    static const double share_before[] = { [PAPER_LEFT] = 0, [PAPER_CENTRE] = 0.5, [PAPER_RIGHT] = 1 };
    PangoLayoutLine *words = pango_layout_get_line_readonly(layout, line);
    if (!words)
        return 0;
    PangoRectangle extent;
    pango_layout_line_get_extents(words, NULL, &extent);
    double width = pango_units_to_double(extent.width);
    cairo_move_to(cr, x - width * share_before[style.align], y + style.size * CAPITAL_MIDDLE);
    pango_cairo_show_layout_line(cr, words);
    cairo_new_path(cr);
    return width;
}

/* Cairo refuses a whole PDF for one of Unicode's noncharacters, and a direction mark reorders the words around it. */
static bool is_unfit(gunichar code)
{
    enum { FIRST_NONCHARACTER = 0xFDD0, LAST_NONCHARACTER = 0xFDEF, PLANE_END = 0xFFFE };
    enum { ARABIC_MARK = 0x061C, LEFT_TO_RIGHT_MARK = 0x200E, RIGHT_TO_LEFT_MARK = 0x200F };
    return (code >= FIRST_NONCHARACTER && code <= LAST_NONCHARACTER) || (code & PLANE_END) == PLANE_END ||
           code == ARABIC_MARK || code == LEFT_TO_RIGHT_MARK || code == RIGHT_TO_LEFT_MARK;
}

char *paper_clean(const char *text, const char *keep)
{
    struct buffer printable = { 0 };
    printable_add(&printable, text ? text : "", keep);
    GString *clean = g_string_sized_new(printable.size);
    for (const char *at = printable.data; *at; at = g_utf8_next_char(at)) {
        gunichar code = g_utf8_get_char(at);
        if (is_unfit(code))
            g_string_append_printf(clean, code > G_MAXUINT16 ? "\\U%08x" : "\\u%04x", code);
        else
            g_string_append_unichar(clean, code);
    }
    buffer_free(&printable);
    return g_string_free(clean, FALSE);
}

double paper_text(cairo_t *cr, double x, double y, struct paper_style style, const char *text)
{
    char *clean = paper_clean(text, "");
    if (style.size <= 0)
        style.size = FIGURE_TEXT_SIZE;
    PangoLayout *layout = type_set(cairo_get_user_data(cr, &paper_key), style, clean);
    pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
    double width = type_show(cr, layout, 0, x, y, style);
    g_object_unref(layout);
    g_free(clean);
    return width;
}
