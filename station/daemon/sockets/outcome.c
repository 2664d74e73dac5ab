/* Ends a task. A verdict is in the store before the status, the lamps or the log know of it. */
#include <stdlib.h>
#include <string.h>

#include "station/base/identity.h"
#include "station/daemon/phrase.h"
#include "station/daemon/state.h"
#include "station/record/headline.h"
#include "station/record/json.h"
#include "station/record/read.h"

/* 0 without a serial. Not knowing it is no reason to hold a verdict back. */
static int attempt_of(struct worker *worker, const char *serial)
{
    struct error ignored;
    int count = 0;
    return serial && store_count_serial(worker->store, serial, &count, &ignored) ? count : 0;
}

/* The newest defect seen by eye on the run's unit that was not voided, or NULL. */
static cJSON *find_defect(struct worker *worker, const char *run_id)
{
    struct error ignored;
    cJSON *defects = store_seen_defects(worker->store, run_id, &ignored), *defect = defects ? defects->child : NULL;
    while (defect && value_true(defect, "voided"))
        defect = defect->next;
    defect = cJSON_Duplicate(defect, true);
    cJSON_Delete(defects);
    return defect;
}

/* In a lot no retest takes a defect back. Outside one, the unit may have been repaired, and nothing can be voided. */
static bool overrules(const cJSON *defect, const char *run_id, const char *lot)
{
    return defect && (lot || value_is(defect, "adds_to", run_id));
}

struct last {
    const char *id, *serial, *module, *plan, *lot, *verdict, *reason, *adds_to, *seen_defect;
    const struct finding *finding; /* of the headline */
    size_t finding_count;
    double duration_ms;
    char finished[ISO_TIME_SIZE];
    int attempt;
    bool clock_doubtful;
};

static cJSON *last_json(const struct last *last)
{
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "id", last->id);
    json_add_text(json, "serial", last->serial);
    json_add_text(json, "module", last->module);
    json_add_text(json, "plan", last->plan);
    json_add_text(json, "lot", last->lot);
    json_add_text(json, "verdict", last->verdict);
    cJSON_AddItemToObject(
        json, "reason",
        phrase_reason(last->verdict, last->reason ? last->reason : "", last->finding, last->finding_count));
    cJSON_AddNumberToObject(json, "duration_ms", last->duration_ms);
    json_add_text(json, "finished", last->finished);
    cJSON_AddNumberToObject(json, "attempt", last->attempt ? last->attempt : 1);
    if (last->clock_doubtful)
        cJSON_AddTrueToObject(json, "clock_doubtful");
    if (last->adds_to)
        json_add_text(json, "adds_to", last->adds_to);
    if (last->seen_defect)
        json_add_text(json, "seen_defect", last->seen_defect);
    return json;
}

static cJSON *finished_json(const struct record *record, int attempt, const char *seen_defect)
{
    struct last last = {
        .id = record->id,
        .serial = record->serial,
        .module = record->module,
        .plan = record->plan,
        .lot = record->lot,
        .verdict = verdict_name(record->verdict),
        .reason = record->reason,
        .adds_to = task_given(record->adds_to),
        .seen_defect = seen_defect,
        .finding = headline_finding(record),
        .finding_count = record->finding_count,
        .duration_ms = record->duration_ms,
        .attempt = attempt,
        .clock_doubtful = record->clock_doubtful,
    };
    iso_time_now(last.finished);
    return last_json(&last);
}

static cJSON *stored_json(struct worker *worker, const char *id, const char *seen_defect, struct error *error)
{
    char *text = store_record(worker->store, id, error);
    if (!text)
        return NULL;
    cJSON *run = cJSON_Parse(text);
    const cJSON *findings = value_at(run, "findings"), *first = headline_stored_finding(findings),
                *duration = value_at(run, "duration_ms");
    struct finding finding;
    struct error unknown;
    struct last last = {
        .id = id,
        .serial = value_string(run, "serial"),
        .module = value_string(run, "module"),
        .plan = value_string(run, "plan"),
        .lot = value_string(run, "lot"),
        .verdict = value_text(run, "verdict"),
        .reason = value_string(run, "reason"),
        .adds_to = value_string(run, "adds_to"),
        .seen_defect = seen_defect,
        .finding = first && finding_from_json(first, &finding, &unknown) ? &finding : NULL,
        .finding_count = (size_t)cJSON_GetArraySize(findings),
        .duration_ms = cJSON_IsNumber(duration) ? duration->valuedouble : 0,
        .attempt = attempt_of(worker, value_string(run, "serial")),
        .clock_doubtful = value_true(run, "clock_doubtful"),
    };
    iso_time(iso_time_parse(value_text(run, "started")) + (int64_t)last.duration_ms, last.finished);
    cJSON *json = last_json(&last);
    if (last.finding)
        finding_free(&finding);
    cJSON_Delete(run);
    free(text);
    return json;
}

/* What the socket is to show for a run that has just ended, and the verdict for its lamps. */
static cJSON *shown_json(struct worker *worker, const struct record *record, enum verdict *verdict)
{
    struct error ignored;
    cJSON *defect = record->verdict == VERDICT_PASS ? find_defect(worker, record->id) : NULL;
    bool overruled = overrules(defect, record->id, record->lot);
    cJSON *json = overruled ? stored_json(worker, value_text(defect, "id"), NULL, &ignored) : NULL;
    if (!json)
        json = finished_json(record, attempt_of(worker, record->serial), value_string(defect, "id"));
    *verdict = overruled ? VERDICT_FAIL : record->verdict;
    cJSON_Delete(defect);
    return json;
}

void alert_clear(struct worker *worker)
{
    worker->streak.count = 0;
    state_replace(&worker->alert, NULL);
}

/* Says whether the alert is new. */
static bool follow_streak(struct worker *worker, const struct record *record)
{
    if (record->verdict == VERDICT_PASS)
        alert_clear(worker);
    const struct finding *shared = record->verdict == VERDICT_FAIL ? streak_add(&worker->streak, record) : NULL;
    if (!shared)
        return false;
    bool raised = !worker->alert;
    state_replace(&worker->alert, cJSON_CreateObject());
    json_add_text(worker->alert, "kind", "check_fixture");
    cJSON_AddItemToObject(worker->alert, "text", phrase_alert(shared));
    return raised;
}

/* A run belongs to the shift in which it started, as it does when the store counts. A reference unit is not production.
 */
static void count_in_shift(struct shift *shift, const struct record *record)
{
    if (record->learning || strcmp(record->started, shift->since) < 0)
        return;
    if (record->verdict == VERDICT_PASS)
        shift->passed++;
    else if (record->verdict == VERDICT_FAIL)
        shift->failed++;
    else
        shift->no_verdict++;
}

static enum lamps lamps_for(enum verdict verdict)
{
    if (verdict == VERDICT_PASS)
        return LAMPS_PASS;
    return verdict == VERDICT_FAIL ? LAMPS_FAIL : LAMPS_NO_VERDICT;
}

/* Called with the mutex, and releases it. */
static void free_socket(struct worker *worker)
{
    worker->task = NULL;
    worker->claimed = false;
    state_replace(&worker->glass, NULL);
    buffer_free(&worker->frame);
    state_publish(worker->station);
}

static void keep(struct worker *worker, struct record *record)
{
    struct error error;
    if (store_finish(worker->store, record, &error))
        return;
    job_unstored(record, &error);
    storage_failed(worker->station, &error);
    /* Should this fail too, the store marks the run as aborted once it can be written again. */
    store_finish(worker->store, record, &error);
}

/* With the mutex held. */
static void show_tool(struct worker *worker, const char *kind, cJSON *result, const struct error *failure)
{
    state_replace(&worker->tool, cJSON_CreateObject());
    json_add_text(worker->tool, "id", worker->task->record->id);
    json_add_text(worker->tool, "kind", kind);
    cJSON_AddItemToObject(worker->tool, "translations", phrase_translations(result));
    cJSON_AddItemToObject(worker->tool, "result", result ? result : cJSON_CreateNull());
    json_add_text(worker->tool, "error", failure ? failure->message : NULL);
}

static cJSON *learned_json(const struct record *record)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddBoolToObject(json, "learned", record->verdict == VERDICT_PASS);
    cJSON *unlike = cJSON_AddArrayToObject(json, "unlike");
    for (size_t i = 0; i < record->observation_count; i++)
        if (record->observations[i].code == FAULT_UNLIKE_REFERENCE)
            cJSON_AddItemToArray(unlike, cJSON_CreateString(record->observations[i].where.property));
    cJSON_AddItemToObject(
        json, "reason",
        phrase_reason(verdict_name(record->verdict), record->reason, headline_finding(record), record->finding_count));
    return json;
}

static void finish_run(struct worker *worker, struct record *record, bool keeps_socket)
{
    struct station *station = worker->station;
    keep(worker, record);
    enum verdict shown = VERDICT_RUNNING;
    cJSON *json = shown_json(worker, record, &shown);
    state_lock(station);
    state_replace(&worker->last, json);
    if (record->learning)
        show_tool(worker, "reference", learned_json(record), NULL);
    /* A lamp has no serial: after a scan that came during the run, green would be taken for the scanned unit's. */
    worker->lamps = worker->refusal && shown == VERDICT_PASS ? LAMPS_NO_VERDICT : lamps_for(shown);
    count_in_shift(&station->shift, record);
    tally_add(&worker->tally, record);
    bool alerted = follow_streak(worker, record);
    if (keeps_socket) {
        worker->lamps = LAMPS_OFF;
        state_publish(station);
    } else {
        free_socket(worker);
    }
    station_log(station, record_met_error(record) ? LOG_LEVEL_ERROR : LOG_LEVEL_INFO,
                "socket %s%s: run %s, %s, serial \"%s\": %s: %s", record->socket,
                record->simulated ? " (simulated)" : "", record->id, record->module,
                record->serial ? record->serial : "", verdict_name(record->verdict), record->reason);
    if (alerted)
        station_log(station, LOG_LEVEL_WARNING,
                    "socket %s: check the fixture: %d units in a row had the same line fault", record->socket,
                    STREAK_UNITS);
}

void outcome_of_run(struct worker *worker, struct record *record)
{
    finish_run(worker, record, false);
}

void outcome_of_first_try(struct worker *worker, struct record *record)
{
    finish_run(worker, record, true);
}

void outcome_of_tool(struct worker *worker, cJSON *result, const struct error *failure)
{
    state_lock(worker->station);
    const struct task *task = worker->task;
    show_tool(worker, task_kind_names[task->kind], result, failure);
    if (task->kind == TASK_SELFTEST && task->record->verdict == VERDICT_PASS)
        alert_clear(worker);
    free_socket(worker);
}

/* Nobody reads an answer to a pedal or a scanner, and the unit before's PASS must not stand for this one. */
void outcome_of_refusal(struct worker *worker, const char *serial, const struct error *error)
{
    struct last last = { .serial = serial, .verdict = verdict_name(VERDICT_ERROR), .reason = error->message };
    iso_time_now(last.finished);
    cJSON *json = last_json(&last), *refusal = cJSON_CreateObject();
    json_add_text(refusal, "serial", serial);
    cJSON_AddItemToObject(refusal, "reason", phrase_refusal(error));
    state_lock(worker->station);
    state_replace(&worker->last, json);
    state_replace(&worker->refusal, refusal);
    worker->refusal_is_new = true;
    worker->lamps = LAMPS_NO_VERDICT;
    pthread_cond_signal(&worker->wake);
    state_publish(worker->station);
}

static bool shows_pass_of(const cJSON *last, const struct record *defect)
{
    return value_is(last, "verdict", verdict_name(VERDICT_PASS)) &&
           (value_is(last, "id", defect->adds_to) ||
            (identity_same(value_string(last, "serial"), defect->serial) && value_is(last, "module", defect->module) &&
             value_is(last, "lot", defect->lot ? defect->lot : "")));
}

void station_show_defect(struct station *station, const struct record *defect)
{
    state_lock(station);
    for (struct worker *worker = station->workers; worker < station->workers + station->worker_count; worker++) {
        if (!shows_pass_of(worker->last, defect))
            continue;
        state_replace(&worker->last, finished_json(defect, (int)value_number(worker->last, "attempt"), NULL));
        if (worker->lamps == LAMPS_PASS)
            worker->lamps = LAMPS_FAIL;
        pthread_cond_signal(&worker->wake);
    }
    state_publish(station);
}

/* A pass to which a defect was added does not come back. */
static cJSON *restored_json(struct worker *worker, const cJSON *summary, struct error *error)
{
    const char *id = value_text(summary, "id");
    cJSON *defect = value_is(summary, "verdict", verdict_name(VERDICT_PASS)) ? find_defect(worker, id) : NULL;
    cJSON *json = overrules(defect, id, value_string(summary, "lot"))
                      ? stored_json(worker, value_text(defect, "id"), NULL, error)
                      : stored_json(worker, id, value_string(defect, "id"), error);
    cJSON_Delete(defect);
    return json;
}

bool outcome_restore(struct worker *worker, struct error *error)
{
    cJSON *runs = store_list(worker->store, &(struct run_filter){ .socket = worker->socket->name, .limit = 1 }, error);
    if (!runs)
        return false;
    const cJSON *run = runs->child;
    bool ours = value_string(run, "verdict") && value_is(run, "station", worker->station->config.fixture->name);
    if (ours)
        worker->last = restored_json(worker, run, error);
    cJSON_Delete(runs);
    return !ours || worker->last;
}
