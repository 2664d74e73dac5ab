/* Reads and adds the rows of repair jobs. */
#include "station/store/repairs.h"

#include "station/base/alloc.h"
#include "station/base/assets.h"
#include "station/store/sql.h"

#define SELECT_REPAIRS                                                                                                 \
    "SELECT id, return_number, customer, complaint, serial, module, time AS opened, author AS \"by\" FROM repairs "
#define NEWEST_FIRST " ORDER BY time DESC, rowid DESC"
#define NOW_BUT_AFTER(query)                                                                                           \
    "max(" SQL_NOW ", coalesce(strftime('%Y-%m-%dT%H:%M:%fZ', (" query "), '+0.001 seconds'), ''))"

cJSON *store_repairs(struct store *store, const char *name, struct error *error)
{
    static const char *const queries[] = {
        SELECT_REPAIRS "WHERE id = ?1",
        SELECT_REPAIRS "WHERE return_key = identity(?1)" NEWEST_FIRST,
        /* Eight digits, so that a mistyped return number does not name another job. */
        SELECT_REPAIRS "WHERE length(?1) >= 8 AND substr(id, 1, length(?1)) = lower(?1)" NEWEST_FIRST,
    };
    if (!name)
        return sql_rows(store, SELECT_REPAIRS NEWEST_FIRST, SQL_VALUES(NULL), error);
    for (size_t i = 0;; i++) {
        cJSON *rows = sql_rows(store, queries[i], SQL_VALUES(name), error);
        if (!rows || rows->child || i + 1 == COUNT_OF(queries))
            return rows;
        cJSON_Delete(rows);
    }
}

static void parse_column(cJSON *row, const char *column)
{
    cJSON *value = cJSON_Parse(sql_text(row, column));
    cJSON_ReplaceItemInObject(row, column, value ? value : cJSON_CreateNull());
}

cJSON *store_repair_steps(struct store *store, const char *id, struct error *error)
{
    cJSON *rows = sql_rows(store,
                           "SELECT id, kind, time, author AS \"by\", text, replacement, outcome, run_id, reading "
                           "FROM repair_steps WHERE repair_id = ?1 ORDER BY time, id",
                           SQL_VALUES(id), error);
    for (cJSON *row = rows ? rows->child : NULL; row; row = row->next)
        parse_column(row, "reading");
    return rows;
}

bool store_repair_photo(struct store *store, const char *step_id, struct buffer *jpeg, struct error *error)
{
    return sql_blob(store, "SELECT jpeg FROM repair_steps WHERE id = ?1 AND jpeg IS NOT NULL", SQL_VALUES(step_id),
                    jpeg, error);
}

cJSON *store_repair_runs(struct store *store, const char *id, const char *serial, const char *closed,
                         struct error *error)
{
    static const char *const truths[] = { "simulated", "voided", "has_photo", "dots_unseen" };
    static const char *const documents[] = { "coverage", "profile", "failed_steps", "passed_steps", "findings" };
    cJSON *rows =
        sql_rows(store, asset_find("station/store/repair_runs.sql")->data, SQL_VALUES(id, serial, closed), error);
    for (cJSON *row = rows ? rows->child : NULL; row; row = row->next) {
        for (size_t i = 0; i < COUNT_OF(truths); i++)
            sql_make_bool(row, truths[i]);
        for (size_t i = 0; i < COUNT_OF(documents); i++)
            parse_column(row, documents[i]);
    }
    return rows;
}

bool store_change_repairs(struct store *store, bool (*change)(struct store *, void *data, struct error *), void *data,
                          struct error *error)
{
    return sql_begin(store, error) && sql_end(store, change(store, data, error), error);
}

static bool check_no_open_job(struct store *store, const struct repair_opening *opening, struct error *error)
{
    cJSON *rows =
        sql_rows(store,
                 SELECT_REPAIRS "WHERE serial_key = identity(?1) AND module = ?2 AND NOT EXISTS "
                                "(SELECT 1 FROM repair_steps WHERE repair_id = repairs.id AND kind = 'outcome')",
                 SQL_VALUES(opening->serial, opening->module), error);
    bool ok = rows && (!rows->child || error_set(error, ERROR_INPUT, "unit \"%s\" already has the open repair \"%s\"",
                                                 opening->serial, sql_text(rows->child, "return_number")));
    cJSON_Delete(rows);
    return ok;
}

bool store_add_repair(struct store *store, const char *id, const struct repair_opening *opening, struct error *error)
{
    static const char insert[] =
        "WITH unit AS (SELECT * FROM runs WHERE serial_key = identity(?3) AND module = ?4) "
        "INSERT INTO repairs (id, return_number, return_key, serial, serial_key, module, customer, complaint, author, "
        "run_id, time) VALUES (?1, ?2, identity(?2), ?3, identity(?3), ?4, ?5, ?6, nullif(?7, ''), "
        "coalesce(?8, (SELECT id FROM unit AS failure WHERE verdict = 'fail' AND started > date('now', '-30 days') "
        "AND NOT EXISTS (SELECT 1 FROM unit WHERE verdict = 'pass' AND judged_by IS NOT NULL "
        "AND simulated = failure.simulated AND interface = failure.interface AND started > failure.started) "
        "AND NOT EXISTS (SELECT 1 FROM repairs JOIN repair_steps ON repair_id = repairs.id WHERE kind = 'outcome' "
        "AND outcome <> 'cancelled' AND repairs.serial_key = failure.serial_key AND repairs.module = failure.module "
        "AND repair_steps.time > failure.started) ORDER BY simulated, started LIMIT 1)), " NOW_BUT_AFTER(
            "SELECT max(started) FROM unit WHERE verdict IS NOT NULL") ")";
    return check_no_open_job(store, opening, error) &&
           sql_run(store, insert,
                   SQL_VALUES(id, opening->return_number, opening->serial, opening->module, opening->customer,
                              opening->complaint, opening->by, opening->run_id),
                   error);
}

/* One unit goes to one customer, until it comes back with a job of its own. */
static bool check_replacement_is_free(struct store *store, const char *id, const char *serial, struct error *error)
{
    static const char select[] =
        "SELECT return_number FROM repairs JOIN repair_steps AS given ON repair_id = repairs.id "
        "WHERE repairs.id <> ?1 AND module = (SELECT module FROM repairs WHERE id = ?1) "
        "AND identity(given.replacement) = identity(?2) AND serial_key <> identity(?2) "
        "AND NOT EXISTS (SELECT 1 FROM repair_steps WHERE repair_id = repairs.id AND time > given.time "
        "AND (replacement IS NOT NULL OR outcome <> 'replaced')) "
        "AND NOT EXISTS (SELECT 1 FROM repairs AS back WHERE back.serial_key = identity(?2) AND back.time > "
        "given.time)";
    cJSON *rows = sql_rows(store, select, SQL_VALUES(id, serial), error);
    bool ok = rows &&
              (!rows->child || error_set(error, ERROR_INPUT, "unit \"%s\" is already the replacement in repair \"%s\"",
                                         serial, sql_text(rows->child, "return_number")));
    cJSON_Delete(rows);
    return ok;
}

bool store_add_repair_step(struct store *store, const char *id, const struct repair_step *step, struct error *error)
{
    static const char insert[] =
        "WITH serials (serial) AS (SELECT serial FROM repairs WHERE id = ?2 UNION SELECT ?6 "
        "UNION SELECT replacement FROM repair_steps WHERE repair_id = ?2), "
        "earlier (time) AS (SELECT time FROM repairs WHERE id = ?2 "
        "UNION ALL SELECT time FROM repair_steps WHERE repair_id = ?2 "
        "UNION ALL SELECT started FROM runs WHERE serial_key IN (SELECT identity(serial) FROM serials) "
        "AND +module = (SELECT module FROM repairs WHERE id = ?2)) "
        "INSERT INTO repair_steps (id, repair_id, kind, author, text, replacement, outcome, run_id, reading, sha256, "
        "jpeg, time) VALUES (?1, ?2, ?3, nullif(?4, ''), nullif(?5, ''), ?6, ?7, ?8, ?9, ?10, :blob, " NOW_BUT_AFTER(
            "SELECT max(time) FROM earlier") ")";
    char step_id[RECORD_ID_SIZE];
    record_make_id(step_id);
    g_autofree char *digest =
        step->jpeg.size ? g_compute_checksum_for_data(G_CHECKSUM_SHA256, (guchar *)step->jpeg.data, step->jpeg.size)
                        : NULL;
    struct sql_values values = SQL_VALUES(step_id, id, step->kind, step->by, step->text, step->replacement,
                                          step->outcome, step->run_id, step->reading, digest);
    values.blob = &step->jpeg;
    return (!step->replacement || check_replacement_is_free(store, id, step->replacement, error)) &&
           sql_run(store, insert, values, error);
}
