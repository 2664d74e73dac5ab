/* Writes rows as lines, one at a time, so that the size of the store does not matter. */
#include "station/store/export.h"

#include <errno.h>
#include <glib.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/suggest.h"
#include "station/record/json.h"
#include "station/store/lot/inside.h"
#include "station/store/repairs.h"

const char *const line_type_names[LINE_TYPES] = {
    [LINE_LOT] = "lot",
    [LINE_RUN] = "run",
    [LINE_VOID] = "void",
    [LINE_DISPOSITION] = "disposition",
    [LINE_NOTE] = "note",
    [LINE_SELFTEST] = "selftest",
    [LINE_CLOSING] = "closing",
    [LINE_HEADER] = "header",
    [LINE_TRAILER] = "trailer",
    [LINE_REPAIR] = "repair",
    [LINE_REPAIR_STEP] = "repair_step",
};

const char *const line_photo_keys[LOOK_COUNT] = { [LOOK_LAST] = "photo", [LOOK_FIRST] = "first_look_photo" };

/* `keys` lists those of lot ?1, or all of them; `line` gives the members for key ?1. From the member
 * `optional` on, a null one is left out. */
static const struct {
    const char *keys, *line, *optional;
} queries[LINE_DATA_TYPES] = {
    [LINE_LOT] = { "SELECT name FROM lots WHERE ?1 IS NULL OR name = ?1 ORDER BY sequence, name",
                   "SELECT 'lot' AS type, name, module, plan, size, scheme, level, aql_major, aql_minor, supplier, "
                   "opened, width, height, cell_width, cell_height, order_number AS \"order\", part, date_code, "
                   "serial_pattern, resubmits, inspection, inspection_by, interface, plan_used, profile_used "
                   "FROM lots WHERE name = ?1",
                   "order" },
    [LINE_RUN] = { "SELECT id FROM runs WHERE verdict IS NOT NULL AND (?1 IS NULL OR lot = ?1) ORDER BY run",
                   "SELECT 'run' AS type, id, json AS record FROM records WHERE id = ?1" },
    [LINE_VOID] = { "SELECT voids.id FROM voids JOIN runs USING (run) WHERE ?1 IS NULL OR lot = ?1 ORDER BY time, run",
                    "SELECT 'void' AS type, voids.id, runs.id AS run_id, time, author, voids.reason "
                    "FROM voids JOIN runs USING (run) WHERE voids.id = ?1" },
    [LINE_DISPOSITION] = { "SELECT id FROM dispositions WHERE ?1 IS NULL OR lot = ?1 ORDER BY rowid",
                           "SELECT 'disposition' AS type, id, lot, decision, time, author, reason "
                           "FROM dispositions WHERE id = ?1" },
    [LINE_NOTE] = { "SELECT note FROM notes JOIN runs USING (run) "
                    "WHERE verdict IS NOT NULL AND (?1 IS NULL OR lot = ?1) ORDER BY note",
                    "SELECT 'note' AS type, id AS run_id, time, author, text FROM notes JOIN runs USING (run) "
                    "WHERE note = ?1" },
    [LINE_SELFTEST] = { "SELECT id FROM selftests WHERE ?1 IS NULL OR (station, socket) IN "
                        "(SELECT station, socket FROM runs WHERE lot = ?1) ORDER BY selftest",
                        "SELECT 'selftest' AS type, id, time, station, socket, simulated, golden, verdict, result "
                        "FROM selftests WHERE id = ?1" },
    [LINE_CLOSING] = { "SELECT id FROM closings WHERE ?1 IS NULL OR lot = ?1 ORDER BY rowid",
                       "SELECT 'closing' AS type, id, text ->> '$.lot.name' AS lot, state, decision, time, author, "
                       "reason, digest, text "
                       "FROM closings WHERE id = ?1" },
    [LINE_REPAIR] = { "SELECT id FROM repairs WHERE ?1 IS NULL ORDER BY rowid",
                      "SELECT 'repair' AS type, id, return_number, serial, module, customer, complaint, time, author, "
                      "run_id FROM repairs WHERE id = ?1" },
    [LINE_REPAIR_STEP] = { "SELECT id FROM repair_steps WHERE ?1 IS NULL ORDER BY rowid",
                           "SELECT 'repair_step' AS type, id, repair_id, kind, time, author, text, replacement, "
                           "outcome, run_id, reading, sha256 FROM repair_steps WHERE id = ?1" },
};

struct export_job {
    struct store *store;
    char *lot;
    const char *name;
    FILE *file;
    struct line_counts *counts;
    GHashTable *places; /* as lots_find_places() fills it, for the lots that have been written */
};

cJSON *line_counts_json(const struct line_counts *counts)
{
    cJSON *object = cJSON_CreateObject();
    for (size_t type = 0; type < LINE_DATA_TYPES; type++)
        if (type <= LINE_NOTE || counts->of[type])
            cJSON_AddNumberToObject(object, line_type_names[type], (double)counts->of[type]);
    return object;
}

cJSON *export_line(struct store *store, const char *type, const char *key, struct error *error)
{
    size_t index = 0;
    if (!suggest_choose("type", type, line_type_names, LINE_DATA_TYPES, &index, error))
        return NULL;
    cJSON *rows = sql_rows(store, queries[index].line, SQL_VALUES(key), error);
    cJSON *line = cJSON_DetachItemFromArray(rows, 0);
    if (rows && !line)
        error_format(error, ERROR_STATION, "store %s: %s %s is missing; restore it from a backup", store->path, type,
                     key);
    cJSON_Delete(rows);
    sql_make_bool(line, "simulated");
    for (cJSON *member = cJSON_GetObjectItem(line, queries[index].optional), *next; member; member = next) {
        next = member->next;
        if (cJSON_IsNull(member))
            cJSON_Delete(cJSON_DetachItemViaPointer(line, member));
    }
    return line;
}

static bool cannot_write(const struct export_job *job, struct error *error)
{
    return error_set(error, ERROR_STATION, "cannot write %s: %s", job->name, strerror(errno));
}

/* Deletes the line. */
static bool write_line(const struct export_job *job, cJSON *line, struct error *error)
{
    struct buffer text = { 0 };
    json_add_line(&text, line);
    bool ok = fwrite(text.data, 1, text.size, job->file) == text.size || cannot_write(job, error);
    buffer_free(&text);
    return ok;
}

static bool add_photos(struct store *store, enum line_type type, const char *id, cJSON *line, struct error *error)
{
    bool ok = true;
    for (enum look look = LOOK_LAST; ok && look < LOOK_COUNT; look++) {
        struct buffer jpeg = { 0 };
        if (type == LINE_RUN)
            ok = runs_load_photo(store, id, look, &jpeg, error);
        else if (look == LOOK_LAST)
            ok = store_repair_photo(store, id, &jpeg, error);
        gchar *encoded = jpeg.size ? g_base64_encode((const guchar *)jpeg.data, jpeg.size) : NULL;
        if (encoded || look == LOOK_LAST)
            json_add_text(line, line_photo_keys[look], encoded);
        g_free(encoded);
        buffer_free(&jpeg);
    }
    return ok;
}

static bool write_row(const struct export_job *job, enum line_type type, const char *key, struct error *error)
{
    cJSON *line = export_line(job->store, line_type_names[type], key, error);
    if (!line || ((type == LINE_RUN || type == LINE_REPAIR_STEP) && !add_photos(job->store, type, key, line, error)) ||
        (type == LINE_LOT && !lots_find_places(job->store, key, job->places, error))) {
        cJSON_Delete(line);
        return false;
    }
    if (type == LINE_RUN && g_hash_table_contains(job->places, key))
        json_add_number(line, "place", GPOINTER_TO_INT(g_hash_table_lookup(job->places, key)));
    job->counts->of[type]++;
    return write_line(job, line, error);
}

static bool write_rows(const struct export_job *job, enum line_type type, struct error *error)
{
    sqlite3_stmt *keys;
    if (sqlite3_prepare_v2(job->store->db, queries[type].keys, -1, &keys, NULL) != SQLITE_OK)
        return sql_failed(job->store, error);
    int status = sqlite3_bind_text(keys, 1, job->lot, -1, SQLITE_STATIC);
    bool ok = status == SQLITE_OK || sql_failed(job->store, error);
    while (ok && (status = sqlite3_step(keys)) == SQLITE_ROW)
        ok = write_row(job, type, (const char *)sqlite3_column_text(keys, 0), error);
    ok = ok && (status == SQLITE_DONE || sql_failed(job->store, error));
    sqlite3_finalize(keys);
    return ok;
}

/* Gives the job the lot's own spelling. Runs may name a lot that was never opened. */
static bool find_lot(struct export_job *job, const char *spelling, struct error *error)
{
    cJSON *rows =
        sql_rows(job->store,
                 "SELECT own FROM (SELECT " SQL_LOT_NAMED(
                     "?1") " AS own) WHERE EXISTS "
                           "(SELECT 1 FROM lots WHERE name = own) OR EXISTS (SELECT 1 FROM runs WHERE lot = own)",
                 SQL_VALUES(spelling), error);
    job->lot = rows ? alloc_text(sql_text(rows->child, "own")) : NULL;
    if (rows && !job->lot)
        error_format(error, ERROR_INPUT, "no lot \"%s\" in %s", spelling, job->store->path);
    cJSON_Delete(rows);
    return job->lot != NULL;
}

static bool write_all(const struct export_job *job, struct error *error)
{
    cJSON *header = cJSON_CreateObject();
    json_add_text(header, "type", line_type_names[LINE_HEADER]);
    cJSON_AddNumberToObject(header, "schema", EXPORT_SCHEMA);
    json_add_text(header, "version", LCDSTATION_VERSION);
    if (!write_line(job, header, error))
        return false;
    for (unsigned type = 0; type < LINE_DATA_TYPES; type++)
        if (!write_rows(job, type, error))
            return false;
    cJSON *trailer = cJSON_CreateObject();
    json_add_text(trailer, "type", line_type_names[LINE_TRAILER]);
    cJSON_AddItemToObject(trailer, "counts", line_counts_json(job->counts));
    return write_line(job, trailer, error) && (fflush(job->file) == 0 || cannot_write(job, error));
}

bool store_export(struct store *store, const char *lot, FILE *file, const char *name, struct line_counts *counts,
                  struct error *error)
{
    struct export_job job = { .store = store, .name = name, .file = file, .counts = counts };
    job.places = g_hash_table_new_full(g_str_hash, g_str_equal, free, NULL);
    /* A transaction that only reads: one snapshot, and no writer waits. */
    bool ok = sql_run(store, "BEGIN", SQL_VALUES(NULL), error) &&
              sql_end(store, (!lot || find_lot(&job, lot, error)) && write_all(&job, error), error);
    g_hash_table_destroy(job.places);
    free(job.lot);
    return ok;
}
