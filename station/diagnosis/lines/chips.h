/* A module's chips under a theory: their strobes, nibbles and resets, in front of their twins. */
#pragma once

#include "station/diagnosis/lines/wires.h"

struct replayed_chip {
    struct twin twin;
    uint32_t strobes, select_lines, select_levels;
    bool dead, busy, deaf, scrambled, ignores_reset;
    uint8_t unknown_status, held_low, ignored; /* each a set of bits */
    uint32_t at_start;                         /* the lines as its last strobe began */
    bool second_nibble;
    int wakes_needed; /* after an instruction that may have changed the bus width: until then nothing is known */
    struct known first_nibble;
    struct known last_status;     /* as it was seen, while nothing has happened since */
    int same_writes, reads_since; /* enough writes of one byte fill the memory, wherever they began */
    uint8_t written;
};

struct chips {
    const struct probe *probe;
    const struct twin_ops *ops;
    const struct protocol *protocol;
    uint32_t port_lines;
    struct replayed_chip each[MODULE_MAX_CHIPS];
    int count;
    bool latched;
    int race;
    uint32_t racing; /* a line that is shorted to a strobe */
    struct replayed_chip
        *reader; /* the one chip that drives the lines, where something can be learnt from it; else NULL */
    bool reads_data, has_data; /* the second: some data has been written */
    int fights;
    bool tells_status;         /* the lines carry a status with undefined bits, whose other bits are known */
    uint64_t now_us, awake_us; /* a chip may or may not listen until some time after a reset */
    uint32_t pulse_us;
    uint64_t held_us; /* from then on, a low RST has surely emptied the board's capacitor */
};

void chips_start(struct chips *chips, const struct theory *theory, const struct probe *probe, unsigned doubts);
void chips_free(struct chips *chips);

/* A strobe or RST has moved. What moves with a strobe is latched at either level, unless the theory says at which. */
void chips_follow(struct chips *chips, struct levels before, uint32_t after);

/* Anything may have reached them. */
void chips_lose_track(struct chips *chips);

struct levels chips_outputs(struct chips *chips, uint32_t lines);

/* The outputs were seen to be these. What a cell or the status held, it must hold the next time too. */
void chips_learn(struct chips *chips, struct levels seen);
