/* The probe that every failed module gets, composed from its controller's ordinary operations. */
#include <stdlib.h>

#include "station/diagnosis/lines/pin_sequencer.h"

enum { RUN_BYTES = 16, SCANS = 2, FOLLOWER_SCANS = 3 };

/* Walking ones and zeros, in an order of each chip's own; read back in a run, and then by address. */
static void queue_data(struct controller *controller)
{
    int cell_bytes = controller->type->memories[0].cell_bytes, cells = RUN_BYTES / cell_bytes;
    CHIPS_FOR_EACH(chip, controller) {
        uint8_t bytes[RUN_BYTES];
        for (int i = 0; i < RUN_BYTES; i++)
            bytes[i] = (uint8_t)(1U << (i / 2 + 3 * chip) % 8 ^ ((i + chip) % 2 ? 0xFF : 0));
        controller_use(controller, chip);
        controller_write(controller, 0, 0, bytes, cells);
        for (int cell = cells; cell < controller->type->memories[0].sure_cells; cell *= 2)
            controller_write(controller, 0, cell, bytes + cell % 7, 1);
        for (int cell = cells; cell < controller->type->memories[0].sure_cells; cell *= 2) { /* the counter's carries */
            controller_write(controller, 0, cell - 1, bytes + cell % 5, 1);
            controller_status(controller, NULL);
        }
        controller_barrier(controller);
    }
    CHIPS_FOR_EACH(chip, controller) {
        controller_use(controller, chip);
        controller->type->seek(controller, 0, 0);
        controller_get(controller, NULL, (size_t)controller->type->dummy_reads + RUN_BYTES);
        for (int cell = 1; cell < controller->type->memories[0].sure_cells; cell *= 2) {
            controller->type->seek(controller, 0, cell);
            controller_status(controller, NULL);
            controller_get(controller, NULL, (size_t)controller->type->dummy_reads + 2);
        }
        controller_barrier(controller);
    }
}

/* A byte with every level of the selects, none of which a read may use. */
static void queue_selects(struct controller *controller)
{
    const struct module *module = controller->module;
    if (!module->select_lines || module->select_encoded)
        return;
    CHIPS_FOR_EACH(chip, controller) {
        controller_use(controller, chip);
        controller->type->seek(controller, 0, 0);
        controller_begin_data(controller, false);
    }
    size_t count = 0;
    for (uint32_t levels = 0; levels <= module->select_lines; levels += LINE(CS1), count++) {
        uint8_t byte = (uint8_t)(0x35 * (count + 1));
        batch_write(controller_select_raw(controller, module->select_lines, levels, module->enable[0]), true, &byte, 1,
                    0);
        controller_check_status(controller);
    }
    CHIPS_FOR_EACH(chip, controller) {
        controller_use(controller, chip);
        controller->type->seek(controller, 0, 0);
        controller_get(controller, NULL, count);
    }
}

/* With no strobe: what the lines do by themselves. */
static void sequence_idle(struct pin_sequencer *sequencer)
{
    SIGNALS_FOR_EACH(signal, framing_address_lines(&sequencer->probe->framing) |
                                 sequencer->probe->module->select_lines) /* one may be the strobe */
        sequence_drive(sequencer, SIGNAL_BIT(signal), 0, STEP_US);
    for (uint32_t charge = 0; charge <= LINES_DATA; charge += LINES_DATA) {
        sequence_data(sequencer, charge);
        sequence_release(sequencer, sequencer->wired_data, sequencer->probe->data_lines);
    }
}

/* Strobes that rest high do nothing while the chip is not selected, so then they can be let go against either pull. */
static void sequence_unselected_strobes(struct pin_sequencer *sequencer)
{
    const struct probe *probe = sequencer->probe;
    const struct protocol *protocol = probe->framing.protocol;
    uint32_t selects = probe->module->select_lines;
    SIGNALS_FOR_EACH(signal, selects ? probe->bus.separable & protocol->strobes & protocol->idle : 0) {
        sequence_drive(sequencer, selects, ~probe->module->select[0], STEP_US);
        for (int scan = 0; scan < 2 * SCANS; scan++) {
            sequence_release(sequencer, SIGNAL_BIT(signal), SIGNAL_BIT(signal));
            sequence_drive(sequencer, SIGNAL_BIT(signal), protocol->idle, STEP_US);
        }
    }
}

static void sequence_biased(struct pin_sequencer *sequencer, struct controller *controller, enum bus_bias bias)
{
    const struct bus_info *info = &controller->bus->info;
    if (bias != BIAS_NONE && !(info->can_bias & 1U << bias))
        return;
    sequence_bias(sequencer, bias);
    sequence_idle(sequencer);
    CHIPS_FOR_EACH(chip, controller) {
        controller_use(controller, chip);
        controller->type->seek(controller, 0, 0);
        controller_status(controller, NULL);
        controller_get(controller, NULL, 4);
    }
    sequence_queued(sequencer);
    /* A strobe is let go only against a pull that keeps it at rest: all that it can show is that it will not stay so.
     * The wiring pulls the enables down. */
    const struct protocol *protocol = controller->framing.protocol;
    uint32_t resting = protocol->strobes & (bias == BIAS_UP ? protocol->idle : ~protocol->idle);
    SIGNALS_FOR_EACH(signal, info->separable & sequencer->probe->lines & resting) {
        sequence_release(sequencer, SIGNAL_BIT(signal), SIGNAL_BIT(signal));
        sequence_drive(sequencer, SIGNAL_BIT(signal), protocol->idle, STEP_US);
    }
    if (bias != BIAS_NONE)
        sequence_unselected_strobes(sequencer);
    /* RST and PSB wait until last, because letting go of them may upset the chips. */
    SIGNALS_FOR_EACH(signal, info->separable & sequencer->probe->lines &
                                 (framing_address_lines(&controller->framing) | LINES_SELECT)) {
        for (int scan = 0; scan < 2 * SCANS; scan++) {
            sequence_drive(sequencer, SIGNAL_BIT(signal), scan % 2 ? 0 : ~0U, STEP_US);
            sequence_release(sequencer, SIGNAL_BIT(signal), SIGNAL_BIT(signal));
        }
        sequence_drive(sequencer, SIGNAL_BIT(signal), 0, STEP_US);
    }
    sequence_bias(sequencer, BIAS_NONE);
}

static void sequence_held_lines(struct pin_sequencer *sequencer, const struct bus_info *info)
{
    SIGNALS_FOR_EACH(signal, info->separable & sequencer->probe->lines & (LINE(RST) | LINE(PSB))) {
        for (enum bus_bias bias = BIAS_UP; bias <= BIAS_DOWN; bias++) {
            if (!(info->can_bias & 1U << bias))
                continue;
            sequence_bias(sequencer, bias);
            for (int scan = 0; scan < SCANS; scan++)
                sequence_release(sequencer, SIGNAL_BIT(signal), SIGNAL_BIT(signal));
            sequence_drive(sequencer, SIGNAL_BIT(signal), controller_idle_levels(sequencer->controller), STEP_US);
        }
    }
    sequence_bias(sequencer, BIAS_NONE);
}

/* A chip whose RST picks its bus answers without any strobe, which tells a bad control line from an empty socket. */
static void sequence_other_bus(struct pin_sequencer *sequencer)
{
    const struct probe *probe = sequencer->probe;
    if (!probe->type->twin->reset_picks_bus || !(probe->lines & LINE(RST)))
        return;
    sequence_address(sequencer, framing_address(&probe->framing, false, false));
    sequence_data(sequencer, LINES_DATA);
    sequence_drive(sequencer, LINE(RST), 0, probe->reset_us);
    if (probe->bus.can_bias & 1U << BIAS_UP)
        sequence_bias(sequencer, BIAS_UP);
    for (int scan = 0; scan < SCANS; scan++)
        sequence_pause(sequencer, STEP_US, probe->data_lines);
    sequence_drive(sequencer, LINE(RST), LINE(RST), STEP_US);
    sequence_bias(sequencer, BIAS_NONE);
}

/* Where the lines cannot be scanned for bridges, a released data line may still be seen to follow a control line. */
static void sequence_followers(struct pin_sequencer *sequencer)
{
    const struct probe *probe = sequencer->probe;
    SIGNALS_FOR_EACH(signal, probe->bus.separable ? 0 : probe->lines & ~LINES_DATA) {
        sequence_rest(sequencer);
        sequence_release(sequencer, sequencer->wired_data, 0);
        for (int scan = 0; scan < 2 * FOLLOWER_SCANS; scan++) {
            sequence_drive(sequencer, SIGNAL_BIT(signal), ~sequencer->now.levels, STEP_US);
            sequence_pause(sequencer, probe_is_strobing(probe, &sequencer->now) ? STEP_US : sequencer->write_us,
                           probe->data_lines);
        }
    }
}

/* What most data lines did when left alone says what a sound one does on this fixture. */
static void calibrate(struct probe *probe)
{
    if (probe->bus.expander) {
        probe->floating = FLOATING_HIGH;
        return;
    }
    int half = __builtin_popcount(probe->data_lines) / 2;
    for (const struct probe_event *event = probe->events + 1; event < probe->events + probe->count; event++) {
        if (event->judged != probe->data_lines || probe_is_strobing(probe, event) || !(event[-1].outputs & LINES_DATA))
            continue;
        int high = __builtin_popcount(event->sensed & probe->data_lines);
        bool charged = event[-1].levels & probe->data_lines;
        if (event->bias == BIAS_DOWN) {
            probe->pull_ups_win = high > half;
        } else if (event->bias == BIAS_NONE && charged && high < half) {
            probe->floating = FLOATING_LOW;
        } else if (event->bias == BIAS_NONE && !charged && high > half && !probe->type->twin->pull_ups) {
            probe->floating = FLOATING_HIGH;
        } else if (event->bias == BIAS_NONE && !charged && high > half && !probe->bus.can_bias) {
            probe->floating = FLOATING_UNKNOWN;
            probe->pull_ups_win = true;
        }
    }
}

static struct pin_sequencer *begin(struct probe *probe, const struct session *session)
{
    *probe = (struct probe){ .module = session->module,
                             .type = session->controller->type,
                             .bus = session->rig->bus->info,
                             .framing = session->controller->framing,
                             .lines = controller_lines(session->controller),
                             .data_lines = controller_data_lines(session->controller) };
    probe->pulse_us = session->controller->reset_pulse_ns / MICROSECONDS;
    probe->reset_us = probe->pulse_us + probe->type->reset_recovery_ns / MICROSECONDS;
    probe->sequencer = pin_sequencer_open(probe, session);
    sequence_rest(probe->sequencer);
    return probe->sequencer;
}

static bool finish(struct probe *probe, struct session *session, struct error *error)
{
    if (!pin_sequencer_play(probe->sequencer, session->controller, error))
        return false;
    calibrate(probe);
    return true;
}

bool probe_start(struct probe *probe, struct session *session, struct error *error)
{
    struct pin_sequencer *sequencer = begin(probe, session);
    sequence_idle(sequencer);
    sequence_rest(sequencer);
    return finish(probe, session, error);
}

bool probe_run(struct probe *probe, struct session *session, struct error *error)
{
    struct pin_sequencer *sequencer = begin(probe, session);
    struct controller *controller = sequencer->controller;
    controller_start(controller);
    sequence_trials(sequencer, TOPIC_STATUS);
    queue_data(controller);
    queue_selects(controller);
    sequence_queued(sequencer);
    for (enum bus_bias bias = BIAS_NONE; bias <= BIAS_DOWN; bias++)
        sequence_biased(sequencer, controller, bias);
    if (controller_has_reset(controller))
        sequence_trials(sequencer, TOPIC_RESET);
    sequence_other_bus(sequencer);
    sequence_held_lines(sequencer, &probe->bus);
    sequence_followers(sequencer);
    sequence_pause(sequencer, probe->reset_us, 0);
    return finish(probe, session, error);
}

void probe_free(struct probe *probe)
{
    pin_sequencer_close(probe->sequencer);
    free(probe->events);
}
