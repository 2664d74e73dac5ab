/* Adds findings to the record. */
#include "station/record/findings.h"

#include <string.h>

#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/record/advice.h"
#include "station/record/knowledge.h"

struct where where_chip(int chip)
{
    struct where where = where_nothing();
    where.chip = chip;
    return where;
}

void where_add_lines(struct where *where, bool rows, int first, int count)
{
    for (int line = first; line < first + count; line++)
        *(rows ? ARRAY_APPEND(where->rows, where->row_count) : ARRAY_APPEND(where->columns, where->column_count)) =
            line;
}

struct finding finding_of(enum fault_code code, struct where where, const char *evidence, ...)
{
    struct finding finding = { .code = code, .where = where };
    va_list arguments;
    va_start(arguments, evidence);
    text_vformat(finding.evidence, sizeof finding.evidence, evidence, arguments);
    va_end(arguments);
    return finding;
}

void finding_add_alternative(struct finding *finding, enum fault_code code, struct where where)
{
    if (finding->alternative_count < FINDING_MAX_ALTERNATIVES)
        finding->alternatives[finding->alternative_count++] = (struct alternative){ code, where };
    else
        finding_free(&(struct finding){ .where = where });
}

void finding_add_likely_alternative(struct finding *finding, enum fault_code code, struct where where)
{
    if (finding->alternative_count == FINDING_MAX_ALTERNATIVES)
        finding_free(&(struct finding){ .where = finding->alternatives[--finding->alternative_count].where });
    finding_add_alternative(finding, code, where);
}

static void add_once(struct finding **list, size_t *count, struct finding finding)
{
    for (size_t i = 0; i < *count; i++) {
        if ((*list)[i].code == finding.code && where_equal(&(*list)[i].where, &finding.where)) {
            finding_free(&finding);
            return;
        }
    }
    *ARRAY_APPEND(*list, *count) = finding;
}

void findings_add(struct record *record, struct finding finding)
{
    backpack_place(&record->backpack, &finding);
    finding_explain(&finding);
    add_once(&record->findings, &record->finding_count, finding);
}

void observations_add(struct record *record, struct finding finding)
{
    if (!finding.action[0])
        TEXT_SET(finding.action, "%s", words_find(LANGUAGE_ENGLISH, "wording.no_action"));
    finding_explain(&finding);
    finding.severity = SEVERITY_MINOR;
    add_once(&record->observations, &record->observation_count, finding);
}
