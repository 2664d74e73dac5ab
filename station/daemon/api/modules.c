/* The routes behind the form that makes a module's profile. */
#include "fixtures/profile/family.h"
#include "fixtures/profile/pinout.h"
#include "station/daemon/api/api.h"
#include "station/daemon/library.h"
#include "station/daemon/state.h"
#include "station/record/json.h"

void api_module(struct request *request)
{
    struct module module;
    struct error error;
    if (!library_module(station_config(request->api->station)->library, request->name, &module, &error)) {
        reply_missing(request, &error);
        return;
    }
    cJSON *document = cJSON_CreateObject();
    cJSON_AddItemToObject(document, "profile", module_to_json(&module));
    cJSON_AddBoolToObject(document, "own_selects", module.family->selects == SELECTS_OF_BOARD);
    cJSON *contacts = cJSON_AddArrayToObject(document, "contacts");
    for (size_t i = 0; pinout_contact(i); i++)
        cJSON_AddItemToArray(contacts, cJSON_CreateString(pinout_contact(i)));
    cJSON *pinouts = cJSON_AddArrayToObject(document, "pinouts");
    struct pinout pinout;
    for (size_t i = 0; pinout_builtin(i, &pinout); i++)
        cJSON_AddItemToArray(pinouts, pinout_to_json(&pinout));
    reply_json(request, MHD_HTTP_OK, document);
}

void api_add_module(struct request *request)
{
    struct station *station = request->api->station;
    struct profile_problem problem = { 0 };
    char path[PATH_MAX];
    if (!library_add_module(station_config(station)->library, request->body, path, &problem)) {
        reply_field_error(request, &problem.error, problem.field[0] ? problem.field : NULL);
        return;
    }
    station_log(station, LOG_LEVEL_INFO, "the profile %s was saved%s%s", path, request->caller.signed_in ? " by " : "",
                request->caller.signed_in ? request->caller.user.name : "");
    cJSON *document = cJSON_CreateObject();
    json_add_text(document, "name", request_text(request, "name"));
    json_add_text(document, "path", path);
    reply_json(request, MHD_HTTP_CREATED, document);
}
