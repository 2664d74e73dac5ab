/* The parts that our circuits are built of, with the figures of their datasheets and numbers to order them by. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { MOST_PARTS = 96 };

struct part {
    char reference[8], value[24], number[32]; /* the last is empty where any make will do */
    const char *maker;
    const char *purpose; /* the catalogue has it under "wiring.part." */
};

struct parts {
    struct part each[MOST_PARTS];
    size_t count;
};

/* A setting of the TPS2553, over the tolerance of the switch and of a 1 % resistor. */
struct current_limit {
    double ohms, least_ma, most_ma;
};

enum { SWITCH_IN = 1, SWITCH_GND, SWITCH_EN, SWITCH_FAULT, SWITCH_ILIM, SWITCH_OUT };
enum { RELAY_ANODE = 1, RELAY_CATHODE, RELAY_LOW, RELAY_HIGH };
enum { SHIFTER_VCCA = 1, SHIFTER_DIR, SHIFTER_A1, SHIFTER_B1 = 21, SHIFTER_OE, SHIFTER_CHANNELS = 8 };

/* The lowest that surely lets this much through, or else the highest. */
const struct current_limit *current_limit_for(double current_ma);

/* Each adds a part, and numbers it after the others that have its letters. */
const struct part *parts_add(struct parts *parts, const char *letters, const char *value, const char *maker,
                             const char *number, const char *purpose);
const struct part *parts_add_resistor(struct parts *parts, double ohms, const char *purpose); /* 1 %, 0.25 W */
const struct part *parts_add_power_resistor(struct parts *parts, double least_ohms, double *ohms, const char *purpose);
const struct part *parts_add_capacitor(struct parts *parts, int nanofarads, const char *purpose); /* 10 or 100 */
const struct part *parts_add_trimmer(struct parts *parts, int kilohms, const char *purpose);
const struct part *parts_add_switch(struct parts *parts, bool active_low, const char *purpose);
const struct part *parts_add_relay(struct parts *parts, const char *purpose);
const struct part *parts_add_shifter(struct parts *parts, const char *purpose);
const struct part *parts_add_lamp(struct parts *parts, bool green, const char *purpose);

double resistor_nearest(double ohms); /* of the 1 % series */
