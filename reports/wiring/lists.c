/* The notes and the parts list, as drawings, so that every format has the same. */
#include <math.h>

#include "reports/wiring/sheets.h"
#include "station/base/alloc.h"
#include "station/base/text.h"

enum { INDENT = 9, TOP = 7, APART = 3, GUTTER = 6 };

static const double text_size = 7;

void sheet_notes(struct drawing *drawing, const cJSON *notes, enum paper_tone tone)
{
    double y = TOP;
    const cJSON *note;
    cJSON_ArrayForEach(note, notes) {
        struct paper_style style = { text_size, PAPER_LEFT, tone == PAPER_BAD,
                                     PAPER_WIDTH - (tone == PAPER_BAD ? 5 : 1) * INDENT };
        drawing_dot(drawing, APART, y);
        y = drawing_text(drawing, INDENT, y, style, tone, note->valuestring) + APART;
    }
}

static void cell_text(const cJSON *part, const char *key, struct buffer *out)
{
    const cJSON *value = cJSON_GetObjectItem(part, key), *each;
    buffer_printf(out, "%s", cJSON_IsString(value) ? value->valuestring : "");
    if (cJSON_IsNumber(value))
        buffer_printf(out, "%d", value->valueint);
    cJSON_ArrayForEach(each, value)
        buffer_printf(out, "%s%s", out->size ? " " : "", each->valuestring);
}

void sheet_parts(struct drawing *drawing, const cJSON *parts, enum language language)
{
    static const struct {
        const char *key;
        double width;
    } columns[] = { { "quantity", 26 }, { "references", 92 },  { "value", 54 },
                    { "maker", 72 },    { "part_number", 92 }, { "purpose", 175 } };
    double y = TOP;
    for (int row = -1; row < cJSON_GetArraySize(parts); row++) {
        double x = 0, below = y;
        for (size_t i = 0; i < COUNT_OF(columns); i++) {
            struct buffer text = { 0 };
            if (row < 0)
                buffer_printf(&text, "%s", words_of(language, "wiring.column", columns[i].key));
            else
                cell_text(cJSON_GetArrayItem(parts, row), columns[i].key, &text);
            struct paper_style style = { text_size, PAPER_LEFT, row < 0, columns[i].width - GUTTER };
            below = fmax(below, drawing_text(drawing, x, y, style, PAPER_PLAIN, text.data));
            buffer_free(&text);
            x += columns[i].width;
        }
        drawing_rule(drawing, below - APART);
        y = below + APART + 1;
    }
}
