/* An import has two stages. The first reads and checks the whole file into a temporary table, and takes no lock on the
 * store, however slowly the file arrives. The second adds the rows, in the file's order and in one transaction. */
#include "station/store/import/import.h"

#include <unistd.h>

#include "station/base/text.h"
#include "station/store/import/lines.h"
#include "station/store/import/rows.h"
#include "station/store/sql.h"
#include "station/store/wait.h"

enum { MEGABYTE = 1 << 20, RESERVE_MB = 2 * STORE_MARGIN_MB, LOOK_EVERY_BYTES = 256 << 10, NUMBER_SIZE = 24 };
enum column { NUMBER, TYPE, LINE, ID, RECORD, EXPORT, PHOTOS };

struct import_job {
    struct store *store;
    const char *name;
    struct import_counts *counts;
    struct line_counts seen; /* since the header */
    size_t header;           /* the number of its line */
    enum { BEFORE_HEADER, INSIDE, AFTER_TRAILER } place;
    size_t unlooked_bytes; /* written since the last look at the disk */
    double size_before;    /* of the store, in bytes */
    bool gave_way;
};

static bool is_time_to_look(struct import_job *job, size_t bytes)
{
    job->unlooked_bytes += bytes;
    if (job->unlooked_bytes < LOOK_EVERY_BYTES)
        return false;
    job->unlooked_bytes = 0;
    return true;
}

/* A disk that the import filled would cost a running unit its verdict. */
static bool leaves_room(const struct import_job *job, double bytes, struct error *error)
{
    uint64_t free_bytes = 0;
    return store_free_bytes(job->store->path, &free_bytes, error) &&
           ((double)free_bytes >= bytes + RESERVE_MB * MEGABYTE ||
            error_set(error, ERROR_STATION,
                      "it would leave less than %d MB for testing on the disk of %s; free some space", RESERVE_MB,
                      job->store->path));
}

static bool stage_row(struct import_job *job, struct import_line *line, size_t number, struct error *error)
{
    static const char *const add_photo[LOOK_COUNT] = {
        [LOOK_LAST] = "UPDATE staged SET last_photo = :blob WHERE number = last_insert_rowid()",
        [LOOK_FIRST] = "UPDATE staged SET first_photo = :blob WHERE number = last_insert_rowid()",
    };
    char place[NUMBER_SIZE], type[NUMBER_SIZE], export[NUMBER_SIZE];
    TEXT_SET(export, "%zu", job->header);
    TEXT_SET(place, "%zu", number);
    TEXT_SET(type, "%d", line->type);
    cJSON *record = line->type == LINE_RUN ? cJSON_DetachItemFromObject(line->object, "record") : NULL;
    for (size_t look = 0; look < LOOK_COUNT; look++)
        cJSON_DeleteItemFromObject(line->object, line_photo_keys[look]);
    char *text = cJSON_PrintUnformatted(line->object);
    bool ok = sql_run(
        job->store, "INSERT INTO staged (number, type, line, id, record, export) VALUES (?1, ?2, ?3, ?4, ?5, ?6)",
        SQL_VALUES(place, type, text, sql_text(line->object, "id"), cJSON_GetStringValue(record), export), error);
    for (size_t look = 0; ok && look < LOOK_COUNT; look++)
        ok = !line->photos[look].size ||
             sql_run(job->store, add_photo[look], (struct sql_values){ .blob = &line->photos[look] }, error);
    if (!ok)
        error_prefix(error, "cannot keep the file in the temporary folder ($TMPDIR, or /var/tmp)");
    cJSON_free(text);
    cJSON_Delete(record);
    job->seen.of[line->type]++;
    return ok;
}

static bool check_trailer(const struct import_job *job, const cJSON *counts, struct error *error)
{
    for (size_t type = 0; type < LINE_DATA_TYPES; type++) {
        const cJSON *given = cJSON_GetObjectItem(counts, line_type_names[type]);
        size_t count = given ? (size_t)cJSON_GetNumberValue(given) : 0;
        if (count != job->seen.of[type])
            return error_set(error, ERROR_INPUT, "the trailer counts %zu %ss, and the file has %zu; export it again",
                             count, line_type_names[type], job->seen.of[type]);
    }
    return true;
}

static bool stage_line(struct import_job *job, struct import_line *line, size_t number, struct error *error)
{
    if (line->type != LINE_HEADER && job->place != INSIDE)
        return error_set(error, ERROR_INPUT, "an export starts with its header, and ends with its trailer");
    if (line->type == LINE_HEADER && job->place == INSIDE)
        return error_set(error, ERROR_INPUT, "the export before this header was cut short; export it again");
    if (line->type == LINE_HEADER) {
        job->place = INSIDE;
        job->header = number;
        job->seen = (struct line_counts){ 0 };
        return true;
    }
    if (line->type != LINE_TRAILER)
        return stage_row(job, line, number, error);
    job->place = AFTER_TRAILER;
    return check_trailer(job, cJSON_GetObjectItem(line->object, "counts"), error);
}

static bool stage_file(struct import_job *job, FILE *file, struct error *error)
{
    struct import_lines lines = { .file = file };
    bool ok = true;
    while (ok && !lines.ended) {
        struct import_line line = { 0 };
        ok = import_lines_next(&lines, error) &&
             (!lines.text.size ||
              (import_line_parse(&line, lines.text.data, lines.text.size, error) &&
               (!is_time_to_look(job, lines.text.size) || leaves_room(job, (double)lines.text.size, error)) &&
               stage_line(job, &line, lines.number, error)));
        import_line_free(&line);
    }
    buffer_free(&lines.text);
    if (ok && job->place != AFTER_TRAILER)
        ok = error_set(error, ERROR_INPUT, "%s",
                       job->place == INSIDE ? "the file was cut short: it has no trailer; export it again"
                                            : "the file is empty, and not an export");
    if (!ok)
        error_prefix(error, "%s:%zu", job->name, lines.number);
    return ok;
}

static bool measure_store(struct store *store, double *bytes, struct error *error)
{
    cJSON *rows = sql_rows(store, "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size",
                           SQL_VALUES(NULL), error);
    if (!rows)
        return false;
    *bytes = rows->child->child->valuedouble;
    cJSON_Delete(rows);
    return true;
}

/* What the store has grown by is in its -wal file so far, and needs the same room again. */
static bool may_go_on(struct import_job *job, size_t row_bytes, struct error *error)
{
    double size = 0;
    if (!is_time_to_look(job, row_bytes))
        return true;
    job->gave_way = wait_is_urgent(job->store);
    return !job->gave_way && measure_store(job->store, &size, error) &&
           leaves_room(job, size - job->size_before + 2 * (double)row_bytes, error);
}

static bool take_row(struct import_job *job, sqlite3_stmt *staged, bool adding, struct error *error)
{
    struct import_row row = {
        .type = (enum line_type)sqlite3_column_int(staged, TYPE),
        .line = (const char *)sqlite3_column_text(staged, LINE),
        .id = (const char *)sqlite3_column_text(staged, ID),
        .record = (const char *)sqlite3_column_text(staged, RECORD),
        .export = (const char *)sqlite3_column_text(staged, EXPORT),
    };
    size_t bytes = (size_t)sqlite3_column_bytes(staged, LINE) + (size_t)sqlite3_column_bytes(staged, RECORD);
    for (int look = 0; look < LOOK_COUNT; look++) {
        row.photos[look].data = (char *)sqlite3_column_blob(staged, PHOTOS + look);
        row.photos[look].size = (size_t)sqlite3_column_bytes(staged, PHOTOS + look);
        bytes += row.photos[look].size;
    }
    if (may_go_on(job, bytes, error) &&
        (adding ? import_row_add(job->store, &row, job->counts, error) : import_row_check(job->store, &row, error)))
        return true;
    error_prefix(error, "%s:%lld", job->name, sqlite3_column_int64(staged, NUMBER));
    return false;
}

static bool take_rows(struct import_job *job, bool adding, struct error *error)
{
    sqlite3_stmt *staged;
    if (sqlite3_prepare_v2(job->store->db, "SELECT * FROM staged ORDER BY number", -1, &staged, NULL) != SQLITE_OK)
        return sql_failed(job->store, error);
    bool ok = true;
    int status = SQLITE_DONE;
    while (ok && (status = sqlite3_step(staged)) == SQLITE_ROW)
        ok = take_row(job, staged, adding, error);
    ok = ok && (status == SQLITE_DONE || sql_failed(job->store, error));
    sqlite3_finalize(staged);
    return ok;
}

static bool add_staged(struct import_job *job, struct error *error)
{
    struct store *store = job->store;
    *job->counts = (struct import_counts){ 0 };
    job->gave_way = false;
    wait_while_urgent(store);
    /* The journals of single rows are small, and much quicker in memory. What is sorted at the end may be large. */
    if (!sql_run(store, "PRAGMA temp_store = MEMORY", SQL_VALUES(NULL), error) || !sql_begin(store, error))
        return false;
    int mark = wait_mark_import(store, error);
    bool ok = mark >= 0 && measure_store(store, &job->size_before, error) && take_rows(job, false, error) &&
              take_rows(job, true, error) && sql_run(store, "PRAGMA temp_store = FILE", SQL_VALUES(NULL), error) &&
              import_rows_finish(store, error);
    ok = sql_end(store, ok, error);
    if (mark >= 0)
        close(mark);
    return ok;
}

bool store_import(struct store *store, FILE *file, const char *name, struct import_counts *counts, struct error *error)
{
    /* The columns are those of `enum column`, and the photographs in the order of `enum look`. */
    static const char start[] =
        "PRAGMA temp_store = FILE; ATTACH '' AS staging; "
        "PRAGMA staging.journal_mode = OFF; "
        "CREATE TABLE staging.staged "
        "(number INTEGER PRIMARY KEY, type INTEGER, line, id, record, export, last_photo, first_photo)";
    struct import_job job = { .store = store, .name = name, .counts = counts };
    bool ok = sql_run(store, start, SQL_VALUES(NULL), error) && stage_file(&job, file, error);
    while (ok && !add_staged(&job, error))
        ok = job.gave_way;
    sqlite3_exec(store->db, "DETACH staging", NULL, NULL, NULL);
    if (!ok)
        error_prefix(error, "nothing was imported");
    return ok;
}
