/* Adds one line to the store. What is already there is compared, never changed. */
#include "station/store/import/rows.h"

#include "station/base/assets.h"
#include "station/base/identity.h"
#include "station/record/value.h"
#include "station/store/lot/inside.h"

#define SIGNED_RUNS "json_each(?1 ->> 'text', '$.runs')"
#define LOT_OF_LINE SQL_LOT_NAMED("?1 ->> 'lot'")

/* In each statement, ?1 is the line without its record and photographs, ?2 is a run's record and ?3 its export. A rule
 * gives the `cause`, if there is one, for which a new row cannot be taken. Only `known` must be there. */
static const struct kind {
    const char *key;           /* the member by which a row is compared with the store's; NULL when it never is */
    const char *known;         /* gives a row if the store has it */
    const char *refuse_before; /* a rule that sees the store as it was before the import */
    const char *refuse;        /* a rule that sees the file's earlier lines in it too */
    const char *insert;
} kinds[LINE_DATA_TYPES] = {
    [LINE_LOT] = {
        .key = "name",
        /* Two spellings stay two lots only where an earlier release had them so in one store. */
        .known = "SELECT name AS key FROM lots WHERE name = " SQL_LOT_NAMED("?1 ->> 'name'") " AND (name = ?1 ->> 'name' "
                 "OR NOT EXISTS (SELECT 1 FROM staged WHERE export = ?3 AND id IS NULL AND line ->> 'name' = name))",
        .insert = lots_insert,
    },
    [LINE_RUN] = {
        .key = "id",
        .known = "SELECT id AS key FROM runs WHERE id = ?1 ->> 'id'",
        .refuse = "SELECT printf('lot \"%s\" holds %s runs, and simulated and real ones never share a lot', name, "
                  "iif(?2 ->> 'simulated', 'real', 'simulated')) AS cause FROM lots "
                  "WHERE name = " SQL_LOT_NAMED("?2 ->> 'lot'") " AND ?2 ->> 'simulated' <> "
                  "(SELECT simulated FROM runs WHERE lot = name ORDER BY run LIMIT 1)",
    },
    [LINE_VOID] = {
        .key = "id", /* where two stations have voided one run, each keeps its own */
        .known = "SELECT id AS key FROM voids WHERE id = ?1 ->> 'id' UNION ALL "
                 "SELECT NULL FROM voids JOIN runs USING (run) WHERE runs.id = ?1 ->> 'run_id'",
        .refuse = "SELECT 'the voided run has passed, or is in neither the file nor the store' AS cause "
                  "WHERE NOT EXISTS (SELECT 1 FROM runs WHERE id = ?1 ->> 'run_id' AND verdict <> 'pass')",
        .insert = "INSERT INTO voids (id, run, time, author, reason) SELECT ?1 ->> 'id', run, ?1 ->> 'time', "
                  "?1 ->> 'author', ?1 ->> 'reason' FROM runs WHERE id = ?1 ->> 'run_id'",
    },
    [LINE_DISPOSITION] = {
        .key = "id",
        .known = "SELECT id AS key FROM dispositions WHERE id = ?1 ->> 'id'",
        .refuse = "SELECT 'the disposition''s lot is in neither the file nor the store' AS cause "
                  "WHERE NOT EXISTS (SELECT 1 FROM lots WHERE name = " LOT_OF_LINE ")",
        .insert = "INSERT INTO dispositions (id, lot, decision, time, author, reason) VALUES (?1 ->> 'id', "
                  LOT_OF_LINE ", ?1 ->> 'decision', ?1 ->> 'time', ?1 ->> 'author', ?1 ->> 'reason')",
    },
    [LINE_NOTE] = {
        .known = "SELECT 1 FROM notes JOIN runs USING (run) WHERE id = ?1 ->> 'run_id' "
                 "AND (time, author, text) IS (?1 ->> 'time', ?1 ->> 'author', ?1 ->> 'text')",
        .refuse = "SELECT 'the note''s run is in neither the file nor the store' AS cause "
                  "WHERE NOT EXISTS (SELECT 1 FROM runs WHERE id = ?1 ->> 'run_id')",
        .insert = "INSERT INTO notes (run, time, author, text) SELECT run, ?1 ->> 'time', ?1 ->> 'author', "
                  "?1 ->> 'text' FROM runs WHERE id = ?1 ->> 'run_id'",
    },
    [LINE_SELFTEST] = {
        .key = "id",
        .known = "SELECT id AS key FROM selftests WHERE id = ?1 ->> 'id'",
        .insert = "INSERT INTO selftests (id, time, station, socket, simulated, golden, verdict, result) "
                  "VALUES (?1 ->> 'id', ?1 ->> 'time', ?1 ->> 'station', ?1 ->> 'socket', ?1 ->> 'simulated', "
                  "?1 ->> 'golden', ?1 ->> 'verdict', ?1 ->> 'result')",
    },
    [LINE_CLOSING] = {
        .key = "id", /* where two stations have closed one lot alike, each keeps its own */
        .known = "SELECT id AS key FROM closings WHERE id = ?1 ->> 'id' UNION ALL "
                 "SELECT NULL FROM closings WHERE lot = " LOT_OF_LINE " AND (state, decision) = (?1 ->> 'state', ?1 ->> 'decision')",
        /* Or a sign-off that never saw this store's failures would take them out of the count. */
        .refuse_before = "SELECT printf('lot \"%s\" was %s there without run %s of unit %s, which is %s here; a "
                         "supervisor must compare the two reports. Import the other lots one by one', lot, "
                         "?1 ->> 'state', id, serial, iif(void IS NULL, iif(verdict IS NULL, 'going on', 'a failure'), "
                         "'voided')) AS cause FROM lot_runs WHERE lot = " LOT_OF_LINE " AND under_plan "
                         "AND ?1 ->> 'decision' <> 'reject' AND (verdict IS NULL OR verdict = 'fail' OR void NOT NULL) "
                         "AND id NOT IN (SELECT value ->> 'id' FROM " SIGNED_RUNS ") LIMIT 1",
        .refuse = "SELECT printf('lot \"%s\" was %s there by %s with the decision %s, and %s here by %s with the decision %s; a "
                  "supervisor must compare the two reports. Import the other lots one by one', lot, ?1 ->> 'state', "
                  "?1 ->> 'author', ?1 ->> 'decision', state, author, decision) AS cause FROM closings WHERE lot = " LOT_OF_LINE
                  " UNION ALL SELECT printf('run %s is missing, or is not the one that was signed', value ->> 'id') AS cause "
                  "FROM " SIGNED_RUNS " WHERE NOT EXISTS (SELECT 1 FROM runs JOIN records USING (run) "
                  "WHERE runs.id = value ->> 'id' AND +lot = " LOT_OF_LINE " AND sha256(records.json) = value ->> 'sha256') "
                  "LIMIT 1",
    },
    [LINE_REPAIR] = {
        .key = "id",
        .known = "SELECT id AS key FROM repairs WHERE id = ?1 ->> 'id'",
        .refuse = "SELECT 'the repair''s run is of another unit, or is in neither the file nor the store' AS cause "
                  "WHERE ?1 ->> 'run_id' IS NOT NULL AND NOT EXISTS (SELECT 1 FROM runs WHERE id = ?1 ->> 'run_id' "
                  "AND serial_key = identity(?1 ->> 'serial') AND module = ?1 ->> 'module')",
        .insert = "INSERT INTO repairs (id, return_number, return_key, serial, serial_key, module, customer, complaint, "
                  "time, author, run_id) VALUES (?1 ->> 'id', ?1 ->> 'return_number', identity(?1 ->> 'return_number'), "
                  "?1 ->> 'serial', identity(?1 ->> 'serial'), ?1 ->> 'module', ?1 ->> 'customer', ?1 ->> 'complaint', "
                  "?1 ->> 'time', ?1 ->> 'author', ?1 ->> 'run_id')",
    },
    [LINE_REPAIR_STEP] = {
        .key = "id",
        .known = "SELECT id AS key FROM repair_steps WHERE id = ?1 ->> 'id'",
        .refuse = "SELECT 'the step''s repair or run is in neither the file nor the store' AS cause "
                  "WHERE NOT EXISTS (SELECT 1 FROM repairs WHERE id = ?1 ->> 'repair_id') OR (?1 ->> 'run_id' IS NOT NULL "
                  "AND NOT EXISTS (SELECT 1 FROM runs WHERE id = ?1 ->> 'run_id'))",
        .insert = "INSERT INTO repair_steps (id, repair_id, kind, time, author, text, replacement, outcome, run_id, "
                  "reading, sha256, jpeg) VALUES (?1 ->> 'id', ?1 ->> 'repair_id', ?1 ->> 'kind', ?1 ->> 'time', "
                  "?1 ->> 'author', ?1 ->> 'text', ?1 ->> 'replacement', ?1 ->> 'outcome', ?1 ->> 'run_id', "
                  "?1 ->> 'reading', ?1 ->> 'sha256', :blob)",
    },
};

static void word_conflict(enum line_type type, const cJSON *line, const cJSON *ours, struct error *error)
{
    char *given = cJSON_PrintUnformatted(cJSON_GetObjectItem(line, ours->string));
    char *kept = cJSON_PrintUnformatted(ours);
    if (type == LINE_RUN)
        error_format(error, ERROR_INPUT, "it has other content");
    else
        error_format(error, ERROR_INPUT, "its %s is %s, not %s", ours->string, given, kept);
    error_prefix(error, "%s \"%s\" conflicts with the one here", line_type_names[type],
                 sql_text(line, kinds[type].key));
    cJSON_free(given);
    cJSON_free(kept);
}

/* Each station may open a lot for itself, with its own spelling, and with or without the terms that came later. */
static bool is_same_member(enum line_type type, const cJSON *ours, const cJSON *line)
{
    static const char *const own[] = { "opened", "inspection_by", "plan_used", "profile_used", NULL };
    const cJSON *given = value_at(line, ours->string);
    bool names = type == LINE_LOT || strcmp(ours->string, "lot") == 0;
    if (type == LINE_LOT && (!given || g_strv_contains(own, ours->string)))
        return true;
    return cJSON_Compare(ours, given, true) ||
           (names && identity_same(cJSON_GetStringValue(ours), cJSON_GetStringValue(given)));
}

static bool check_same_test(struct store *store, const char *name, const cJSON *line, struct error *error)
{
    cJSON *rows =
        sql_rows(store,
                 "SELECT CASE WHEN coalesce(inspection, 'normal') <> coalesce(?2, 'normal') THEN 'inspection' "
                 "WHEN NOT same_plan(plan_used, ?3) THEN 'content of its plan' "
                 "WHEN NOT same_profile(profile_used, ?4) THEN 'content of its profile' END AS other "
                 "FROM lots WHERE name = ?1",
                 SQL_VALUES(name, value_string(line, "inspection"), value_string(line, "plan_used"),
                            value_string(line, "profile_used")),
                 error);
    const char *other = rows ? sql_text(rows->child, "other") : NULL;
    bool ok = rows && (!other || error_set(error, ERROR_INPUT,
                                           "lot \"%s\" conflicts with the one here: it has another %s", name, other));
    cJSON_Delete(rows);
    return ok;
}

static bool check_same(struct store *store, enum line_type type, const cJSON *line, const char *key,
                       struct error *error)
{
    cJSON *ours = export_line(store, line_type_names[type], key, error);
    const cJSON *differing = ours ? ours->child : NULL;
    while (differing && is_same_member(type, differing, line))
        differing = differing->next;
    if (differing)
        word_conflict(type, line, differing, error);
    bool ok = ours && !differing && (type != LINE_LOT || check_same_test(store, key, line, error));
    cJSON_Delete(ours);
    return ok;
}

static bool check_known(struct store *store, const struct import_row *row, const char *key, struct error *error)
{
    cJSON *line = cJSON_Parse(row->line);
    if (row->record)
        cJSON_AddStringToObject(line, "record", row->record);
    bool ok = check_same(store, row->type, line, key, error);
    cJSON_Delete(line);
    return ok;
}

static bool insert_closing(struct store *store, const struct import_row *row, struct error *error)
{
    cJSON *line = cJSON_Parse(row->line), *signed_text = cJSON_Parse(value_string(line, "text"));
    cJSON *terms = store_lot(store, value_text(line, "lot"), error);
    bool ok = terms && check_same(store, LINE_LOT, value_at(signed_text, "lot"), value_text(terms, "lot"), error) &&
              sql_run(store, closings_insert, SQL_VALUES(value_string(line, "text")), error);
    if (!ok)
        error_prefix(error, "the sign-off");
    cJSON_Delete(terms);
    cJSON_Delete(signed_text);
    cJSON_Delete(line);
    return ok;
}

static cJSON *ask(struct store *store, const char *query, const struct import_row *row, struct error *error)
{
    return sql_rows(store, query ? query : "", SQL_VALUES(row->line, row->record, row->export), error);
}

static bool obeys(struct store *store, const char *rule, const struct import_row *row, struct error *error)
{
    cJSON *causes = ask(store, rule, row, error);
    bool ok = causes && (!causes->child || error_set(error, ERROR_INPUT, "%s", sql_text(causes->child, "cause")));
    cJSON_Delete(causes);
    return ok;
}

static bool insert(struct store *store, const struct import_row *row, struct error *error)
{
    if (row->type == LINE_CLOSING)
        return insert_closing(store, row, error);
    if (row->type == LINE_REPAIR_STEP)
        return sql_run(store, kinds[row->type].insert, (struct sql_values){ { row->line }, &row->photos[LOOK_LAST] },
                       error);
    if (row->type != LINE_RUN)
        return sql_run(store, kinds[row->type].insert, SQL_VALUES(row->line), error);
    return runs_save_text(store, row->id, row->record, error) &&
           runs_save_photo(store, row->id, LOOK_LAST, &row->photos[LOOK_LAST], error) &&
           runs_save_photo(store, row->id, LOOK_FIRST, &row->photos[LOOK_FIRST], error);
}

bool import_row_check(struct store *store, const struct import_row *row, struct error *error)
{
    const struct kind *kind = &kinds[row->type];
    if (!kind->refuse_before)
        return true;
    cJSON *known = ask(store, kind->known, row, error);
    bool ok = known && (known->child || obeys(store, kind->refuse_before, row, error));
    cJSON_Delete(known);
    return ok;
}

bool import_row_add(struct store *store, const struct import_row *row, struct import_counts *counts,
                    struct error *error)
{
    const struct kind *kind = &kinds[row->type];
    cJSON *known = ask(store, kind->known, row, error);
    bool ok = known != NULL;
    if (ok && known->child) {
        const char *key = sql_text(known->child, "key");
        counts->known.of[row->type]++;
        ok = !key || check_known(store, row, key, error);
    } else if (ok) {
        counts->added.of[row->type]++;
        ok = obeys(store, kind->refuse, row, error) && insert(store, row, error);
    }
    cJSON_Delete(known);
    return ok;
}

bool import_rows_finish(struct store *store, struct error *error)
{
    return sql_run(store, asset_find("station/store/import/places.sql")->data, SQL_VALUES(NULL), error);
}
