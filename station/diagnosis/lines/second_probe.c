/* The second probe, for a module that the first could not explain. Each part gives some crossed or stuck line a chance
 * to show what only it would do. */
#include <string.h>

#include "station/diagnosis/lines/pin_sequencer.h"

enum { ECHO_BYTES = 140, ECHO_READS = 10, GLIMPSES = 2, PULSE_LOOKS = 3 };

/* Fills more than a whole memory with one value, so that it comes back wherever the address is. If it comes back as the
 * status too, RS never falls. Its nibbles are equal, so the bus width does not matter, and it is no slow instruction.
 */
static void sequence_echo(struct pin_sequencer *sequencer, uint8_t value)
{
    struct controller *controller = sequencer->controller;
    uint8_t bytes[ECHO_BYTES];
    uint32_t write_us = sequencer->write_us;
    memset(bytes, value, sizeof bytes);
    CHIPS_FOR_EACH(chip, controller) {
        controller_use(controller, chip);
        controller_put(controller, bytes, sizeof bytes);
        for (int i = 0; i < ECHO_READS; i++)
            controller_status(controller, NULL);
    }
    sequencer->write_us = sequencer->read_us;
    sequence_queued(sequencer);
    sequencer->write_us = write_us;
    sequence_pause(sequencer, write_us, 0);
}

/* Charges the data lines and lets go of them, with these levels on RS and the direction. */
static void sequence_listening(struct pin_sequencer *sequencer, uint32_t charge, uint32_t levels)
{
    sequence_data(sequencer, charge);
    sequence_release(sequencer, sequencer->wired_data, 0);
    sequence_address(sequencer, levels);
}

static void sequence_pulse(struct pin_sequencer *sequencer, uint32_t line)
{
    const struct protocol *protocol = sequencer->probe->framing.protocol;
    uint32_t before = sequencer->now.levels;
    sequence_drive(sequencer, line, protocol->idle, sequencer->write_us);
    sequence_drive(sequencer, line, ~protocol->idle, STEP_US);
    for (int look = 0; look < PULSE_LOOKS; look++) /* this may be the only answer, and a single bit of it */
        sequence_pause(sequencer, STEP_US, sequencer->probe->data_lines & ~line);
    sequence_drive(sequencer, line, before, sequencer->write_us);
}

/* The host drives no data here, but for one line at a time, and listens for whatever makes the chip answer.
 * Control lines also move while the strobe is active, against the datasheets and on purpose: any of them may be the one
 * that really reaches the chip's strobe. */
static void sequence_every_order(struct pin_sequencer *sequencer, int chip)
{
    const struct probe *probe = sequencer->probe;
    const struct protocol *protocol = probe->framing.protocol;
    uint32_t enable = probe->module->enable[chip], status = framing_address(&probe->framing, false, true);
    controller_use(sequencer->controller, chip);
    controller_select(sequencer->controller);
    sequence_queued(sequencer);
    for (int reading = 0; reading <= 1; reading++) {
        for (int data = 0; data <= 1; data++) {
            sequence_listening(sequencer, LINES_DATA, framing_address(&probe->framing, data, reading));
            sequence_pulse(sequencer, protocol_strobe(protocol, reading, enable));
        }
    }
    SIGNALS_FOR_EACH(signal, probe->lines & probe->bus.separable & LINES_DATA) {
        sequence_listening(sequencer, LINES_DATA & ~SIGNAL_BIT(signal), status);
        sequence_pulse(sequencer, SIGNAL_BIT(signal));
    }
    SIGNALS_FOR_EACH(signal, probe->lines & ~LINES_DATA & ~protocol->strobes) {
        for (int held = 0; held <= 1; held++) {
            sequence_listening(sequencer, LINES_DATA, status ^ (SIGNAL_BIT(signal) & protocol->direction));
            sequence_strobe(sequencer, true, held, STEP_US);
            sequence_pulse(sequencer, SIGNAL_BIT(signal));
            sequence_strobe(sequencer, true, false, sequencer->write_us);
        }
    }
}

/* A level shifter turns all data lines round together, so a data wire that really leads to a control pin can hold it
 * only by its charge, and only for a moment. Of all the wires, charged, it is then the one that the chip does not pull
 * low. `before` rise before the wires are let go, and never make a sound chip answer. Only a protocol with a direction
 * lets a strobe begin while the host still drives. */
static void sequence_glimpse(struct pin_sequencer *sequencer, uint32_t enable, uint32_t before, uint32_t after)
{
    sequence_data(sequencer, 0);
    sequence_address(sequencer, before & ~enable);
    sequence_drive(sequencer, sequencer->wired_data, LINES_DATA, STEP_US);
    sequence_drive(sequencer, enable, before, STEP_US);
    sequencer->now.outputs &= ~sequencer->wired_data;
    sequencer->now.levels &= ~sequencer->wired_data;
    sequence_pause(sequencer, 0, after ? 0 : sequencer->probe->data_lines);
    sequencer->now.levels |= after;
    if (after)
        sequence_pause(sequencer, 0, sequencer->probe->data_lines);
    sequence_drive(sequencer, enable, 0, sequencer->write_us);
}

static void sequence_glimpses(struct pin_sequencer *sequencer, int chip)
{
    uint32_t enable = sequencer->probe->module->enable[chip];
    controller_use(sequencer->controller, chip);
    controller_select(sequencer->controller);
    sequence_queued(sequencer);
    for (int i = 0; i < GLIMPSES; i++) {
        sequence_glimpse(sequencer, enable, enable, 0);
        sequence_glimpse(sequencer, enable, sequencer->probe->framing.protocol->read.levels, 0);
        sequence_glimpse(sequencer, enable, sequencer->probe->framing.protocol->read.levels, enable);
    }
}

/* A host that was too slow finds the charge gone, which says nothing. */
static void drop_late_glimpses(struct probe *probe)
{
    for (struct probe_event *event = probe->events; event < probe->events + probe->count; event++)
        if (!event->wait_us && !(event->sensed & event->judged))
            event->judged = 0;
}

bool probe_again(struct probe *probe, struct session *session, struct error *error)
{
    struct pin_sequencer *sequencer = probe->sequencer;
    struct controller *controller = sequencer->controller;
    controller_restore(controller);
    sequence_queued(sequencer);
    if (!controller->type->twin->takes_arguments) {
        sequence_echo(sequencer, 0x11);
        sequence_echo(sequencer, 0x99);
    }
    CHIPS_FOR_EACH(chip, controller)
        if (!probe->bus.separable && probe->framing.protocol->direction)
            sequence_glimpses(sequencer, chip);
    CHIPS_FOR_EACH(chip, controller)
        sequence_every_order(sequencer, chip);
    sequence_pause(sequencer, probe->reset_us, 0);
    bool ok = pin_sequencer_play(sequencer, session->controller, error);
    drop_late_glimpses(probe);
    return ok;
}
