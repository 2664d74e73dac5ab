/* A run as the test record that OpenHTF's OutputToJSON writes: a phase for each step. */
#include <glib.h>
#include <math.h>

#include "reports/tools.h"
#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/record/json.h"
#include "station/record/timing.h"
#include "station/record/value.h"

enum { US_PER_MS = 1000, MS_PER_S = 1000, LABEL_SIZE = 128 };

/* The last row stands for any other word. */
struct record_translation {
    const char *word, *outcome, *phase_result;
};

static const struct record_translation verdicts[] = {
    { "pass", "PASS" }, { "fail", "FAIL" }, { "aborted", "ABORTED" }, { "", NULL }, { NULL, "ERROR" },
};

/* OpenHTF itself passes a phase, or a measurement, that has no limit to break. */
static const struct record_translation outcomes[] = {
    { "pass", "PASS", "CONTINUE" }, { "info", "PASS", "CONTINUE" }, { "fail", "FAIL", "FAIL_AND_CONTINUE" },
    { "error", "ERROR", "STOP" },   { NULL, "SKIP", "SKIP" },
};
static const struct record_translation measured[] = {
    { "pass", "PASS" },
    { "info", "PASS" },
    { "fail", "FAIL" },
    { NULL, "UNSET" },
};

/* With their UN/CEFACT codes. */
static const struct {
    const char *ours, *name, *code, *suffix;
} units[] = {
    { "V", "volt", "VLT", "V" },
    { "mA", "milliampere", "4K", "mA" },
    { "ns", "nanosecond", "C47", "ns" },
    { "us", "microsecond", "B98", "µs" },
    { "ms", "millisecond", "C26", "ms" },
    { "kHz", "kilohertz", "KHZ", "kHz" },
    { "%", "percent", "P1", "%" },
    { "bytes", "byte", "AD", "byte" },
    { "s", "second [unit of time]", "SEC", "s" },
};

static const struct record_translation *translate(const struct record_translation *row, const char *word)
{
    while (row->word && strcmp(row->word, word) != 0)
        row++;
    return row;
}

static double started_ms(const cJSON *record)
{
    GDateTime *time = g_date_time_new_from_iso8601(value_text(record, "started"), NULL);
    if (!time)
        return 0;
    double ms =
        (double)g_date_time_to_unix(time) * MS_PER_S + round((double)g_date_time_get_microsecond(time) / US_PER_MS);
    g_date_time_unref(time);
    return ms;
}

static void add_empty_lists(cJSON *object, const char *const *keys)
{
    for (; *keys; keys++)
        cJSON_AddArrayToObject(object, *keys);
}

static void fill_code_info(cJSON *info, const char *name, const cJSON *docstring)
{
    json_add_text(info, "name", name);
    json_add_copy(info, "docstring", docstring);
    json_add_text(info, "sourcecode", "");
}

static void add_units(cJSON *object, const char *unit)
{
    size_t i = 0;
    while (i < COUNT_OF(units) && strcmp(unit, units[i].ours) != 0)
        i++;
    bool known = i < COUNT_OF(units);
    cJSON *descriptor = cJSON_AddObjectToObject(object, "units");
    json_add_text(descriptor, "name", known ? units[i].name : unit);
    json_add_text(descriptor, "code", known ? units[i].code : NULL);
    json_add_text(descriptor, "suffix", known ? units[i].suffix : unit);
}

/* Worded as OpenHTF's range validator is, which importers parse for the limits. */
static void add_validators(cJSON *object, double min, double max)
{
    char text[LABEL_SIZE] = "x";
    if (isfinite(min))
        TEXT_SET(text, "%.10g <= x", min);
    if (isfinite(max))
        TEXT_ADD(text, " <= %.10g", max);
    if (isfinite(min) || isfinite(max))
        cJSON_AddItemToArray(cJSON_AddArrayToObject(object, "validators"), cJSON_CreateString(text));
}

/* Measurements are keyed by name, so the chip, and then a number, keep those of one name apart. */
static void add_measurement(cJSON *measurements, const cJSON *measurement)
{
    char stem[LABEL_SIZE], name[LABEL_SIZE];
    TEXT_SET(stem, "%s", value_text(measurement, "name"));
    if (value_at(measurement, "chip"))
        TEXT_ADD(stem, "_chip%.0f", value_number(measurement, "chip"));
    TEXT_SET(name, "%s", stem);
    for (int repeat = 2; value_at(measurements, name); repeat++)
        TEXT_SET(name, "%s_%d", stem, repeat);
    cJSON *object = cJSON_AddObjectToObject(measurements, name);
    double value = value_number(measurement, "value");
    const char *word = value_text(measurement, "outcome");
    json_add_text(object, "name", name);
    json_add_text(object, "outcome",
                  isfinite(value) || strcmp(word, "fail") == 0 ? translate(measured, word)->outcome : "UNSET");
    if (strcmp(word, "info") != 0)
        add_validators(object, value_number(measurement, "min"), value_number(measurement, "max"));
    add_units(object, value_text(measurement, "unit"));
    if (isfinite(value))
        cJSON_AddNumberToObject(object, "measured_value", value);
}

static void add_photo(cJSON *attachments, const char *name, const struct buffer *photo)
{
    cJSON *attachment = cJSON_AddObjectToObject(attachments, name);
    char *digest = g_compute_checksum_for_data(G_CHECKSUM_SHA1, (const guchar *)photo->data, photo->size);
    char *data = g_base64_encode((const guchar *)photo->data, photo->size);
    json_add_text(attachment, "mimetype", "image/jpeg");
    json_add_text(attachment, "sha1", digest);
    json_add_text(attachment, "data", data);
    g_free(data);
    g_free(digest);
}

/* In OpenHTF, a pass that is close to a limit. Here, a time whose bracket holds its limit: the check `busy` measures
 * the two instruction times, and `margins` the rest. */
static bool is_marginal(const cJSON *record, const cJSON *step)
{
    if (strcmp(translate(outcomes, value_text(step, "outcome"))->outcome, "PASS") != 0)
        return false;
    for (const cJSON *entry = value_first(record, "timing"); entry; entry = entry->next) {
        bool of_busy =
            value_is(entry, "parameter", timing_names[T_EXEC]) || value_is(entry, "parameter", timing_names[T_CLEAR]);
        if (value_is(entry, "status", timing_status_name(TIMING_MARGINAL)) &&
            value_is(step, "check", of_busy ? "busy" : "margins"))
            return true;
    }
    return false;
}

static bool is_marginal_pass(const cJSON *record)
{
    for (const cJSON *step = value_first(record, "steps"); step; step = step->next)
        if (is_marginal(record, step))
            return value_is(record, "verdict", "pass");
    return false;
}

static cJSON *add_phase(cJSON *phases, const cJSON *step, double start_ms, double end_ms)
{
    const struct record_translation *outcome = translate(outcomes, value_text(step, "outcome"));
    const char *name = value_text(step, value_at(step, "name") ? "name" : "check");
    cJSON *phase = json_append_object(phases);
    cJSON_AddNumberToObject(phase, "descriptor_id", cJSON_GetArraySize(phases));
    json_add_text(phase, "name", name);
    fill_code_info(cJSON_AddObjectToObject(phase, "codeinfo"), value_text(step, "check"), value_at(step, "detail"));
    cJSON *measurements = cJSON_AddObjectToObject(phase, "measurements");
    for (const cJSON *each = value_first(step, "measurements"); each; each = each->next)
        add_measurement(measurements, each);
    json_add_text(cJSON_AddObjectToObject(phase, "options"), "name", name);
    cJSON_AddNullToObject(phase, "subtest_name");
    cJSON_AddNumberToObject(phase, "start_time_millis", round(start_ms));
    cJSON_AddNumberToObject(phase, "end_time_millis", round(end_ms));
    cJSON_AddObjectToObject(phase, "attachments");
    add_empty_lists(phase, (const char *[]){ "diagnosers", "diagnosis_results", "failure_diagnosis_results", NULL });
    json_add_text(cJSON_AddObjectToObject(phase, "result"), "phase_result", outcome->phase_result);
    json_add_text(phase, "outcome", outcome->outcome);
    return phase;
}

/* A record holds how long each step took and not when it began, so the phases are laid end to end. */
static void fill_phases(cJSON *phases, const struct run_sheet *sheet, double start_ms)
{
    cJSON *pictured = NULL;
    for (const cJSON *step = value_first(sheet->record, "steps"); step; step = step->next) {
        double end_ms = start_ms + value_number(step, "duration_ms");
        cJSON *phase = add_phase(phases, step, start_ms, end_ms);
        cJSON_AddBoolToObject(phase, "marginal", is_marginal(sheet->record, step));
        if (!pictured || value_is(step, "check", "glass"))
            pictured = phase;
        start_ms = end_ms;
    }
    static const char *const names[LOOK_COUNT] = { [LOOK_LAST] = "glass.jpg", [LOOK_FIRST] = "first-look.jpg" };
    for (size_t look = 0; pictured && look < LOOK_COUNT; look++)
        if (sheet->photos[look].size)
            add_photo(cJSON_GetObjectItem(pictured, "attachments"), names[look], &sheet->photos[look]);
}

static void add_detail(cJSON *details, const char *code, const char *description)
{
    cJSON *detail = json_append_object(details);
    json_add_text(detail, "code", code);
    json_add_text(detail, "description", description);
}

static void fill_details(cJSON *details, const cJSON *record)
{
    for (const cJSON *finding = value_first(record, "findings"); finding; finding = finding->next)
        add_detail(details, value_text(finding, "code"), value_text(finding, "summary"));
    const char *verdict = value_text(record, "verdict");
    if (verdict[0] && strcmp(verdict, "pass") != 0 && (strcmp(verdict, "fail") != 0 || !details->child))
        add_detail(details, verdict, value_text(record, "reason"));
}

static void fill_metadata(cJSON *metadata, const struct run_sheet *sheet)
{
    static const char *const copied[] = { "simulated", "module",   "interface", "socket", "lot",          "operator",
                                          "verdict",   "coverage", "findings",  "timing", "observations", "reference" };
    json_add_copy(metadata, "test_name", value_at(sheet->record, "plan"));
    json_add_copy(metadata, "test_version", value_at(sheet->record, "version"));
    json_add_copy(metadata, "run_id", value_at(sheet->record, "id"));
    for (size_t i = 0; i < COUNT_OF(copied); i++)
        json_add_copy(metadata, copied[i], value_at(sheet->record, copied[i]));
    json_add_copy(metadata, "first_look", value_at(value_at(sheet->record, "glass"), "first_look"));
    json_add_copy(metadata, "voided", sheet->voided);
    json_add_copy(cJSON_AddObjectToObject(metadata, "config"), "station_id", value_at(sheet->record, "station"));
}

bool openhtf_write(const struct run_sheet *sheet, enum language language, struct buffer *out, struct error *error)
{
    (void)language, (void)error;
    const cJSON *record = sheet->record;
    const char *outcome = translate(verdicts, value_text(record, "verdict"))->outcome;
    double start_ms = started_ms(record);
    cJSON *root = cJSON_CreateObject();
    /* Importers need a name, and one shared by every unit without a serial would make them all retests. */
    json_add_text(root, "dut_id", value_text(record, value_is(record, "serial", "") ? "id" : "serial"));
    json_add_text(root, "station_id", value_text(record, "station"));
    cJSON_AddNumberToObject(root, "start_time_millis", start_ms);
    cJSON_AddItemToObject(root, "end_time_millis",
                          outcome ? cJSON_CreateNumber(round(start_ms + value_number(record, "duration_ms")))
                                  : cJSON_CreateNull());
    json_add_text(root, "outcome", outcome);
    fill_details(cJSON_AddArrayToObject(root, "outcome_details"), record);
    cJSON_AddBoolToObject(root, "marginal", is_marginal_pass(record));
    fill_code_info(cJSON_AddObjectToObject(root, "code_info"), "lcdstation", NULL);
    fill_metadata(cJSON_AddObjectToObject(root, "metadata"), sheet);
    fill_phases(cJSON_AddArrayToObject(root, "phases"), sheet, start_ms);
    add_empty_lists(root, (const char *[]){ "subtests", "branches", "diagnosers", "diagnoses", "log_records", NULL });
    char *text = json_finish(root);
    buffer_add(out, text, strlen(text));
    free(text);
    return true;
}
