/* Bus operations as single pin changes. */
#include "station/diagnosis/lines/pin_sequencer.h"

#include <math.h>

#include "station/base/alloc.h"

enum { OPS_A_BATCH = 100, TRIAL_READS = 256 };

#define PACE_MARGIN 1.4

static uint32_t relaxed_ns(const struct session *session, enum timing_parameter parameter,
                           const struct busy_time *times)
{
    double ns = controller_limit_ns(session->controller, parameter);
    CHIPS_FOR_EACH(chip, session->controller)
        if (!times[chip].stuck)
            ns = fmax(ns, times[chip].low_ns);
    return (uint32_t)(ns * PACE_MARGIN);
}

struct pin_sequencer *pin_sequencer_open(struct probe *probe, const struct session *session)
{
    struct controller *controller =
        controller_open(session->rig->bus, session->module, session->controller->interface, NULL);
    controller->pacing = PACING_TIMED;
    controller->reset_pulse_ns = session->controller->reset_pulse_ns;
    controller->left_reset = true;
    controller->spare_levels = session->controller->spare_levels;
    controller->exec_ns = relaxed_ns(session, T_EXEC, session->busy.exec);
    controller->clear_ns = relaxed_ns(session, T_CLEAR, session->busy.clear);
    /* A bad line can turn any write into Clear. */
    double write_ns = fmax(controller->exec_ns, session->module->limit_ns[T_CLEAR] * PACE_MARGIN);
    struct pin_sequencer *sequencer = alloc_zeroed(1, sizeof *sequencer);
    *sequencer = (struct pin_sequencer){ .probe = probe,
                                         .controller = controller,
                                         .wired_data = controller->bus->info.wired & LINES_DATA,
                                         .write_us = (uint32_t)(write_ns / MICROSECONDS),
                                         .read_us = controller->exec_ns / MICROSECONDS };
    return sequencer;
}

void pin_sequencer_close(struct pin_sequencer *sequencer)
{
    if (sequencer)
        controller_close(sequencer->controller);
    free(sequencer);
}

/* No data line is ever driven during a read. So one that stands in for a control line can then only be pulled. */
static struct probe_event on_the_wires(const struct pin_sequencer *sequencer)
{
    struct probe_event event = sequencer->now;
    uint32_t pair = sequencer->crossed;
    enum bus_bias pull = event.levels & pair ? BIAS_UP : BIAS_DOWN;
    if (pair & ~event.outputs && pair & event.outputs && sequencer->probe->bus.can_bias & 1U << pull)
        event.bias = pull;
    event.of_data = framing_is_data(&sequencer->probe->framing, event.levels);
    event.levels = lines_crossed(event.levels, pair) & event.outputs;
    return event;
}

void sequence_pause(struct pin_sequencer *sequencer, uint32_t wait_us, uint32_t judged)
{
    sequencer->now.wait_us = wait_us;
    sequencer->now.judged = judged;
    *ARRAY_APPEND(sequencer->probe->events, sequencer->probe->count) = on_the_wires(sequencer);
}

void sequence_gap(struct pin_sequencer *sequencer)
{
    sequence_pause(sequencer, STEP_US, 0);
    sequencer->probe->events[sequencer->probe->count - 1].after_gap = true;
}

/* What startup_clear_bus() does, for a chip that needs it. */
static void clear_bus(struct pin_sequencer *sequencer)
{
    struct probe_event *now = &sequencer->now;
    if (!sequencer->probe->type->twin->reset_picks_bus || !((now->outputs & LINES_DATA) | (now->levels & LINE(RS))))
        return;
    now->outputs &= ~LINES_DATA;
    now->levels &= ~(LINES_DATA | LINE(RS));
    sequence_pause(sequencer, STEP_US, 0);
}

void sequence_drive(struct pin_sequencer *sequencer, uint32_t mask, uint32_t levels, uint32_t wait_us)
{
    struct probe_event *now = &sequencer->now;
    if (!(mask & (~now->outputs | (now->levels ^ levels))))
        return;
    if (mask & ~levels & LINE(RST))
        clear_bus(sequencer);
    if (sequencer->probe->type->twin->reset_picks_bus && mask & levels & ~now->levels & LINE(RST))
        wait_us += sequencer->probe->reset_us; /* until the chips have surely let go of the data lines */
    now->outputs |= mask;
    now->levels = (now->levels & ~mask) | (levels & mask);
    sequence_pause(sequencer, wait_us, 0);
}

void sequence_rest(struct pin_sequencer *sequencer)
{
    sequence_drive(sequencer, controller_idle_lines(sequencer->controller) | sequencer->wired_data,
                   controller_idle_levels(sequencer->controller), sequencer->write_us);
}

void sequence_release(struct pin_sequencer *sequencer, uint32_t mask, uint32_t judged)
{
    if (mask & LINE(RST))
        clear_bus(sequencer);
    sequencer->now.outputs &= ~mask;
    sequencer->now.levels &= ~mask;
    sequence_pause(sequencer, STEP_US, judged);
}

void sequence_data(struct pin_sequencer *sequencer, uint32_t byte)
{
    const struct protocol *protocol = sequencer->probe->framing.protocol;
    sequence_drive(sequencer, protocol->direction, protocol->write.levels, STEP_US);
    sequence_drive(sequencer, sequencer->wired_data, byte | ~sequencer->probe->data_lines, STEP_US);
}

/* One line at a time, since any of them may really be the strobe. */
void sequence_address(struct pin_sequencer *sequencer, uint32_t levels)
{
    sequence_drive(sequencer, sequencer->probe->framing.protocol->direction, levels, STEP_US);
    SIGNALS_FOR_EACH(signal, sequencer->select.select.mask)
        sequence_drive(sequencer, SIGNAL_BIT(signal), sequencer->select.select.levels, STEP_US);
    sequence_drive(sequencer, LINE(RS), levels, STEP_US);
}

void sequence_strobe(struct pin_sequencer *sequencer, bool reading, bool active, uint32_t wait_us)
{
    const struct protocol *protocol = sequencer->probe->framing.protocol;
    sequence_drive(sequencer, protocol_strobe(protocol, reading, sequencer->select.select.enables),
                   active ? ~protocol->idle : protocol->idle, wait_us);
}

static void write_strobe(struct pin_sequencer *sequencer, bool rs, uint32_t byte, uint32_t busy_us)
{
    sequence_address(sequencer, framing_address(&sequencer->probe->framing, rs, false));
    sequence_data(sequencer, byte);
    sequence_strobe(sequencer, false, true, STEP_US);
    sequence_strobe(sequencer, false, false, busy_us > sequencer->write_us ? busy_us : sequencer->write_us);
}

/* The bus is charged first, so that a line which nobody drives gives itself away. */
static void read_strobe(struct pin_sequencer *sequencer, bool rs, uint32_t charge)
{
    sequence_data(sequencer, charge);
    sequence_release(sequencer, sequencer->wired_data, 0);
    sequence_address(sequencer, framing_address(&sequencer->probe->framing, rs, true));
    sequence_strobe(sequencer, true, true, STEP_US);
    sequencer->probe->events[sequencer->probe->count - 1].judged = sequencer->probe->data_lines;
    sequence_strobe(sequencer, true, false, sequencer->read_us);
}

/* The status check that a chip needs after each transfer. So many alike would outweigh the rest, so none is judged. */
static void sequence_check(struct pin_sequencer *sequencer)
{
    sequence_release(sequencer, sequencer->wired_data, 0);
    sequence_address(sequencer, framing_address(&sequencer->probe->framing, false, true));
    sequence_strobe(sequencer, true, true, STEP_US);
    sequence_strobe(sequencer, true, false, STEP_US);
}

static void sequence_transfer(struct pin_sequencer *sequencer, const struct bus_op *op, const uint8_t *bytes)
{
    int strobes = sequencer->nibbles ? 2 : 1;
    for (uint32_t i = 0; i < op->transfer.count; i++) {
        for (int strobe = 0; strobe < strobes; strobe++) {
            if (op->kind == BUS_READ)
                read_strobe(sequencer, op->transfer.rs, (uint32_t)random_next(&sequencer->random) & LINES_DATA);
            else
                write_strobe(sequencer, op->transfer.rs,
                             (uint32_t)bytes[op->transfer.offset + i] << 4 * strobe & LINES_DATA,
                             op->transfer.busy_ns / MICROSECONDS);
        }
    }
}

/* Takes what the controller has queued, instead of letting it run. */
void sequence_queued(struct pin_sequencer *sequencer)
{
    struct bus_batch *batch = controller_barrier(sequencer->controller);
    for (const struct bus_op *op = batch->ops; op < batch->ops + batch->op_count; op++) {
        if (op->kind == BUS_FRAMING)
            sequencer->nibbles = op->framing.nibbles;
        else if (op->kind == BUS_SELECT)
            sequencer->select = *op;
        else if (op->kind == BUS_WRITE || op->kind == BUS_READ)
            sequence_transfer(sequencer, op, batch->bytes);
        else if (op->kind == BUS_WAIT_READY)
            sequence_check(sequencer);
        else if (op->kind == BUS_DRIVE && op->pins.mask != LINE(RS)) /* that is left to clear_bus() */
            sequence_drive(sequencer, op->pins.mask, op->pins.levels, STEP_US);
        else if (op->kind == BUS_DELAY)
            sequence_pause(sequencer, (uint32_t)(op->delay_ns / MICROSECONDS), 0);
    }
    batch_free(batch);
}

void sequence_trials(struct pin_sequencer *sequencer, enum topic topic)
{
    const struct controller_type *type = sequencer->controller->type;
    uint8_t scratch[MODULE_MAX_CHIPS * TRIAL_READS];
    for (const struct trial *trial = type->trials; trial < type->trials + type->trial_count; trial++)
        if (trial->topic == topic)
            script_queue(sequencer->controller, ~0U, trial->actions, trial->action_count, scratch);
    sequence_queued(sequencer);
}

void sequence_bias(struct pin_sequencer *sequencer, enum bus_bias bias)
{
    sequencer->now.bias = bias;
    sequence_pause(sequencer, STEP_US, 0);
}

static void queue_event(struct bus_batch *batch, const struct probe_event *before, struct probe_event *event)
{
    uint32_t driven = event->outputs & (~before->outputs | (before->levels ^ event->levels));
    if (event->bias != before->bias)
        batch_bias(batch, event->bias);
    if (before->outputs & ~event->outputs)
        batch_release(batch, before->outputs & ~event->outputs);
    if (driven)
        batch_drive(batch, driven, event->levels);
    if (event->wait_us || event->judged)
        batch_delay(batch,
                    event->wait_us ? (uint64_t)event->wait_us * MICROSECONDS : (uint64_t)bus_timing_safe.t_ddr_ns);
    if (event->judged)
        batch_sense(batch, &event->sensed);
}

bool pin_sequencer_play(struct pin_sequencer *sequencer, struct controller *controller, struct error *error)
{
    static const struct probe_event start;
    struct probe *probe = sequencer->probe;
    batch_frame(controller_barrier(controller), probe->framing);
    for (; sequencer->played < probe->count; sequencer->played++) {
        struct probe_event *event = &probe->events[sequencer->played];
        queue_event(controller_barrier(controller), sequencer->played ? event - 1 : &start, event);
        /* Between batches the host may dawdle, so never while a charge is to be sensed. */
        bool may_pause = (event->outputs & probe->data_lines) == probe->data_lines && !probe_is_strobing(probe, event);
        if (may_pause && controller->batch.op_count >= OPS_A_BATCH && !controller_flush(controller, error))
            return false;
    }
    return controller_flush(controller, error);
}
