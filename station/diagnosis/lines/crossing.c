/* A trial is judged by replaying it under the very swap that it undoes. So it also counts where the fixture can
 * follow the crossing only in part. */
#include "station/diagnosis/lines/crossing.h"

#include "station/base/alloc.h"
#include "station/diagnosis/lines/pin_sequencer.h"
#include "station/diagnosis/lines/shortlist.h"

enum { TRIAL_BYTES = 6, FEWEST_READ_BACK = 2, FEWEST_REFUTING = 3, MOST_CANDIDATES = 128 };

/* Between them, these tell any two data lines apart. */
static const uint8_t trial_bytes[TRIAL_BYTES] = { 0x55, 0x33, 0x0F, 0xAA, 0xCC, 0xF0 };

static void queue_addresses(struct controller *controller, int cells)
{
    uint8_t scratch[TRIAL_BYTES];
    for (int i = 1; i < 2 * cells; i++)
        controller_read(controller, 0, i % cells, scratch, cells - i % cells);
    for (int cell = 1; cell < controller->type->memories[0].run; cell *= 2) {
        controller->type->seek(controller, 0, cell);
        controller_status(controller, NULL);
    }
}

static void cross_lines(struct pin_sequencer *sequencer, uint32_t pair)
{
    bool moves_reset = (sequencer->crossed | pair) & LINE(RST);
    sequence_rest(sequencer);
    sequencer->crossed = pair;
    sequence_pause(sequencer, moves_reset ? sequencer->probe->reset_us : sequencer->write_us, 0);
}

static void sequence_trial(struct pin_sequencer *sequencer, uint32_t pair, bool longer)
{
    struct controller *controller = sequencer->controller;
    uint8_t scratch[TRIAL_BYTES];
    int cells = TRIAL_BYTES / controller->type->memories[0].cell_bytes;
    cross_lines(sequencer, pair);
    controller_restore(controller);
    controller_use(controller, 0);
    controller_write(controller, 0, 0, trial_bytes, cells);
    controller_read(controller, 0, 0, scratch, cells);
    if (longer && !controller->type->twin->takes_arguments)
        queue_addresses(controller, cells);
    sequence_queued(sequencer);
    if (longer && controller->type->twin->takes_arguments) /* its address is data, so only instructions can tell */
        sequence_trials(sequencer, TOPIC_INSTRUCTIONS);
    cross_lines(sequencer, 0);
}

/* Whether outputs would meet, if the lines are not swapped after all. */
static bool risks_contention(const struct probe *trial)
{
    for (const struct probe_event *event = trial->events; event < trial->events + trial->count; event++)
        if (event->outputs & LINES_DATA && protocol_is_reading(trial->framing.protocol, event->levels))
            return true;
    return theory_replay(&(struct theory){ 0 }, trial, DOUBT_LATCHED, UNBOUNDED).fights > 0;
}

/* Gives the theory its fit to the trial, which has no reads where it is not safe to play. */
static bool try_crossed(struct theory *theory, struct probe *probe, struct session *session, struct error *error)
{
    size_t first = probe->count;
    sequence_trial(probe->sequencer, defect_lines(theory->defects), false);
    struct probe trial = probe_part(probe, first, probe->count - first);
    theory->far_fetched = false;
    theory->fit = (struct fit){ .cost = UNBOUNDED };
    if (!risks_contention(&trial)) {
        if (!pin_sequencer_play(probe->sequencer, session->controller, error))
            return false;
        shortlist_doubt(theory, &trial, DOUBT_LATCHED, UNBOUNDED);
    }
    probe->count = probe->sequencer->played = first;
    return true;
}

static bool is_swap(const struct defect *defect)
{
    return defect->kind == DEFECT_SWAPPED;
}

/* The swaps that the probe has not ruled out, likeliest first. free() them. */
static struct theory *open_swaps(const struct probe *probe, size_t *count)
{
    struct theory *all = theory_list(probe, count), *best = alloc_zeroed(MOST_CANDIDATES, sizeof *best);
    *count = shortlist_keep(all, *count, is_swap);
    for (size_t i = 0; i < *count; i++)
        all[i].far_fetched = true;
    *count = shortlist_make(best, MOST_CANDIDATES, all, *count, NULL, UNBOUNDED, probe);
    free(all);
    return best;
}

static bool record_working(const struct crossings *crossings, struct probe *probe, struct session *session,
                           struct error *error)
{
    sequence_gap(probe->sequencer);
    controller_restore(probe->sequencer->controller); /* or only the swaps' twins would find their way again */
    sequence_queued(probe->sequencer);
    for (size_t i = 0; i < crossings->count; i++) {
        size_t first = probe->count;
        sequence_trial(probe->sequencer, defect_lines(crossings->working[i].defects), true);
        struct probe trial = probe_part(probe, first, probe->count - first);
        if (risks_contention(&trial))
            probe->count = first;
    }
    return pin_sequencer_play(probe->sequencer, session->controller, error);
}

bool crossing_search(struct crossings *crossings, struct probe *probe, struct session *session, struct error *error)
{
    *crossings = (struct crossings){ 0 };
    size_t count;
    struct theory *swaps = open_swaps(probe, &count), straight = { 0 };
    uint32_t tried[SIGNAL_COUNT] = { 0 };
    sequence_rest(probe->sequencer);
    bool ok = pin_sequencer_play(probe->sequencer, session->controller, error);
    for (struct theory *swap = swaps; ok && swap < swaps + count && crossings->count < MOST_CROSSINGS; swap++) {
        uint32_t pair = defect_lines(swap->defects);
        if (!theory_fits_well(swap) || !(pair & ~tried[swap->defects[0].a]))
            continue;
        tried[swap->defects[0].a] |= pair;
        ok = try_crossed(swap, probe, session, error);
        if (swap->fit.read_back >= FEWEST_READ_BACK)
            crossings->working[crossings->count++] = *swap;
        else if (swap->fit.wrong_reads >= FEWEST_REFUTING)
            probe->not_swapped[swap->defects[0].a] |= SIGNAL_BIT(swap->defects[0].b);
    }
    free(swaps);
    ok = ok && (!crossings->count || try_crossed(&straight, probe, session, error));
    crossings->needed = crossings->count && straight.fit.read_back == 0;
    return ok && record_working(crossings, probe, session, error);
}
