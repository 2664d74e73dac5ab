/* Turns bus operations into single pin changes, at a pace that no fault can make too fast, and plays them. */
#pragma once

#include "station/base/random.h"
#include "station/diagnosis/lines/probe.h"

enum { STEP_US = 20 }; /* time for a weak pull-up to raise a line, and too little for a charge to leak away */

struct pin_sequencer {
    struct probe *probe;
    struct controller *controller; /* one of its own, which only queues */
    struct probe_event now;
    struct bus_op select;
    bool nibbles;
    uint32_t wired_data; /* in 4-bit wiring the low lines, if wired, are driven high, as the chip would pull them */
    uint32_t crossed;    /* two lines to exchange, or none */
    uint32_t write_us, read_us;
    struct random random;
    size_t played;
};

struct pin_sequencer *pin_sequencer_open(struct probe *probe, const struct session *session);
void pin_sequencer_close(struct pin_sequencer *sequencer); /* accepts NULL */

void sequence_pause(struct pin_sequencer *sequencer, uint32_t wait_us, uint32_t judged); /* then senses `judged` */
void sequence_drive(struct pin_sequencer *sequencer, uint32_t mask, uint32_t levels, uint32_t wait_us);
void sequence_rest(struct pin_sequencer *sequencer); /* every line at its idle level */
void sequence_release(struct pin_sequencer *sequencer, uint32_t mask, uint32_t judged);
void sequence_bias(struct pin_sequencer *sequencer, enum bus_bias bias);
void sequence_data(struct pin_sequencer *sequencer, uint32_t byte); /* with the direction set to write */
void sequence_address(struct pin_sequencer *sequencer,
                      uint32_t levels); /* RS and the direction, and the selects last queued */
void sequence_strobe(struct pin_sequencer *sequencer, bool reading, bool active,
                     uint32_t wait_us);                                  /* of the chip last queued */
void sequence_queued(struct pin_sequencer *sequencer);                   /* everything that its controller has queued */
void sequence_trials(struct pin_sequencer *sequencer, enum topic topic); /* that, and then these on every chip */
void sequence_gap(struct pin_sequencer *sequencer); /* marks where played events were taken out of the recording */

/* Runs what has been sequenced since the last time, through the session's own controller. */
bool pin_sequencer_play(struct pin_sequencer *sequencer, struct controller *controller, struct error *error);
