/* Tells what was decided for the user in reading a picture. */
#include "station/cli/origin.h"

#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/cli/terminal/terminal.h"
#include "station/record/json.h"

static void PRINTF_LIKE(1, 2) tell(const char *format, ...)
{
    char text[1024];
    va_list values;
    va_start(values, format);
    text_vformat(text, sizeof text, format, values);
    va_end(values);
    terminal_complain(text);
}

bool origin_load(struct pattern *pattern, const char *name, const struct arguments *arguments,
                 const struct geometry *geometry, struct error *error)
{
    struct picture_choice choice = { arguments->values[OPTION_LAYOUT], arguments->values[OPTION_ARRAY] };
    if (!pattern_load_as(pattern, name, &choice, geometry, error))
        return false;
    const struct picture_origin *origin = &pattern->origin;
    if (origin->array[0])
        tell("%s: took %s, the only array of the module's size", name, origin->array);
    if (origin->worked_out)
        tell("%s: chose the layout \"%s\" from the data; --layout sets another", name, origin->layout);
    if (origin->parts_across * origin->parts_down > 1)
        tell("%s: joined the arrays, %d across and %d down", name, origin->parts_across, origin->parts_down);
    if (origin->centred.width)
        tell("%s: the picture is %dx%d, smaller than the module; centred it, with its top left at dot (%d, %d)", name,
             origin->centred.width, origin->centred.height, origin->centred.left, origin->centred.top);
    if (origin->scale > 1)
        tell("%s: scaled down, taking %dx%d pixels as one dot", name, origin->scale, origin->scale);
    return true;
}

void origin_add_json(cJSON *document, const struct picture_origin *origin)
{
    json_add_text(document, "layout", origin->layout);
    cJSON_AddNumberToObject(document, "scale", origin->scale ? origin->scale : 1);
    const int box[] = { origin->centred.left, origin->centred.top, origin->centred.width, origin->centred.height };
    cJSON_AddItemToObject(document, "centred",
                          origin->centred.width ? cJSON_CreateIntArray(box, COUNT_OF(box)) : cJSON_CreateNull());
}
