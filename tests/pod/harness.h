/* The pod's bench: an ATmega2560 in simavr, with a module on its pins and a cable on its UART. */
#pragma once

#include <avr_uart.h>
#include <hd44780.h>
#include <sim_avr.h>

#include "fixtures/sim/sim.h"
#include "station/base/random.h"

enum { CPU_HZ = 16000000, CYCLES_PER_MS = CPU_HZ / 1000, CYCLE_PS = 62500, PS_PER_NS = 1000 };

/* socket.c: the pins. They lead to `sim`, or where that is NULL to `part`. */
struct socket {
    avr_t *avr;
    struct sim *sim;
    hd44780_t *part;
    struct sim_host host;
    bool pending; /* `host` is yet to reach the module, at `pending_ps` */
    uint64_t pending_ps;
    uint32_t high;
    uint8_t spare_before; /* port B, until `spare_ps` */
    uint64_t spare_ps;
    uint64_t strobes, writes;
    uint64_t resets, released_ps; /* those followed by the wait that a KS0108 needs; when RST rose, until a write */
    uint64_t powered_ps, unpowered_ps; /* the first rise of POWER, and its last fall */
    struct bitmap *glass;              /* as it was when V0 last went off */
};

void socket_attach(struct socket *socket);
void socket_follow(struct socket *socket);   /* the ports have changed without an instruction */
void socket_catch_up(struct socket *socket); /* passes on a change that is past */

/* cable.c: UART0 and the wire to a pseudo-terminal. */
enum mishap { MISHAP_DROP, MISHAP_CORRUPT, MISHAP_RESET, MISHAP_PULL, MISHAP_CUT, MISHAP_KILL, MISHAP_COUNT };

enum { LANE_SIZE = 1 << 16, RECEIVER_DEPTH = 3 };

struct lane {
    uint8_t bytes[LANE_SIZE];
    avr_cycle_count_t due[LANE_SIZE];
    uint64_t head, tail;
};

struct cable {
    avr_t *avr;
    avr_uart_t *uart;
    int master; /* -1 once pulled */
    struct lane to_pod, to_host;
    bool open;                      /* a program has the port open, */
    avr_cycle_count_t fetched_from; /* and what the bridge has kept reaches it at this time */
    uint64_t stale_bytes;           /* that were kept so */
    uint8_t received[RECEIVER_DEPTH];
    int received_count, sending; /* bytes in the receiver, and in the transmitter */
    bool overrun, sent;
    uint64_t bytes, overruns, exchanges, damaged;
    bool answered;

    uint64_t at[MISHAP_COUNT]; /* the number of the byte, counting both directions from 1; 0 is never */
    bool struck[MISHAP_COUNT];
    double damage_rate;
    struct random random;
};

void cable_attach(struct cable *cable);
void cable_reset(struct cable *cable);   /* the processor has been reset */
void cable_collect(struct cable *cable); /* takes what the host has written */
bool cable_deliver(struct cable *cable); /* true when the host has something new to read */

/* bridge.c: what opening and closing the port does to the board. */
struct bridge {
    struct cable *cable;
    int watch;
    int hupcl; /* whether closing the port lowers DTR; below zero, as the port is set */
    bool dtr;
    uint64_t resets, openings;
};

bool bridge_watch(struct bridge *bridge, const char *port);
void bridge_follow(struct bridge *bridge); /* takes up what the host has done to the port */

/* summary.c */
cJSON *summary_new(const struct socket *socket, const struct cable *cable, const struct module *module);
