/* The probe: a fixed, slow exercise of every line, kept as the pin changes that it made and the levels that it sensed.
 * Any theory of the fault can be replayed against the same recording. */
#pragma once

#include "station/checks/session.h"

/* The host's side after one change. */
struct probe_event {
    uint32_t outputs, levels;
    enum bus_bias bias;
    uint32_t wait_us; /* after the change, and before any sensing. 0: too short for a charge to leak away */
    uint32_t judged;  /* the lines that were sensed; 0 when none was */
    uint32_t sensed;
    bool of_data;   /* the host means a transfer of data, whichever lines it has crossed */
    bool after_gap; /* lines have moved since the last event, and were not recorded */
};

/* What a line that nobody drives reads as on this fixture. Where the module's pull-ups hide it, it is unknown, and
 * is taken to be low, as in our own circuit. */
enum floating { FLOATING_KEEPS, FLOATING_LOW, FLOATING_HIGH, FLOATING_UNKNOWN };

struct probe {
    const struct module *module;
    const struct controller_type *type;
    struct bus_info bus;
    struct framing framing;
    struct pin_sequencer *sequencer;
    uint32_t lines, data_lines; /* those that reach the module */
    struct probe_event *events;
    size_t count;
    uint32_t pulse_us, reset_us; /* from an edge of RST until a chip is surely in reset; and surely listens */
    enum floating floating;
    bool pull_ups_win;                  /* the module's pull-ups are stronger than the fixture's pull-down */
    uint32_t not_swapped[SIGNAL_COUNT]; /* the higher lines with which each was crossed in vain */
};

/* With these two lines exchanged. */
static inline uint32_t lines_crossed(uint32_t lines, uint32_t pair)
{
    return lines & pair && ~lines & pair ? lines ^ pair : lines;
}

/* Borrows some of the events. */
static inline struct probe probe_part(const struct probe *probe, size_t first, size_t count)
{
    struct probe part = *probe;
    part.events += first;
    part.count = count;
    return part;
}

/* Whether a strobe ends with this event, which is not the first. */
static inline bool probe_ends_strobe(const struct probe *probe, const struct probe_event *event)
{
    const struct protocol *protocol = probe->framing.protocol;
    return protocol_active(protocol, event[-1].levels) & event[-1].outputs &
           ~(protocol_active(protocol, event->levels) & event->outputs);
}

/* Whether the host holds any strobe active. */
static inline bool probe_is_strobing(const struct probe *probe, const struct probe_event *event)
{
    return protocol_active(probe->framing.protocol, event->levels) & event->outputs;
}

/* Only learns what the lines do by themselves. */
bool probe_start(struct probe *probe, struct session *session, struct error *error);

/* Starts, and exercises every line. Leaves the lines idle and the chips in any mode. */
bool probe_run(struct probe *probe, struct session *session, struct error *error);

/* Adds to the recording what a module that seemed silent or senseless may yet answer to: lines moved in every order. */
bool probe_again(struct probe *probe, struct session *session, struct error *error);

void probe_free(struct probe *probe);
