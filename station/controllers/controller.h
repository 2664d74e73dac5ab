/* A module's controller chips, behind one interface.
 *
 * Everything is queued, and reaches the bus at controller_flush(); what was read is valid only after that. Each chip
 * has a queue of its own, and the queues are played in turns, so that one chip is served while another is busy. Where
 * the order between chips matters, call controller_barrier() between them. */
#pragma once

#include "fixtures/bus/bus.h"
#include "station/controllers/type.h"
#include "station/record/hooks.h"

/* A chip that needs status checks gets one after every transfer at either pacing, and polls of it begin at once. */
enum pacing {
    PACING_POLLED, /* waits out the datasheet's limit, then for BUSY to fall: right for any part, however slow */
    PACING_TIMED,  /* waits exec_ns or clear_ns, and never looks */
};

struct controller {
    const struct controller_type *type;
    const struct module *module;
    struct bus *bus;
    enum interface interface;
    struct framing framing;
    const struct hooks *hooks;
    uint64_t deadline_ns; /* on the bus's clock: a flush after it is an error. 0: none */

    enum pacing pacing;
    uint32_t exec_ns, clear_ns, reset_pulse_ns;
    uint32_t spare_levels;   /* of the selects that the module does not use */
    bool left_reset;         /* the board's own reset at power-on is over */
    bool chip_by_chip;       /* each queue is played whole, which spares the selects */
    unsigned mode;           /* the type's own note of the mode that the chips are in */
    struct ready_bits ready; /* in that mode */
    struct image *shown;     /* what the memories hold, while that is known */

    struct lane {
        struct transfer *transfers;
        size_t count, capacity;
    } lanes[MODULE_MAX_CHIPS];
    int chip, selected;
    struct bus_batch batch;
    struct bus_ready ignored;
};

/* Touches no pin. Everything is borrowed and must outlive the result; `hooks` may be NULL. */
struct controller *controller_open(struct bus *bus, const struct module *module, enum interface interface,
                                   const struct hooks *hooks);
void controller_close(struct controller *controller); /* accepts NULL */

/* For showing without judging: the fewest pin changes, at a pace that the slowest part can follow unpolled. */
void controller_only_write(struct controller *controller);

static inline bool controller_can_read(const struct controller *controller)
{
    return controller->framing.protocol->read.strobe && !controller->bus->info.write_only;
}

uint32_t controller_data_lines(const struct controller *controller);
uint32_t controller_lines(const struct controller *controller); /* every line that reaches this module */
bool controller_has_reset(const struct controller *controller);

/* The lines to drive from power-on, and their levels while nothing is going on. */
uint32_t controller_idle_lines(const struct controller *controller);
uint32_t controller_idle_levels(const struct controller *controller);

/* Pulses RST where there is one, then restores. */
void controller_start(struct controller *controller);

/* The same, and flushes. Where the status shows a reset, a short pulse is lengthened only if the board needs that.
 * Where RST is not wired, it waits up to a second for chips that still show a reset or BUSY. */
bool controller_start_promptly(struct controller *controller, struct error *error);

/* From any state and any nibble phase to: bus width set, display on, no scroll or shift, addresses counting up. */
void controller_restore(struct controller *controller);

void controller_use(struct controller *controller, int chip); /* whose queue the following go to */
void controller_command(struct controller *controller, uint8_t instruction);
void controller_argument(struct controller *controller, uint8_t byte); /* data that is for an instruction */
void controller_put(struct controller *controller, const uint8_t *bytes, size_t count);
void controller_get(struct controller *controller, uint8_t *into, size_t count); /* NULL discards */
void controller_status(struct controller *controller, uint8_t *into);            /* once the counter has settled */

/* For raw data cycles, straight after seek(): call the first before them, and the second once each has had its time. */
void controller_begin_data(struct controller *controller, bool reading);
void controller_check_status(struct controller *controller); /* queues nothing unless the chip needs it */

/* Whole cells of the chip in use, with every address set and dummy read that the type needs. */
void controller_write(struct controller *controller, int memory, int cell, const uint8_t *bytes, int cells);
void controller_read(struct controller *controller, int memory, int cell, uint8_t *into, int cells);

void controller_forget_image(struct controller *controller); /* the memories have been written some other way */

/* Plays the queues into the batch, and returns it for raw operations, which follow everything queued so far. */
struct bus_batch *controller_barrier(struct controller *controller);

/* The same, with each queue played whole. In turns, a silent chip would seem to give the answer of the chip before it,
 * which is still on the bus. So use this after reads for which the chips owe the same answers. */
struct bus_batch *controller_barrier_apart(struct controller *controller);

/* The selects that are wired, and their levels at which a lone chip ignores the bus. */
struct deselection {
    uint32_t lines, levels;
};
struct deselection controller_deselection(const struct controller *controller);

/* A lone chip's select would never move, and a contact that lets go would keep its level. This turns the chip away
 * from a byte: it takes that byte, or misses the next, if the line does not follow. */
void controller_write_past_chip(struct controller *controller);

/* A barrier, then these levels on the selects and these strobes for raw transfers, paced as if to every chip. */
struct bus_batch *controller_select_raw(struct controller *controller, uint32_t mask, uint32_t levels,
                                        uint32_t enables);

/* A barrier, with the chip in use selected. */
struct bus_batch *controller_select(struct controller *controller);

/* The profile's limit, or what stands in for it; 0 where there is neither. */
uint32_t controller_limit_ns(const struct controller *controller, enum timing_parameter parameter);

/* The longest that anything waits for BUSY to fall after an instruction with this limit. */
uint32_t controller_patience_ns(const struct controller *controller, enum timing_parameter parameter);

/* Fails, with nothing sent, when the run was aborted or is past its deadline. */
bool controller_flush(struct controller *controller, struct error *error);

bool controller_is_overdue(const struct controller *controller); /* its deadline has passed */

/* Flushes, then waits, watching for an abort. */
bool controller_pause(struct controller *controller, uint64_t time_ns, struct error *error);

#define CHIPS_FOR_EACH(chip, controller) for (int(chip) = 0; (chip) < (controller)->module->chips; (chip)++)
