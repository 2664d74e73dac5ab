/* `lcdstation picture`: saves the dots that a pattern or a picture gives on a module. */
#include "patterns/picture.h"

#include "fixtures/profile/module.h"
#include "patterns/pattern.h"
#include "station/cli/named_module.h"
#include "station/cli/origin.h"
#include "station/cli/output.h"
#include "station/cli/terminal/terminal.h"
#include "station/record/json.h"

static void conclude(const struct arguments *arguments, const struct pattern *pattern)
{
    const struct frame *frame = &pattern->frames[0];
    const char *path = arguments->values[OPTION_OUTPUT];
    if (arguments->values[OPTION_JSON]) {
        cJSON *document = cJSON_CreateObject();
        json_add_text(document, "output", path);
        cJSON_AddNumberToObject(document, "width", frame->dots->width);
        cJSON_AddNumberToObject(document, "height", frame->dots->height);
        cJSON_AddNumberToObject(document, "frames", (double)pattern->frame_count);
        cJSON_AddBoolToObject(document, "exact", !frame->codes);
        origin_add_json(document, &pattern->origin);
        output_json(document);
        return;
    }
    if (pattern->frame_count > 1)
        terminal_complain("the pattern has several frames, and the first was saved");
    if (frame->codes)
        terminal_complain("the module draws this from its own font ROM, so the picture is only a likeness");
}

/* The margin round a small picture is no part of it, and stays off. */
static void invert(struct bitmap *dots, const struct picture_origin *origin)
{
    if (!origin->centred.width)
        bitmap_invert(dots);
    for (int y = origin->centred.top; y < origin->centred.top + origin->centred.height; y++)
        for (int x = origin->centred.left; x < origin->centred.left + origin->centred.width; x++)
            bitmap_set(dots, x, y, !bitmap_get(dots, x, y));
}

static enum status picture(const struct arguments *arguments, struct error *error)
{
    struct module module;
    struct pattern pattern = { 0 };
    bool ok = named_module_load(&module, arguments->values[OPTION_MODULE], arguments, error) &&
              origin_load(&pattern, arguments->operand, arguments, &module.geometry, error);
    if (ok && arguments->values[OPTION_INVERT])
        invert(pattern.frames[0].dots, &pattern.origin);
    ok = ok && picture_save(arguments->values[OPTION_OUTPUT], pattern.frames[0].dots, error);
    if (ok)
        conclude(arguments, &pattern);
    pattern_free(&pattern);
    return ok ? STATUS_DONE : STATUS_ERROR;
}

const struct command command_picture = {
    .name = "picture",
    .summary = "Save a pattern or a picture as a module's dots, in PBM or PNG",
    .example = "picture --module ks0108-128x64 --output border.png border",
    .operand = "PATTERN|PICTURE",
    .required = { TAKES(MODULE), TAKES(OUTPUT) },
    .optional = { TAKES(LAYOUT), TAKES(ARRAY), TAKES(INVERT) },
    .run = picture,
};
