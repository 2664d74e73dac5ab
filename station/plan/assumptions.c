/* A verdict is only ever withdrawn here, so no module passes by it. */
#include "station/plan/assumptions.h"

#include <string.h>

#include "station/base/text.h"
#include "station/checks/check.h"
#include "station/checks/findings.h"
#include "station/plan/verdict.h"

static const char MAP_DOUBT[] = "a write-only backpack cannot show its pin map, and the one assumed may be wrong: "
                                "state \"map\" in the fixture file";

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

static bool only_reset_failed(const struct record *record)
{
    bool failed = false;
    for (const struct step *step = record->steps; step < record->steps + record->step_count; step++) {
        if (step->outcome == OUTCOME_FAIL && strcmp(step->check, check_reset.name) != 0)
            return false;
        failed |= step->outcome == OUTCOME_FAIL;
    }
    return failed;
}

/* A contact that comes and goes has shown that the trial can work on this chip. */
static bool may_be_unseen_reset(const struct session *session, const struct finding *finding)
{
    return only_reset_failed(session->record) && finding->error_rate <= 0 &&
           (finding->code == FAULT_RESET || where_signals(&finding->where) == LINE(RST));
}

/* NULL where the finding rests on no assumption. */
static const char *doubt_of(const struct session *session, const struct finding *finding)
{
    if (is_map_in_doubt(session) && may_be_other_map(session, finding))
        return MAP_DOUBT;
    if (session->record->backpack.backlight_assumed && may_be_unswitched_lamp(session, finding))
        return "the backlight may be dead, or this backpack may switch it in another way or not at all: state "
               "\"backlight\" in the fixture file";
    if (session->controller->type->reset_unconfirmed && may_be_unseen_reset(session, finding))
        return "no reset was seen, but the datasheet does not promise that the bus shows one: check RST, and try a "
               "good module. If that does the same, take RST out of the profile's \"optional_lines\"";
    return NULL;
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
        char evidence[sizeof finding->evidence];
        TEXT_SET(evidence, "%s; %s", doubt, finding->evidence);
        TEXT_SET(finding->evidence, "%s", evidence);
        reason = reason ? reason : doubt;
        doubted++;
    }
    if (record->verdict == VERDICT_FAIL && reason && doubted == record->finding_count)
        verdict_withdraw(record, VERDICT_INCOMPLETE, reason);
    else if (record->verdict == VERDICT_ERROR && record->glass.photographs && is_map_in_doubt(session))
        TEXT_ADD(record->reason, "; %s", MAP_DOUBT);
}
