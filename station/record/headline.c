/* Ranks faults by what the owner of the module sees. Among equals, the more certain finding leads. */
#include "station/record/headline.h"

#include "station/base/text.h"
#include "station/record/translation.h"
#include "station/record/value.h"

static const struct symptom symptoms[FAULT_COUNT] = {
    [FAULT_NO_RESPONSE] = { "dead", PROMINENCE_UNUSABLE },
    [FAULT_WRONG_MODULE] = { "wrong_module", PROMINENCE_UNUSABLE },
    [FAULT_LINE_STUCK] = { "connection", PROMINENCE_UNUSABLE },
    [FAULT_LINE_OPEN] = { "connection", PROMINENCE_UNUSABLE },
    [FAULT_LINE_SHORT] = { "connection", PROMINENCE_UNUSABLE },
    [FAULT_LINE_SWAPPED] = { "connection", PROMINENCE_UNUSABLE },
    [FAULT_BUS] = { "connection", PROMINENCE_UNUSABLE },
    [FAULT_CHIP_DEAD] = { "chip_dead", PROMINENCE_UNUSABLE },
    [FAULT_BUSY_STUCK] = { "chip_dead", PROMINENCE_UNUSABLE },
    [FAULT_DRIVE_VOLTAGE] = { "drive", PROMINENCE_UNUSABLE },
    [FAULT_BLANK] = { "blank", PROMINENCE_UNUSABLE },
    [FAULT_MISSING_ROW] = { "rows", PROMINENCE_PLAIN },
    [FAULT_MISSING_COLUMN] = { "columns", PROMINENCE_PLAIN },
    [FAULT_ROW_SHORT] = { "joined", PROMINENCE_PLAIN },
    [FAULT_COLUMN_SHORT] = { "joined", PROMINENCE_PLAIN },
    [FAULT_ROW_COLUMN_SHORT] = { "joined", PROMINENCE_PLAIN },
    [FAULT_DIM] = { "dim", PROMINENCE_PLAIN },
    [FAULT_CONTRAST] = { "contrast", PROMINENCE_PLAIN },
    [FAULT_BACKLIGHT_DEAD] = { "backlight_dead", PROMINENCE_PLAIN },
    [FAULT_RAM_ADDRESS] = { "memory", PROMINENCE_PLAIN },
    [FAULT_RAM_CELL] = { "memory", PROMINENCE_SMALL },
    [FAULT_RAM_COUPLING] = { "memory", PROMINENCE_SMALL },
    [FAULT_INSTRUCTION] = { "commands", PROMINENCE_SMALL },
    [FAULT_SCROLL] = { "scroll", PROMINENCE_SMALL },
    [FAULT_DEAD_DOT] = { "dead_dot", PROMINENCE_SMALL },
    [FAULT_STUCK_DOT] = { "stuck_dot", PROMINENCE_SMALL },
    [FAULT_SPOT] = { "spot", PROMINENCE_SMALL },
    [FAULT_GHOSTING] = { "ghosting", PROMINENCE_SMALL },
    [FAULT_BACKLIGHT_UNEVEN] = { "backlight_uneven", PROMINENCE_SMALL },
    [FAULT_VISUAL] = { "visual", PROMINENCE_SMALL },
    [FAULT_STATUS_BIT] = { "commands", PROMINENCE_HIDDEN },
    [FAULT_RESET] = { "start", PROMINENCE_HIDDEN },
    [FAULT_TIMING] = { "slow", PROMINENCE_HIDDEN },
    [FAULT_SUPPLY_CURRENT] = { "current", PROMINENCE_HIDDEN },
    [FAULT_UNLIKE_REFERENCE] = { "unlike", PROMINENCE_HIDDEN },
    [FAULT_UNDIAGNOSED] = { "other", PROMINENCE_HIDDEN },
};

const struct symptom *symptom_of(const char *code)
{
    for (size_t i = 0; i < FAULT_COUNT; i++)
        if (strcmp(code, fault_names[i]) == 0)
            return &symptoms[i];
    return &symptoms[FAULT_UNDIAGNOSED];
}

const struct finding *headline_finding(const struct record *record)
{
    const struct finding *best = record->finding_count ? record->findings : NULL;
    for (size_t i = 1; i < record->finding_count; i++)
        if (symptoms[record->findings[i].code].prominence > symptoms[best->code].prominence)
            best = &record->findings[i];
    return best;
}

const cJSON *headline_stored_finding(const cJSON *findings)
{
    const cJSON *best = cJSON_GetArrayItem(findings, 0);
    for (const cJSON *each = best; each; each = each->next)
        if (symptom_of(value_text(each, "code"))->prominence > symptom_of(value_text(best, "code"))->prominence)
            best = each;
    return best;
}

void headline_add_count(char *out, size_t size, size_t findings, enum language language)
{
    if (findings > 1)
        words_add(out, size, language, findings == 2 ? "headline.one_more" : "headline.more", VALUES(findings - 1));
}

void headline_set_reason(struct record *record)
{
    TEXT_SET(record->reason, "%s", headline_finding(record)->summary);
    headline_add_count(record->reason, sizeof record->reason, record->finding_count, LANGUAGE_ENGLISH);
}

void headline_word(const cJSON *record, const cJSON *translations, enum language language, char *out, size_t size)
{
    const cJSON *findings = value_at(record, "findings");
    text_format(out, size, "%s",
                translation_in(translations, value_text(headline_stored_finding(findings), "summary")));
    headline_add_count(out, size, (size_t)cJSON_GetArraySize(findings), language);
}
