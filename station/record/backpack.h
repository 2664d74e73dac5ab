/* The I2C backpack through which a module was reached. */
#pragma once

#include <cJSON.h>
#include <stdbool.h>

#include "station/record/finding.h"

enum { BACKPACK_PINS = 8 };

enum backpack_state { BACKPACK_UNUSED, BACKPACK_MISSING, BACKPACK_FOUND };
enum map_source { MAP_ASSUMED, MAP_GIVEN, MAP_FOUND };
enum backlight_switch {
    BACKLIGHT_UNKNOWN,
    BACKLIGHT_NONE,
    BACKLIGHT_ACTIVE_LOW,
    BACKLIGHT_ACTIVE_HIGH,
    BACKLIGHT_SWITCHES
};

extern const char *const backlight_switch_names[BACKLIGHT_SWITCHES]; /* "auto", "none", "low", "high" */

struct backpack {
    enum backpack_state state; /* the rest counts only when it is found */
    int address;
    char map[16];
    enum map_source map_source;
    enum backlight_switch backlight;
    bool backlight_assumed; /* neither the fixture file nor its pin said how it is switched */
    bool write_only;
    char signals[BACKPACK_PINS][12]; /* on P0 to P7; empty where the pin is spare */
};

/* Gives each signal of the finding, and of its alternatives, its pin on the expander. */
void backpack_place(const struct backpack *backpack, struct finding *finding);

void backpack_add_json(cJSON *parent, const struct backpack *backpack); /* "backpack", unless it is unused */
