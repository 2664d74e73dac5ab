/* Without its light, or its contrast, the glass would only show the same fault again in every dot. */
#include "station/vision/judge/whole.h"

#include <math.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/record/findings.h"

static const double DOT_FILL = 0.75;    /* the least share of the dot area that is dots rather than gaps */
static const double MOST_HIDDEN = 0.05; /* of the dots, for the contrast of the rest to be believed */
static const float BRIGHT_GLASS = 180;  /* grey levels */

/* Steps from the dots to the bare glass. Between them lie faint driven dots, and undriven ones in uneven light. */
static const double UNDRIVEN_STEP = 0.08, DRIVEN_STEP = 0.16;

/* Records a share, and returns whether it reaches `least`, which may be NAN. */
static bool measure_percent(struct step *step, const char *name, double share, double least)
{
    struct measurement *measurement = step_measure(step, name, round(100 * share), "%", round(1e4 * least) / 100, NAN);
    measurement->resolution = 1;
    return measurement->outcome != OUTCOME_FAIL;
}

/* Returns whether it lights at all. */
static bool judge_lamp(struct record *record, struct step *step, const struct lamp *lamp,
                       const struct glass_limits *limits)
{
    record->coverage[AREA_BACKLIGHT] = COVERAGE_CHECKED;
    if (!measure_percent(step, "backlight_share", lamp->share, limits->backlight_share_min)) {
        findings_add(record, finding_of(FAULT_BACKLIGHT_DEAD, where_nothing(),
                                        "switching it on added %.0f %% of the light on the glass", 100 * lamp->share));
        return false;
    }
    if (!measure_percent(step, "backlight_uniformity", lamp->uniformity, limits->backlight_uniformity_min))
        findings_add(
            record,
            finding_of(FAULT_BACKLIGHT_UNEVEN, where_nothing(),
                       "its dimmest zone gives %.0f %% of the light of its brightest, under the limit of %.0f %%",
                       100 * lamp->uniformity, 100 * limits->backlight_uniformity_min));
    return true;
}

static void judge_chips(struct record *record, struct step *step, const struct sampling *sampling,
                        const struct glass_limits *limits)
{
    const struct panel *panel = &sampling->response.view->panel;
    int chip = 0;
    double share = panel->chips > 1 ? judge_chip_uniformity(record, panel, &sampling->levels, &chip) : NAN;
    if (!isnan(share) && !measure_percent(step, "contrast_uniformity", share, limits->contrast_uniformity_min) &&
        !record->finding_count)
        findings_add(record, finding_of(FAULT_CONTRAST, where_chip(chip),
                                        "its part of the glass has %.0f %% of the contrast of the best", 100 * share));
}

static bool is_mostly_seen(const struct sampling *sampling, struct error *error)
{
    int dots = panel_dots(&sampling->response.view->panel), hidden = 0;
    for (int i = 0; i < dots; i++)
        hidden += isnan(sampling->levels.dots[i].on) != 0;
    return hidden <= MOST_HIDDEN * dots ||
           error_set(error, ERROR_STATION,
                     "glare or the viewing angle hides part of the display: shade the glass, tilt the camera or the "
                     "lamp, and check that the backlight lights");
}

enum glass_reach judge_whole(struct record *record, struct step *step, const struct glass_evidence *evidence,
                             const struct glass_limits *limits, struct lamp *lamp, struct error *error)
{
    const struct sampling *sampling = evidence->sampling;
    const struct panel *panel = &sampling->response.view->panel;
    bool switched = evidence->series->unlit_count > 0;
    if (switched)
        *lamp = lamp_measure(sampling, evidence->series);
    /* On unlit glass any glare is strong; on bright glass, it may have drowned a good backlight. */
    bool unlit = switched && lamp->share < limits->backlight_share_min &&
                 fmaxf(fmaxf(sampling->off_rgb[0], sampling->off_rgb[1]), sampling->off_rgb[2]) < BRIGHT_GLASS;
    if (!unlit && !is_mostly_seen(sampling, error))
        return REACH_NOTHING;
    if (switched && !judge_lamp(record, step, lamp, limits)) {
        measure_percent(step, "contrast", sampling->contrast, NAN);
        return REACH_PANEL;
    }
    if (!sampling_is_sharp(sampling, error))
        return REACH_NOTHING;
    if (!measure_percent(step, "contrast", sampling->contrast, limits->contrast_min)) {
        findings_add(record, finding_of(FAULT_CONTRAST, where_nothing(),
                                        "driven and undriven dots differ by %.0f %%, under the limit of %.0f %%",
                                        100 * sampling->contrast, 100 * limits->contrast_min));
        return REACH_PANEL;
    }
    if (!sampling_is_clear(sampling, error))
        return record->finding_count ? REACH_PANEL : REACH_NOTHING;
    judge_dots(record, panel, &sampling->levels, limits, evidence->bad_memory);
    judge_chips(record, step, sampling, limits);
    if (panel->dot_pitch_mm[0] > 0 && sampling->levels.marks.least_area > 0)
        step_measure(step, "smallest_visible_spot", spot_size_mm(panel, sampling->levels.marks.least_area), "mm", NAN,
                     NAN)
            ->resolution = 0.01;
    return REACH_DOTS;
}

/* Too much drive voltage is the usual cause. */
static void name_all_driven(struct record *record)
{
    memset(record->glass.map, DOT_STUCK, (size_t)record->glass.width * (size_t)record->glass.height);
    struct finding dark =
        finding_of(FAULT_CONTRAST, where_nothing(), "the panel is lit, and every dot looked driven in every pattern");
    TEXT_SET(dark.summary, "every dot stays on: the glass is all dark, or all bright if it is a negative one");
    findings_add(record, dark);
}

bool judge_without_dots(struct record *record, const struct overview *overview, bool switched,
                        const struct glass_limits *limits)
{
    bool too_faint = overview->window && overview->contrast < DOT_FILL * limits->contrast_min && !overview->changes;
    if (too_faint && overview->margin_step > DRIVEN_STEP) {
        name_all_driven(record);
    } else if (overview->window && overview->contrast < OVERVIEW_NOISE) {
        memset(record->glass.map, DOT_DEAD, (size_t)record->glass.width * (size_t)record->glass.height);
        struct finding blank =
            finding_of(FAULT_BLANK, where_nothing(), "the panel is lit, and showed none of the patterns");
        bool may_be_driven = overview->margin_step > UNDRIVEN_STEP;
        if (may_be_driven)
            TEXT_SET(blank.summary, "the glass never changes: its dots are all off, or all on");
        if (may_be_driven || overview->contrast > OVERVIEW_NOISE / 2)
            finding_add_alternative(&blank, FAULT_CONTRAST, where_nothing());
        findings_add(record, blank);
    } else if (too_faint) {
        struct finding faint = finding_of(FAULT_CONTRAST, where_nothing(),
                                          "the panel is lit, but driving every dot changes it by about %.0f %%, too "
                                          "little to find the dots by",
                                          100 * overview->contrast);
        if (overview->contrast < 2 * OVERVIEW_NOISE)
            finding_add_alternative(&faint, FAULT_BLANK, where_nothing());
        findings_add(record, faint);
    } else if (switched && overview->changes && !overview->lights) {
        record->coverage[AREA_BACKLIGHT] = COVERAGE_CHECKED;
        findings_add(record, finding_of(FAULT_BACKLIGHT_DEAD, where_nothing(),
                                        "the patterns show faintly, but switching the backlight changes nothing"));
    }
    return record->finding_count > 0;
}
