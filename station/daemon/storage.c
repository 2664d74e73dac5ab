/* What the station keeps beside its runs, and whether the store can take another. Testing stops while it cannot. */
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/daemon/state.h"

enum { MEGABYTE = 1 << 20, PROBE_INTERVAL_MS = 1000, PROBE_BYTES = 64 << 10, KEY_SIZE = 192 };

struct key {
    char text[KEY_SIZE];
};

/* Several stations may share a store. */
static struct key key_of(const struct station *station, const char *what, const char *socket)
{
    struct key key;
    TEXT_SET(key.text, "%s/%s/%s", what, station->config.fixture->name, socket);
    return key;
}

static bool save(const struct station *station, struct key key, const char *value, struct error *error)
{
    struct store *store = store_open(station->config.db_path, STORE_CREATE, error);
    bool ok = store && store_set_setting(store, key.text, value, error);
    store_close(store);
    if (!ok)
        error->kind = ERROR_STATION;
    return ok;
}

static bool has_room(const struct station *station, struct error *error)
{
    uint64_t free_bytes = 0;
    if (!store_free_bytes(station->config.db_path, &free_bytes, error))
        return false;
    if (free_bytes < (uint64_t)STORE_MARGIN_MB * MEGABYTE)
        return error_set(error, ERROR_STATION, "the disk is full: less than %d MB is free for %s", STORE_MARGIN_MB,
                         station->config.db_path);
    return true;
}

void storage_failed(struct station *station, struct error *error)
{
    error->kind = ERROR_STATION;
    error_prefix(error, "testing has stopped until results can be stored again");
    if (state_set_reason(station, station->stopped, error->message))
        station_log(station, LOG_LEVEL_ERROR, "%s", error->message);
}

static bool is_going(struct station *station, struct error *error)
{
    state_lock(station);
    bool going = !station->stopped[0] || error_set(error, ERROR_STATION, "%s", station->stopped);
    state_unlock(station);
    return going;
}

bool storage_check(struct station *station, struct error *error)
{
    if (!is_going(station, error))
        return false;
    if (has_room(station, error))
        return true;
    storage_failed(station, error);
    return false;
}

/* As large as a run: a few bytes would fit where the next result does not. */
static bool probe(const struct station *station, struct error *error)
{
    char *filler = alloc_zeroed(PROBE_BYTES + 1, 1);
    memset(filler, '.', PROBE_BYTES);
    struct key key = key_of(station, "probe", "");
    bool ok = has_room(station, error) && save(station, key, filler, error) && save(station, key, "", error);
    free(filler);
    return ok;
}

/* The file that is there now may not have them. */
static void withdraw_verdicts(struct station *station, const struct error *error)
{
    for (struct worker *worker = station->workers; worker < station->workers + station->worker_count; worker++) {
        state_lock(station);
        bool judged = worker->last && value_string(worker->last, "id") &&
                      strcmp(value_string(worker->last, "verdict"), verdict_name(VERDICT_ERROR)) != 0;
        char *serial = judged ? alloc_text(value_string(worker->last, "serial")) : NULL;
        state_unlock(station);
        if (judged)
            outcome_of_refusal(worker, serial, error);
        free(serial);
    }
}

static void look_after(struct station *station)
{
    struct error error;
    if (!store_check(station->store, &error)) {
        storage_failed(station, &error);
        withdraw_verdicts(station, &error);
    } else if (is_going(station, &error)) {
        storage_check(station, &error);
    } else if (probe(station, &error) && state_set_reason(station, station->stopped, "")) {
        station_log(station, LOG_LEVEL_INFO, "results can be stored again, and testing goes on");
    }
}

void *storage_main(void *argument)
{
    struct station *station = argument;
    if (!clock_wait_end(station))
        return NULL;
    do
        look_after(station);
    while (state_rest(station, PROBE_INTERVAL_MS));
    return NULL;
}

bool storage_select(struct worker *worker, cJSON *selection, struct error *error)
{
    struct station *station = worker->station;
    char *text = cJSON_PrintUnformatted(selection);
    pthread_mutex_lock(&station->settings);
    bool ok = save(station, key_of(station, "selection", worker->socket->name), text, error);
    if (ok) {
        state_lock(station);
        state_replace(&worker->selection, selection);
        state_publish(station);
    } else {
        cJSON_Delete(selection);
    }
    pthread_mutex_unlock(&station->settings);
    free(text);
    return ok;
}

bool station_new_shift(struct station *station, struct error *error)
{
    struct shift shift = { 0 };
    pthread_mutex_lock(&station->settings);
    iso_time_now(shift.since);
    bool ok = save(station, key_of(station, "shift", ""), shift.since, error);
    if (ok) {
        state_lock(station);
        station->shift = shift;
        state_publish(station);
    }
    pthread_mutex_unlock(&station->settings);
    return ok;
}

static bool restore_selection(struct worker *worker, struct error *error)
{
    char *text = NULL;
    if (!store_setting(worker->store, key_of(worker->station, "selection", worker->socket->name).text, &text, error))
        return false;
    worker->selection = text ? cJSON_Parse(text) : NULL;
    if (!worker->selection)
        worker->selection = task_selection(&(struct task_request){ 0 });
    free(text);
    return true;
}

static bool restore_shift(struct station *station, struct store *store, struct error *error)
{
    char *since = NULL;
    if (!store_setting(store, key_of(station, "shift", "").text, &since, error))
        return false;
    if (!since)
        return station_new_shift(station, error);
    struct verdict_counts counts = { 0 };
    bool ok = store_count_verdicts(store, station->config.fixture->name, since, &counts, error);
    station->shift =
        (struct shift){ .passed = counts.passed, .failed = counts.failed, .no_verdict = counts.no_verdict };
    TEXT_SET(station->shift.since, "%s", since);
    free(since);
    return ok;
}

bool storage_restore(struct station *station, struct error *error)
{
    for (size_t i = 0; i < station->worker_count; i++)
        if (!restore_selection(&station->workers[i], error))
            return false;
    return restore_shift(station, station->workers[0].store, error);
}
