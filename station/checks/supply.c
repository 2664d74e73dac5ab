/* The module's currents and its negative supply. The meter's zero and the fixture's own draw are not the module's. A
 * limit is judged only where the instrument can tell its two sides apart. */
#include "station/checks/supply.h"

#include <math.h>

#include "station/base/text.h"
#include "station/checks/check.h"
#include "station/checks/findings.h"

static const double weakest_backlight_ma = 10; /* in the manuals */
static const double least_backlight_ma = 2;    /* a fifth of that */
static const double vee_resolution_v = 0.25; /* a 10-bit converter behind a divider, with USB's 5 V for its reference */
static const double most_offset_ma = 10;     /* of a meter, beyond its stated resolution */

/* The most that the circuits of docs/wiring.md draw: a 10 kilohm trimmer at the low end of its tolerance, and the
 * shifter's pull-downs. A trimmer that ends on VEE sees up to 15 V, and the module's converter doubles its current. */
static const double wiring_ma = 1, wiring_with_vee_ma = 4;
static const double fixture_tolerance = 0.2, fixture_stated_at_v = 5;

static const double backpack_ma = 15; /* generous, for its LED, its trimmer and its transistor's base */

struct quantity {
    const char *name, *words, *unit;
    double value, resolution, min, max;
    double foreign; /* so much of the value may be the fixture's */
    bool unseen;    /* the meter shows none of it, as when it is stuck at zero, or the zero held the module too */
};

static void leave_out(struct session *session, const char *what, const char *why)
{
    struct step *step = session->step;
    session->partial = true;
    TEXT_ADD(step->detail, "%s%s %s", step->detail[0] ? "; " : "", what, why);
}

static struct measurement *record_quantity(struct session *session, const struct quantity *seen)
{
    struct measurement *measurement =
        step_measure(session->step, seen->name, seen->value, seen->unit, seen->min, seen->max);
    measurement->resolution = seen->resolution;
    return measurement;
}

static void name_fault(struct session *session, const struct quantity *seen, enum fault_code code)
{
    bool over = seen->value > seen->max;
    struct finding finding =
        finding_of(code, where_nothing(), "%s is %.4g %s, %s the limit of %g %s", seen->words, seen->value, seen->unit,
                   over ? "above" : "below", over ? seen->max : seen->min, seen->unit);
    record_quantity(session, seen);
    evidence_complain(&session->evidence, -1, "%s", finding.evidence);
    findings_add(session->record, finding);
}

/* Why a value that is not certainly outside its limits is not certainly inside them either; empty if it is. */
static void word_doubt(const struct quantity *seen, char *why, size_t size)
{
    bool near_max = seen->value + seen->resolution > seen->max;
    double limit = near_max ? seen->max : seen->min;
    if (isnan(seen->min) && isnan(seen->max))
        text_format(why, size, "has no limit in the profile");
    else if (seen->value - seen->resolution > seen->max || (near_max && seen->foreign > seen->resolution))
        text_format(why, size, "cannot be told from the fixture's own: set fixture_ma");
    else if (!near_max && !(seen->value - seen->resolution < seen->min))
        text_format(why, size, "%s", seen->unseen ? "does not show on the meter" : "");
    else if (fabs(limit) <= seen->resolution)
        text_format(why, size, "is not judged: its limit of %g %s is finer than the %.3g %s that the meter resolves",
                    limit, seen->unit, seen->resolution, seen->unit);
    else
        text_format(why, size, "is nearer its limit than the %.3g %s that the meter resolves", seen->resolution,
                    seen->unit);
}

/* Records the quantity, and names `code` if it is certainly beyond a limit. */
static void judge(struct session *session, struct quantity seen, enum fault_code code)
{
    if (seen.value - seen.resolution - seen.foreign > seen.max || seen.value + seen.resolution < seen.min) {
        name_fault(session, &seen, code);
        return;
    }
    char why[sizeof session->step->detail];
    struct measurement *measurement = record_quantity(session, &seen);
    word_doubt(&seen, why, sizeof why);
    if (why[0]) {
        measurement->outcome = OUTCOME_INFO;
        leave_out(session, seen.words, why);
    }
}

/* A line that is held low draws up to 0.25 mA from its pull-up, which no datasheet's supply current includes. */
static bool measure_with_backlight(struct session *session, bool on, struct supply_reading *reading,
                                   struct error *error)
{
    struct bus_batch *batch = controller_barrier(session->controller);
    if (controller_can_read(session->controller)) {
        batch_release(batch, LINES_DATA);
        batch_drive(batch, framing_address_lines(&session->controller->framing), LINES_MODULE);
    }
    batch_drive(batch, LINE(BACKLIGHT), on ? LINE(BACKLIGHT) : 0);
    return controller_flush(session->controller, error) && rig_measure(session->rig, reading, error);
}

/* It is the difference of two readings, which is free of the zero and of the fixture's draw. */
static void judge_backlight(struct session *session, double current_ma)
{
    const struct module *module = session->module;
    const struct supply *supply = session->rig->supply;
    struct quantity lamp = { "backlight_current",
                             "the backlight's current",
                             "mA",
                             fmax(current_ma, 0),
                             supply->config.resolution_ma,
                             module->backlight_current_min_ma,
                             module->backlight_current_max_ma };
    bool dark = lamp.value < least_backlight_ma;
    session->backlight_current_follows |= !dark;
    if (isnan(lamp.min))
        lamp.min =
            dark && lamp.value + lamp.resolution >= least_backlight_ma ? weakest_backlight_ma : least_backlight_ma;
    if (!dark || lamp.value + lamp.resolution > lamp.min) {
        judge(session, lamp, FAULT_SUPPLY_CURRENT);
    } else if (supply->config.surely_feeds_backlight) {
        name_fault(session, &lamp, FAULT_BACKLIGHT_DEAD);
        session->record->coverage[AREA_BACKLIGHT] = COVERAGE_CHECKED;
    } else {
        leave_out(session, "the backlight", "draws nothing here: set feeds_backlight if it should");
    }
}

/* `current` comes with a plain reading. A zero that is too large for a meter's offset is a load, perhaps the module
 * itself behind a POWER switch that is missing or shorted: so it is not taken off, and cannot fail the module either.
 */
static bool judge_draw(struct session *session, struct quantity current, struct error *error)
{
    const struct rig *rig = session->rig;
    double fixture_ma = rig->supply->config.fixture_ma * rig->vdd_v / fixture_stated_at_v;
    if (isnan(fixture_ma)) {
        current.foreign = session->module->pinout.vee ? wiring_with_vee_ma : wiring_ma;
        current.foreign += rig->bus->info.expander ? backpack_ma : 0;
        fixture_ma = 0;
    }
    bool loaded = rig->zero_ma > most_offset_ma + rig->supply->config.resolution_ma;
    current.value = fmax(current.value - (loaded ? 0 : rig->zero_ma) - fixture_ma, 0);
    current.resolution = rig->supply->config.resolution_ma + fixture_tolerance * fixture_ma;
    current.unseen = current.value <= (rig->zero_ma > rig->supply->config.resolution_ma ? current.resolution : 0);
    double least_ma = current.value - current.resolution - current.foreign;
    if (loaded && least_ma > current.max && least_ma - rig->zero_ma <= current.max)
        return error_set(
            error, ERROR_STATION,
            "the supply reads %.4g mA with the module switched off, so %s cannot be judged: check the POWER "
            "switch, and feed nothing else from this output",
            rig->zero_ma, current.words);
    judge(session, current, FAULT_SUPPLY_CURRENT);
    if (loaded)
        leave_out(session, current.words, "includes a load that POWER does not switch");
    return true;
}

static bool judge_currents(struct session *session, struct error *error)
{
    const struct rig *rig = session->rig;
    bool shares = session->module->backlight && rig->supply->config.feeds_backlight;
    bool separable = shares && session_can_switch_backlight(session);
    struct supply_reading dark, lit;
    if ((separable && !measure_with_backlight(session, false, &dark, error)) ||
        !measure_with_backlight(session, true, &lit, error))
        return false;
    /* These two are the station's doing, so they pass no module. */
    step_measure(session->step, "vdd", lit.volts, "V", NAN, NAN);
    step_measure(session->step, "meter_zero", rig->zero_ma, "mA", NAN, NAN);
    struct quantity logic = { "logic_current",
                              "the logic current",
                              "mA",
                              separable ? dark.current_ma : lit.current_ma,
                              .min = NAN,
                              .max = session->module->logic_current_max_ma };
    struct quantity total = { "total_current",    "the current with the backlight", "mA", lit.current_ma, .min = NAN,
                              .max = rig->most_ma };
    if (!judge_draw(session, shares && !separable ? total : logic, error))
        return false;
    if (separable)
        judge_backlight(session, lit.current_ma - dark.current_ma);
    else if (shares)
        leave_out(session, logic.words, "needs a BACKLIGHT switch");
    return true;
}

static bool judge_vee(struct session *session, struct error *error)
{
    const struct module *module = session->module;
    double volts = NAN;
    batch_add(controller_barrier(session->controller), (struct bus_op){ .kind = BUS_MEASURE, .volts = &volts });
    if (!controller_flush(session->controller, error))
        return false;
    judge(session,
          (struct quantity){ "vee", "the negative supply", "V", volts, vee_resolution_v, module->vee_min_v,
                             module->vee_max_v },
          FAULT_DRIVE_VOLTAGE);
    return true;
}

static bool run(struct session *session, const void *options, struct error *error)
{
    (void)options;
    const struct rig *rig = session->rig;
    bool has_vee = session->module->pinout.vee && !isnan(session->module->vee_max_v);
    bool measures_vee = has_vee && rig->bus->info.measures_drive;
    if (!rig->supply && !measures_vee) {
        session->partial = true;
        return session_pass_over(session, OUTCOME_SKIPPED, "the socket has no bench supply");
    }
    if ((rig->supply && !judge_currents(session, error)) || (measures_vee && !judge_vee(session, error)))
        return false;
    if (!rig->supply)
        leave_out(session, "the currents", "need a bench supply");
    if (has_vee && !measures_vee)
        leave_out(session, "the negative supply", "is not wired to an input");
    session_conclude(session);
    /* One passed step passes a module, and a sound current is too little for a module that has never answered. */
    if (session->step->outcome == OUTCOME_PASS && !controller_can_read(session->controller))
        session->step->outcome = OUTCOME_INFO;
    return true;
}

void supply_name_short(struct session *session)
{
    const struct rig *rig = session->rig;
    if (!rig->supply) {
        struct finding finding =
            finding_of(FAULT_SUPPLY_CURRENT, where_nothing(),
                       "its lines stayed low against the pull-ups, as they do without VDD, so power was cut. No "
                       "current was measured: if a good module does the same, check the POWER switch");
        TEXT_SET(finding.summary, "VDD is shorted, or does not reach the module");
        findings_add(session->record, finding);
        session->record->coverage[AREA_SUPPLY] = COVERAGE_PARTIAL;
        return;
    }
    findings_add(
        session->record,
        finding_of(FAULT_SUPPLY_CURRENT, where_nothing(),
                   "it overloaded the supply, which read %.2f V and %.0f mA against a limit of %g mA, so power was cut",
                   rig->overload.volts, rig->overload.current_ma, rig->supply->config.limit_ma));
    session->record->coverage[AREA_SUPPLY] = COVERAGE_CHECKED;
}

static bool fail_short(struct session *session)
{
    const struct rig *rig = session->rig;
    if (rig->supply) {
        step_measure(session->step, "vdd", rig->overload.volts, "V", NAN, NAN);
        step_measure(session->step, "total_current", rig->overload.current_ma, "mA", NAN, NAN)->resolution =
            rig->supply->config.resolution_ma;
    }
    return session_pass_over(session, OUTCOME_FAIL, "the module overloaded the supply, so power was cut");
}

const struct check check_supply = {
    .name = "supply", .on_short = fail_short, .area = AREA_SUPPLY, .essential = true, .names_faults = true, .run = run
};
