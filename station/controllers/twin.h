/* What a sound chip must answer after any sequence of bytes, however garbled, as far as its datasheet says. Diagnosis
 * replays what it sent through a supposed fault into a twin, and compares. A twin would rather not know than guess:
 * whatever is undocumented or unconfirmed makes it forget. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { TWIN_UNKNOWN = -1 };

struct known {
    uint8_t value, mask; /* only the bits of `mask` are known */
};

struct twin {
    bool four_bit, awake; /* until the width has been set, BUSY means nothing */
    int address, page;    /* each may be TWIN_UNKNOWN, like the next four */
    int memory, display_on, extended, two_lines;
    int step; /* of the address: 1, -1, or 0 when not known */
    bool low_byte, primed, written;
    int own[4]; /* registers that only one twin knows the meaning of */
    struct known output, arguments[2];
    int source;        /* 1 + the byte of `ram` that `output` is a copy of; 0 where none is known to be */
    struct known *ram; /* borrowed */
    size_t ram_bytes;
};

struct twin_ops {
    size_t ram_bytes;     /* that it follows */
    uint32_t pull_ups;    /* the lines that the chip pulls up */
    bool has_widths;      /* it can be in 4-bit mode */
    bool takes_arguments; /* data may be an instruction's argument, and reach no RAM */
    bool reset_picks_bus; /* while RST is low, its enable is the 8080's /RD: at rest, it drives the data lines */
    bool address_stops;   /* at the end of a page, so that no run of writes fills the memory */
    bool status_varies;   /* its undefined bits may change with no transfer */
    void (*forget)(struct twin *twin);      /* everything but those two */
    void (*forget_data)(struct twin *twin); /* the RAM and the address, but not the mode; NULL: as forget() */
    void (*reset)(struct twin *twin);
    void (*instruct)(struct twin *twin, uint8_t instruction);
    void (*write)(struct twin *twin, struct known byte);
    void (*read)(struct twin *twin);                                /* `output` has been taken */
    struct known (*status)(const struct twin *twin, bool in_reset); /* once it is no longer busy */
};

/* For forget(): the twin takes this state, and keeps its RAM with nothing known of it. */
static inline void twin_restart(struct twin *twin, struct twin state)
{
    state.ram = twin->ram;
    state.ram_bytes = twin->ram_bytes;
    memset(state.ram, 0, state.ram_bytes * sizeof *state.ram);
    *twin = state;
}
