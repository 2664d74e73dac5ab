/* Chooses the causes and the action that the place of a finding points to. */
#include "station/record/advice.h"

#include <stdlib.h>
#include <string.h>

#include "station/base/text.h"
#include "station/record/wording.h"

/* Glass is often fed from two edges, odd lines from one and even from the other: contacts side by side are then two
 * lines apart. */
enum { PIN_STEP = 1, LINE_STEP = 2, MANY_LINES = 5 };

static bool has_neighbours(const int *numbers, size_t count, int step)
{
    for (size_t i = 1; i < count; i++)
        if (abs(numbers[i] - numbers[i - 1]) <= step)
            return true;
    return false;
}

static const struct remedy *remedy_for(const struct finding *finding)
{
    const struct where *where = &finding->where;
    const bool clues[CLUE_COUNT] = {
        [CLUE_NO_BACKPACK] = where->address_range[0] != '\0',
        [CLUE_INTERMITTENT] = finding->error_rate > 0,
        [CLUE_NEIGHBOURING_PINS] = where->signal_count == 2 && where->pins[0] > 0 && where->pins[1] > 0 &&
                                   has_neighbours(where->pins, where->signal_count, PIN_STEP),
        [CLUE_MANY_LINES] = where->row_count + where->column_count >= MANY_LINES,
        [CLUE_GROUP] = has_neighbours(where->rows, where->row_count, LINE_STEP) ||
                       has_neighbours(where->columns, where->column_count, LINE_STEP),
        [CLUE_ONE_CHIP] = where->chip >= 0,
        [CLUE_NO_CHIP] = where->chip < 0,
    };
    const struct remedy *remedies = fault_info(finding->code)->remedies;
    for (size_t i = 0; i < CLUE_COUNT; i++)
        if (clues[i] && remedies[i].action[LANGUAGE_ENGLISH])
            return &remedies[i];
    return &remedies[CLUE_NONE];
}

/* PSB at the level that the place gives. Without one it is low: only the parallel interface can place a fault on it. */
static bool find_strap(enum fault_code code, const struct where *where, bool silent, struct finding *strap)
{
    for (size_t i = 0; i < where->signal_count; i++) {
        if (strcmp(where->signals[i], "PSB") != 0 || (code != FAULT_LINE_STUCK && !(code == FAULT_BUS && silent)))
            continue;
        *strap = (struct finding){ .code = FAULT_LINE_STUCK, .where = where_nothing() };
        TEXT_SET(strap->where.signals[0], "%s", where->signals[i]);
        strap->where.signal_count = 1;
        strap->where.pins[0] = where->pins[i];
        strap->where.level = where->level > 0;
        return true;
    }
    return false;
}

static bool suspect_strap(const struct finding *finding, struct finding *strap)
{
    bool silent = finding->code == FAULT_NO_RESPONSE || finding->code == FAULT_CHIP_DEAD;
    bool found = find_strap(finding->code, &finding->where, silent, strap);
    for (size_t i = 0; i < finding->alternative_count && !found; i++)
        found = find_strap(finding->alternatives[i].code, &finding->alternatives[i].where, silent, strap);
    return found && finding->error_rate <= 0;
}

bool finding_suspects_strap(const struct finding *finding)
{
    struct finding strap;
    return suspect_strap(finding, &strap);
}

static bool is_tied_rw(enum fault_code code, const struct where *where)
{
    return code == FAULT_LINE_STUCK && where->level == 0 && where->signal_count == 1 && where->expander_pins[0][0] &&
           strcmp(where->signals[0], "RW") == 0;
}

bool finding_suspects_tied_rw(const struct finding *finding)
{
    bool found = is_tied_rw(finding->code, &finding->where);
    for (size_t i = 0; i < finding->alternative_count; i++)
        found |= is_tied_rw(finding->alternatives[i].code, &finding->alternatives[i].where);
    return found && finding->error_rate <= 0;
}

void finding_word_summary(const struct finding *finding, enum language language, char *out, size_t size)
{
    out[0] = '\0';
    wording_add(out, size, fault_info(finding->code)->summary[language], finding, language);
}

static const char *const key_advice[FIXTURE_KEYS] = { "wording.key.map", "wording.key.backlight" };

/* The place cannot say what the fixture file gave, so only the action keeps it. NULL where no key is suspected. */
static const char *suspected_key(const struct finding *finding)
{
    for (size_t i = 0; i < FIXTURE_KEYS; i++) {
        const char *advice = words_find(LANGUAGE_ENGLISH, key_advice[i]);
        if (strncmp(finding->action, advice, strlen(advice)) == 0)
            return key_advice[i];
    }
    return NULL;
}

void finding_suspect_key(struct finding *finding, enum fixture_key key)
{
    TEXT_SET(finding->action, "%s", words_find(LANGUAGE_ENGLISH, key_advice[key]));
    finding_word_action(finding, LANGUAGE_ENGLISH, finding->action, sizeof finding->action);
}

void finding_word_action(const struct finding *finding, enum language language, char *out, size_t size)
{
    const char *key = suspected_key(finding); /* `out` may be the finding's own action */
    out[0] = '\0';
    if (key)
        text_append(out, size, "%s%s", words_find(language, key), words_find(language, "space"));
    struct finding strap;
    if (suspect_strap(finding, &strap)) {
        wording_add(out, size, words_find(language, strap.where.level ? "wording.strap.high" : "wording.strap.low"),
                    &strap, language);
        text_append(out, size, "%s", words_find(language, "space"));
    }
    if (finding_suspects_tied_rw(finding))
        text_append(out, size, "%s%s", words_find(language, "wording.strap.rw"), words_find(language, "space"));
    wording_add(out, size, remedy_for(finding)->action[language], finding, language);
    if (finding->alternative_count)
        text_append(out, size, "%s", words_find(language, "wording.separate"));
    for (size_t i = 0; i < finding->alternative_count; i++) {
        const struct finding other = { .code = finding->alternatives[i].code, .where = finding->alternatives[i].where };
        char probe[sizeof finding->action] = "";
        wording_add(probe, sizeof probe, fault_info(other.code)->probe[language], &other, language);
        if (!strstr(out, probe))
            text_append(out, size, "%s%s", words_find(language, "space"), probe);
    }
}

void finding_explain(struct finding *finding)
{
    const struct remedy *remedy = remedy_for(finding);
    if (!finding->cause_count) {
        finding->cause_count = remedy->cause_count;
        for (size_t i = 0; i < remedy->cause_count; i++)
            TEXT_SET(finding->causes[i], "%s", remedy->causes[i]);
    }
    /* What the operator saw is as grave as the entry that names it. */
    const struct service_entry *seen =
        finding->code == FAULT_VISUAL && finding->cause_count ? service_find(finding->causes[0]) : NULL;
    finding->severity = seen ? seen->severity : fault_info(finding->code)->severity;
    if (!finding->summary[0])
        finding_word_summary(finding, LANGUAGE_ENGLISH, finding->summary, sizeof finding->summary);
    if (!finding->action[0])
        finding_word_action(finding, LANGUAGE_ENGLISH, finding->action, sizeof finding->action);
}
