/* The chips' queues, and how they become a batch. */
#include "station/controllers/controller.h"

#include <math.h>

#include "station/base/alloc.h"
#include "station/controllers/startup.h"

enum {
    PATIENCE = 40, /* times the limit: a part slower than that is as good as stuck */
    LONGEST_RUN = 256,
};

#define PAUSE_SLICE_NS (UINT64_C(50) * MILLISECONDS)
/* Serial cannot see BUSY, so it allows for the slowest parts seen in the field. */
#define BLIND_MARGIN 1.5
#define SHOWING_MARGIN 2.0 /* where nothing is judged, time matters less */

struct transfer {
    uint8_t *into;
    uint32_t busy_ns;
    uint32_t poll_ns; /* the deadline of the poll that follows; 0: none does */
    struct ready_bits ready;
    uint8_t value;
    bool rs, read;
};

uint32_t controller_limit_ns(const struct controller *controller, enum timing_parameter parameter)
{
    double limit = controller->module->limit_ns[parameter];
    if (isnan(limit))
        return parameter == T_EXEC ? controller->type->unstated_exec_ns : 0;
    return (uint32_t)ceil(limit);
}

static void pace_by_limits(struct controller *controller, double margin)
{
    controller->exec_ns = (uint32_t)(controller_limit_ns(controller, T_EXEC) * margin);
    controller->clear_ns = (uint32_t)(controller_limit_ns(controller, T_CLEAR) * margin);
}

struct controller *controller_open(struct bus *bus, const struct module *module, enum interface interface,
                                   const struct hooks *hooks)
{
    struct controller *controller = alloc_zeroed(1, sizeof *controller);
    *controller = (struct controller){ .type = controller_type_of(module),
                                       .framing = module_framing(module, interface),
                                       .module = module,
                                       .bus = bus,
                                       .interface = interface,
                                       .hooks = hooks,
                                       .selected = -1 };
    controller->pacing = controller_can_read(controller) ? PACING_POLLED : PACING_TIMED;
    controller->ready = controller->type->ready;
    controller->reset_pulse_ns = RESET_USUAL_NS;
    pace_by_limits(controller, BLIND_MARGIN);
    return controller;
}

void controller_only_write(struct controller *controller)
{
    controller->pacing = controller->module->family->needs_status_checks ? PACING_POLLED : PACING_TIMED;
    controller->chip_by_chip = true;
    pace_by_limits(controller, SHOWING_MARGIN);
}

void controller_forget_image(struct controller *controller)
{
    free(controller->shown);
    controller->shown = NULL;
}

void controller_close(struct controller *controller)
{
    if (!controller)
        return;
    for (int chip = 0; chip < MODULE_MAX_CHIPS; chip++)
        free(controller->lanes[chip].transfers);
    controller_forget_image(controller);
    batch_free(&controller->batch);
    free(controller);
}

uint32_t controller_patience_ns(const struct controller *controller, enum timing_parameter parameter)
{
    return (uint32_t)fmin((double)controller_limit_ns(controller, parameter) * PATIENCE, 200.0 * MILLISECONDS);
}

void controller_use(struct controller *controller, int chip)
{
    controller->chip = chip;
}

static void enqueue(struct controller *controller, struct transfer transfer)
{
    struct lane *lane = &controller->lanes[controller->chip];
    if (lane->count == lane->capacity) {
        lane->capacity = lane->capacity ? 2 * lane->capacity : LONGEST_RUN;
        lane->transfers = alloc_resize(lane->transfers, lane->capacity, sizeof *lane->transfers);
    }
    lane->transfers[lane->count++] = transfer;
}

void controller_check_status(struct controller *controller)
{
    if (controller->module->family->needs_status_checks)
        enqueue(controller, (struct transfer){ .read = true });
}

static void enqueue_paced(struct controller *controller, struct transfer transfer, enum timing_parameter takes)
{
    if (controller->pacing == PACING_POLLED) {
        uint32_t first_ns =
            controller->module->family->needs_status_checks ? 0 : controller_limit_ns(controller, takes);
        transfer.busy_ns = (uint32_t)fmax(first_ns, controller->type->busy_rise_ns);
        transfer.poll_ns = controller_patience_ns(controller, takes);
    } else {
        transfer.busy_ns = takes == T_CLEAR ? controller->clear_ns : controller->exec_ns;
        transfer.poll_ns = controller->module->family->needs_status_checks ? transfer.busy_ns : 0;
    }
    transfer.ready = controller->ready;
    enqueue(controller, transfer);
}

void controller_command(struct controller *controller, uint8_t instruction)
{
    bool slow = controller->type->is_slow && controller->type->is_slow(controller, instruction);
    if (controller->type->follow)
        controller->ready = controller->type->follow(controller, instruction);
    enqueue_paced(controller, (struct transfer){ .value = instruction }, slow ? T_CLEAR : T_EXEC);
}

void controller_argument(struct controller *controller, uint8_t byte)
{
    enqueue_paced(controller, (struct transfer){ .rs = true, .value = byte }, T_EXEC);
}

void controller_begin_data(struct controller *controller, bool reading)
{
    if (controller->type->begin_data)
        controller->type->begin_data(controller, reading);
}

void controller_put(struct controller *controller, const uint8_t *bytes, size_t count)
{
    controller_forget_image(controller);
    controller_begin_data(controller, false);
    for (size_t i = 0; i < count; i++)
        controller_argument(controller, bytes[i]);
}

void controller_get(struct controller *controller, uint8_t *into, size_t count)
{
    controller_begin_data(controller, true);
    for (size_t i = 0; i < count; i++)
        enqueue_paced(controller, (struct transfer){ .rs = true, .read = true, .into = into ? into + i : NULL },
                      T_EXEC);
}

void controller_status(struct controller *controller, uint8_t *into)
{
    uint32_t settle_ns = controller->type->counter_settle_ns;
    if (settle_ns) /* a read that waits out the instruction, so that the settling counts from its end */
        enqueue(controller, (struct transfer){ .read = true, .busy_ns = settle_ns });
    enqueue(controller, (struct transfer){ .read = true, .into = into });
}

/* How many of `cells`, from `cell` on, one address set reaches. */
static int run_length(const struct memory *memory, int cell, int cells)
{
    int left = memory->run - cell % memory->run;
    return cells < left ? cells : left;
}

void controller_write(struct controller *controller, int memory, int cell, const uint8_t *bytes, int cells)
{
    const struct memory *shape = &controller->type->memories[memory];
    for (int done = 0, length; done < cells; done += length) {
        length = run_length(shape, cell + done, cells - done);
        controller->type->seek(controller, memory, cell + done);
        controller_put(controller, bytes + (size_t)done * shape->cell_bytes, (size_t)length * shape->cell_bytes);
    }
}

void controller_read(struct controller *controller, int memory, int cell, uint8_t *into, int cells)
{
    const struct memory *shape = &controller->type->memories[memory];
    for (int done = 0, length; done < cells; done += length) {
        length = run_length(shape, cell + done, cells - done);
        controller->type->seek(controller, memory, cell + done);
        controller_get(controller, NULL, (size_t)controller->type->dummy_reads);
        controller_get(controller, into + (size_t)done * shape->cell_bytes, (size_t)length * shape->cell_bytes);
    }
}

static void select_chip(struct controller *controller, int chip)
{
    const struct module *module = controller->module;
    if (controller->selected == chip)
        return;
    controller->selected = chip;
    batch_add(&controller->batch, (struct bus_op){ .kind = BUS_SELECT,
                                                   .select = { module->select_lines, module->select[chip],
                                                               module->enable[chip], 1U << chip } });
}

static bool continues(const struct transfer *last, const struct transfer *next)
{
    return !last->poll_ns && !next->poll_ns && last->rs == next->rs && last->read == next->read &&
           last->busy_ns == next->busy_ns && next->into == (last->into ? last->into + 1 : NULL);
}

/* Adds as many of the `available` transfers as make one operation, and returns how many that was. */
static size_t play_run(struct controller *controller, const struct transfer *first, size_t available)
{
    uint8_t bytes[LONGEST_RUN];
    size_t count = 1;
    bytes[0] = first->value;
    for (; count < available && count < LONGEST_RUN && continues(&first[count - 1], &first[count]); count++)
        bytes[count] = first[count].value;
    if (first->read)
        batch_read(&controller->batch, first->rs, first->into, count, first->busy_ns);
    else
        batch_write(&controller->batch, first->rs, bytes, count, first->busy_ns);
    if (first->poll_ns)
        batch_add(&controller->batch,
                  (struct bus_op){ .kind = BUS_WAIT_READY,
                                   .wait = { first->busy_ns, first->poll_ns, 0, &controller->ignored, first->ready } });
    return count;
}

static bool lanes_are_alike(const struct controller *controller)
{
    const struct lane *first = controller->lanes;
    for (const struct lane *lane = first + 1; lane < first + controller->module->chips; lane++) {
        if (lane->count != first->count)
            return false;
        for (size_t i = 0; i < lane->count; i++) {
            const struct transfer *a = &first->transfers[i], *b = &lane->transfers[i];
            if (a->poll_ns || a->value != b->value || a->rs != b->rs || a->read != b->read)
                return false;
        }
    }
    return true;
}

/* Across a link, a change of chip costs more than it saves, unless every chip gets the same bytes. */
static bool takes_turns(const struct controller *controller)
{
    if (controller->chip_by_chip)
        return false;
    return !controller->bus->info.remote || (!controller->framing.nibbles && lanes_are_alike(controller));
}

static struct bus_batch *play_lanes(struct controller *controller, bool in_turns)
{
    size_t played[MODULE_MAX_CHIPS] = { 0 };
    int waiting = 0;
    for (int chip = 0; chip < MODULE_MAX_CHIPS; chip++)
        waiting += controller->lanes[chip].count > 0;
    while (waiting > 0) {
        for (int chip = 0; chip < MODULE_MAX_CHIPS; chip++) {
            struct lane *lane = &controller->lanes[chip];
            if (lane->count == 0)
                continue;
            select_chip(controller, chip);
            do
                played[chip] += play_run(controller, lane->transfers + played[chip],
                                         waiting > 1 && in_turns ? 1 : lane->count - played[chip]);
            while (!in_turns && played[chip] < lane->count);
            if (played[chip] == lane->count) {
                lane->count = 0;
                waiting--;
            }
        }
    }
    return &controller->batch;
}

struct bus_batch *controller_barrier(struct controller *controller)
{
    return play_lanes(controller, takes_turns(controller));
}

struct bus_batch *controller_barrier_apart(struct controller *controller)
{
    return play_lanes(controller, false);
}

struct deselection controller_deselection(const struct controller *controller)
{
    uint32_t lines = controller->module->select_lines & controller_lines(controller);
    return (struct deselection){ lines, lines & ~controller->module->select[0] };
}

void controller_write_past_chip(struct controller *controller)
{
    static const uint8_t stray = 0x5A;
    const struct module *module = controller->module;
    struct deselection away = controller_deselection(controller);
    if (module->family->selects == SELECTS_OF_CHIP && away.lines)
        batch_write(controller_select_raw(controller, away.lines, away.levels, module->enable[0]), true, &stray, 1,
                    controller->exec_ns);
}

struct bus_batch *controller_select_raw(struct controller *controller, uint32_t mask, uint32_t levels, uint32_t enables)
{
    struct bus_batch *batch = controller_barrier(controller);
    controller->selected = -1;
    batch_add(batch,
              (struct bus_op){ .kind = BUS_SELECT, .select = { mask, levels, enables, (1U << BUS_MAX_CHIPS) - 1 } });
    return batch;
}

struct bus_batch *controller_select(struct controller *controller)
{
    struct bus_batch *batch = controller_barrier(controller);
    select_chip(controller, controller->chip);
    return batch;
}

bool controller_is_overdue(const struct controller *controller)
{
    return controller->deadline_ns && bus_now_ns(controller->bus) > controller->deadline_ns;
}

static bool may_go_on(const struct controller *controller, struct error *error)
{
    const struct hooks *hooks = controller->hooks;
    if (hooks && hooks->should_abort && hooks->should_abort(hooks->context))
        return error_set(error, ERROR_ABORTED, "stopped before the end");
    if (controller_is_overdue(controller))
        return error_set(error, ERROR_STATION, "timed out: the run took longer than the plan's timeout_s allows");
    return true;
}

bool controller_flush(struct controller *controller, struct error *error)
{
    struct bus_batch *batch = controller_barrier(controller);
    controller->selected = -1; /* someone else may use the bus between batches */
    if (may_go_on(controller, error))
        return bus_run(controller->bus, batch, error);
    batch_free(batch); /* its results point into the caller's stack */
    return false;
}

bool controller_pause(struct controller *controller, uint64_t time_ns, struct error *error)
{
    do {
        uint64_t slice_ns = time_ns < PAUSE_SLICE_NS ? time_ns : PAUSE_SLICE_NS;
        batch_delay(controller_barrier(controller), slice_ns);
        if (!controller_flush(controller, error))
            return false;
        time_ns -= slice_ns;
    } while (time_ns > 0);
    return true;
}
