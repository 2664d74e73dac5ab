/* Writes dots as a text of ones and zeros. */
#include "station/daemon/picture.h"

#include "station/base/alloc.h"
#include "station/record/json.h"

cJSON *picture_json(const struct geometry *geometry, int width, int height, const uint8_t *dots)
{
    size_t count = (size_t)width * (size_t)height;
    char *text = alloc_zeroed(count + 1, 1);
    for (size_t i = 0; i < count; i++)
        text[i] = dots[i] ? '1' : '0';
    cJSON *picture = cJSON_CreateObject();
    cJSON_AddNumberToObject(picture, "width", width);
    cJSON_AddNumberToObject(picture, "height", height);
    cJSON_AddNumberToObject(picture, "cell_width", geometry->cell_width);
    cJSON_AddNumberToObject(picture, "cell_height", geometry->cell_height);
    json_add_text(picture, "dots", text);
    free(text);
    return picture;
}
