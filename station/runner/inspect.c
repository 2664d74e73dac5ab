/* A dot fails a module only when it is clearly in the wrong state. Many doubtful dots, or many wrong in both
 * directions, say more about the photograph than about the module, and give no verdict. */
#include "station/runner/inspect.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/record/advice.h"
#include "station/record/headline.h"
#include "station/vision/judge/judge.h"

enum {
    BLANK_LEAST_DOTS = 4, /* driven and dead, to call the panel blank */
    FEW_FINDINGS = 6,
    DOUBTS_ALLOWED = 1000 /* one dot in so many */
};

static const float CLEARLY_WRONG = 0.65F;    /* of the way to the other state */
static const float CLEAR_SCATTERS = 5;       /* and this many deviations from its own */
static const float MOST_SCATTER = 0.14F;     /* beyond it, chance alone misreads dots */
static const double SURE_PIXELS_A_DOT = 2.4; /* below it, the lattice beats with the pixels */
static const double LEAST_SEEN = 0.1;        /* of the picture's ink */
static const double OTHER_PICTURE = 0.1;     /* wrong dots, as a share of the picture's ink */
static const int OTHER_PICTURE_LEAST = 12;   /* and in number */

/* A dot is tested in one state only, and has a level only where that is clear. Counts the wrong ones by what they were
 * told. */
static struct inspection find_levels(struct dot_level *levels, int wrong[2], const struct photo_reading *reading,
                                     const struct bitmap *expected)
{
    struct inspection inspection = { 0 };
    float clear = fmaxf(CLEARLY_WRONG, CLEAR_SCATTERS * reading->scatter);
    for (int i = 0; i < expected->width * expected->height; i++) {
        bool driven = expected->dots[i], right = reading->dots->dots[i] == driven;
        bool looks_wrong = fabsf(reading->levels[i] - (float)driven) > clear && !right;
        bool doubtful = reading->doubts[i] || (!right && !looks_wrong);
        float level = doubtful ? NAN : (float)reading->dots->dots[i];
        levels[i] = driven ? (struct dot_level){ NAN, level } : (struct dot_level){ level, NAN };
        wrong[driven] += !right && !doubtful;
        inspection.suspect += looks_wrong ? doubtful : !right && reading->doubts[i];
        inspection.doubtful += doubtful;
        inspection.driven += !doubtful && driven;
        inspection.undriven += !doubtful && !driven;
    }
    return inspection;
}

static int count_of(const uint8_t *values, int count, uint8_t value)
{
    int found = 0;
    for (int i = 0; i < count; i++)
        found += values[i] == value;
    return found;
}

/* A fault turns dots one way, or along lines. Another picture turns many both ways, all over. */
static bool other_picture(const struct record *record, const int wrong[2], const struct bitmap *expected)
{
    int count = expected->width * expected->height;
    int driven = count_of(expected->dots, count, 1);
    double many = fmax(OTHER_PICTURE_LEAST, OTHER_PICTURE * fmin(driven, count - driven));
    return wrong[0] > many && wrong[1] > many && record->finding_count > FEW_FINDINGS;
}

static void drop_findings(struct record *record)
{
    findings_free(record->findings, record->finding_count);
    record->findings = NULL;
    record->finding_count = 0;
}

static void conclude(struct record *record, enum verdict verdict, const char *reason)
{
    record->verdict = verdict;
    TEXT_SET(record->reason, "%s", reason);
}

static void explain_findings(struct record *record)
{
    for (struct finding *finding = record->findings; finding < record->findings + record->finding_count; finding++) {
        if (finding->code == FAULT_BLANK)
            TEXT_SET(finding->evidence, "no dot of the expected picture is on");
        TEXT_ADD(finding->evidence, ", in one photograph of one picture");
        finding_explain(finding);
    }
    record->verdict = VERDICT_FAIL;
    headline_set_reason(record);
}

const char *inspect_distrust(const struct photo_reading *reading)
{
    if (reading->pixels_a_dot < SURE_PIXELS_A_DOT)
        return "the module is too small in the photograph to be sure of each dot; move closer, for 3 pixels a dot or "
               "more";
    if (reading->state_unsure)
        return "every dot looks alike, and the photograph does not show whether they are on; take it in colour and in "
               "focus, with "
               "some glass around the dots, or show a checkerboard";
    if (reading->scatter > MOST_SCATTER ||
        (!reading->uniform && !reading->lattice && reading->scatter > MOST_SCATTER / 2))
        return "the dots cannot be told apart; check the corners and the module's name, or take the photograph closer, "
               "in focus and without glare";
    if (reading->shifted)
        return "the expected picture fits only when moved by whole dots from the corners given; check the picture and "
               "the corners, and if both are right, the module shows it in the wrong place";
    if (reading->place_unsure)
        return "the place of the dots is not sure, so the picture may be shifted by whole dots; give exact --corners, "
               "or show a picture that reaches all four edges";
    return NULL;
}

struct inspection inspect_count_doubts(const struct photo_reading *reading)
{
    int count = reading->dots->width * reading->dots->height;
    return (struct inspection){ .doubtful = count - count_of(reading->doubts, count, DOUBT_NONE) };
}

void inspect_describe_area(char text[INSPECT_TEXT_SIZE], const struct doubtful_area *area)
{
    static const char *const causes[] = {
        [DOUBT_GLARE] = "glare",
        [DOUBT_FAINT] = "a faint area",
        [DOUBT_SHADOW] = "a shadow",
        [DOUBT_MARK] = "a mark",
    };
    if (area->count == 1)
        snprintf(text, INSPECT_TEXT_SIZE, "%s at row %d, column %d", causes[area->cause], area->top, area->left);
    else
        snprintf(text, INSPECT_TEXT_SIZE, "%s over %d dots, in rows %d-%d and columns %d-%d", causes[area->cause],
                 area->count, area->top, area->bottom, area->left, area->right);
}

bool inspect_warn(char text[INSPECT_TEXT_SIZE], const struct photo_reading *reading)
{
    static const char *const mends[] = {
        [DOUBT_GLARE] = "take the photograph again without flash, or from another angle",
        [DOUBT_FAINT] = "take the photograph again from straight ahead; if it stays, the module may be dim there",
        [DOUBT_SHADOW] = "take the photograph again in even light",
        [DOUBT_MARK] = "wipe the glass, and take the photograph again",
    };
    if (inspect_distrust(reading))
        return snprintf(text, INSPECT_TEXT_SIZE, "%s", inspect_distrust(reading)) > 0;
    if (inspect_count_doubts(reading).doubtful <= reading->dots->width * reading->dots->height / DOUBTS_ALLOWED)
        return false;
    size_t count = 0;
    struct doubtful_area *areas = doubtful_areas_list(reading, &count);
    char largest[INSPECT_TEXT_SIZE];
    inspect_describe_area(largest, areas);
    snprintf(text, INSPECT_TEXT_SIZE, "some dots are doubtful: there is %.90s%s; %s", largest,
             count > 1 ? ", and more" : "", mends[areas->cause]);
    doubtful_areas_free(areas, count);
    return true;
}

struct inspection inspect_judge(struct record *record, const struct photo_reading *reading,
                                const struct bitmap *expected)
{
    int count = expected->width * expected->height;
    if (inspect_distrust(reading)) {
        conclude(record, VERDICT_ERROR, inspect_distrust(reading));
        return (struct inspection){ 0 };
    }
    struct glass_levels levels = { alloc_zeroed((size_t)count, sizeof *levels.dots) };
    struct glass_limits limits = limits_default();
    int wrong[2] = { 0 };
    struct inspection inspection = find_levels(levels.dots, wrong, reading, expected);
    judge_dots(record, &(struct panel){ .geometry = { expected->width, expected->height } }, &levels, &limits, NULL);
    free(levels.dots);
    char warning[INSPECT_TEXT_SIZE];
    bool obscured = inspect_warn(warning, reading);
    if (obscured && inspection.driven - wrong[true] < LEAST_SEEN * count_of(expected->dots, count, 1)) {
        drop_findings(record); /* hardly any of the picture was seen clearly, so no part is known to be clear */
        conclude(record, VERDICT_INCOMPLETE, warning);
        return inspection;
    }
    if (!count_of(reading->dots->dots, count, 1) && inspection.driven >= BLANK_LEAST_DOTS) {
        drop_findings(record);
        record_add_finding(record, FAULT_BLANK);
        explain_findings(record);
        return inspection;
    }
    if (other_picture(record, wrong, expected)) {
        drop_findings(record);
        conclude(record, VERDICT_ERROR,
                 "the photograph shows another picture than the expected one; check the picture, and that the corners "
                 "start at the module's own top left");
        return (struct inspection){ 0 };
    }
    if (reading->astray && record->finding_count) {
        drop_findings(record);
        conclude(record, VERDICT_ERROR,
                 "some dots look wrong, but they were found more than two dots from the corners given, so the reading "
                 "may have slipped; check the corners");
        return (struct inspection){ 0 };
    }
    if (record->finding_count)
        explain_findings(record);
    else if (obscured)
        conclude(record, VERDICT_INCOMPLETE, warning);
    else if (inspection.suspect)
        conclude(record, VERDICT_INCOMPLETE,
                 "a few dots look wrong, but more like a mark on the glass than like dots; wipe it, and take the "
                 "photograph again");
    else if (inspection.doubtful > count / DOUBTS_ALLOWED)
        conclude(record, VERDICT_INCOMPLETE,
                 "some dots look neither on nor off; they may be dim, or the photograph too poor to show them");
    else if (reading->uniform && !reading->lattice)
        conclude(record, VERDICT_INCOMPLETE,
                 "the area is even, but no dots can be made out in it; take the photograph closer and in focus, or "
                 "show a checkerboard");
    else
        conclude(record, VERDICT_PASS, "the photograph shows the expected picture");
    return inspection;
}
