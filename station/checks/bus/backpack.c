/* Faults that the expander's own pins show. */
#include "station/checks/bus/backpack.h"

#include <string.h>

#include "fixtures/bus/expander.h"
#include "fixtures/i2c/map.h"
#include "station/base/text.h"
#include "station/checks/bus/lines.h"
#include "station/checks/findings.h"
#include "station/record/advice.h"

static uint32_t faulty_lines(const struct expander *expander)
{
    uint32_t lines = expander->stuck_low | expander->stuck_high | expander->unsteady;
    for (int i = 0; i < expander->bridge_count; i++)
        lines |= expander->bridged[i];
    return lines;
}

bool backpack_complain(struct session *session)
{
    const struct expander *expander = session->rig->bus->info.expander;
    if (!expander)
        return false;
    char names[sizeof session->evidence.symptom];
    lines_name(names, sizeof names, faulty_lines(expander));
    if (expander->backpack.state == BACKPACK_MISSING)
        evidence_complain(&session->evidence, -1, "no backpack answers");
    else if (names[0])
        evidence_complain(&session->evidence, -1, "the expander's pins read back wrongly: %s", names);
    return expander->backpack.state == BACKPACK_MISSING || names[0];
}

static void name_missing(struct session *session, const struct expander *expander)
{
    struct where where = where_nothing();
    if (expander->wanted_address)
        TEXT_SET(where.address_range, "0x%02X", (unsigned)expander->wanted_address);
    else
        TEXT_SET(where.address_range, "0x20-0x27/0x38-0x3F");
    findings_add(session->record,
                 finding_of(FAULT_NO_RESPONSE, where, "the I2C bus is not stuck, but no PCF8574 answers on it"));
}

/* A bridge to the base of the backlight's transistor holds a line low too. */
static void name_stuck(struct session *session, const struct expander *expander, uint32_t line, int level)
{
    struct where where = where_lines(session->module, line);
    where.level = level;
    struct finding finding =
        level ? finding_of(FAULT_LINE_STUCK, where, "the expander pulls the pin low, and reads it back high")
              : finding_of(FAULT_LINE_STUCK, where, "the expander lets the pin go high, and reads it back low");
    if (!level && expander->backpack.backlight == BACKLIGHT_ACTIVE_HIGH)
        finding_add_alternative(&finding, FAULT_LINE_SHORT, where_lines(session->module, line | LINE(BACKLIGHT)));
    findings_add(session->record, finding);
}

void backpack_name_faults(struct session *session)
{
    const struct expander *expander = session->rig->bus->info.expander;
    if (!expander)
        return;
    if (expander->backpack.state == BACKPACK_MISSING)
        name_missing(session, expander);
    SIGNALS_FOR_EACH(signal, expander->stuck_low | expander->stuck_high)
        name_stuck(session, expander, SIGNAL_BIT(signal), (expander->stuck_high & SIGNAL_BIT(signal)) != 0);
    for (int i = 0; i < expander->bridge_count; i++)
        findings_add(session->record, finding_of(FAULT_LINE_SHORT, where_lines(session->module, expander->bridged[i]),
                                                 "the expander's two pins go high together, and neither does alone"));
    if (expander->unsteady)
        findings_add(session->record, finding_of(FAULT_BUS, where_lines(session->module, expander->unsteady),
                                                 "the expander's pins read back wrongly, but not every time"));
}

static bool may_be_tied_rw(const struct finding *finding)
{
    return finding->code == FAULT_CHIP_DEAD ||
           (finding->code == FAULT_LINE_STUCK && where_signals(&finding->where) == LINE(RW) && !finding->where.level);
}

static void suspect_tied_rw(const struct session *session, struct finding *finding)
{
    TEXT_ADD(finding->evidence, "; if this kind of backpack ties RW low, set write_only in the fixture file");
    if (finding_suspects_tied_rw(finding))
        return;
    struct where where = where_lines(session->module, LINE(RW));
    where.level = 0;
    finding_add_likely_alternative(finding, FAULT_LINE_STUCK, where);
    backpack_place(&session->record->backpack, finding);
    finding_word_action(finding, LANGUAGE_ENGLISH, finding->action, sizeof finding->action);
}

/* Whether a backpack on sale has the base of its backlight's transistor on the pin of this line. */
static bool may_be_lamp_pin(const struct backpack *backpack, const char *signal)
{
    for (int pin = 0; pin < BACKPACK_PINS; pin++)
        for (const struct pin_map *map = pin_maps; map < pin_maps + MAP_COUNT; map++)
            if (map->lines[pin] == LINE(BACKLIGHT) && strcmp(backpack->signals[pin], signal) == 0)
                return true;
    return false;
}

static bool is_known_map_when_crossed(const struct backpack *backpack, const struct where *where)
{
    for (const struct pin_map *map = pin_maps; where->signal_count == 2 && map < pin_maps + MAP_COUNT; map++) {
        bool fits = true;
        for (int pin = 0; pin < BACKPACK_PINS; pin++) {
            const char *signal = backpack->signals[pin];
            if (strcmp(signal, where->signals[0]) == 0 || strcmp(signal, where->signals[1]) == 0)
                signal = where->signals[strcmp(signal, where->signals[0]) == 0];
            fits &= !signal[0] || strcmp(signal, signal_names[__builtin_ctz(map->lines[pin])]) == 0;
        }
        if (fits)
            return true;
    }
    return false;
}

/* Under another map a good module never gets started, and an NPN transistor holds the wrong line low. */
static void suspect_keys(const struct session *session, struct finding *finding)
{
    const struct backpack *backpack = &session->record->backpack;
    uint32_t line = finding->code == FAULT_LINE_STUCK ? where_signals(&finding->where) : 0;
    bool held_low = line & session->rig->bus->info.expander->stuck_low;
    bool silent =
        finding->code == FAULT_CHIP_DEAD || finding->code == FAULT_NO_RESPONSE || finding->code == FAULT_BUSY_STUCK;
    bool crossed = finding->code == FAULT_LINE_SWAPPED && is_known_map_when_crossed(backpack, &finding->where);
    if (held_low && line == LINE(BACKLIGHT))
        finding_suspect_key(finding, FIXTURE_KEY_BACKLIGHT);
    else if (backpack->map_source == MAP_GIVEN &&
             (silent || crossed || (held_low && may_be_lamp_pin(backpack, finding->where.signals[0]))))
        finding_suspect_key(finding, FIXTURE_KEY_MAP);
}

void backpack_annotate(struct session *session, size_t first)
{
    struct record *record = session->record;
    for (size_t i = first; record->backpack.state == BACKPACK_FOUND && i < record->finding_count; i++) {
        struct finding *finding = &record->findings[i];
        backpack_place(&record->backpack, finding);
        if (record->backpack.map_source == MAP_ASSUMED && (finding->where.signal_count || finding->alternative_count))
            TEXT_ADD(finding->evidence, "; the module did not show the pin map, so %s was assumed",
                     record->backpack.map);
        if (may_be_tied_rw(finding))
            suspect_tied_rw(session, finding);
        suspect_keys(session, finding);
    }
}
