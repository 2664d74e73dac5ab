/* Replays a probe through a theory's wires into the chips' twins, and counts how surprising the sensed levels are. */
#include "station/diagnosis/lines/chips.h"

enum {
    COST_CHANGED = 3, /* more, for an unknown level unlike the last reading: the same again surprises nobody */
    COST_CHARGE_MISS = 7,
    COST_BIAS_MISS = 18,
    COST_MISS = 12,
    PLAINLY_WRONG = 3,
    PLAINLY_WRONG_SHARE = 40,
};

struct replay {
    struct wires wires;
    struct chips chips;
    int strobe;
    uint32_t last_sensed[2]; /* of the status, and of data */
    uint32_t last_foretold;  /* of data */
};

static void step(struct replay *replay, const struct probe_event *event, bool first)
{
    struct wires *wires = &replay->wires;
    const struct protocol *protocol = wires->probe->framing.protocol;
    struct levels before = wires->module;
    replay->chips.reader = NULL;
    replay->chips.tells_status = false;
    wires_settle(wires, event, (struct levels){ 0 });
    struct levels after = wires->module;
    uint32_t timing = protocol->strobes | LINE(RST) | (protocol->direction ? 0 : LINES_SELECT);
    if (!first && (before.value ^ after.value) & timing)
        chips_follow(&replay->chips, before, after.value);
    if (protocol_active(protocol, after.value) & wires->probe->lines || replay->chips.ops->reset_picks_bus) {
        struct levels chips = chips_outputs(&replay->chips, after.value);
        replay->chips.fights += (chips.driven & event->outputs) != 0;
        if (chips.driven)
            wires_settle(wires, event, chips);
        if ((after.value ^ wires->module.value) &
            (protocol->strobes | LINE(RST))) /* a chip moved them, through a short */
            chips_follow(&replay->chips, after, wires->module.value);
    }
    if (wires->open || event->judged)
        wires_follow(wires, event);
    replay->chips.now_us += event->wait_us;
}

/* A loose contact may move once a strobe has ended. */
static void move_contact(struct replay *replay, const struct probe_event *event)
{
    uint64_t resting = replay->wires.theory->resting;
    if (!probe_ends_strobe(replay->wires.probe, event) || replay->strobe == THEORY_MAX_STROBES - 1)
        return;
    replay->strobe++;
    if (!((resting ^ resting << 1) >> replay->strobe & 1))
        return;
    wires_touch(&replay->wires, !(resting >> replay->strobe & 1));
    step(replay, &(struct probe_event){ event->outputs, event->levels, event->bias, .wait_us = 1 }, false);
}

/* Whatever two bridged lines carry, they carry the same: so one of them foretells the other. */
static struct levels with_bridges(const struct theory *theory, struct levels seen, const struct probe_event *event)
{
    for (const struct defect *defect = theory->defects; defect < theory->defects + THEORY_MAX_DEFECTS; defect++) {
        uint32_t a = SIGNAL_BIT(defect->a), b = SIGNAL_BIT(defect->b);
        if (defect->kind != DEFECT_SHORT || (a | b) & ~(event->judged & seen.driven & ~seen.known))
            continue;
        seen.known |= b;
        seen.value = (seen.value & ~b) | (event->sensed & a ? b : 0);
    }
    return seen;
}

static void score(struct replay *replay, const struct probe_event *event, struct fit *fit)
{
    const struct wires *wires = &replay->wires;
    const struct probe *probe = wires->probe;
    struct levels foretold = wires->shorted ? with_bridges(wires->theory, wires->host, event) : wires->host;
    uint32_t *previous = &replay->last_sensed[event->of_data];
    uint32_t unknown = event->judged & ~foretold.known, changed = unknown & (event->sensed ^ *previous);
    uint32_t missed = (foretold.value ^ event->sensed) & foretold.known & event->judged;
    if (!event->wait_us && foretold.driven & event->judged) /* a chip may still answer when the charge is gone */
        missed &= foretold.driven | event->sensed;
    int wrong = __builtin_popcount(missed & foretold.driven), strays = __builtin_popcount(missed & ~foretold.driven);
    bool lucky = unknown & foretold.driven && !changed && !replay->chips.tells_status;

    fit->reads++;
    fit->luck += lucky;
    if (replay->chips.has_data && event->of_data && !(unknown & foretold.driven) && foretold.driven & event->judged) {
        fit->read_back += !missed && event->sensed & event->judged && ~event->sensed & event->judged &&
                          (foretold.value ^ replay->last_foretold) & event->judged;
        replay->last_foretold = foretold.value;
    }
    fit->blind += !replay->chips.tells_status &&
                  2 * __builtin_popcount(unknown & foretold.driven) > __builtin_popcount(event->judged);
    if (event->bias != BIAS_NONE || !probe->bus.can_bias) /* else a bare wire may pick up anything */
        fit->strays += strays;
    fit->cost += changed ? __builtin_popcount(unknown) + COST_CHANGED * __builtin_popcount(changed) : lucky;
    fit->cost += (event->bias == BIAS_NONE ? COST_CHARGE_MISS : COST_BIAS_MISS) * strays;
    fit->cost += wrong ? COST_WRONG_READ + COST_MISS * wrong : 0;
    if (wrong && fit->wrong_reads++ == 0) {
        fit->first_event = (int)(event - probe->events);
        fit->first_want = (event->sensed ^ missed) & event->judged;
    }
    *previous = event->sensed;
    if (unknown)
        chips_learn(&replay->chips, wires_trace_back(wires, event));
}

struct fit theory_replay(const struct theory *theory, const struct probe *probe, unsigned doubts, int bound)
{
    struct replay replay;
    struct fit fit = { .first_event = -1 };
    replay.strobe = 0;
    replay.last_sensed[0] = replay.last_sensed[1] = replay.last_foretold = 0;
    wires_start(&replay.wires, probe, theory);
    chips_start(&replay.chips, theory, probe, doubts);
    for (size_t i = 0; i < probe->count && fit.cost <= bound; i++) {
        const struct probe_event *event = &probe->events[i];
        if (event->after_gap)
            chips_lose_track(&replay.chips);
        step(&replay, event, i == 0);
        if (theory->resting && i > 0)
            move_contact(&replay, event);
        if (!event->judged)
            continue;
        score(&replay, event, &fit);
        if (theory->far_fetched && fit.wrong_reads > PLAINLY_WRONG + fit.reads / PLAINLY_WRONG_SHARE)
            fit = (struct fit){ .cost = bound + 1 };
    }
    fit.fights = replay.chips.fights;
    chips_free(&replay.chips);
    return fit;
}
