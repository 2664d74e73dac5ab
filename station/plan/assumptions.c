/* A verdict is only ever withdrawn here, so no module passes by it. */
#include "station/plan/assumptions.h"

#include "station/base/text.h"
#include "station/checks/check.h"
#include "station/checks/findings.h"
#include "station/plan/verdict.h"
#include "station/record/findings.h"

static const char MAP_DOUBT[] = "a write-only backpack cannot show its pin map, and the one assumed may be wrong: "
                                "state \"map\" in the fixture file";
static const char RESET_DOUBT[] =
    "no reset was seen, but the datasheet does not promise that the bus shows one: check RST, and try a "
    "good module. If that does the same, take RST out of the profile's \"optional_lines\"";

/* A lamp that is on when it should be off adds to the logic's current. */
static bool may_be_unswitched_lamp(const struct session *session, const struct finding *finding)
{
    const struct rig *rig = session->rig;
    if (session->backlight_current_follows)
        return false;
    return finding->code == FAULT_BACKLIGHT_DEAD ||
           (finding->code == FAULT_SUPPLY_CURRENT && !rig->shorted && rig->supply->config.feeds_backlight &&
            session_can_switch_backlight(session));
}

static bool is_map_in_doubt(const struct session *session)
{
    const struct backpack *backpack = &session->record->backpack;
    return backpack->write_only && backpack->map_source == MAP_ASSUMED && !session->appearance.seen;
}

/* Under another map the module shows nothing, and the base of the backlight's transistor holds a line low. */
static bool may_be_other_map(const struct session *session, const struct finding *finding)
{
    return finding->code == FAULT_BLANK || finding->code == FAULT_CONTRAST ||
           (finding->code == FAULT_LINE_STUCK && !finding->where.level) || may_be_unswitched_lamp(session, finding);
}

/* NULL where the finding rests on no assumption. */
static const char *doubt_of(const struct session *session, const struct finding *finding)
{
    if (is_map_in_doubt(session) && may_be_other_map(session, finding))
        return MAP_DOUBT;
    if (session->record->backpack.backlight_assumed && may_be_unswitched_lamp(session, finding))
        return "the backlight may be dead, or this backpack may switch it in another way or not at all: state "
               "\"backlight\" in the fixture file";
    return NULL;
}

static void note_doubt(struct finding *finding, const char *doubt)
{
    char evidence[sizeof finding->evidence];
    TEXT_SET(evidence, "%s; %s", doubt, finding->evidence);
    TEXT_SET(finding->evidence, "%s", evidence);
}

/* A contact that comes and goes has shown that the trial can work on this chip. */
static bool may_be_unseen_reset(const struct finding *finding)
{
    return finding->error_rate <= 0 && (finding->code == FAULT_RESET || where_signals(&finding->where) == LINE(RST));
}

bool assumptions_excuse_step(const struct session *session, const struct check *check, size_t known)
{
    struct record *record = session->record;
    if (check != &check_reset || !session->controller->type->reset_unconfirmed || record->finding_count == known)
        return false;
    for (size_t i = known; i < record->finding_count; i++)
        if (!may_be_unseen_reset(&record->findings[i]))
            return false;
    for (size_t i = known; i < record->finding_count; i++) {
        note_doubt(&record->findings[i], RESET_DOUBT);
        observations_add(record, record->findings[i]);
    }
    record->finding_count = known;
    session->step->outcome = OUTCOME_UNAVAILABLE;
    TEXT_SET(session->step->detail, "%s", RESET_DOUBT);
    return true;
}

void assumptions_review(const struct session *session)
{
    struct record *record = session->record;
    const char *reason = NULL;
    size_t doubted = 0;
    for (struct finding *finding = record->findings; finding < record->findings + record->finding_count; finding++) {
        const char *doubt = doubt_of(session, finding);
        if (!doubt)
            continue;
        note_doubt(finding, doubt);
        reason = reason ? reason : doubt;
        doubted++;
    }
    if (record->verdict == VERDICT_FAIL && reason && doubted == record->finding_count)
        verdict_withdraw(record, VERDICT_INCOMPLETE, reason);
    else if (record->verdict == VERDICT_ERROR && record->glass.photographs && is_map_in_doubt(session))
        TEXT_ADD(record->reason, "; %s", MAP_DOUBT);
}
