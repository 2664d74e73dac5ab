/* Reads an uploaded photograph, as `lcdstation inspect` does. One is read at a time, at the lowest priority, so that
 * photographs take a bounded memory and only the processor time that the sockets leave. */
#include <glib.h>
#include <string.h>
#include <sys/resource.h>

#include "station/base/alloc.h"
#include "station/daemon/api/api.h"
#include "station/daemon/library.h"
#include "station/daemon/phrase.h"
#include "station/daemon/picture.h"
#include "station/record/json.h"
#include "station/runner/inspect_photo.h"

enum { PREVIEW_MOST_SIDE = 2400, PREVIEW_QUALITY = 85, LOWEST_PRIORITY = 19 };

struct photo_task {
    const struct buffer *file;
    struct module module;
    struct pattern expected;
    struct point corners[4];
    bool has_corners;
    struct error *error;
};

/* The page shows this and not the file, so its corners are the reader's whatever a browser makes of EXIF. */
static cJSON *preview_json(const struct photo *photo)
{
    int factor = (MAX(photo->width, photo->height) + PREVIEW_MOST_SIDE - 1) / PREVIEW_MOST_SIDE;
    struct photo *small = photo_shrink(photo, factor);
    struct buffer jpeg = { 0 };
    photo_encode_jpeg(small, PREVIEW_QUALITY, &jpeg);
    g_autofree char *text = g_base64_encode((const guchar *)jpeg.data, jpeg.size);
    cJSON *preview = cJSON_CreateObject();
    cJSON_AddNumberToObject(preview, "width", MIN(photo->width, small->width * factor));
    cJSON_AddNumberToObject(preview, "height", MIN(photo->height, small->height * factor));
    json_add_text(preview, "jpeg", text);
    buffer_free(&jpeg);
    free(small);
    return preview;
}

static cJSON *found_json(const struct photo_reading *reading, const struct geometry *geometry,
                         const struct bitmap *expected)
{
    struct record *record = record_new();
    cJSON *result = inspect_json(record, reading,
                                 expected ? inspect_judge(record, reading, expected) : inspect_count_doubts(reading));
    record_free(record);
    cJSON_AddNullToObject(result, "layout"); /* the command's keys for a picture file */
    cJSON_AddNullToObject(result, "centred");
    cJSON_AddNumberToObject(result, "scale", 1);
    const struct bitmap *dots = reading->dots;
    cJSON_AddItemToObject(result, "picture", picture_json(geometry, dots->width, dots->height, dots->dots));
    return result;
}

static cJSON *not_found_json(const struct error *why)
{
    cJSON *result = cJSON_CreateObject();
    cJSON_AddNullToObject(result, "verdict");
    json_add_text(result, "reason", why->message);
    cJSON_AddArrayToObject(result, "findings");
    return result;
}

static void *read_task(void *argument)
{
    const struct photo_task *task = argument;
    setpriority(PRIO_PROCESS, 0, LOWEST_PRIORITY); /* on Linux, of this thread alone; it cannot be raised again */
    const struct geometry *geometry = &task->module.geometry;
    const struct point *corners = task->has_corners ? task->corners : NULL;
    const struct bitmap *expected = task->expected.frames ? task->expected.frames[0].dots : NULL;
    struct photo_reduction reduction = inspect_reduction(corners, geometry);
    struct photo *photo = photo_parse(task->file->data, task->file->size, &reduction, task->error);
    if (!photo) {
        error_prefix(task->error, "the photograph");
        return NULL;
    }
    struct photo_reading reading;
    struct error why;
    bool found = inspect_read(&reading, photo, reduction.factor, geometry, corners, expected, &why);
    cJSON *result = found ? found_json(&reading, geometry, expected) : not_found_json(&why);
    cJSON_AddBoolToObject(result, "found", found);
    cJSON_AddItemToObject(result, "translations", phrase_translations(result));
    cJSON_AddItemToObject(result, "preview", corners ? cJSON_CreateNull() : preview_json(photo));
    photo_reading_free(&reading);
    free(photo);
    return result;
}

static cJSON *read_in_turn(struct api *api, struct photo_task *task)
{
    pthread_t thread;
    void *result = NULL;
    pthread_mutex_lock(&api->reading);
    int cause = pthread_create(&thread, NULL, read_task, task);
    if (cause)
        error_format(task->error, ERROR_STATION, "cannot start a thread: %s", strerror(cause));
    else
        pthread_join(thread, &result);
    pthread_mutex_unlock(&api->reading);
    return result;
}

cJSON *api_read_photo(const struct request *request, const char *module, struct error *error)
{
    const char *expect = request_query(request, "expect");
    const char *corners = request_query(request, "corners");
    struct photo_task task = { .file = &request->upload, .has_corners = corners != NULL, .error = error };
    bool ok = (module || error_set(error, ERROR_INPUT, "the parameter \"module\" is missing")) &&
              library_module(station_config(request->api->station)->library, module, &task.module, error) &&
              (!corners || inspect_parse_corners("corners", corners, task.corners, error)) &&
              (!expect || (library_pattern(expect, &task.module.geometry, &task.expected, error) &&
                           inspect_check_expected("expect", expect, &task.expected, error)));
    cJSON *result = ok ? read_in_turn(request->api, &task) : NULL;
    pattern_free(&task.expected);
    return result;
}

void api_inspect(struct request *request)
{
    struct error error;
    cJSON *result = api_read_photo(request, request_query(request, "module"), &error);
    if (result)
        reply_json(request, MHD_HTTP_OK, result);
    else
        reply_error(request, &error);
}
