/* The routes of the repair desk. */
#include <stdlib.h>

#include "station/daemon/api/api.h"
#include "station/daemon/library.h"
#include "station/record/json.h"
#include "station/record/value.h"
#include "station/runner/repair/repairs.h"

void api_repairs(struct request *request)
{
    struct error error;
    char *shop = NULL;
    cJSON *repairs = repair_shop(request->store, &shop, &error) ? repair_list(request->store, &error) : NULL;
    if (repairs) {
        cJSON *answer = cJSON_CreateObject();
        json_add_text(answer, "shop", shop);
        cJSON_AddItemToObject(answer, "repairs", repairs);
        reply_json(request, MHD_HTTP_OK, answer);
    } else {
        reply_error(request, &error);
    }
    free(shop);
}

void api_name_shop(struct request *request)
{
    struct error error;
    if (repair_set_shop(request->store, request_text(request, "name"), &error))
        reply_member(request, MHD_HTTP_OK, "shop", cJSON_CreateString(request_text(request, "name")));
    else
        reply_error(request, &error);
}

cJSON *api_find_repair(struct request *request)
{
    struct error error;
    cJSON *repair = repair_find(request->store, request->name, &error);
    if (!repair)
        reply_missing(request, &error);
    return repair;
}

/* So that an unknown job is told from a bad request. */
static bool check_known(struct request *request)
{
    cJSON *repair = api_find_repair(request);
    bool known = repair != NULL;
    cJSON_Delete(repair);
    return known;
}

static void reply_changed(struct request *request, cJSON *repair, const struct error *error)
{
    if (repair)
        reply_json(request, MHD_HTTP_CREATED, repair);
    else
        reply_error(request, error);
}

void api_repair(struct request *request)
{
    cJSON *repair = api_find_repair(request);
    if (repair)
        reply_json(request, MHD_HTTP_OK, repair);
}

void api_open_repair(struct request *request)
{
    struct error error;
    struct module module;
    const char *wanted = request_text(request, "module");
    bool ok = !wanted || library_module(station_config(request->api->station)->library, wanted, &module, &error);
    const struct repair_opening opening = {
        .return_number = request_text(request, "return_number"),
        .serial = request_text(request, "serial"),
        .module = wanted ? module.name : NULL,
        .customer = request_text(request, "customer"),
        .complaint = request_text(request, "complaint"),
        .by = request_text(request, "by"),
        .run_id = request_text(request, "run_id"),
    };
    reply_changed(request, ok ? repair_open(request->store, &opening, &error) : NULL, &error);
}

void api_add_work(struct request *request)
{
    struct error error;
    if (check_known(request))
        reply_changed(request,
                      repair_add_work(request->store, request->name, request_text(request, "by"),
                                      request_text(request, "text"), request_text(request, "replacement"), &error),
                      &error);
}

void api_close_repair(struct request *request)
{
    struct error error;
    if (check_known(request))
        reply_changed(request,
                      repair_close(request->store, request->name, request_text(request, "by"),
                                   request_text(request, "outcome"), request_text(request, "text"), &error),
                      &error);
}

/* It decodes under the reader's lock, which bounds the memory that photographs take. */
static cJSON *keep_photo(const struct request *request, const cJSON *reading, struct error *error)
{
    const char *by = request->caller.signed_in ? request->caller.user.name : NULL;
    pthread_mutex_lock(&request->api->reading);
    struct photo *photo = photo_parse(request->upload.data, request->upload.size, NULL, error);
    cJSON *repair = photo ? repair_add_photo(request->store, request->name, by, photo, reading, error) : NULL;
    free(photo);
    pthread_mutex_unlock(&request->api->reading);
    return repair;
}

void api_add_repair_photo(struct request *request)
{
    struct error error;
    cJSON *repair = api_find_repair(request);
    if (!repair)
        return;
    cJSON *reading = api_read_photo(request, value_text(repair, "module"), &error);
    reply_changed(request, reading ? keep_photo(request, reading, &error) : NULL, &error);
    cJSON_Delete(reading);
    cJSON_Delete(repair);
}

void api_repair_photo(struct request *request)
{
    struct error error;
    struct buffer jpeg = { 0 };
    cJSON *repair = api_find_repair(request);
    if (!repair)
        return;
    if (store_repair_photo(request->store, value_text(value_at(repair, "photo"), "id"), &jpeg, &error) &&
        (jpeg.size || error_set(&error, ERROR_INPUT, "the repair has no photograph from the customer")))
        reply_bytes(request, "image/jpeg", jpeg.data, jpeg.size);
    else
        reply_missing(request, &error);
    buffer_free(&jpeg);
    cJSON_Delete(repair);
}
