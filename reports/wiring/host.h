/* The board that drives a socket, and what its connector calls each pin. */
#pragma once

#include "fixtures/rig/file/fixture.h"

enum host_kind { HOST_POD, HOST_PI, HOST_GPIO, HOST_I2C };

struct host {
    enum host_kind kind;
    const char *name; /* the catalogue has it under "wiring.host." */
    uint32_t wired, active_low;
    double logic_v;                    /* at its own pins */
    const struct gpio_config *gpio;    /* NULL unless the fixture file numbers its lines */
    const char *ground, *five, *three; /* the pins of its supplies; empty where they are not known */
};

struct host_pin {
    int number;     /* as the board or the fixture file has it; -1 where there is none */
    int header;     /* on a Raspberry Pi's 40 pins; else 0 */
    char label[16]; /* on the connector */
    char name[24];
};

/* A simulated socket has no wires. It is given the pod's, or where the module cannot stand those, bare pins at 3.3 V.
 */
struct host host_of(const struct socket_config *socket, const struct module *module);
struct host_pin host_pin(const struct host *host, enum signal signal);
