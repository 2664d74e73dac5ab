/* Runs a plan from power-on to power-off. Power is removed in one place, whatever happened. */
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/checks/bus/strap.h"
#include "station/checks/reference/judge.h"
#include "station/checks/supply.h"
#include "station/diagnosis/diagnosis.h"
#include "station/plan/assumptions.h"
#include "station/plan/verdict.h"

struct run {
    const struct plan *plan;
    struct session session;
    struct knowledge knowledge;
    bool *partial;  /* for each step */
    bool started;   /* the chips have been initialised */
    bool unsettled; /* they may be in any mode */
    bool blocked, stopped;
    bool findings_stand; /* what ended the run early cannot have caused them */
};

/* What a plan gets that does not start the module itself. No step may judge chips that have not proved to be there. */
static const struct plan_step implied_init = { .check = &check_init, .options = &(bool){ false }, .repeat = 1 };

/* A step that repeats stands once in the record, with its last round: the one that failed, if any did. */
static bool run_rounds(struct run *run, const struct plan_step *planned, struct error *error)
{
    struct session *session = &run->session;
    size_t timing_count = session->record->timing_count;
    for (int round = 1; round <= planned->repeat; round++) {
        session->record->timing_count = timing_count;
        session->step->measurement_count = 0;
        session->step->detail[0] = '\0';
        session->step->outcome = OUTCOME_ERROR;
        memset(&session->evidence, 0, sizeof session->evidence);
        if (!planned->check->run(session, planned->options, error) || !controller_flush(session->controller, error)) {
            session->step->outcome = OUTCOME_ERROR;
            return false;
        }
        if (session->step->outcome == OUTCOME_FAIL && planned->repeat > 1)
            TEXT_ADD(session->step->detail, ", in round %d of %d", round, planned->repeat);
        if (session->step->outcome != OUTCOME_PASS && session->step->outcome != OUTCOME_INFO)
            break;
    }
    return true;
}

/* Sets `*last` to the step that ran last: the planned one, or the start before it, if that failed. */
static bool start_and_run(struct run *run, const struct plan_step *planned, const struct plan_step **last,
                          struct error *error)
{
    struct session *session = &run->session;
    const struct check *check = planned->check;
    bool needs_start = !check->needs_no_bus && !check->before_start && !check->starts, was_started = run->started;
    if (!check->needs_no_bus)
        run->started = !check->before_start;
    if (needs_start && !was_started) {
        *last = &implied_init;
        if (!run_rounds(run, *last, error))
            return false;
        if (session->step->outcome == OUTCOME_FAIL)
            return true;
        session->step->outcome = OUTCOME_ERROR;
        if (check->keeps_state && !session_start(session, error)) /* a raw step may rely on what a start leaves */
            return false;
    } else if (needs_start && run->unsettled && !check->keeps_state) {
        controller_restore(session->controller);
    }
    *last = planned;
    return run_rounds(run, planned, error);
}

/* `margins` names a slow time itself, but not a chip that fails the same proof as in `init`. If the diagnosis blames
 * only the station's pace, which it does once at most, the step has yet to be done. */
static bool explain_silence(struct run *run, const struct plan_step *planned, struct error *error)
{
    struct session *session = &run->session;
    while (session->step->outcome == OUTCOME_FAIL && session->evidence.mismatch_count) {
        if (!diagnose(session, &run->knowledge, implied_init.check, implied_init.options, error))
            return false;
        if (session->step->outcome == OUTCOME_FAIL) {
            session->record->coverage[AREA_TIMING] = COVERAGE_PARTIAL; /* the failure is not that of a measured time */
            break;
        }
        if (!run_rounds(run, planned, error))
            return false;
    }
    return true;
}

/* A step that trips over a fault which is already named has shown nothing new. The memory test is the exception: a bad
 * cell is its own failure, whoever met it first. */
static bool explain_failure(struct run *run, const struct plan_step *planned, struct error *error)
{
    struct session *session = &run->session;
    size_t known = session->record->finding_count;
    if (planned->check->names_faults)
        return !planned->check->proves_chips || explain_silence(run, planned, error);
    if (!diagnose(session, &run->knowledge, planned->check, planned->options, error))
        return false;
    if (session->step->outcome == OUTCOME_FAIL && session->record->finding_count == known && !planned->check->maps_ram)
        session->step->outcome = OUTCOME_BLOCKED;
    return true;
}

/* Without its drive or its light the glass would only show the same fault under another name. */
static bool glass_is_dark(const struct record *record)
{
    for (size_t i = 0; i < record->finding_count; i++)
        if (record->findings[i].code == FAULT_DRIVE_VOLTAGE || record->findings[i].code == FAULT_BACKLIGHT_DEAD)
            return true;
    return false;
}

static bool pass_over_short(struct session *session, const struct check *check)
{
    if (check->on_short)
        return check->on_short(session);
    return session_pass_over(session, OUTCOME_BLOCKED, "the module overloaded the supply, so power was cut");
}

/* What stopped the work is the module's fault, and no error, if it was a short. */
static bool blame_short(struct session *session)
{
    if (session->rig->shorted)
        supply_name_short(session);
    return session->rig->shorted;
}

static bool execute(struct run *run, const struct plan_step *planned, struct error *error)
{
    struct session *session = &run->session;
    const struct check *check = planned->check;
    session->partial = true;
    if (session->rig->shorted)
        return pass_over_short(session, check);
    if (run->blocked && !check->needs_no_bus)
        return session_pass_over(session, OUTCOME_BLOCKED, "an earlier fault makes this step meaningless");
    if (run->stopped)
        return session_pass_over(session, OUTCOME_SKIPPED, "the plan stopped at a failure");
    if (check->needs_light && glass_is_dark(session->record))
        return session_pass_over(session, OUTCOME_BLOCKED,
                                 "the glass cannot be judged without its drive voltage and its backlight");
    if (check->reads && !controller_can_read(session->controller))
        return session_pass_over(session, OUTCOME_SKIPPED,
                                 session->rig->bus->info.write_only ? "the backpack ties RW low, and cannot read"
                                                                    : "the serial interface cannot read");
    session->partial = false;
    session_progress(session, 0);
    const struct plan_step *last = planned;
    if (!start_and_run(run, planned, &last, error))
        return false;
    if (!check->needs_no_bus)
        run->unsettled = check->keeps_state;
    if (session->step->outcome != OUTCOME_FAIL)
        return true;
    run->unsettled = true;
    size_t known = session->record->finding_count;
    if (!explain_failure(run, last, error))
        return false;
    if (assumptions_excuse_step(session, last->check, known))
        run->knowledge.bus_broken = run->blocked;
    run->stopped = session->step->outcome == OUTCOME_FAIL && planned->stop_on_failure;
    run->blocked = run->knowledge.bus_broken;
    return true;
}

/* A check of the memory is long, and what it has read wrongly so far is final. Other checks may yet excuse theirs. */
static bool failed_on_bus(const struct session *session, const struct check *check)
{
    return session->step->outcome == OUTCOME_FAIL || (check->area == AREA_MEMORY && session->evidence.wrong);
}

/* A stop, a camera or an operator cannot have caused what was found before. A bus or a supply that broke can have.
 * `known` is the number of findings before the step. */
static void end_early(struct run *run, const struct check *check, size_t known, const struct error *error)
{
    struct session *session = &run->session;
    struct record *record = session->record;
    struct step *step = session->step;
    run->findings_stand = error->kind == ERROR_ABORTED || controller_is_overdue(session->controller) || check->looks;
    if (run->findings_stand && !record->finding_count && failed_on_bus(session, check))
        diagnosis_name_unfinished(session);
    if (run->findings_stand && record->finding_count > known) {
        step->outcome = OUTCOME_FAIL;
        record->coverage[check->area] = COVERAGE_PARTIAL;
        TEXT_SET(step->detail, "%s; not finished: %s", record->findings[known].summary, error->message);
    } else {
        step->outcome = OUTCOME_ERROR;
        TEXT_SET(step->detail, "%s", error->message);
    }
}

static bool run_step(struct run *run, size_t index, struct error *error)
{
    const struct plan_step *planned = &run->plan->steps[index];
    struct session *session = &run->session;
    const struct hooks *hooks = session->controller->hooks;
    uint64_t start_ns = bus_now_ns(session->rig->bus);
    size_t known = session->record->finding_count;
    memset(&session->evidence, 0, sizeof session->evidence);
    session->step = record_add_step(session->record, planned->check->name);
    TEXT_SET(session->step->name, "%s", planned->name);
    bool ok = execute(run, planned, error) || (blame_short(session) && pass_over_short(session, planned->check));
    if (!ok)
        end_early(run, planned->check, known, error);
    strap_suspect(session);
    run->partial[index] = session->partial;
    session->step->duration_ms = (double)(bus_now_ns(session->rig->bus) - start_ns) / MILLISECONDS;
    if (hooks && hooks->progress)
        hooks->progress(hooks->context, &(struct progress){ session->record, session->planned_steps, 1, true });
    return ok;
}

static bool run_powered(struct run *run, struct error *error)
{
    struct controller *controller = run->session.controller;
    controller->deadline_ns = bus_now_ns(controller->bus) + (uint64_t)(run->plan->timeout_s * 1e9);
    if (!session_power_on(&run->session, error) && !blame_short(&run->session))
        return false;
    for (size_t i = 0; i < run->plan->step_count; i++)
        if (!run_step(run, i, error))
            return false;
    return true;
}

void plan_run(const struct plan *plan, const struct unit *unit, struct record *record)
{
    struct error error, off_error;
    uint64_t start_ns = bus_now_ns(unit->rig->bus);
    struct run *run = alloc_zeroed(1, sizeof *run);
    run->plan = plan;
    run->partial = alloc_zeroed(plan->step_count, sizeof *run->partial);
    run->session = (struct session){
        .rig = unit->rig, .module = unit->module, .record = record, .planned_steps = plan->step_count
    };
    struct pattern font = pattern_font_sample(&unit->module->geometry);
    run->session.font_frame = reference_needs_font(record, &plan->tolerances) ? font.frames : NULL;
    run->session.controller = controller_open(unit->rig->bus, unit->module, unit->interface, unit->hooks);

    bool ok = run_powered(run, &error);
    bool off = session_power_off(&run->session, &off_error);
    if (!off && (ok || error.kind == ERROR_ABORTED)) {
        error = off_error;
        ok = false;
    } else if (unit->rig->powered) {
        TEXT_ADD(error.message, "; the module may still be powered: switch its supply off before you remove it");
    }

    record->duration_ms = (double)(bus_now_ns(unit->rig->bus) - start_ns) / MILLISECONDS;
    verdict_cover(plan, run->partial, record);
    if (ok)
        reference_judge(&run->session, &plan->tolerances);
    verdict_regrade(plan, record);
    if (ok) {
        verdict_decide(plan, record);
        reference_conclude_learning(record);
    } else {
        verdict_decide_early(record, &error, off && run->findings_stand);
    }
    assumptions_review(&run->session);
    controller_close(run->session.controller);
    free(run->session.appearance.font);
    pattern_free(&font);
    free(run->partial);
    free(run);
}
