/* Puts a circuit's drawings in order, and makes a file of them. */
#include "reports/wiring/wiring.h"

#include <string.h>

#include "reports/wiring/sheets.h"
#include "station/base/alloc.h"
#include "station/record/json.h"

enum { MOST_DRAWINGS = 8, TITLE_SIZE = 15, SUBTITLE_SIZE = 8 };

const char *const wiring_format_names[WIRING_FORMATS] = { "svg", "pdf", "json" };
const char *const wiring_media_types[WIRING_FORMATS] = { "image/svg+xml", "application/pdf", "application/json" };

struct wiring_sheets {
    char *title, *subtitle;
    struct drawing drawings[MOST_DRAWINGS]; /* the first is the heading, which a paper makes itself */
    size_t count;
};

/* The drawing in hand is kept unless it is empty. */
static void keep(struct wiring_sheets *sheets, enum language language, const char *name)
{
    struct drawing *drawing = &sheets->drawings[sheets->count];
    drawing->title = name ? words_of(language, "wiring.sheet", name) : NULL;
    sheets->count += drawing->count > 0;
}

static void draw_all(struct wiring_sheets *sheets, const struct circuit *circuit, const cJSON *document,
                     enum language language)
{
    static const struct {
        const char *name;
        void (*draw)(struct drawing *drawing, const struct circuit *circuit, enum language language);
    } diagrams[] = { { "connectors", sheet_connectors },
                     { "supplies", sheet_supplies },
                     { "shifters", sheet_shifters },
                     { "extras", sheet_extras } };
    struct drawing *drawings = sheets->drawings;
    double y = drawing_text(drawings, 0, TITLE_SIZE / 2.0,
                            (struct paper_style){ TITLE_SIZE, .bold = true, .width = PAPER_WIDTH }, PAPER_ACCENT,
                            sheets->title);
    drawing_text(drawings, 0, y, (struct paper_style){ SUBTITLE_SIZE, .width = PAPER_WIDTH }, PAPER_MUTED,
                 sheets->subtitle);
    keep(sheets, language, NULL);
    sheet_notes(&drawings[sheets->count], cJSON_GetObjectItem(document, "warnings"), PAPER_BAD);
    keep(sheets, language, "warnings");
    for (size_t i = 0; i < COUNT_OF(diagrams); i++) {
        diagrams[i].draw(&drawings[sheets->count], circuit, language);
        keep(sheets, language, diagrams[i].name);
    }
    sheet_parts(&drawings[sheets->count], cJSON_GetObjectItem(document, "parts"), language);
    keep(sheets, language, "parts");
    sheet_notes(&drawings[sheets->count], cJSON_GetObjectItem(document, "notes"), PAPER_PLAIN);
    keep(sheets, language, "notes");
}

static bool print_pdf(const struct wiring_sheets *sheets, enum language language, struct buffer *out,
                      struct error *error)
{
    struct paper *paper = paper_new(language, "wiring");
    paper_title(paper, sheets->title, sheets->subtitle);
    for (size_t i = 1; i < sheets->count; i++)
        drawing_add_figure(&sheets->drawings[i], paper);
    bool ok = paper_pdf(paper, out, error);
    paper_free(paper);
    return ok;
}

bool wiring_render(const struct circuit *circuit, enum wiring_format format, enum language language, struct buffer *out,
                   struct error *error)
{
    cJSON *document = wiring_document(circuit, language);
    if (format == WIRING_JSON) {
        char *text = json_finish(document);
        buffer_add(out, text, strlen(text));
        free(text);
        return true;
    }
    struct wiring_sheets sheets = {
        words_fill(language, "wiring.title", VALUES(circuit->module->name)),
        words_fill(
            language, "wiring.subtitle",
            VALUES(circuit->socket->name, circuit->station, interface_names[circuit->interface], circuit->vdd_v)),
    };
    draw_all(&sheets, circuit, document, language);
    if (format == WIRING_SVG)
        drawing_svg(sheets.drawings, sheets.count, sheets.title, out);
    bool ok = format == WIRING_SVG || print_pdf(&sheets, language, out, error);
    for (size_t i = 0; i < sheets.count; i++)
        drawing_free(&sheets.drawings[i]);
    free(sheets.title);
    free(sheets.subtitle);
    cJSON_Delete(document);
    return ok;
}
