/* The routes that read stored runs, explain their findings and keep their repair notes. */
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/number.h"
#include "station/base/suggest.h"
#include "station/daemon/api/api.h"
#include "station/record/advice.h"
#include "station/record/headline.h"
#include "station/record/json.h"
#include "station/record/read.h"
#include "station/record/translation.h"
#include "station/record/value.h"

enum { DEFAULT_RUNS = 100, MAX_RUNS = 1000 };

static bool read_limit(const struct request *request, int *limit, struct error *error)
{
    const char *text = request_query(request, "limit");
    double number = DEFAULT_RUNS;
    if (text && !(number_parse(text, &number) && number >= 1 && number <= MAX_RUNS && number == (int)number))
        return error_set(error, ERROR_INPUT, "limit must be a whole number from 1 to %d, not \"%s\"", MAX_RUNS, text);
    *limit = (int)number;
    return true;
}

void api_runs(struct request *request)
{
    struct error error;
    int limit = 0;
    bool ok = read_limit(request, &limit, &error);
    const struct run_filter filter = {
        .serial = request_query(request, "serial"),
        .verdict = request_query(request, "verdict"),
        .lot = request_query(request, "lot"),
        .fault = request_query(request, "fault"),
        .module = request_query(request, "module"),
        .socket = request_query(request, "socket"),
        .station = request_query(request, "station"),
        .from = request_query(request, "from"),
        .to = request_query(request, "to"),
        .before = request_query(request, "before"),
        .limit = limit + 1, /* one more shows whether there is another page */
    };
    cJSON *runs = ok ? store_list(request->store, &filter, &error) : NULL;
    if (!runs) {
        reply_error(request, &error);
        return;
    }
    const cJSON *last = cJSON_GetArraySize(runs) > limit ? cJSON_GetArrayItem(runs, limit - 1) : NULL;
    cJSON_DeleteItemFromArray(runs, limit);
    cJSON *page = cJSON_CreateObject();
    cJSON_AddItemToObject(page, "runs", runs);
    json_add_text(page, "next", cJSON_GetStringValue(cJSON_GetObjectItem(last, "id")));
    reply_json(request, MHD_HTTP_OK, page);
}

/* The text of the run that the path names; NULL once the request has been refused. free() it. */
static char *find_record(struct request *request)
{
    struct error error;
    char *text = store_record(request->store, request->name, &error);
    if (!text)
        reply_missing(request, &error);
    return text;
}

void api_record(struct request *request)
{
    char *text = find_record(request);
    if (text)
        reply_bytes(request, "application/json", text, strlen(text));
    free(text);
}

static void reply_photo(struct request *request, enum look look)
{
    struct error error;
    struct buffer jpeg = { 0 };
    if (store_photo(request->store, request->name, look, &jpeg, &error))
        reply_bytes(request, "image/jpeg", jpeg.data, jpeg.size);
    else
        reply_missing(request, &error);
    buffer_free(&jpeg);
}

void api_photo(struct request *request)
{
    reply_photo(request, LOOK_LAST);
}

void api_first_photo(struct request *request)
{
    reply_photo(request, LOOK_FIRST);
}

static void add_causes(cJSON *list, const struct finding *finding, enum language language)
{
    for (size_t i = 0; i < finding->cause_count; i++) {
        const struct service_entry *service = service_find(finding->causes[i]);
        if (!service)
            continue;
        cJSON *cause = json_append_object(list);
        json_add_text(cause, "id", service->id);
        json_add_text(cause, "name", service->name[language]);
        json_add_text(cause, "repair", service->repair[language]);
        cJSON_AddBoolToObject(cause, "repairable", service->repairable);
    }
}

static void add_alternatives(cJSON *list, const struct finding *finding, enum language language)
{
    for (size_t i = 0; i < finding->alternative_count; i++) {
        struct finding other = { .code = finding->alternatives[i].code, .where = finding->alternatives[i].where };
        finding_word_summary(&other, language, other.summary, sizeof other.summary);
        cJSON_AddItemToArray(list, cJSON_CreateString(other.summary));
    }
}

/* English is the record's own wording, which may say more than the standard one. */
static bool add_advice(cJSON *list, const cJSON *stored, const cJSON *translations, enum language language,
                       struct error *error)
{
    struct finding finding;
    if (!finding_from_json(stored, &finding, error))
        return false;
    if (language != LANGUAGE_ENGLISH) {
        finding_word_summary(&finding, language, finding.summary, sizeof finding.summary);
        finding_word_action(&finding, language, finding.action, sizeof finding.action);
    }
    cJSON *advice = json_append_object(list);
    json_add_text(advice, "title", fault_info(finding.code)->title[language]);
    json_add_text(advice, "summary", finding.summary);
    json_add_text(advice, "action", finding.action);
    json_add_text(advice, "evidence", translation_in(translations, value_text(stored, "evidence")));
    add_causes(cJSON_AddArrayToObject(advice, "causes"), &finding, language);
    add_alternatives(cJSON_AddArrayToObject(advice, "alternatives"), &finding, language);
    finding_free(&finding);
    return true;
}

static bool add_summaries(cJSON *list, const cJSON *stored, enum language language, struct error *error)
{
    const cJSON *each;
    cJSON_ArrayForEach(each, stored) {
        struct finding finding;
        if (!finding_from_json(each, &finding, error))
            return false;
        if (language != LANGUAGE_ENGLISH)
            finding_word_summary(&finding, language, finding.summary, sizeof finding.summary);
        cJSON_AddItemToArray(list, cJSON_CreateString(finding.summary));
        finding_free(&finding);
    }
    return true;
}

bool api_language(const struct request *request, enum language *language, struct error *error)
{
    const char *word = request_query(request, "lang");
    size_t index = LANGUAGE_ENGLISH;
    bool ok = !word || suggest_choose("language", word, language_keys(), language_count(), &index, error);
    *language = (enum language)index;
    return ok;
}

void api_advice(struct request *request)
{
    char *text = find_record(request);
    if (!text)
        return;
    struct error error;
    enum language language = LANGUAGE_ENGLISH;
    bool ok = api_language(request, &language, &error);
    cJSON *record = cJSON_Parse(text), *advice = cJSON_CreateObject();
    cJSON *list = cJSON_AddArrayToObject(advice, "findings"), *translations = record_translations(record, language);
    cJSON_AddItemToObject(advice, "translations", translations);
    char headline[HEADLINE_SIZE];
    headline_word(record, translations, language, headline, sizeof headline);
    json_add_text(advice, "headline", headline);
    const cJSON *stored, *marks = value_at(value_at(value_at(record, "glass"), "first_look"), "marks");
    cJSON_ArrayForEach(stored, cJSON_GetObjectItem(record, "findings")) {
        ok = ok && add_advice(list, stored, translations, language, &error);
    }
    if (ok &&
        add_summaries(cJSON_AddArrayToObject(advice, "observations"), value_at(record, "observations"), language,
                      &error) &&
        add_summaries(cJSON_AddArrayToObject(advice, "first_look"), marks, language, &error)) {
        reply_json(request, MHD_HTTP_OK, advice);
    } else {
        reply_error(request, &error);
        cJSON_Delete(advice);
    }
    cJSON_Delete(record);
    free(text);
}

void api_notes(struct request *request)
{
    struct error error;
    cJSON *notes = store_notes(request->store, request->name, &error);
    if (notes)
        reply_member(request, MHD_HTTP_OK, "notes", notes);
    else
        reply_missing(request, &error);
}

void api_add_note(struct request *request)
{
    char *record = find_record(request); /* so that an unknown run is told from a bad note */
    if (!record)
        return;
    free(record);
    struct error error;
    cJSON *note = store_add_note(request->store, request->name, request_text(request, "by"),
                                 request_text(request, "text"), &error);
    if (note)
        reply_json(request, MHD_HTTP_CREATED, note);
    else
        reply_error(request, &error);
}

void api_faults(struct request *request)
{
    cJSON *codes = cJSON_CreateArray();
    for (enum fault_code code = FAULT_NO_RESPONSE; code < FAULT_COUNT; code++) {
        cJSON *entry = json_append_object(codes);
        json_add_text(entry, "code", fault_names[code]);
        cJSON *title = cJSON_AddObjectToObject(entry, "title");
        for (size_t language = 0; language < language_count(); language++)
            json_add_text(title, language_keys()[language], fault_info(code)->title[language]);
    }
    reply_member(request, MHD_HTTP_OK, "codes", codes);
}
