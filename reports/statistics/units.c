/* The parts of a lot's document that name its units, who tested them, and what the tests covered. */
#include <glib.h>
#include <string.h>

#include "reports/statistics/document.h"
#include "station/base/alloc.h"
#include "station/record/advice.h"
#include "station/record/headline.h"
#include "station/record/json.h"
#include "station/record/read.h"
#include "station/record/translation.h"
#include "station/record/value.h"

static void add_once(cJSON *list, const char *text)
{
    const cJSON *each;
    cJSON_ArrayForEach(each, list) {
        if (text && strcmp(each->valuestring, text) == 0)
            return;
    }
    if (text)
        cJSON_AddItemToArray(list, cJSON_CreateString(text));
}

/* From the least to the most. A blocked area was not checked. */
static const enum coverage grades[] = { COVERAGE_NOT_CHECKED, COVERAGE_PARTIAL, COVERAGE_CHECKED };

static size_t grade_of(const cJSON *coverage, enum area area)
{
    size_t grade = COUNT_OF(grades) - 1;
    while (grade > 0 && !value_is(coverage, area_name(area), coverage_name(grades[grade])))
        grade--;
    return grade;
}

static void merge_coverage(size_t merged[AREA_COUNT], const char *text, bool keep_least)
{
    cJSON *coverage = cJSON_Parse(text);
    for (enum area area = AREA_BUS; area < AREA_COUNT; area++) {
        size_t grade = grade_of(coverage, area);
        if (keep_least ? grade < merged[area] : grade > merged[area])
            merged[area] = grade;
    }
    cJSON_Delete(coverage);
}

/* A pass vouches only for what every passed unit was checked for. A failure cuts a run short, so failed units speak
 * only where none has passed, and then the run that got furthest in each area does. */
static void add_coverage(cJSON *lot, const struct lot_count *count)
{
    enum verdict speaking = VERDICT_FAIL;
    for (size_t i = 0; i < count->unit_count; i++)
        if (count->units[i].first && count->units[i].first->verdict == VERDICT_PASS)
            speaking = VERDICT_PASS;
    size_t merged[AREA_COUNT];
    for (enum area area = AREA_BUS; area < AREA_COUNT; area++)
        merged[area] = speaking == VERDICT_PASS ? COUNT_OF(grades) - 1 : 0;
    const char *seen = NULL;
    for (size_t i = 0; i < count->unit_count; i++) {
        const struct lot_run *run = count->units[i].first;
        if (!run || run->verdict != speaking || (seen && run->coverage && strcmp(seen, run->coverage) == 0))
            continue;
        seen = run->coverage;
        merge_coverage(merged, seen, speaking == VERDICT_PASS);
    }
    cJSON *coverage = cJSON_AddObjectToObject(lot, "coverage");
    cJSON *not_inspected = cJSON_AddArrayToObject(lot, "not_inspected");
    for (enum area area = AREA_BUS; area < AREA_COUNT; area++) {
        json_add_text(coverage, area_name(area), coverage_name(grades[merged[area]]));
        if (grades[merged[area]] == COVERAGE_NOT_CHECKED)
            add_once(not_inspected, area_name(area));
    }
}

/* How many units got their first verdict against each reference, and how many against none. */
static void add_references(cJSON *lot, const struct lot_count *count)
{
    cJSON *references = cJSON_AddArrayToObject(lot, "references");
    for (size_t i = 0; i < count->unit_count; i++) {
        const struct lot_run *run = count->units[i].first;
        if (!run)
            continue;
        cJSON *entry = references->child;
        while (entry && !value_is(entry, "id", run->reference ? run->reference : ""))
            entry = entry->next;
        if (!entry) {
            entry = json_append_object(references);
            json_add_text(entry, "id", run->reference);
            json_add_number(entry, "units", 0);
        }
        cJSON_SetNumberHelper(cJSON_GetObjectItem(entry, "units"), value_number(entry, "units") + 1);
    }
}

static const char *state_of(const struct lot_run *run)
{
    if (run->voided)
        return "voided";
    return run->verdict == VERDICT_RUNNING ? "running" : verdict_name(run->verdict);
}

/* `english` is the run's reason or its first summary, in each language. `run` may be NULL. */
static void add_recorded(cJSON *entry, const char *key, const char *english, const struct lot_run *run)
{
    cJSON *record = cJSON_CreateObject(), *texts = cJSON_AddObjectToObject(entry, key);
    json_add_text(record, "reason", english);
    if (run && run->findings)
        cJSON_AddItemToObject(record, "findings", cJSON_Parse(run->findings));
    for (enum language language = LANGUAGE_ENGLISH; language < language_count(); language++) {
        cJSON *translations = record_translations(record, language);
        json_add_text(texts, language_keys()[language], translation_in(translations, english));
        cJSON_Delete(translations);
    }
    cJSON_Delete(record);
}

static void translate_voids(cJSON *lot, const struct lot_runs *runs)
{
    GHashTable *voided = g_hash_table_new(g_str_hash, g_str_equal);
    for (struct lot_run *run = runs->items; run < runs->items + runs->count; run++)
        if (run->voided && run->id)
            g_hash_table_insert(voided, run->id, run);
    cJSON *each;
    cJSON_ArrayForEach(each, value_at(lot, "voided")) {
        add_recorded(each, "summary_text", value_text(each, "summary"),
                     g_hash_table_lookup(voided, value_text(each, "run_id")));
    }
    g_hash_table_destroy(voided);
}

void lot_add_progress(cJSON *lot, const struct lot_count *count)
{
    cJSON *stations = cJSON_AddArrayToObject(lot, "stations");
    cJSON *operators = cJSON_AddArrayToObject(lot, "operators");
    for (size_t i = 0; i < count->runs.count; i++) {
        add_once(stations, count->runs.items[i].station);
        add_once(operators, count->runs.items[i].operator_name);
    }
    add_coverage(lot, count);
    add_references(lot, count);
    translate_voids(lot, &count->runs);
    cJSON *unresolved = cJSON_AddArrayToObject(lot, "unresolved_units");
    for (size_t i = 0; i < count->unit_count; i++) {
        const struct lot_run *run = count->units[i].latest;
        if (count->units[i].first)
            continue;
        cJSON *entry = json_append_object(unresolved);
        json_add_text(entry, "serial", run->serial);
        json_add_text(entry, "run_id", run->id);
        json_add_text(entry, "verdict", state_of(run));
        json_add_text(entry, "reason", run->reason ? run->reason : "");
        add_recorded(entry, "reason_text", run->reason ? run->reason : "", run);
    }
}

/* Adds the unit's severity and the codes of a run that may be NULL, and gives that run's findings. */
static cJSON *add_findings(cJSON *entry, const struct lot_unit *unit, const struct lot_run *run)
{
    const char *severity = unit->defective[SEVERITY_MINOR] ? severity_name(SEVERITY_MINOR) : NULL;
    if (unit->defective[SEVERITY_MAJOR])
        severity = severity_name(SEVERITY_MAJOR);
    json_add_text(entry, "severity", severity);
    cJSON *codes = cJSON_AddArrayToObject(entry, "codes");
    cJSON *findings = run && run->findings ? cJSON_Parse(run->findings) : NULL;
    const cJSON *finding;
    cJSON_ArrayForEach(finding, findings) {
        add_once(codes, cJSON_GetStringValue(cJSON_GetObjectItem(finding, "code")));
    }
    return findings;
}

/* English is the record's own wording. */
static void add_summary(cJSON *entry, const cJSON *first, const struct lot_run *run)
{
    const char *english = cJSON_GetStringValue(cJSON_GetObjectItem(first, "summary"));
    if (!english)
        english = run->reason ? run->reason : "";
    struct finding finding;
    struct error unknown;
    if (!first || !finding_from_json(first, &finding, &unknown)) {
        add_recorded(entry, "summary", english, NULL);
        return;
    }
    cJSON *summary = cJSON_AddObjectToObject(entry, "summary");
    for (enum language language = LANGUAGE_ENGLISH; language < language_count(); language++) {
        char text[2 * sizeof finding.summary];
        finding_word_summary(&finding, language, text, sizeof text);
        json_add_text(summary, language_keys()[language], language == LANGUAGE_ENGLISH ? english : text);
    }
    finding_free(&finding);
}

static bool counts_against_lot(const struct lot_count *count, size_t place)
{
    const struct lot_unit *unit = &count->units[place];
    for (enum severity severity = SEVERITY_MAJOR; severity <= SEVERITY_MINOR; severity++)
        if (lot_unit_is_sampled(count, unit, severity) && unit->defective[severity])
            return true;
    return false;
}

static void fill_failed(cJSON *entry, const struct lot_count *count, size_t place)
{
    const struct lot_unit *unit = &count->units[place];
    const struct lot_run *run = unit->failure;
    json_add_text(entry, "serial", run->serial);
    json_add_text(entry, "run_id", run->id);
    json_add_text(entry, "time", run->started);
    json_add_text(entry, "station", run->station);
    cJSON *findings = add_findings(entry, unit, run);
    add_summary(entry, headline_stored_finding(findings), run);
    cJSON_Delete(findings);
    json_add_text(entry, "final_verdict", state_of(unit->final));
    cJSON_AddBoolToObject(entry, "in_sample", counts_against_lot(count, place));
}

static void fill_unit(cJSON *entry, const struct lot_unit *unit)
{
    const struct lot_run *run = unit->first ? unit->first : unit->latest;
    json_add_text(entry, "serial", run->serial);
    json_add_text(entry, "first_run_id", run->id);
    json_add_text(entry, "time", run->started);
    json_add_text(entry, "station", run->station);
    json_add_text(entry, "socket", run->socket);
    json_add_text(entry, "operator", run->operator_name);
    json_add_text(entry, "first_verdict", unit->failed_first ? verdict_name(VERDICT_FAIL) : state_of(run));
    json_add_text(entry, "final_verdict", state_of(unit->final ? unit->final : run));
    json_add_number(entry, "runs", (double)unit->runs);
    json_add_text(entry, "reference", run->reference);
    cJSON *findings = add_findings(entry, unit, unit->failure ? unit->failure : unit->first);
    json_add_text(entry, "summary",
                  cJSON_GetStringValue(cJSON_GetObjectItem(headline_stored_finding(findings), "summary")));
    cJSON_Delete(findings);
}

void lot_add_units(cJSON *lot, const struct lot_count *count)
{
    cJSON *failed = cJSON_AddArrayToObject(lot, "failed_units");
    cJSON *units = cJSON_AddArrayToObject(lot, "units");
    for (size_t i = 0; i < count->unit_count; i++) {
        if (count->units[i].failure)
            fill_failed(json_append_object(failed), count, i);
        fill_unit(json_append_object(units), &count->units[i]);
    }
}
