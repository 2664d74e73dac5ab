/* What the command and the API share in inspecting a photograph: its corners, its reading, and the result as JSON. */
#include "station/runner/inspect_photo.h"

#include <math.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/number.h"
#include "station/record/json.h"

enum { CORNER_NUMBERS = 8, MOST_COORDINATE = 1000000, AMPLE_PIXELS_A_DOT = 8 };

static const char CORNERS_HELP[] = "eight numbers, x,y,x,y,x,y,x,y: the pixels at the outer corners of the dots, "
                                   "clockwise from the module's top left";

bool inspect_parse_corners(const char *option, const char *text, struct point corners[4], struct error *error)
{
    char *copy = alloc_text(text);
    char *rest = NULL;
    int count = 0;
    bool ok = true;
    for (char *word = strtok_r(copy, ", ", &rest); word && ok; word = strtok_r(NULL, ", ", &rest), count++) {
        double value = 0;
        ok = count < CORNER_NUMBERS && number_parse(word, &value) && fabs(value) < MOST_COORDINATE;
        if (ok)
            *(count % 2 ? &corners[count / 2].y : &corners[count / 2].x) = value;
    }
    free(copy);
    return (ok && count == CORNER_NUMBERS) ||
           error_set(error, ERROR_INPUT, "%s must be %s; not \"%s\"", option, CORNERS_HELP, text);
}

bool inspect_check_expected(const char *option, const char *name, const struct pattern *pattern, struct error *error)
{
    if (pattern->frames[0].codes)
        return error_set(error, ERROR_INPUT,
                         "%s %s: the module draws this from its own font ROM, so its dots are not known; expect "
                         "a picture file, or leave %s out to read the dots",
                         option, name, option);
    if (pattern->frame_count > 1)
        return error_set(error, ERROR_INPUT, "%s %s has %zu frames, and a photograph shows one; name that one", option,
                         name, pattern->frame_count);
    return true;
}

struct photo_reduction inspect_reduction(const struct point *corners, const struct geometry *geometry)
{
    if (!corners)
        return (struct photo_reduction){ .most = 1 };
    struct photo_reduction reduction = { .most = INFINITY };
    for (int i = 0; i < 4; i++) {
        struct point at = corners[i], next = corners[(i + 1) % 4];
        double pixels_a_dot = hypot(next.x - at.x, next.y - at.y) / (i % 2 ? geometry->height : geometry->width);
        reduction.most = fmin(reduction.most, at.x < 0 || at.y < 0 ? 1 : pixels_a_dot / AMPLE_PIXELS_A_DOT);
        reduction.right = fmax(reduction.right, at.x);
        reduction.bottom = fmax(reduction.bottom, at.y);
    }
    return reduction;
}

static void scale_corners(struct point corners[4], double factor)
{
    for (int i = 0; i < 4; i++)
        corners[i] = (struct point){ corners[i].x * factor, corners[i].y * factor };
}

bool inspect_read(struct photo_reading *reading, const struct photo *photo, int factor, const struct geometry *geometry,
                  const struct point *corners, const struct bitmap *expected, struct error *error)
{
    struct point reduced[4] = { 0 };
    if (corners)
        memcpy(reduced, corners, sizeof reduced);
    scale_corners(reduced, 1.0 / factor);
    bool ok = photo_read(reading, photo, geometry, corners ? reduced : NULL, expected, error);
    scale_corners(reading->corners, factor);
    reading->pixels_a_dot *= factor;
    return ok;
}

static void add_rounded(cJSON *array, double value)
{
    cJSON_AddItemToArray(array, cJSON_CreateNumber(round(value * 10) / 10));
}

/* Exactly as a run's record has them. */
static cJSON *findings_json(const struct record *record)
{
    char *text = record_to_text(record);
    cJSON *whole = cJSON_Parse(text);
    cJSON *findings = cJSON_DetachItemFromObject(whole, "findings");
    cJSON_Delete(whole);
    free(text);
    return findings;
}

static void add_range(cJSON *object, const char *key, int first, int last)
{
    cJSON *numbers = cJSON_AddArrayToObject(object, key);
    for (int number = first; number <= last; number++)
        cJSON_AddItemToArray(numbers, cJSON_CreateNumber(number));
}

static void add_doubtful_areas(cJSON *list, const struct photo_reading *reading)
{
    size_t count = 0;
    struct doubtful_area *areas = doubtful_areas_list(reading, &count);
    int width = reading->dots->width;
    for (size_t i = 0; i < count; i++) {
        const struct doubtful_area *area = &areas[i];
        cJSON *item = cJSON_CreateObject();
        cJSON_AddItemToArray(list, item);
        json_add_text(item, "cause", dot_doubt_name(area->cause));
        add_range(item, "rows", area->top, area->bottom);
        add_range(item, "columns", area->left, area->right);
        cJSON *dots = cJSON_AddArrayToObject(item, "dots");
        for (const int *dot = area->dots; dot < area->dots + area->count; dot++)
            cJSON_AddItemToArray(dots, cJSON_CreateIntArray((int[]){ *dot % width, *dot / width }, 2));
    }
    doubtful_areas_free(areas, count);
}

cJSON *inspect_json(const struct record *record, const struct photo_reading *reading, struct inspection inspection)
{
    cJSON *document = cJSON_CreateObject();
    json_add_text(document, "verdict", verdict_name(record->verdict));
    json_add_text(document, "reason", record->reason[0] ? record->reason : NULL);
    cJSON_AddItemToObject(document, "findings", findings_json(record));
    cJSON_AddNumberToObject(document, "width", reading->dots->width);
    cJSON_AddNumberToObject(document, "height", reading->dots->height);
    cJSON_AddNumberToObject(document, "pixels_per_dot", round(reading->pixels_a_dot * 10) / 10);
    cJSON *corners = cJSON_AddArrayToObject(document, "corners");
    for (int i = 0; i < 4; i++) {
        add_rounded(corners, reading->corners[i].x);
        add_rounded(corners, reading->corners[i].y);
    }
    char warning[INSPECT_TEXT_SIZE];
    json_add_text(document, "warning", inspect_warn(warning, reading) ? warning : NULL);
    cJSON_AddBoolToObject(document, "place_sure", !reading->place_unsure);
    cJSON_AddBoolToObject(document, "upright_assumed", reading->turn_assumed);
    add_doubtful_areas(cJSON_AddArrayToObject(document, "doubtful_areas"), reading);
    cJSON *tested = cJSON_AddObjectToObject(document, "tested");
    cJSON_AddNumberToObject(tested, "on", inspection.driven);
    cJSON_AddNumberToObject(tested, "off", inspection.undriven);
    cJSON_AddNumberToObject(tested, "doubtful", inspection.doubtful);
    return document;
}
