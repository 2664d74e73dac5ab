/* Finds the part of a strobe that a module needs longer. The parts overlap: a longer pulse is also a longer cycle and a
 * longer data set-up. So each is relaxed alone, and the set of those that cure the fault says which one is needed. */
#include "station/diagnosis/timing/timing.h"

#include <math.h>

#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/checks/bus/traffic.h"
#include "station/checks/findings.h"

/* Errors that ignore the speed follow it this many times in turn less than once in a thousand. */
enum { ALTERNATIONS = 5, CURE_REPEATS = 2, BISECTIONS = 6, POLLS = 16, RUN_BURSTS = 4 };

#define BIT(parameter) (1U << (parameter))

struct speed_test {
    struct inquiry *inquiry;
    const struct check *check;
    size_t bursts;
    unsigned chips; /* those that failed a check at the usual speed */
    bool broken;    /* the station is; nothing passes from then on */
};

/* Polls follow each other faster than anything else, and one that is lost can look like BUSY. */
static bool polls_are_sound(struct speed_test *test, const struct drive *drive)
{
    struct inquiry *inquiry = test->inquiry;
    struct controller *controller = inquiry->controller;
    uint8_t polls[MODULE_MAX_CHIPS][POLLS] = { 0 };
    bool sound = true;
    inquiry_drive(inquiry, drive);
    controller->pacing = PACING_POLLED;
    controller_restore(controller);
    CHIPS_FOR_EACH(chip, controller) {
        controller_use(controller, chip);
        batch_read(controller_select(controller), false, polls[chip], POLLS, 0);
    }
    test->broken = !controller_flush(controller, inquiry->error);
    inquiry_drive(inquiry, &inquiry->as_run);
    CHIPS_FOR_EACH(chip, controller)
        for (int i = 0; i < POLLS; i++)
            sound &= controller_type_answers(controller->type, polls[chip][i]);
    return !test->broken && sound;
}

static bool passes(struct speed_test *test, const struct drive *drive)
{
    struct inquiry *inquiry = test->inquiry;
    if (test->broken)
        return false;
    if (test->check && test->check->times_busy)
        return polls_are_sound(test, drive);
    if (test->check) {
        test->broken = !inquiry_retest(inquiry, test->check, drive);
        test->chips |= drive == &inquiry->as_run ? inquiry->retest.evidence.chips : 0;
        return !test->broken && !inquiry->retest.evidence.wrong;
    }
    struct traffic traffic = { 0 };
    inquiry_drive(inquiry, drive);
    test->broken = !traffic_run(inquiry->controller, &traffic, test->bursts, inquiry->error);
    inquiry_drive(inquiry, &inquiry->as_run);
    return !test->broken && traffic.right == traffic.reads;
}

static bool cures(struct speed_test *test, const struct drive *drive)
{
    for (int i = 0; i < CURE_REPEATS; i++)
        if (!passes(test, drive))
            return false;
    return true;
}

static bool follows_speed(struct speed_test *test)
{
    for (int i = 0; i < ALTERNATIONS; i++)
        if (passes(test, &test->inquiry->as_run) || !passes(test, &test->inquiry->relaxed))
            return false;
    return true;
}

/* The usual timing gives its bare set-up times only to a transfer that has nothing else to wait for, so such a failure
 * need not recur. Giving them to every transfer makes it steady. If that explains it, the late timing stays. */
static bool follows_speed_when_late(struct speed_test *test)
{
    struct inquiry *inquiry = test->inquiry;
    struct bus_timing usual = inquiry->as_run.timing, late = session_late_timing(inquiry->session);
    if (inquiry->controller->bus->info.step_ns <= 0 || (test->check && test->check->area == AREA_MEMORY))
        return false;
    inquiry->as_run.timing.t_as_ns = late.t_as_ns;
    inquiry->as_run.timing.t_dsw_ns = late.t_dsw_ns;
    if (follows_speed(test)) {
        inquiry->by_datasheet.timing.t_as_ns = late.t_as_ns;
        inquiry->by_datasheet.timing.t_dsw_ns = late.t_dsw_ns;
        return true;
    }
    inquiry->as_run.timing = usual;
    inquiry_drive(inquiry, &inquiry->as_run);
    return false;
}

static struct where where_parameter(enum timing_parameter parameter)
{
    struct where where = where_nothing();
    TEXT_SET(where.parameter, "%s", timing_names[parameter]);
    return where;
}

static struct drive timed_at(const struct inquiry *inquiry, double exec_ns, double clear_ns)
{
    struct drive timed = inquiry->by_datasheet;
    timed.pacing = PACING_TIMED;
    timed.exec_ns = (uint32_t)fmax(timed.exec_ns, exec_ns + inquiry->controller->type->counter_settle_ns);
    timed.clear_ns = (uint32_t)fmax(timed.clear_ns, clear_ns + inquiry->controller->type->counter_settle_ns);
    return timed;
}

/* Longer waits cured it. That is the station's haste, unless the datasheet's own waits are too short as well. */
static void judge_pace(struct speed_test *test)
{
    struct inquiry *inquiry = test->inquiry;
    const double *limit_ns = inquiry->session->module->limit_ns;
    struct drive timed = timed_at(inquiry, limit_ns[T_EXEC], limit_ns[T_CLEAR]);
    if (cures(test, &timed)) {
        inquiry->hasty = inquiry->solved = true;
        return;
    }
    timed.clear_ns = controller_patience_ns(inquiry->controller, T_CLEAR);
    enum timing_parameter parameter = inquiry->controller->type->clear && cures(test, &timed) ? T_CLEAR : T_EXEC;
    if (test->broken)
        return;
    record_add_timing(inquiry->session->record, timing_judge(parameter, limit_ns[parameter], limit_ns[parameter], NAN));
    inquiry_conclude(inquiry,
                     finding_of(FAULT_TIMING, where_parameter(parameter),
                                "The module works when the station waits for BUSY, but not when it waits the %.1f us "
                                "that the datasheet allows (%s).",
                                limit_ns[parameter] / MICROSECONDS, inquiry->session->evidence.symptom));
    inquiry->as_run = inquiry->by_datasheet;
    inquiry->session->cautious = true;
}

static enum timing_parameter least_needed(unsigned curing)
{
    /* What each need is cured by, and what cannot cure it. The first that fits is the answer. */
    static const struct {
        enum timing_parameter need;
        unsigned cures, not_cures;
    } signs[] = {
        { T_DSW, BIT(T_DSW) | BIT(T_PWEH), BIT(T_DHW) },
        { T_CYC, BIT(T_CYC) | BIT(T_PWEH) | BIT(T_PWEL), 0 },
        { T_AS, BIT(T_AS), BIT(T_AH) },
        { T_PWEL, BIT(T_PWEL) | BIT(T_CYC), 0 },
        { T_DDR, BIT(T_DDR), 0 },
        { T_PWEH, BIT(T_PWEH), 0 },
        { T_AH, BIT(T_AH), 0 },
    };
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if ((curing & (signs[i].cures | signs[i].not_cures)) == signs[i].cures)
            return signs[i].need;
    return (enum timing_parameter)__builtin_ctz(curing);
}

/* The longest setting that still fails. The bus gives at least what is set, so the module certainly needs more. */
static double longest_failing(struct speed_test *test, struct drive drive, enum timing_parameter parameter)
{
    double low_ns = *drive_time(&test->inquiry->by_datasheet, parameter), high_ns = RELAXED_NS;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle_ns = *drive_time(&drive, parameter) = round(sqrt(low_ns * high_ns));
        *(passes(test, &drive) ? &high_ns : &low_ns) = middle_ns;
    }
    return low_ns;
}

/* A cure must also hold for polls, in which no line changes, and for runs of bytes, in which only the data does. */
static bool cures_all(struct speed_test *test, struct drive drive)
{
    const double *limit_ns = test->inquiry->session->module->limit_ns;
    struct speed_test runs = { .inquiry = test->inquiry, .bursts = RUN_BURSTS };
    struct drive timed = timed_at(test->inquiry, 2 * limit_ns[T_EXEC], 2 * limit_ns[T_CLEAR]);
    timed.timing = drive.timing;
    bool cured = cures(test, &drive) && polls_are_sound(test, &drive) && passes(&runs, &timed);
    test->broken |= runs.broken;
    return cured;
}

/* Those that cure the fault when relaxed alone; or, from a relaxed bus, those that bring it back when tightened alone.
 */
static unsigned vary_each(struct speed_test *test, struct drive from, struct drive to, bool passing)
{
    unsigned found = 0;
    for (enum timing_parameter parameter = T_CYC; parameter <= T_DDR; parameter++) {
        struct drive drive = from;
        *drive_time(&drive, parameter) = *drive_time(&to, parameter);
        found |= cures_all(test, drive) == passing ? BIT(parameter) : 0;
    }
    return found;
}

static void judge_strobe(struct speed_test *test)
{
    struct inquiry *inquiry = test->inquiry;
    struct drive base = inquiry->as_run;
    base.timing = inquiry->by_datasheet.timing;
    unsigned suspects = vary_each(test, base, inquiry->relaxed, true);
    if (!suspects) { /* several times are short at once */
        base = inquiry->relaxed;
        suspects = vary_each(test, base, inquiry->by_datasheet, false);
    }
    enum timing_parameter needed = suspects ? least_needed(suspects) : T_CYC;
    double low_ns = suspects ? longest_failing(test, base, needed) : inquiry->by_datasheet.timing.t_cyc_ns;
    double limit_ns = inquiry->session->module->limit_ns[needed];
    if (test->broken)
        return;
    if (suspects && low_ns >= limit_ns)
        record_add_timing(inquiry->session->record, timing_judge(needed, limit_ns, low_ns, NAN));
    struct finding finding =
        finding_of(FAULT_TIMING, where_parameter(needed),
                   "The module failed %d times of %d at the usual speed (%s) and never on a slow bus. It still fails "
                   "with %s at %.0f ns.",
                   ALTERNATIONS, ALTERNATIONS, inquiry->session->evidence.symptom, timing_names[needed], low_ns);
    if (isnan(limit_ns))
        TEXT_SET(finding.summary,
                 "%s needs more than the station's safe time of %.0f ns; the profile has no limit for it",
                 timing_names[needed], *drive_time(&inquiry->by_datasheet, needed));
    for (enum timing_parameter parameter = T_CYC; parameter <= T_DDR; parameter++)
        if (parameter != needed && suspects & BIT(parameter))
            finding_add_alternative(&finding, FAULT_TIMING, where_parameter(parameter));
    if (inquiry->session->module->chips > 1 && __builtin_popcount(test->chips) == 1)
        finding.where.chip = __builtin_ctz(test->chips);
    inquiry_conclude(inquiry, finding);
    inquiry->knowledge->bus_broken = true;
}

bool timing_explain_bus(struct inquiry *inquiry, const struct check *check, size_t bursts)
{
    struct speed_test test = {
        .inquiry = inquiry, .check = check, .bursts = bursts, .chips = inquiry->session->evidence.chips
    };
    if (!follows_speed(&test) && !follows_speed_when_late(&test))
        return !test.broken;
    /* Polling changes the strobes' order too, so only waiting longer shows that the pace is what matters. */
    struct drive patient = timed_at(inquiry, controller_patience_ns(inquiry->controller, T_EXEC),
                                    controller_patience_ns(inquiry->controller, T_CLEAR));
    if (!inquiry->session->cautious && cures(&test, &inquiry->by_datasheet) && cures(&test, &patient))
        judge_pace(&test);
    else if (!inquiry->controller->bus->info.expander) /* whose strobes are the same at every setting */
        judge_strobe(&test);
    return !test.broken;
}
