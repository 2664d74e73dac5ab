/* The small circuits beside the signals: switches, the trimmer, the shifters' own pins, lamps, the pedal and the
 * divider. Each stands on a few rows. A piece of the host's connector is at its left, and a chip in the middle. */
#include <stdlib.h>

#include "reports/wiring/sheets.h"
#include "station/base/text.h"

enum {
    HOST_EDGE = 96,
    END = 118,
    BRANCH_END = 130,
    BRANCH_PART = 165,
    JUNCTION = 212,
    CHIP_LEFT = 250,
    CHIP_RIGHT = 330
};
enum { PART = 386, FAR_END = 444, FIRST_ROW = 14, ROW = SYMBOL_ROW, EDGE = 7 };

/* The first row of the next stage, under its caption. */
static double begin_stage(struct drawing *drawing, const char *caption)
{
    double y = drawing->height + (drawing->count ? FIRST_ROW : EDGE);
    drawing_text(drawing, 1, y, (struct paper_style){ SYMBOL_TEXT + 1 }, PAPER_MUTED, caption);
    return y + ROW;
}

static void draw_host_pin(struct drawing *drawing, double y, const char *number, const char *name)
{
    drawing_box(drawing, 1, y - EDGE, HOST_EDGE, y + EDGE, PAPER_ACCENT);
    symbol_pin(drawing, HOST_EDGE, y, SIDE_RIGHT, number, name);
}

/* From the host to `to_x`. Its pull takes the next row. */
static void draw_control(struct drawing *drawing, const struct wire *wire, double y, double to_x)
{
    symbol_wire(drawing, HOST_EDGE, to_x, y);
    draw_host_pin(drawing, y, wire->host.label, wire->host.name);
    if (!wire->pull)
        return;
    double x = wire->series ? END : JUNCTION, end = wire->series ? JUNCTION - ROW : BRANCH_END;
    symbol_branch(drawing, x, y, y + ROW);
    symbol_wire(drawing, x, end, y + ROW);
    symbol_resistor(drawing, wire->series ? BRANCH_PART - EDGE : BRANCH_PART, y + ROW, wire->pull);
    symbol_net(drawing, end, y + ROW, end > x ? SIDE_RIGHT : SIDE_LEFT, wire->pulls_to);
}

static void draw_chip(struct drawing *drawing, const struct part *part, double y, int rows)
{
    drawing_box(drawing, CHIP_LEFT, y - ROW - EDGE / 2.0, CHIP_RIGHT, y + (rows - 1) * ROW + EDGE, PAPER_ACCENT);
    symbol_name(drawing, (CHIP_LEFT + CHIP_RIGHT) / 2.0, y - ROW + EDGE / 2.0, PAPER_CENTRE, part);
}

static void draw_chip_pin(struct drawing *drawing, enum side side, double y, int number, const char *name)
{
    char text[16];
    TEXT_SET(text, "%d", number);
    symbol_pin(drawing, side == SIDE_LEFT ? CHIP_LEFT : CHIP_RIGHT, y, side, text, name);
}

/* From a chip's pin to a net, through a resistor if there is one. */
static void draw_to_net(struct drawing *drawing, enum side side, double y, const struct part *resistor, const char *net)
{
    double end = side == SIDE_LEFT ? END : FAR_END;
    symbol_wire(drawing, side == SIDE_LEFT ? CHIP_LEFT : CHIP_RIGHT, end, y);
    symbol_net(drawing, end, y, side, net);
    if (resistor)
        symbol_resistor(drawing, side == SIDE_LEFT ? BRANCH_PART : PART, y, resistor);
}

/* From the wire at y to ground, on the next row. */
static void draw_bypass(struct drawing *drawing, enum side side, double y, const struct part *capacitor)
{
    double x = side == SIDE_LEFT ? JUNCTION : CHIP_RIGHT + 2 * ROW, end = side == SIDE_LEFT ? BRANCH_END : FAR_END;
    symbol_branch(drawing, x, y, y + ROW);
    symbol_wire(drawing, x, end, y + ROW);
    symbol_capacitor(drawing, side == SIDE_LEFT ? BRANCH_PART - ROW : PART, y + ROW, capacitor);
    symbol_net(drawing, end, y + ROW, side, NET_GROUND);
}

static void draw_switch(struct drawing *drawing, const struct load_switch *stage, enum language language,
                        const char *key)
{
    char *caption = words_fill(language, key, VALUES(stage->limit->least_ma, stage->limit->most_ma));
    double y = begin_stage(drawing, caption) + ROW / 2.0;
    free(caption);
    draw_chip(drawing, stage->part, y, 4);
    draw_chip_pin(drawing, SIDE_LEFT, y, SWITCH_IN, "IN");
    draw_to_net(drawing, SIDE_LEFT, y, NULL, stage->source);
    draw_bypass(drawing, SIDE_LEFT, y, stage->capacitor);
    draw_chip_pin(drawing, SIDE_LEFT, y + 2 * ROW, SWITCH_EN,
                  stage->enable && stage->enable->active_low ? "/EN" : "EN");
    if (stage->enable)
        draw_control(drawing, stage->enable, y + 2 * ROW, CHIP_LEFT);
    else
        draw_to_net(drawing, SIDE_LEFT, y + 2 * ROW, NULL, stage->source);
    draw_chip_pin(drawing, SIDE_RIGHT, y, SWITCH_OUT, "OUT");
    draw_to_net(drawing, SIDE_RIGHT, y, stage->series, stage->output);
    draw_chip_pin(drawing, SIDE_RIGHT, y + ROW, SWITCH_ILIM, "ILIM");
    draw_to_net(drawing, SIDE_RIGHT, y + ROW, stage->limit_resistor, NET_GROUND);
    draw_chip_pin(drawing, SIDE_RIGHT, y + 2 * ROW, SWITCH_GND, "GND");
    draw_to_net(drawing, SIDE_RIGHT, y + 2 * ROW, NULL, NET_GROUND);
    draw_chip_pin(drawing, SIDE_RIGHT, y + 3 * ROW, SWITCH_FAULT, "/FAULT");
    symbol_wire(drawing, CHIP_RIGHT, CHIP_RIGHT + ROW + EDGE, y + 3 * ROW);
    symbol_open(drawing, CHIP_RIGHT + ROW + EDGE, y + 3 * ROW);
}

/* The wiper is an arrow from the next row. */
static void draw_trimmer(struct drawing *drawing, const struct part *trimmer, double y)
{
    const double tip = y + EDGE - 2, barb = 3;
    draw_to_net(drawing, SIDE_RIGHT, y, trimmer, "VDD");
    drawing_line(drawing, PART, tip, PART, y + ROW);
    drawing_line(drawing, PART, tip, PART - barb, tip + 2 * barb);
    drawing_line(drawing, PART, tip, PART + barb, tip + 2 * barb);
    symbol_wire(drawing, PART, FAR_END, y + ROW);
    symbol_net(drawing, FAR_END, y + ROW, SIDE_RIGHT, "V0");
}

/* The host's line feeds the relay's LED, or if it is active low, drains it. */
static void draw_contrast(struct drawing *drawing, const struct circuit *circuit, enum language language)
{
    const struct wire *wire = circuit->of_signal[SIGNAL_DRIVE];
    double y = begin_stage(drawing, words_find(language, "wiring.stage.contrast")) + ROW / 2.0, low = y + 2 * ROW;
    draw_trimmer(drawing, circuit->trimmer, y);
    if (!circuit->relay) {
        symbol_net(drawing, CHIP_RIGHT, y, SIDE_LEFT, circuit->trimmer_end);
        return;
    }
    draw_chip(drawing, circuit->relay, y, 3);
    draw_control(drawing, wire, y, CHIP_LEFT);
    symbol_resistor(drawing, JUNCTION - ROW, y, wire->series);
    draw_chip_pin(drawing, SIDE_LEFT, wire->active_low ? low : y, RELAY_ANODE, "LED+");
    draw_chip_pin(drawing, SIDE_LEFT, wire->active_low ? y : low, RELAY_CATHODE, "LED-");
    draw_to_net(drawing, SIDE_LEFT, low, NULL, wire->pulls_to);
    draw_chip_pin(drawing, SIDE_RIGHT, y, RELAY_HIGH, "OUT");
    draw_chip_pin(drawing, SIDE_RIGHT, low, RELAY_LOW, "OUT");
    draw_to_net(drawing, SIDE_RIGHT, low, NULL, circuit->trimmer_end);
}

void sheet_supplies(struct drawing *drawing, const struct circuit *circuit, enum language language)
{
    draw_switch(drawing, &circuit->logic, language, "wiring.stage.logic");
    if (circuit->trimmer)
        draw_contrast(drawing, circuit, language);
    if (circuit->lamp.part)
        draw_switch(drawing, &circuit->lamp, language, "wiring.stage.backlight");
}

/* The B side runs from the switched VDD, so that no signal can be high at a module without power. */
static void draw_shifter(struct drawing *drawing, const struct circuit *circuit, const struct circuit_shifter *shifter)
{
    bool turns = shifter == circuit->shifters && circuit->of_signal[SIGNAL_DIR];
    double y = drawing->height + ROW + FIRST_ROW;
    draw_chip(drawing, shifter->part, y, 4);
    draw_chip_pin(drawing, SIDE_LEFT, y, SHIFTER_VCCA, "VCCA");
    draw_to_net(drawing, SIDE_LEFT, y, NULL, NET_THREE);
    draw_bypass(drawing, SIDE_LEFT, y, shifter->capacitors[0]);
    draw_chip_pin(drawing, SIDE_LEFT, y + 2 * ROW, SHIFTER_DIR, "DIR");
    draw_to_net(drawing, SIDE_LEFT, y + 2 * ROW, NULL, turns ? "DIR" : NET_THREE);
    draw_chip_pin(drawing, SIDE_LEFT, y + 3 * ROW, SHIFTER_OE, "/OE");
    draw_to_net(drawing, SIDE_LEFT, y + 3 * ROW, NULL, circuit->of_signal[SIGNAL_OE] ? "OE" : NET_GROUND);
    symbol_pin(drawing, CHIP_RIGHT, y, SIDE_RIGHT, "23, 24", "VCCB");
    draw_to_net(drawing, SIDE_RIGHT, y, NULL, "VDD");
    draw_bypass(drawing, SIDE_RIGHT, y, shifter->capacitors[1]);
    symbol_pin(drawing, CHIP_RIGHT, y + 3 * ROW, SIDE_RIGHT, "11, 12, 13", "GND");
    draw_to_net(drawing, SIDE_RIGHT, y + 3 * ROW, NULL, NET_GROUND);
}

static void draw_i2c_shifter(struct drawing *drawing, const struct part *shifter)
{
    double y = ROW + EDGE;
    draw_chip(drawing, shifter, y, 2);
    symbol_pin(drawing, CHIP_LEFT, y, SIDE_LEFT, "", "LV");
    draw_to_net(drawing, SIDE_LEFT, y, NULL, NET_THREE);
    symbol_pin(drawing, CHIP_RIGHT, y, SIDE_RIGHT, "", "HV");
    draw_to_net(drawing, SIDE_RIGHT, y, NULL, "VDD");
    symbol_pin(drawing, CHIP_RIGHT, y + ROW, SIDE_RIGHT, "", "GND");
    draw_to_net(drawing, SIDE_RIGHT, y + ROW, NULL, NET_GROUND);
}

void sheet_shifters(struct drawing *drawing, const struct circuit *circuit, enum language language)
{
    (void)language;
    if (circuit->i2c_shifter)
        draw_i2c_shifter(drawing, circuit->i2c_shifter);
    for (enum signal signal = SIGNAL_DIR; signal <= SIGNAL_OE; signal++) {
        const struct wire *wire = circuit->of_signal[signal];
        if (!wire)
            continue;
        double y = drawing->height + FIRST_ROW;
        draw_control(drawing, wire, y, CHIP_LEFT);
        symbol_net(drawing, CHIP_LEFT, y, SIDE_RIGHT, wire->name);
    }
    for (const struct circuit_shifter *shifter = circuit->shifters; shifter < circuit->shifters + MOST_SHIFTERS;
         shifter++)
        if (shifter->part)
            draw_shifter(drawing, circuit, shifter);
}

/* A lamp returns to the level of its line at rest, and a pedal to the other. */
static void draw_device(struct drawing *drawing, const struct circuit *circuit, const struct wire *wire)
{
    bool lamp = wire->series != NULL;
    double y = drawing->height + FIRST_ROW - 2, x = (CHIP_LEFT + CHIP_RIGHT) / 2.0;
    draw_control(drawing, wire, y, FAR_END);
    symbol_net(drawing, FAR_END, y, SIDE_RIGHT, wire->active_low == lamp ? circuit_logic_net(circuit) : NET_GROUND);
    if (lamp) {
        symbol_resistor(drawing, BRANCH_PART, y, wire->series);
        symbol_led(drawing, x, y, wire->active_low ? SIDE_LEFT : SIDE_RIGHT, wire->device);
    } else {
        symbol_contact(drawing, x, y, wire->device);
    }
}

static void draw_divider(struct drawing *drawing, const struct circuit *circuit, enum language language)
{
    double y = begin_stage(drawing, words_find(language, "wiring.stage.divider"));
    symbol_wire(drawing, HOST_EDGE, CHIP_RIGHT, y);
    draw_host_pin(drawing, y, "A0", "ADC0");
    draw_bypass(drawing, SIDE_LEFT, y, circuit->divider_capacitor);
    draw_to_net(drawing, SIDE_RIGHT, y, circuit->divider[0], NET_FIVE);
    symbol_branch(drawing, CHIP_RIGHT, y, y + ROW);
    draw_to_net(drawing, SIDE_RIGHT, y + ROW, circuit->divider[1], "VEE");
}

void sheet_extras(struct drawing *drawing, const struct circuit *circuit, enum language language)
{
    SIGNALS_FOR_EACH(signal, LINE(START) | LINE(PASS) | LINE(FAIL))
        if (circuit->of_signal[signal])
            draw_device(drawing, circuit, circuit->of_signal[signal]);
    if (circuit->divider[0])
        draw_divider(drawing, circuit, language);
}
