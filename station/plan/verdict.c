/* Coverage and verdict. Nothing is claimed that no step judged. */
#include "station/plan/verdict.h"

#include <math.h>
#include <string.h>

#include "station/base/text.h"
#include "station/record/findings.h"
#include "station/record/headline.h"

static bool judged(const struct step *step)
{
    return step->outcome == OUTCOME_PASS || step->outcome == OUTCOME_FAIL;
}

/* Whether a step of this check did all that there is to do; one that does not apply to the module has. */
static bool was_completed(const struct plan *plan, const bool *partial, const struct record *record,
                          const struct check *check)
{
    for (size_t i = 0; i < record->step_count; i++)
        if (plan->steps[i].check == check && !partial[i] &&
            (judged(&record->steps[i]) || record->steps[i].outcome == OUTCOME_SKIPPED))
            return true;
    return false;
}

/* A bracket without an upper end was never seen to work. Two times do not count: no fixture can try t_dhr,
 * and a board's capacitor may hide t_reset. */
static bool every_limit_was_tried(const struct record *record)
{
    for (const struct timing_entry *entry = record->timing; entry < record->timing + record->timing_count; entry++)
        if (entry->parameter != T_DHR && entry->parameter != T_RESET && !isnan(entry->limit_ns) &&
            isnan(entry->high_ns))
            return false;
    return true;
}

static enum coverage cover(const struct plan *plan, const bool *partial, const struct record *record, enum area area)
{
    bool any = false, failed = false, blocked = false, has_essential = false, whole = true;
    for (size_t i = 0; i < record->step_count; i++) {
        if (plan->steps[i].check->area != area)
            continue;
        any |= judged(&record->steps[i]);
        failed |= record->steps[i].outcome == OUTCOME_FAIL && plan->steps[i].check->essential;
        blocked |= record->steps[i].outcome == OUTCOME_BLOCKED;
    }
    for (size_t i = 0; check_at(i); i++) {
        if (check_at(i)->area == area && check_at(i)->essential) {
            has_essential = true;
            whole &= was_completed(plan, partial, record, check_at(i));
        }
    }
    whole &= area != AREA_TIMING || every_limit_was_tried(record);
    if (!any)
        return blocked ? COVERAGE_BLOCKED : COVERAGE_NOT_CHECKED;
    return failed || (has_essential && whole) ? COVERAGE_CHECKED : COVERAGE_PARTIAL;
}

void verdict_cover(const struct plan *plan, const bool *partial, struct record *record)
{
    for (size_t i = 0; i < record->finding_count; i++)
        /* Whichever step met it, the diagnosis has searched the RAM, unless it was stopped. */
        if (record->findings[i].where.memory[0] && record->coverage[AREA_MEMORY] != COVERAGE_PARTIAL)
            record->coverage[AREA_MEMORY] = COVERAGE_CHECKED;
    for (enum area area = AREA_BUS; area < AREA_COUNT; area++)
        if (record->coverage[area] == COVERAGE_NOT_CHECKED) /* a step may have covered a second area in passing */
            record->coverage[area] = cover(plan, partial, record, area);
}

void verdict_regrade(const struct plan *plan, struct record *record)
{
    for (struct finding *finding = record->findings; finding < record->findings + record->finding_count; finding++) {
        const char *entry = finding->code == FAULT_VISUAL ? finding->causes[0] : "";
        for (const struct regrading *rule = plan->regradings; rule < plan->regradings + plan->regrading_count; rule++)
            if (strcmp(rule->name, fault_names[finding->code]) == 0 || strcmp(rule->name, entry) == 0)
                finding->severity = rule->severity;
    }
}

static void conclude(struct record *record, enum verdict verdict, const char *reason)
{
    record->verdict = verdict;
    TEXT_SET(record->reason, "%s", reason);
}

static void fail_by_findings(struct record *record)
{
    record->verdict = VERDICT_FAIL;
    headline_set_reason(record);
}

void verdict_decide(const struct plan *plan, struct record *record)
{
    const struct step *failed = NULL, *unavailable = NULL;
    bool passed = false;
    for (size_t i = record->step_count; i-- > 0;) {
        const struct step *step = &record->steps[i];
        passed |= step->outcome == OUTCOME_PASS;
        if (step->outcome == OUTCOME_FAIL)
            failed = step;
        /* `optional` excuses what the fixture lacks, not a reset that was tried and not seen. */
        if (step->outcome == OUTCOME_UNAVAILABLE && i < plan->step_count &&
            (!plan->steps[i].optional || plan->steps[i].check == &check_reset))
            unavailable = step;
    }
    if (record->finding_count)
        fail_by_findings(record);
    else if (failed)
        conclude(record, VERDICT_FAIL, failed->detail);
    else if (unavailable)
        conclude(record, VERDICT_INCOMPLETE, unavailable->detail);
    else if (!passed)
        conclude(record, VERDICT_INCOMPLETE, "no step could judge the module: nothing was read back or seen");
    else
        conclude(record, VERDICT_PASS, "every check that ran passed");
}

void verdict_decide_early(struct record *record, const struct error *error, bool findings_stand)
{
    conclude(record, error->kind == ERROR_ABORTED ? VERDICT_ABORTED : VERDICT_ERROR, error->message);
    if (!findings_stand || !record->finding_count)
        return;
    record->unfinished.cause = record->verdict;
    TEXT_SET(record->unfinished.reason, "%s", error->message);
    fail_by_findings(record);
    TEXT_ADD(record->reason, "; the test was not finished: %s", error->message);
}

void verdict_withdraw(struct record *record, enum verdict verdict, const char *reason)
{
    record->verdict = verdict;
    record->unfinished.cause = VERDICT_RUNNING;
    TEXT_SET(record->reason, "%s", reason);
    for (size_t i = 0; i < record->finding_count; i++)
        observations_add(record, record->findings[i]);
    record->finding_count = 0;
    for (struct step *step = record->steps; step < record->steps + record->step_count; step++)
        if (step->outcome == OUTCOME_FAIL)
            step->outcome = OUTCOME_UNAVAILABLE;
    for (enum area area = AREA_BUS; area < AREA_COUNT; area++)
        record->coverage[area] = COVERAGE_NOT_CHECKED;
}
