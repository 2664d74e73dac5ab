#include "reports/wiring/symbols.h"

#include <math.h>
#include <string.h>

#include "reports/wiring/circuit.h"
#include "station/base/text.h"

enum { HALF = 5, SMALL = 3, BLANK = 2 };

void symbol_label(struct drawing *drawing, double x, double y, enum paper_align align, bool bold, const char *text)
{
    drawing_text(drawing, x, y, (struct paper_style){ SYMBOL_TEXT, align, bold }, PAPER_PLAIN, text);
}

void symbol_wire(struct drawing *drawing, double x, double to_x, double y)
{
    drawing_line(drawing, x, y, to_x, y);
}

void symbol_branch(struct drawing *drawing, double x, double y, double to_y)
{
    drawing_dot(drawing, x, y);
    drawing_line(drawing, x, y, x, to_y);
}

void symbol_name(struct drawing *drawing, double x, double y, enum paper_align align, const struct part *part)
{
    char text[sizeof part->reference + sizeof " · " + sizeof part->value];
    TEXT_SET(text, "%s%s%s", part->reference, part->value[0] ? " · " : "", part->value);
    symbol_label(drawing, x, y, align, false, text);
}

void symbol_resistor(struct drawing *drawing, double x, double y, const struct part *part)
{
    drawing_box(drawing, x - SYMBOL_RESISTOR / 2.0, y - HALF, x + SYMBOL_RESISTOR / 2.0, y + HALF, PAPER_PLAIN);
    symbol_name(drawing, x, y, PAPER_CENTRE, part);
}

void symbol_capacitor(struct drawing *drawing, double x, double y, const struct part *part)
{
    drawing_erase(drawing, x - BLANK, x + BLANK, y);
    drawing_line(drawing, x - BLANK, y - HALF, x - BLANK, y + HALF);
    drawing_line(drawing, x + BLANK, y - HALF, x + BLANK, y + HALF);
    symbol_name(drawing, x + HALF, y - HALF, PAPER_LEFT, part);
}

void symbol_led(struct drawing *drawing, double x, double y, enum side cathode, const struct part *part)
{
    double tip = x + cathode * HALF, base = x - cathode * HALF;
    for (int way = -1; way <= 1; way += 2)
        drawing_line(drawing, base, y + way * HALF, tip, y);
    drawing_line(drawing, base, y - HALF, base, y + HALF);
    drawing_line(drawing, tip, y - HALF, tip, y + HALF);
    symbol_name(drawing, x + HALF + SMALL, y - HALF, PAPER_LEFT, part);
}

void symbol_contact(struct drawing *drawing, double x, double y, const struct part *part)
{
    drawing_erase(drawing, x - HALF, x + HALF, y);
    drawing_line(drawing, x - HALF, y, x + HALF, y - HALF);
    symbol_name(drawing, x + HALF + SMALL, y - HALF, PAPER_LEFT, part);
}

void symbol_net(struct drawing *drawing, double x, double y, enum side side, const char *net)
{
    if (strcmp(net, NET_GROUND) == 0) {
        for (int bar = 0; bar < SMALL; bar++)
            drawing_line(drawing, x + side * BLANK * bar, y - HALF + BLANK * bar, x + side * BLANK * bar,
                         y + HALF - BLANK * bar);
        symbol_label(drawing, x + side * (HALF + BLANK), y, side == SIDE_LEFT ? PAPER_RIGHT : PAPER_LEFT, false, net);
        return;
    }
    double far = x + side * (drawing_text_width(net, SYMBOL_TEXT) + 2 * HALF);
    drawing_box(drawing, fmin(x, far), y - HALF, fmax(x, far), y + HALF, PAPER_WARN);
    symbol_label(drawing, (x + far) / 2, y, PAPER_CENTRE, true, net);
}

void symbol_open(struct drawing *drawing, double x, double y)
{
    for (int way = -1; way <= 1; way += 2)
        drawing_line(drawing, x - SMALL, y - way * SMALL, x + SMALL, y + way * SMALL);
}

void symbol_pin(struct drawing *drawing, double x, double y, enum side side, const char *number, const char *name)
{
    symbol_label(drawing, x + side * SMALL, y - HALF + 1, side == SIDE_LEFT ? PAPER_RIGHT : PAPER_LEFT, true, number);
    symbol_label(drawing, x - side * SMALL, y, side == SIDE_LEFT ? PAPER_LEFT : PAPER_RIGHT, false, name);
}
