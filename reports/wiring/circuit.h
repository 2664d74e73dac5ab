/* The circuit that joins one socket's host to one module. Its pins come from the fixture file and the profile that the
 * station runs on. Parts that a circuit lacks are NULL. */
#pragma once

#include "reports/wiring/host.h"
#include "reports/wiring/parts.h"
#include "station/words/words.h"

/* Everything that has one of these names is joined. */
#define NET_GROUND "GND"
#define NET_FIVE "+5V"
#define NET_THREE "+3V3"
#define NET_SUPPLY "SUPPLY+"
#define NET_ADAPTER "ADAPTER+"
#define NET_NEGATIVE "V-"

enum { MOST_WIRES = SIGNAL_COUNT + 8, MOST_NOTES = 16, MOST_SHIFTERS = 3, MOST_IN_SERIES = 4 };

/* From the host's end to the module's: the guard, the shifter, the series resistor, the pull. */
struct wire {
    const char *name;
    bool from_host, to_module;
    struct host_pin host;
    int module_pin;  /* 0 where it is not known */
    const char *net; /* of a module's pin that the host does not drive; NULL where it stays open */
    const struct part *guard, *shifter, *series, *pull;
    int channel;          /* of the shifter, from 0 */
    const char *pulls_to; /* a net */
    bool active_low;
    const struct part *device; /* the switch, the lamp or the pedal at its end */
};

struct load_switch {
    const struct part *part, *limit_resistor, *capacitor, *series;
    const struct current_limit *limit;
    const struct wire *enable; /* NULL: it is always on */
    const char *source, *output;
};

struct circuit_note {
    const char *key; /* under "wiring.note." */
    bool warning;    /* built as drawn, the circuit may do harm */
    struct word_values values;
};

struct circuit {
    const char *station;
    const struct socket_config *socket;
    const struct module *module;
    enum interface interface;
    struct host host;
    double vdd_v;
    struct parts parts;
    struct wire wires[MOST_WIRES];
    size_t wire_count;
    const struct wire *of_signal[SIGNAL_COUNT];
    struct load_switch logic, lamp;
    const struct part *relay, *trimmer;
    const char *trimmer_end; /* a net */
    struct circuit_shifter {
        const struct part *part, *capacitors[2];
    } shifters[MOST_SHIFTERS]; /* the first has the data lines */
    const struct part *i2c_shifter;
    const struct part *divider[2], *divider_capacitor;
    double usb_ma; /* the most that a pod draws, with VDD and the backlight both shorted; else 0 */
    struct circuit_note notes[MOST_NOTES];
    size_t note_count;
};

/* Refuses what the station would refuse to run. It borrows its arguments; free() it. */
struct circuit *circuit_design(const char *station, const struct socket_config *socket, const struct module *module,
                               const char *interface_name, struct error *error);

/* The parts on the wire, from the host's end; then NULL. */
struct wire_parts {
    const struct part *each[MOST_IN_SERIES + 1];
};
struct wire_parts wire_parts(const struct wire *wire);

const char *circuit_logic_net(const struct circuit *circuit); /* the supply of the host's own pins */

/* For the files that make a circuit. `values` may be NULL. */
struct wire *circuit_add_wire(struct circuit *circuit, enum signal signal);
void circuit_add_pin(struct circuit *circuit, const char *name, int module_pin, const char *net);
void circuit_add_pull(struct circuit *circuit, struct wire *wire, double ohms, const char *purpose);
void circuit_note(struct circuit *circuit, const char *key, bool warning, const struct word_values *values);
void circuit_add_power(struct circuit *circuit);
