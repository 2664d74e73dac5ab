/* The symbols of a circuit diagram. All lie on a level wire. A part is drawn over that wire, centred on x. An end has
 * its terminal at x, and stands on the given side of it. */
#pragma once

#include "reports/wiring/drawing.h"
#include "reports/wiring/parts.h"

enum side { SIDE_LEFT = -1, SIDE_RIGHT = 1 };

enum { SYMBOL_ROW = 16, SYMBOL_RESISTOR = 54 };

#define SYMBOL_TEXT 6.5

void symbol_label(struct drawing *drawing, double x, double y, enum paper_align align, bool bold, const char *text);
void symbol_name(struct drawing *drawing, double x, double y, enum paper_align align, const struct part *part);
void symbol_wire(struct drawing *drawing, double x, double to_x, double y);
void symbol_branch(struct drawing *drawing, double x, double y, double to_y); /* from a junction at y */

void symbol_resistor(struct drawing *drawing, double x, double y, const struct part *part);
void symbol_capacitor(struct drawing *drawing, double x, double y, const struct part *part);
void symbol_led(struct drawing *drawing, double x, double y, enum side cathode, const struct part *part);
void symbol_contact(struct drawing *drawing, double x, double y, const struct part *part);

void symbol_net(struct drawing *drawing, double x, double y, enum side side, const char *net); /* or ground */
void symbol_open(struct drawing *drawing, double x, double y); /* a pin that stays unconnected */
/* A pin on the given side of a box whose edge is at x: its name inside, and its number outside. */
void symbol_pin(struct drawing *drawing, double x, double y, enum side side, const char *number, const char *name);
