/* The routes that look at the running station or give it work. */
#include "station/base/alloc.h"
#include "station/base/suggest.h"
#include "station/daemon/api/api.h"
#include "station/daemon/http/guard.h"
#include "station/daemon/phrase.h"
#include "station/record/json.h"

static void reply_done(struct request *request, bool ok, unsigned status, const struct error *error)
{
    if (ok)
        reply_json(request, status, cJSON_CreateObject());
    else
        reply_error(request, error);
}

void api_status(struct request *request)
{
    reply_json(request, MHD_HTTP_OK, station_status(request->api->station));
}

void api_catalog(struct request *request)
{
    cJSON *catalog = station_catalog(request->api->station);
    cJSON_AddItemToObject(catalog, "translations", phrase_descriptions(catalog));
    cJSON_AddNumberToObject(catalog, "max_photo_bytes", API_PHOTO_BYTES);
    reply_json(request, MHD_HTTP_OK, catalog);
}

void api_metrics(struct request *request)
{
    struct buffer text = { 0 };
    station_metrics(request->api->station, &text);
    reply_bytes(request, "text/plain; version=0.0.4; charset=utf-8", text.data, text.size);
    buffer_free(&text);
}

void api_shift(struct request *request)
{
    struct error error;
    reply_done(request, station_new_shift(request->api->station, &error), MHD_HTTP_OK, &error);
}

/* free() its faults. The route has already refused any member that the task does not take. */
static struct task_request read_task(const struct request *request, enum task_kind kind, const char *socket)
{
    const cJSON *list = request_member(request, "faults"), *each;
    const char **faults =
        list ? (const char **)alloc_zeroed((size_t)cJSON_GetArraySize(list) + 1, sizeof *faults) : NULL;
    size_t count = 0;
    cJSON_ArrayForEach(each, list) {
        faults[count++] = each->valuestring;
    }
    return (struct task_request){
        .kind = kind,
        .socket = socket,
        .module = request_text(request, "module"),
        .plan = request_text(request, "plan"),
        .interface = request_text(request, "interface"),
        .serial = request_text(request, "serial"),
        .lot = request_text(request, "lot"),
        .operator_name = request_text(request, "operator"),
        .faults = faults,
        .fault_count = count,
        .pattern = request_text(request, "pattern"),
        .seconds = request_quantity(request, "seconds"),
        .ask_if_seated = cJSON_IsTrue(request_member(request, "ask_if_seated")),
        .golden = cJSON_IsTrue(request_member(request, "golden")),
    };
}

static void attend(const struct request *request, const char *socket)
{
    if (request->caller.signed_in)
        station_attend(request->api->station, socket, http_guard_key(request));
}

static void submit_task(struct request *request, struct task_request task)
{
    struct error error;
    char id[TASK_ID_SIZE];
    bool ok = station_submit(request->api->station, &task, id, &error);
    if (ok && task.kind == TASK_RUN && !task.learning)
        attend(request, task.socket);
    if (ok)
        reply_member(request, MHD_HTTP_ACCEPTED, "id", cJSON_CreateString(id));
    else
        reply_error(request, &error);
    free((void *)task.faults);
}

static void submit(struct request *request, enum task_kind kind, const char *socket)
{
    submit_task(request, read_task(request, kind, socket));
}

void api_learn(struct request *request)
{
    struct task_request task = read_task(request, TASK_RUN, request->name);
    task.learning = true;
    submit_task(request, task);
}

void api_start_run(struct request *request)
{
    submit(request, TASK_RUN, request_text(request, "socket"));
}

/* A scan that starts nothing has been dealt with all the same: the socket shows it. */
void api_scan(struct request *request)
{
    struct task_request task = read_task(request, TASK_RUN, request->name);
    struct error error, ignored;
    char id[TASK_ID_SIZE];
    bool started = false;
    task.serial = request_text(request, "text");
    task.ask_if_seated = true;
    if (cJSON_IsTrue(request_member(request, "unended"))) {
        error_format(&error, ERROR_INPUT, "the scan has no end; set the scanner's suffix to Enter or Tab");
        station_refuse_scan(request->api->station, task.socket, &error, &ignored);
    } else {
        started = station_scan(request->api->station, &task, id, &error);
    }
    if (started)
        attend(request, task.socket);
    cJSON *reply = cJSON_CreateObject();
    json_add_text(reply, "id", started ? id : NULL);
    json_add_text(reply, "refused", started ? NULL : error.message);
    reply_json(request, MHD_HTTP_OK, reply);
}

void api_identify(struct request *request)
{
    submit(request, TASK_IDENTIFY, request->name);
}

void api_selftest(struct request *request)
{
    submit(request, TASK_SELFTEST, request->name);
}

void api_show(struct request *request)
{
    submit(request, TASK_SHOW, request->name);
}

void api_aim(struct request *request)
{
    submit(request, TASK_AIM, request->name);
}

void api_select(struct request *request)
{
    struct error error;
    struct task_request task = read_task(request, TASK_RUN, request->name);
    if (request->caller.signed_in)
        task.operator_name = NULL; /* a selection outlasts the session */
    bool ok = station_select(request->api->station, &task, &error);
    if (ok)
        attend(request, task.socket);
    reply_done(request, ok, MHD_HTTP_OK, &error);
    free((void *)task.faults);
}

void api_abort(struct request *request)
{
    struct error error;
    reply_done(request, station_abort(request->api->station, request->name, &error), MHD_HTTP_ACCEPTED, &error);
}

static bool read_answer(const struct request *request, struct answer *answer, struct error *error)
{
    static const char *const words[] = { "given", "move", "cancel", "draft" };
    static const enum reply replies[] = { REPLY_GIVEN, REPLY_MOVE, REPLY_CANCEL, REPLY_DRAFT };
    const char *word = request_text(request, "reply");
    size_t index = 0;
    if (word && !suggest_choose("reply", word, words, COUNT_OF(words), &index, error))
        return false;
    *answer = (struct answer){ replies[index], (int)request_quantity(request, "value") };
    return answer->reply == REPLY_CANCEL || request_member(request, "value") ||
           error_set(error, ERROR_INPUT, "\"value\" is missing");
}

void api_reply(struct request *request)
{
    struct error error;
    struct answer answer;
    unsigned question = (unsigned)(int)request_quantity(request, "question_id");
    bool ok = read_answer(request, &answer, &error) &&
              station_answer(request->api->station, request->name, question, answer, &error);
    reply_done(request, ok, MHD_HTTP_OK, &error);
}

void api_frame(struct request *request)
{
    struct error error;
    struct buffer jpeg = { 0 };
    if (station_frame(request->api->station, request->name, &jpeg, &error))
        reply_bytes(request, "image/jpeg", jpeg.data, jpeg.size);
    else
        reply_error(request, &error);
    buffer_free(&jpeg);
}

void api_dismiss_alert(struct request *request)
{
    struct error error;
    reply_done(request, station_dismiss_alert(request->api->station, request->name, &error), MHD_HTTP_OK, &error);
}
