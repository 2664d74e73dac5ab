/* Checks one line of an export. What passes here can be stored, and read by every report, without further care. */
#include <glib.h>
#include <string.h>
#include <threads.h>

#include "station/base/alloc.h"
#include "station/base/encoding.h"
#include "station/base/suggest.h"
#include "station/record/printable.h"
#include "station/record/read.h"
#include "station/record/value.h"
#include "station/store/import/import.h"
#include "station/store/import/schema.h"
#include "station/store/sql.h"

static const struct import_schema *line_schema, *run_schema; /* parsed once, and kept */

static void load_schemas(void)
{
    line_schema = import_schema_load("reports/schemas/export.schema.json");
    run_schema = import_schema_load("reports/schemas/run.schema.json");
}

/* cJSON would cut a text there without a word. */
static bool has_nul_escape(const char *text)
{
    if (!strstr(text, "\\u0000"))
        return false;
    for (const char *at = strchr(text, '\\'); at && at[1]; at = strchr(at + 2, '\\'))
        if (strncmp(at, "\\u0000", strlen("\\u0000")) == 0)
            return true;
    return false;
}

static cJSON *parse_object(const char *text, struct error *error)
{
    cJSON *object = cJSON_ParseWithOpts(text, NULL, true);
    if (cJSON_IsObject(object) && !has_nul_escape(text))
        return object;
    error_format(error, ERROR_INPUT, "%s",
                 cJSON_IsObject(object) ? "a text holds a NUL character"
                                        : "not a whole JSON object; the file is damaged, cut short or not an export");
    cJSON_Delete(object);
    return NULL;
}

/* `report` prints a record as it is stored. */
static bool check_printable(const char *text, struct error *error)
{
    struct buffer safe = { 0 };
    printable_add(&safe, text, "\n\t");
    bool ok = (safe.data && strcmp(safe.data, text) == 0) ||
              error_set(error, ERROR_INPUT, "it holds a control character that is not escaped");
    buffer_free(&safe);
    return ok;
}

static bool parse_record(struct import_line *line, struct error *error)
{
    const char *text = sql_text(line->object, "record");
    line->record = parse_object(text, error);
    if (!line->record || !check_printable(text, error) || !import_schema_check(run_schema, NULL, line->record, error) ||
        !import_schema_check(line_schema, "finished_record", line->record, error)) {
        error_prefix(error, "record");
        return false;
    }
    return strcmp(sql_text(line->record, "id"), sql_text(line->object, "id")) == 0 ||
           error_set(error, ERROR_INPUT, "the record has another id than its line");
}

static bool parse_photo(struct import_line *line, enum look look, struct error *error)
{
    struct buffer *photo = &line->photos[look];
    const char *wanted = sql_text(line->record ? record_photo(line->record, look) : line->object, "sha256");
    const char *encoded = sql_text(line->object, line_photo_keys[look]);
    if (!wanted || !encoded)
        return !wanted == !encoded || error_set(error, ERROR_INPUT, "the %s's photograph is missing from its %s",
                                                line->record ? "run" : "step", wanted ? "line" : "record");
    gsize size;
    guchar *bytes = g_base64_decode(encoded, &size);
    buffer_add(photo, bytes, size);
    g_free(bytes);
    g_autofree char *digest = g_compute_checksum_for_data(G_CHECKSUM_SHA256, (const guchar *)photo->data, photo->size);
    return strcmp(digest, wanted) == 0 ||
           error_set(error, ERROR_INPUT, "the photograph is damaged: its SHA-256 is not the record's");
}

/* The store takes everything from the signed text, so the line must only repeat it. */
static bool check_signed_text(const cJSON *line, struct error *error)
{
    static const char *const repeated[] = { "id", "state", "decision", "time", "author", "reason" };
    const char *text = sql_text(line, "text");
    g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA256, text, -1);
    cJSON *parsed = parse_object(text, error);
    bool ok = parsed && import_schema_check(line_schema, "signed_text", parsed, error);
    bool same = value_is(line, "digest", digest) && value_is(line, "lot", value_text(value_at(parsed, "lot"), "name"));
    for (size_t i = 0; i < COUNT_OF(repeated); i++)
        same = same && cJSON_Compare(value_at(line, repeated[i]), value_at(parsed, repeated[i]), true);
    cJSON_Delete(parsed);
    return ok && (same || error_set(error, ERROR_INPUT, "the sign-off was changed after it was made"));
}

static bool parse_repair_step(struct import_line *line, struct error *error)
{
    const cJSON *step = line->object;
    bool work = value_is(step, "kind", "work"), photo = value_is(step, "kind", "photo");
    if ((work && !value_string(step, "text")) || photo != (value_string(step, "sha256") != NULL) ||
        (!work && !photo) != (value_string(step, "outcome") != NULL))
        return error_set(error, ERROR_INPUT, "the members of the repair step do not fit its kind");
    return parse_photo(line, LOOK_LAST, error);
}

static bool check_line(struct import_line *line, struct error *error)
{
    const char *type = sql_text(line->object, "type");
    size_t index = 0;
    if (!type)
        return error_set(error, ERROR_INPUT, "the line has no \"type\"; `lcdstation export` did not write it");
    if (!suggest_choose("type", type, line_type_names, LINE_TYPES, &index, error))
        return false;
    line->type = (enum line_type)index;
    double schema = cJSON_GetNumberValue(cJSON_GetObjectItem(line->object, "schema"));
    if (line->type == LINE_HEADER && schema > EXPORT_SCHEMA)
        return error_set(error, ERROR_INPUT, "a newer lcdstation wrote it (format %g); upgrade lcdstation", schema);
    return import_schema_check(line_schema, line_type_names[index], line->object, error) &&
           (line->type != LINE_CLOSING || check_signed_text(line->object, error)) &&
           (line->type != LINE_REPAIR_STEP || parse_repair_step(line, error)) &&
           (line->type != LINE_RUN ||
            (parse_record(line, error) && parse_photo(line, LOOK_LAST, error) && parse_photo(line, LOOK_FIRST, error)));
}

bool import_line_parse(struct import_line *line, const char *bytes, size_t size, struct error *error)
{
    static once_flag loaded = ONCE_FLAG_INIT;
    call_once(&loaded, load_schemas);
    *line = (struct import_line){ 0 };
    if (memchr(bytes, '\0', size) || !encoding_is_utf8(bytes, size))
        return error_set(error, ERROR_INPUT, "the line is not UTF-8 text; the file is damaged or not an export");
    struct buffer text = { 0 };
    buffer_add(&text, bytes, size);
    line->object = parse_object(text.data, error);
    buffer_free(&text);
    return line->object && check_line(line, error);
}

void import_line_free(struct import_line *line)
{
    cJSON_Delete(line->object);
    cJSON_Delete(line->record);
    for (size_t look = 0; look < LOOK_COUNT; look++)
        buffer_free(&line->photos[look]);
}
