/* The levels on a module's wires under a theory, with how far each can be trusted. */
#pragma once

#include "station/diagnosis/lines/theory.h"

struct levels {
    uint32_t value;  /* the best guess, on every line */
    uint32_t known;  /* where it is more than a guess */
    uint32_t driven; /* by an output or a rail, rather than a resistor or stored charge */
};

struct wires {
    const struct probe *probe;
    const struct theory *theory;
    uint32_t open, stuck, stuck_high, pull_ups, board_pull_ups;
    enum floating floating;
    bool shorted;
    uint32_t swaps[THEORY_MAX_DEFECTS]; /* pairs of lines */
    int swap_count;
    struct levels module, host; /* what each side sees */
};

void wires_start(struct wires *wires, const struct probe *probe, const struct theory *theory);

/* A loose contact makes or breaks: the theory's defects of lines are present from now on, or absent. */
void wires_touch(struct wires *wires, bool present);

/* Settles wires->module, given the host's outputs and the chips'. */
void wires_settle(struct wires *wires, const struct probe_event *host, struct levels chips);

/* Brings wires->host up to date with it. */
void wires_follow(struct wires *wires, const struct probe_event *host);

/* What the chips must be driving for the host to sense this, on the lines that carry it unspoilt. */
struct levels wires_trace_back(const struct wires *wires, const struct probe_event *host);
