/* What one kind of controller tells the rest of the station. Each kind fills this in, in a folder of its own. */
#pragma once

#include "fixtures/profile/family.h"
#include "patterns/pattern.h"
#include "station/controllers/script.h"
#include "station/controllers/twin.h"

struct controller;
struct image;

enum { TYPE_MAX_MEMORIES = 3 };

#define MICROSECONDS UINT32_C(1000)
#define MILLISECONDS UINT32_C(1000000)

/* A RAM. Its cells, the units that an address names, are numbered from 0 without gaps. */
struct memory {
    const char *name;
    int cells;
    int sure_cells; /* those that every part has; clones are said to lack the rest */
    int cell_bytes; /* high byte first */
    uint8_t mask;   /* the bits of each byte that are stored */
    int run;        /* the address is sure to count up only inside aligned runs of this many cells */
};

/* Where a dot of the glass is kept. */
struct place {
    int chip, memory, cell;
    int bit; /* of the cell, from its lowest; -1 where the cell holds a character code */
};

struct controller_type {
    const struct module_family *family; /* its name, protocols, mode pins, selects and board shapes */
    const struct twin_ops *twin;
    const struct memory *memories;
    int memory_count;
    const struct trial *trials;
    int trial_count;
    struct ready_bits ready;
    uint8_t low_when_ready;  /* further bits of the status; with `ready`, at least one is low, as no pull-up makes it */
    uint8_t high_ready_bits; /* where there are several, of any mode: one that stays low is a stuck BUSY */
    int dummy_reads;         /* bytes to discard after an address set */
    uint32_t counter_settle_ns; /* the status shows the address counter this long after BUSY falls */
    bool counter_unconfirmed;   /* a good part may show something else there */
    uint32_t busy_rise_ns;      /* a clone may show BUSY only this long after an instruction */
    uint32_t unstated_exec_ns;  /* stands in for a t_exec that the profile lacks: for waiting, never for judging */
    uint32_t reset_recovery_ns; /* from the chip's own pin rising */
    uint8_t reset_status;       /* the bit of the status that shows a reset; 0 where none does */
    bool reset_unconfirmed;     /* no datasheet promises what its trial of reset looks for */
    uint8_t display_off;        /* the instruction */
    uint8_t clear;              /* the Clear instruction; 0 where there is none */
    int scroll_amounts[2];      /* to watch on the glass; between them they use every bit that can be seen */
    int longest_clocks; /* that Clear takes, or without one the longest instruction: it tells the oscillator's frequency
                         */
    int slowest_khz, fastest_khz; /* the oscillators of good parts */
    bool turns_picture;     /* its profile sets the direction of both rows and columns, so it can be upside down */
    const char *garbled_by; /* what, unseen by the bus, makes its picture unrecognisable; may be NULL */
    bool never_busy; /* it keeps up with the bus, and has no busy time to measure: only a BUSY that is seen is judged */
    bool busy_varies; /* from one instruction to the next, so only many samples show the longest */

    bool (*is_slow)(const struct controller *controller, uint8_t instruction); /* takes t_clear; NULL: none does */

    /* These queue for every chip. */
    void (*wake)(struct controller *controller);      /* sets the bus width and nothing else; may be NULL */
    void (*configure)(struct controller *controller); /* the rest of controller_restore() */
    void (*present)(struct controller *controller, const struct frame *frame); /* makes it visible; may be NULL */
    void (*scroll)(struct controller *controller, int amount); /* from the rest position; 0 returns to it */
    void (*power_save)(struct controller *controller); /* stops its own drive voltage, as RST does; may be NULL */
    void (*visit_other_width)(struct controller *controller); /* for its own trials; may be NULL */

    /* These queue for the chip in use. */
    void (*seek)(struct controller *controller, int memory, int cell);
    void (*begin_data)(struct controller *controller, bool reading); /* before any data of the RAM; may be NULL */
    /* Is told each instruction, and gives the ready bits from then on. NULL where they are always `ready`. */
    struct ready_bits (*follow)(struct controller *controller, uint8_t instruction);
    void (*enter_script)(struct controller *controller); /* into the mode that scripts assume; may be NULL */

    int (*address)(const struct module *module, int memory, int cell); /* as the datasheet has it; NULL: the cell */
    /* Moves x and y to the dot whose picture the scroll brings there; false where that comes from off the glass. */
    bool (*scroll_source)(const struct module *module, int amount, int *x, int *y);
    struct place (*locate)(const struct module *module, int x, int y);
    bool (*compose)(const struct module *module, const struct frame *frame, struct image *image, struct error *error);
};

const struct controller_type *controller_type_at(size_t index); /* NULL past the last */
const struct controller_type *controller_type_of(const struct module *module);

static inline int controller_type_address(const struct controller_type *type, const struct module *module, int memory,
                                          int cell)
{
    return type->address ? type->address(module, memory, cell) : cell;
}

/* The bits that a ready chip pulls low, and so shows that it is there. */
static inline unsigned controller_type_low_bits(const struct controller_type *type)
{
    return (type->ready.mask & ~type->ready.levels) | type->low_when_ready;
}

static inline bool controller_type_answers(const struct controller_type *type, unsigned status)
{
    return status_is_ready(type->ready, status) && !(status & type->low_when_ready);
}

static inline size_t memory_bytes(const struct memory *memory)
{
    return (size_t)memory->cells * (size_t)memory->cell_bytes;
}

static inline unsigned memory_cell_mask(const struct memory *memory)
{
    return memory->cell_bytes == 2 ? memory->mask * 0x101U : memory->mask;
}

static inline unsigned memory_cell_get(const struct memory *memory, const uint8_t *bytes, int cell)
{
    const uint8_t *at = bytes + (size_t)cell * (size_t)memory->cell_bytes;
    return memory->cell_bytes == 2 ? (unsigned)at[0] << 8 | at[1] : at[0];
}

static inline void memory_cell_set(const struct memory *memory, uint8_t *bytes, int cell, unsigned value)
{
    uint8_t *at = bytes + (size_t)cell * (size_t)memory->cell_bytes;
    if (memory->cell_bytes == 2)
        *at++ = (uint8_t)(value >> 8);
    *at = (uint8_t)value;
}
