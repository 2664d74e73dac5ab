/* Where each kind of fault belongs rests on the hardware and on the manual, and never on what the station finds. */
#include "tests/coverage/kinds.h"

#include <math.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/text.h"

enum { MOST_DRAWS = 2000, INSET_DOTS = 2 };

/* Far enough beyond a limit for a bracket to lie wholly outside it. */
static const double least_excess = 1.25, most_excess = 3, two_steps_ns = 125;

static bool draw_from(truth_drawer *draw, const struct kind *kind, struct site site, struct fault *fault)
{
    for (int i = 0; i < MOST_DRAWS; i++) {
        fault->truth = draw(site.subject, site.random);
        if (strncmp(fault->truth.spec, kind->code, strlen(kind->code)) == 0 &&
            (!kind->of_a_chip || fault->truth.chip == site.chip))
            return true;
    }
    return false;
}

static bool on_line(const struct kind *kind, struct site site, struct fault *fault)
{
    return draw_from(draw_line, kind, site, fault);
}

static bool now_and_then(const struct kind *kind, struct site site, struct fault *fault)
{
    return draw_from(draw_intermittent, kind, site, fault);
}

static bool in_ram(const struct kind *kind, struct site site, struct fault *fault)
{
    return draw_from(draw_ram, kind, site, fault);
}

static bool in_logic(const struct kind *kind, struct site site, struct fault *fault)
{
    return draw_from(draw_chip, kind, site, fault);
}

static bool too_slow(struct site site, enum timing_parameter parameter, struct fault *fault)
{
    double limit_ns = site.subject->module.limit_ns[parameter];
    fault->truth.code = FAULT_TIMING;
    fault->truth.parameter = timing_names[parameter];
    fault->truth.ns = limit_ns * random_between(site.random, least_excess, most_excess) + two_steps_ns;
    TEXT_ADD(fault->truth.spec, ":%s,ns=%.0f,chip=%d", fault->truth.parameter, fault->truth.ns, site.chip);
    return !isnan(limit_ns);
}

/* No fixture can sample as soon as t_dhr after E falls, and a slow reset looks like a board's capacitor. */
static bool slow_strobe(const struct kind *kind, struct site site, struct fault *fault)
{
    (void)kind;
    enum timing_parameter parameter = (enum timing_parameter)random_below(site.random, T_EXEC);
    return parameter != T_DHR && parameter != T_RESET && too_slow(site, parameter, fault);
}

static bool slow_instruction(const struct kind *kind, struct site site, struct fault *fault)
{
    (void)kind;
    return too_slow(site, random_below(site.random, 2) ? T_EXEC : T_CLEAR, fault);
}

static bool hungry(const struct kind *kind, struct site site, struct fault *fault)
{
    (void)kind;
    static const double unlimited_ma = 8;
    double limit_ma = site.subject->module.logic_current_max_ma;
    TEXT_ADD(fault->truth.spec, ":ma=%g", most_excess * (isnan(limit_ma) ? unlimited_ma : limit_ma));
    return true;
}

/* Without a negative supply of its own, a module shows a lost drive on the glass alone. */
static bool undriven(const struct kind *kind, struct site site, struct fault *fault)
{
    (void)kind;
    if (!site.subject->module.pinout.vee)
        fault->cover.area = AREA_GLASS;
    return true;
}

static bool with_chip(const struct kind *kind, struct site site, struct fault *fault)
{
    TEXT_ADD(fault->truth.spec, kind->keys, site.chip);
    return true;
}

/* A dot of the chip's share of the glass, with room for a neighbour. */
static bool at_dot(const struct kind *kind, struct site site, struct fault *fault)
{
    struct sim_area share = site.subject->glass.shares[site.chip];
    int x = share.x + INSET_DOTS + random_below(site.random, share.width - 2 * INSET_DOTS);
    int y = share.y + INSET_DOTS + random_below(site.random, share.height - 2 * INSET_DOTS);
    TEXT_ADD(fault->truth.spec, kind->keys, strstr(kind->keys, ":row=") ? y : x, strstr(kind->keys, ":row=") ? x : y);
    return true;
}

static bool as_given(const struct kind *kind, struct site site, struct fault *fault)
{
    (void)site;
    TEXT_ADD(fault->truth.spec, "%s", kind->keys);
    return true;
}

#define NO_AREA AREA_COUNT
// clang-format off
#define ANY_STEP { NO_AREA, NULL, true }
#define GLASS { AREA_GLASS, "glass" }
// clang-format on

static const struct kind kinds[] = {
    { "no_response", ANY_STEP, 1, false, "", as_given },
    { "wrong_module", ANY_STEP, 1, false, "", as_given },
    { "line_stuck", { AREA_BUS }, 32, false, NULL, on_line },
    { "line_open", { AREA_BUS }, 16, false, NULL, on_line },
    { "line_short", { AREA_BUS }, 16, false, NULL, on_line },
    { "line_swapped", { AREA_BUS }, 16, false, NULL, on_line },
    { "line_stuck", { NO_AREA, "soak" }, 2, false, NULL, now_and_then },
    { "line_open", { NO_AREA, "soak" }, 2, false, NULL, now_and_then },
    { "line_short", { NO_AREA, "soak" }, 2, false, NULL, now_and_then },
    { "chip_dead", ANY_STEP, 1, true, NULL, in_logic },
    { "busy_stuck", ANY_STEP, 1, true, NULL, in_logic },
    { "status_bit", { AREA_BUS, "status" }, 16, true, NULL, in_logic },
    { "reset", { AREA_BUS, "reset" }, 1, true, NULL, in_logic },
    { "instruction", { AREA_BUS }, 12, true, NULL, in_logic },
    { "ram_cell", { AREA_MEMORY, "memory" }, 4, true, NULL, in_ram },
    { "ram_coupling", { AREA_MEMORY }, 4, true, NULL, in_ram },
    { "ram_address", { AREA_MEMORY, "memory" }, 4, true, NULL, in_ram },
    { "timing", { AREA_TIMING, "margins" }, 10, true, NULL, slow_strobe },
    { "timing", { AREA_TIMING, "busy" }, 3, true, NULL, slow_instruction },
    { "supply_current", { AREA_SUPPLY }, 1, false, NULL, hungry },
    { "supply_current", ANY_STEP, 1, false, ":short", as_given },
    { "drive_voltage", { AREA_SUPPLY, "glass" }, 1, false, NULL, undriven },
    { "missing_row", GLASS, 1, true, ":row=%d", at_dot },
    { "missing_column", GLASS, 1, true, ":column=%d", at_dot },
    { "row_short", GLASS, 1, true, ":row=%d", at_dot },
    { "column_short", GLASS, 1, true, ":column=%d", at_dot },
    { "row_column_short", GLASS, 1, true, ":row=%d,column=%d", at_dot },
    { "dim", GLASS, 1, true, ":column=%d", at_dot },
    { "dead_dot", GLASS, 1, true, ":x=%d,y=%d", at_dot },
    { "stuck_dot", GLASS, 1, true, ":x=%d,y=%d", at_dot },
    { "spot", GLASS, 1, true, ":x=%d,y=%d", at_dot },
    { "ghosting", GLASS, 1, true, ":x=%d,y=%d", at_dot },
    { "blank", GLASS, 1, true, ":chip=%d", with_chip },
    { "contrast", GLASS, 1, true, ":chip=%d", with_chip },
    { "scroll", GLASS, 1, true, ":chip=%d", with_chip },
    { "backlight_dead", { AREA_BACKLIGHT }, 1, false, "", as_given },
    { "backlight_uneven", { AREA_BACKLIGHT }, 1, false, "", as_given },
    /* These leave a working module: they wipe off, or only a reference unit shows them. */
    { "dust", { NO_AREA }, 1, false, "", as_given },
    { "film", { NO_AREA }, 1, false, "", as_given },
    { "backlight_colour", { NO_AREA }, 1, false, "", as_given },
    { "backlight_brightness", { NO_AREA }, 1, false, "", as_given },
    { "font", { NO_AREA }, 1, false, "", as_given },
};

const struct kind *kind_at(size_t index)
{
    return index < COUNT_OF(kinds) ? &kinds[index] : NULL;
}

static bool is_accepted(const struct subject *subject, const char *spec)
{
    struct error error;
    struct sim *sim = sim_new(&subject->module, subject->interface, subject->lines, 0);
    bool accepted = sim_add_fault(sim, spec, &error);
    sim_free(sim);
    return accepted;
}

bool kind_draw(const struct kind *kind, struct site site, struct fault *fault)
{
    *fault = (struct fault){ .cover = kind->cover };
    TEXT_SET(fault->truth.spec, "%s", kind->code);
    return kind->draw(kind, site, fault) && is_accepted(site.subject, fault->truth.spec);
}

/* It moves the text layer alone, and the glass is tested with graphics. */
static bool is_shift_of_text(const struct subject *subject, const struct truth *truth)
{
    return truth->variant && strcmp(truth->variant, "display_shift") == 0 && !subject->module.geometry.cell_width;
}

/* Of what no pin reveals, exchanged chips and ignored instructions show on the glass. */
struct fault fault_on_fixture(struct fault fault, const struct subject *subject,
                              const struct sim_backpack_config *backpack, bool no_bias)
{
    struct trial trial = { .subject = subject, .no_bias = no_bias, .on_backpack = backpack != NULL };
    if (backpack)
        trial.backpack = *backpack;
    const struct truth *truth = &fault.truth;
    if (is_shift_of_text(subject, truth))
        fault.cover = (struct cover){ NO_AREA };
    else if (hidden_reason(&trial, truth))
        fault.cover = truth->code == FAULT_LINE_SWAPPED || truth->code == FAULT_INSTRUCTION ? (struct cover)GLASS
                                                                                            : (struct cover){ NO_AREA };
    return fault;
}

/* A step that has passed does not vouch for a time whose bracket says that it was not tried. */
static bool was_left_out(const struct record *record, const struct truth *truth)
{
    for (const struct timing_entry *entry = record->timing; entry < record->timing + record->timing_count; entry++)
        if (truth->parameter == timing_names[entry->parameter] && isnan(entry->high_ns))
            return true;
    return false;
}

bool record_covers(const struct record *record, const struct fault *fault)
{
    const struct cover *cover = &fault->cover;
    if (cover->area != NO_AREA && record->coverage[cover->area] == COVERAGE_CHECKED)
        return true;
    for (const struct step *step = record->steps; step < record->steps + record->step_count; step++)
        if (step->outcome == OUTCOME_PASS &&
            (cover->by_any_step || (cover->check && strcmp(step->check, cover->check) == 0)))
            return !was_left_out(record, &fault->truth);
    return false;
}
