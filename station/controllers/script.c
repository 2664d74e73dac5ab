/* Turns actions into transfers. */
#include "station/controllers/script.h"

#include "station/controllers/controller.h"
#include "station/controllers/image.h"
#include "station/controllers/startup.h"

static bool reads_bytes(const struct action *action)
{
    return action->kind == ACTION_READ || action->kind == ACTION_STATUS;
}

size_t script_read_count(const struct action *actions, size_t count)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += reads_bytes(&actions[i]) ? actions[i].count : 0;
    return total;
}

static void queue_transfers(struct controller *controller, const struct action *action, uint8_t *into)
{
    for (uint32_t i = 0; i < action->count; i++) {
        if (action->kind == ACTION_COMMAND)
            controller_command(controller, action->value);
        else if (action->kind == ACTION_WRITE)
            controller_put(controller, &action->value, 1);
        else if (action->kind == ACTION_READ)
            controller_get(controller, into + i, 1);
        else
            controller_status(controller, into + i);
    }
}

/* A write strobe that rests high goes low too, if a select can turn the chip away. */
static void hold_lines_low(struct controller *controller)
{
    struct deselection away = controller_deselection(controller);
    const struct protocol *protocol = controller->framing.protocol;
    uint32_t strobes = away.lines ? protocol->write.strobe & protocol->idle : 0;
    controller_barrier_apart(controller);
    struct bus_batch *batch = controller_select_raw(controller, away.lines, away.levels, 0);
    batch_drive(batch, away.lines, away.levels);
    batch_drive(batch, strobes | LINE(RS) | controller->framing.data_lines, 0);
    batch_delay(batch, controller->reset_pulse_ns);
    batch_drive(batch, strobes, strobes);
    batch_release(batch, controller->framing.data_lines);
}

void script_queue(struct controller *controller, unsigned chips, const struct action *actions, size_t count,
                  uint8_t *reads)
{
    size_t stride = script_read_count(actions, count);
    controller_forget_image(controller);
    if (controller->type->enter_script)
        controller->type->enter_script(controller);
    for (const struct action *action = actions; action < actions + count; action++) {
        if (action->kind == ACTION_DELAY) {
            batch_delay(controller_barrier_apart(controller), (uint64_t)action->count * MICROSECONDS);
        } else if (action->kind == ACTION_RESET_HOLD) {
            controller_barrier_apart(controller);
            startup_hold_reset(controller, controller->reset_pulse_ns);
        } else if (action->kind == ACTION_RESET_RELEASE) {
            controller_barrier_apart(controller);
            startup_release_reset(controller, controller->reset_pulse_ns);
            if (controller->module->family->needs_status_checks) /* waking it would hide a reset that was missed */
                controller_check_status(controller);
            else
                startup_wake(controller);
        } else if (action->kind == ACTION_LINES_LOW) {
            hold_lines_low(controller);
        } else if (action->kind == ACTION_RESTORE) {
            controller_barrier_apart(controller);
            controller_restore(controller);
        } else if (action->kind == ACTION_OTHER_WIDTH) {
            controller_barrier_apart(controller);
            controller->type->visit_other_width(controller);
        } else {
            CHIPS_FOR_EACH(chip, controller) {
                controller_use(controller, chip);
                if (chips & (1U << chip))
                    queue_transfers(controller, action, reads + (size_t)chip * stride);
            }
            reads += reads_bytes(action) ? action->count : 0;
        }
    }
    controller_barrier_apart(controller);
}
