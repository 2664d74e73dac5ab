/* Resolves each wire from the weakest source to the strongest: charge, the host's bias, pull-ups, outputs, a rail. */
#include "station/diagnosis/lines/wires.h"

/* A board may have a resistor of its own on these, so a released one proves nothing by being high. */
#define LINES_PULLED_BY_BOARDS (LINE(RST) | LINE(PSB))

static uint32_t overlay(uint32_t under, uint32_t mask, uint32_t over)
{
    return (under & ~mask) | (over & mask);
}

void wires_touch(struct wires *wires, bool present)
{
    const struct defect *defects = wires->theory->defects;
    wires->open = wires->stuck = wires->stuck_high = 0;
    wires->shorted = false;
    wires->swap_count = 0;
    for (const struct defect *defect = defects; present && defect < defects + THEORY_MAX_DEFECTS; defect++) {
        uint32_t line = SIGNAL_BIT(defect->a);
        wires->open |= defect->kind == DEFECT_OPEN ? line : 0;
        wires->stuck |= defect->kind == DEFECT_STUCK ? line : 0;
        wires->stuck_high |= defect->kind == DEFECT_STUCK && defect->variant ? line : 0;
        wires->shorted |= defect->kind == DEFECT_SHORT;
        if (defect->kind == DEFECT_SWAPPED)
            wires->swaps[wires->swap_count++] = defect_lines(defect);
        if (defect->kind == DEFECT_SWAPPED && defect->variant == CAPACITOR_HOLDS_HIGH) {
            wires->stuck |= LINE(RST);
            wires->stuck_high |= LINE(RST);
        }
    }
}

void wires_start(struct wires *wires, const struct probe *probe, const struct theory *theory)
{
    *wires = (struct wires){ .probe = probe,
                             .theory = theory,
                             .pull_ups = probe->type->twin->pull_ups,
                             .floating = probe->floating == FLOATING_UNKNOWN ? FLOATING_LOW : probe->floating };
    wires->module.value = LINES_PULLED_BY_BOARDS;
    for (const struct defect *defect = theory->defects; defect < theory->defects + THEORY_MAX_DEFECTS; defect++) {
        if (defect->kind == DEFECT_ABSENT && probe->floating == FLOATING_UNKNOWN)
            wires->floating = FLOATING_HIGH; /* then the pull-ups can only be the fixture's */
        if (defect->kind == DEFECT_ABSENT)
            wires->pull_ups = 0;
        else if (defect->kind == DEFECT_OPEN)
            wires->module.value = overlay(wires->module.value, SIGNAL_BIT(defect->a), defect->variant ? ~0U : 0);
    }
    if (theory->defects[0].kind == DEFECT_SWAPPED && theory->defects[0].variant == CAPACITOR_DELAYS)
        wires->board_pull_ups = LINE(RST);
    wires_touch(wires, !(theory->resting & 1));
}

/* From one side of the connector to the other, either way. */
static uint32_t cross(const struct wires *wires, uint32_t lines)
{
    for (int i = 0; i < wires->swap_count; i++)
        lines = lines_crossed(lines, wires->swaps[i]);
    return lines;
}

static uint32_t winner_of(const struct levels *nets, uint32_t a, uint32_t b, int mode)
{
    if (mode >= SHORT_A_WINS)
        return mode == SHORT_A_WINS ? a : b;
    uint32_t winning = nets->known & (mode == SHORT_HIGH_WINS ? nets->value : ~nets->value);
    return winning & a ? a : winning & b ? b : nets->known & a ? b : a;
}

static void bridge(struct levels *nets, const struct defect *defect, uint32_t pull_ups, uint32_t by_chips)
{
    uint32_t a = SIGNAL_BIT(defect->a), b = SIGNAL_BIT(defect->b), both = a | b, winner;
    int mode = by_chips & both ? (int)defect->against_chip : defect->variant;
    if ((nets->driven & both) != both) {
        winner = nets->driven & both ? nets->driven & both : pull_ups & b ? b : a;
    } else if (mode >= SHORT_A_HIGH) {
        if (__builtin_popcount(nets->value & both) == 1)
            nets->value = overlay(nets->value, both, mode == SHORT_A_HIGH ? a : b);
        return;
    } else {
        winner = winner_of(nets, a, b, mode);
    }
    nets->value = overlay(nets->value, both, nets->value & winner ? both : 0);
    nets->known = overlay(nets->known, both, nets->known & winner ? both : 0);
    nets->driven = overlay(nets->driven, both, nets->driven & winner ? both : 0);
}

/* What the lines of `mask` come to with nothing on them but the host's bias, or not even that. */
static void let_float(struct levels *nets, enum floating floating, uint32_t mask, const struct probe_event *host)
{
    bool biased = host->bias != BIAS_NONE;
    if (!biased && (floating == FLOATING_KEEPS || !host->wait_us))
        return;
    bool high = biased ? host->bias == BIAS_UP : floating == FLOATING_HIGH;
    nets->value = overlay(nets->value, mask, high ? mask : 0);
    nets->known |= mask;
}

void wires_settle(struct wires *wires, const struct probe_event *host, struct levels chips)
{
    const struct probe *probe = wires->probe;
    struct levels *nets = &wires->module;
    uint32_t joined = probe->lines & ~wires->open;
    uint32_t outputs = cross(wires, host->outputs) & joined;
    bool sunk = host->bias == BIAS_DOWN || (!probe->bus.can_bias && probe->floating == FLOATING_LOW);
    uint32_t pulled = wires->pull_ups & (sunk && !probe->pull_ups_win ? ~joined : ~0U);
    pulled |= wires->board_pull_ups;
    let_float(nets, wires->floating, joined, host);
    nets->value = overlay(nets->value | pulled, outputs, cross(wires, host->levels));
    nets->value = overlay(overlay(nets->value, chips.driven, chips.value), wires->stuck, wires->stuck_high);
    nets->known = overlay(nets->known | pulled | outputs, chips.driven, chips.known) | wires->stuck;
    nets->driven = outputs | chips.driven | wires->stuck;
    for (int i = 0; wires->shorted && i < THEORY_MAX_DEFECTS; i++)
        if (wires->theory->defects[i].kind == DEFECT_SHORT)
            bridge(nets, &wires->theory->defects[i], pulled, chips.driven);
}

void wires_follow(struct wires *wires, const struct probe_event *host)
{
    const struct levels *nets = &wires->module;
    struct levels *seen = &wires->host;
    uint32_t joined = ~cross(wires, wires->open);
    uint32_t doubtful = LINES_PULLED_BY_BOARDS & ~nets->driven & ~nets->value;
    let_float(seen, wires->floating, ~joined, host);
    seen->value = overlay(overlay(seen->value, joined, cross(wires, nets->value)), host->outputs, host->levels);
    seen->known = overlay(seen->known, joined, cross(wires, nets->known & ~doubtful)) | host->outputs;
    seen->driven = cross(wires, nets->driven) & joined;
}

struct levels wires_trace_back(const struct wires *wires, const struct probe_event *host)
{
    uint32_t spoilt = wires->open | wires->stuck;
    for (int i = 0; i < THEORY_MAX_DEFECTS; i++)
        spoilt |= wires->theory->defects[i].kind == DEFECT_SHORT ? defect_lines(&wires->theory->defects[i]) : 0;
    return (struct levels){ .value = cross(wires, host->sensed), .known = cross(wires, host->judged) & ~spoilt };
}
