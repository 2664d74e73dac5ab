/* The order of suspicion: bridges that were seen directly, then the wrong module, then steady faults of a line or a
 * whole chip, and only then the inside of a chip. */
#include "station/diagnosis/diagnosis.h"

#include <string.h>

#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/checks/bus/backpack.h"
#include "station/checks/findings.h"
#include "station/diagnosis/identify/identify.h"
#include "station/diagnosis/inside.h"
#include "station/diagnosis/lines/contact.h"
#include "station/diagnosis/lines/naming.h"
#include "station/record/advice.h"

struct line_inquiry {
    struct session *session;
    struct probe probe;
    struct ranking ranking;
    struct identity identity;
    uint32_t suspects; /* of a loose contact that could not be shown */
};

static struct where where_detected(const struct identity *identity)
{
    struct where where = where_nothing();
    TEXT_SET(where.detected, "%s", identity->description);
    return where;
}

/* A fault of a data line that accounts for everything needs no second opinion: no sound module looks like that. */
static bool may_be_another_module(const struct theory *best, const struct check *check)
{
    const struct defect *defect = &best->defects[0];
    bool of_data = (defect->kind == DEFECT_STUCK || defect->kind == DEFECT_OPEN) && defect->a <= SIGNAL_DB7;
    return best->fit.wrong_reads || (of_data && (theory_is_vague(best) || theory_is_blind(best))) ||
           check->seeks_chips || !(of_data || defect->kind == DEFECT_NONE);
}

static bool is_another_controller(const struct identity *identity, const struct module *module)
{
    return identity->controller[0] && strcmp(identity->controller, module->controller) != 0;
}

static bool is_another_module(const struct line_inquiry *inquiry)
{
    const struct identity *identity = &inquiry->identity;
    const struct module *module = inquiry->session->module;
    return identity->controller[0] && !identify_fits(identity, module) &&
           (identity->candidate_count > 0 || is_another_controller(identity, module));
}

/* Leaves the lines as the session's own controller has them at rest. */
static bool find_identity(struct session *session, struct identity *identity, struct error *error)
{
    struct controller *controller = session->controller;
    bool ok = identify(session->rig, controller->hooks, identity, error);
    batch_frame(controller_barrier(controller), controller->framing);
    batch_drive(controller_barrier(controller), controller_idle_lines(controller), controller_idle_levels(controller));
    return ok && controller_pause(controller, controller->type->reset_recovery_ns, error);
}

static void name_wrong_module(struct session *session, const struct identity *identity)
{
    struct finding finding = finding_of(FAULT_WRONG_MODULE, where_detected(identity),
                                        "it does not work as %s, but data reads back when it is driven as %s",
                                        session->module->name, identity->description);
    if (identity->candidate_count)
        TEXT_ADD(finding.evidence, " (%s%s)", identity->candidates[0],
                 identity->candidate_count > 1 ? ", among others" : "");
    findings_add(session->record, finding);
}

/* Data lines that follow a control line may be the answer of a chip with another protocol. */
static bool name_bridges(struct session *session, struct error *error)
{
    const struct evidence *evidence = &session->evidence;
    struct identity identity = { 0 };
    bool may_answer = false;
    for (size_t i = 0; i < evidence->bridge_count; i++)
        may_answer |= evidence->bridged[i] & LINES_DATA && evidence->bridged[i] & (LINES_ENABLE | LINES_SELECT);
    if (may_answer && !session->rig->bus->info.expander && !find_identity(session, &identity, error))
        return false;
    if (is_another_controller(&identity, session->module)) {
        name_wrong_module(session, &identity);
        return true;
    }
    for (size_t i = 0; i < evidence->bridge_count; i++)
        findings_add(session->record,
                     finding_of(FAULT_LINE_SHORT, where_lines(session->module, evidence->bridged[i]),
                                "with one of them driven and the rest released, they went low and high together"));
    return true;
}

static void name_theory(struct line_inquiry *inquiry, const struct theory *theory)
{
    for (int i = 0; i < THEORY_MAX_DEFECTS; i++) {
        if (!defect_is_nameable(&theory->defects[i]))
            continue;
        struct finding finding = naming_finding(&inquiry->ranking, theory, i, &inquiry->probe);
        if (is_another_module(inquiry)) {
            finding.alternative_count -= finding.alternative_count == FINDING_MAX_ALTERNATIVES;
            finding_add_alternative(&finding, FAULT_WRONG_MODULE, where_detected(&inquiry->identity));
        }
        findings_add(inquiry->session->record, finding);
    }
}

/* A board whose last chip has failed is, to its pins, a smaller board. The label is then believed. */
static bool is_part_of(const struct identity *identity, const struct module *module)
{
    bool part = strcmp(identity->controller, module->controller) == 0 && identity->chips < module->chips &&
                !identity->select_lines == !module->select_lines;
    for (int chip = 0; part && chip < identity->chips; chip++)
        part = identity->enable[chip] == module->enable[chip] &&
               identity->select[chip] == (module->select[chip] & identity->select_lines);
    return part;
}

static const struct theory *likeliest(const struct ranking *ranking)
{
    return ranking->pair.defects[1].kind != DEFECT_NONE ? &ranking->pair : &ranking->best[0];
}

static void name_outside(struct line_inquiry *inquiry)
{
    const struct identity *identity = &inquiry->identity;
    if (is_another_module(inquiry) && !is_part_of(identity, inquiry->session->module))
        name_wrong_module(inquiry->session, identity);
    else
        name_theory(inquiry, likeliest(&inquiry->ranking));
}

/* Weighs what a search for a loose contact found against the steady theory. False where that stands as it is. */
static bool weigh_loose(struct line_inquiry *inquiry, struct finding *finding, bool may_be_steady)
{
    const struct theory *steady = likeliest(&inquiry->ranking);
    const struct module *module = inquiry->session->module;
    if (!theory_fits_well(steady) || (finding->code != FAULT_BUS && !may_be_steady)) {
        naming_add_steady(finding, &inquiry->ranking, module);
        finding->error_rate *= !may_be_steady;
        return true;
    }
    if (may_be_steady || !theory_is_blind(steady) || !defect_is_nameable(steady->defects)) {
        inquiry->suspects = finding->code == FAULT_BUS && !may_be_steady ? where_signals(&finding->where) : 0;
        return false;
    }
    uint32_t suspects = where_signals(&finding->where) | naming_suspects(&inquiry->ranking);
    *finding = naming_finding(&inquiry->ranking, steady, 0, &inquiry->probe);
    naming_doubt(finding, suspects, module);
    return true;
}

/* A contact that comes and goes can fit, by chance, any theory that foretells little. */
static bool name_loose_contact(struct line_inquiry *inquiry, bool *named, struct error *error)
{
    struct session *session = inquiry->session;
    double error_rate = 0;
    if (ranking_is_clear(&inquiry->ranking) || is_another_controller(&inquiry->identity, session->module))
        return true;
    if (!contact_is_loose(session, likeliest(&inquiry->ranking), &error_rate, error))
        return false;
    if (!error_rate)
        return true;
    struct finding finding = finding_of(FAULT_BUS, where_lines(session->module, inquiry->probe.lines),
                                        "The same slow transfers went differently each time.");
    bool may_be_steady;
    if (!contact_find(session, &finding, &may_be_steady, error))
        return false;
    finding.error_rate = error_rate;
    *named = weigh_loose(inquiry, &finding, may_be_steady);
    if (*named)
        findings_add(session->record, finding);
    return true;
}

static bool diagnose_outside(struct session *session, struct knowledge *knowledge, const struct check *check,
                             struct error *error)
{
    struct line_inquiry *inquiry = alloc_zeroed(1, sizeof *inquiry);
    inquiry->session = session;
    bool ok = probe_run(&inquiry->probe, session, error) &&
              ranking_inquire(&inquiry->ranking, &inquiry->probe, session, error);
    if (ok && may_be_another_module(&inquiry->ranking.best[0], check))
        ok = find_identity(session, &inquiry->identity, error);
    bool named = false;
    ok = ok && name_loose_contact(inquiry, &named, error);
    if (ok && !named)
        name_outside(inquiry);
    const struct theory *best = inquiry->ranking.best;
    if (ok && (!inquiry->probe.bus.can_bias || theory_is_blind(best) || best->defects[0].kind == DEFECT_SCRAMBLED))
        knowledge->suspects = naming_suspects(&inquiry->ranking);
    knowledge->suspects |= inquiry->suspects;
    probe_free(&inquiry->probe);
    free(inquiry);
    return ok;
}

static struct where where_failed(const struct evidence *evidence)
{
    return __builtin_popcount(evidence->chips) == 1 ? where_chip(__builtin_ctz(evidence->chips)) : where_nothing();
}

void diagnosis_name_unfinished(struct session *session)
{
    findings_add(session->record,
                 finding_of(FAULT_UNDIAGNOSED, where_failed(&session->evidence),
                            "%s; the run was stopped before the cause was found",
                            session->step->detail[0] ? session->step->detail : session->evidence.symptom));
}

/* The module has failed, and says so, even where nothing explains how. */
static void name_symptom(struct session *session)
{
    struct where where = where_failed(&session->evidence);
    findings_add(session->record,
                 finding_of(FAULT_INSTRUCTION, where, "%s; no fault of a line, a cell or timing accounts for it",
                            session->step->detail));
}

static void add_suspects(struct session *session, size_t first, uint32_t suspects)
{
    for (size_t i = first; suspects && i < session->record->finding_count; i++) {
        struct finding *finding = &session->record->findings[i];
        naming_add_suspects(finding, suspects, session->module);
        finding_word_action(finding, LANGUAGE_ENGLISH, finding->action, sizeof finding->action);
    }
}

bool diagnose(struct session *session, struct knowledge *knowledge, const struct check *check, const void *options,
              struct error *error)
{
    struct record *record = session->record;
    size_t known = record->finding_count;
    if (!name_bridges(session, error))
        return false;
    backpack_name_faults(session);
    if (record->finding_count == known && controller_can_read(session->controller)) {
        if (!knowledge->lines_sound && !diagnose_outside(session, knowledge, check, error))
            return false;
        knowledge->lines_sound = record->finding_count == known;
    }
    knowledge->bus_broken = record->finding_count > known;
    if (knowledge->lines_sound && !knowledge->bus_broken) {
        if (!diagnose_inside(session, knowledge, check, options, error))
            return false;
        add_suspects(session, known, knowledge->suspects);
    }
    bool own_expectation = check->keeps_state; /* a raw step: what it expects, no other finding accounts for */
    if (record->finding_count == known && (!known || own_expectation) && session->step->outcome == OUTCOME_FAIL)
        name_symptom(session);
    backpack_annotate(session, known);
    return true;
}
