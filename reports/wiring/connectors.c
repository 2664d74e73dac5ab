/* The host's connector on the left and the module's on the right, with a row for each of the module's pins. */
#include <limits.h>
#include <stdlib.h>

#include "reports/wiring/sheets.h"
#include "station/base/text.h"

enum { HOST_EDGE = 96, GUARD = 146, SHIFTER_LEFT = 196, SHIFTER_RIGHT = 256, SERIES = 306, JUNCTION = 392 };
enum { MODULE_EDGE = 420, NET_END = 388, PULL = 352, PULL_END = 316, HOST_NET = 130, PULL_DROP = 12, HEAD = 34 };

static int place_of(const struct wire *wire)
{
    return wire->module_pin ? wire->module_pin : INT_MAX;
}

static int by_module_pin(const void *left, const void *right)
{
    const struct wire *a = *(const struct wire *const *)left, *b = *(const struct wire *const *)right;
    return place_of(a) != place_of(b) ? (place_of(a) > place_of(b)) - (place_of(a) < place_of(b)) : (a > b) - (a < b);
}

static double row_height(const struct wire *wire)
{
    return SYMBOL_ROW + (wire->pull ? PULL_DROP : 0);
}

static void draw_channel(struct drawing *drawing, const struct circuit *circuit, const struct wire *wire, double y)
{
    const double half = SYMBOL_ROW / 2.0 - 2;
    drawing_box(drawing, SHIFTER_LEFT, y - half, SHIFTER_RIGHT, y + half, PAPER_ACCENT);
    symbol_label(drawing, (SHIFTER_LEFT + SHIFTER_RIGHT) / 2.0, y, PAPER_CENTRE, true, wire->shifter->reference);
    for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side += 2) {
        char number[16] = "", name[16];
        if (wire->shifter != circuit->i2c_shifter)
            TEXT_SET(number, "%d", side == SIDE_LEFT ? SHIFTER_A1 + wire->channel : SHIFTER_B1 - wire->channel);
        TEXT_SET(name, "%c%d", side == SIDE_LEFT ? 'A' : 'B', wire->channel + 1);
        symbol_pin(drawing, side == SIDE_LEFT ? SHIFTER_LEFT : SHIFTER_RIGHT, y, side, number, name);
    }
}

static void draw_signal(struct drawing *drawing, const struct circuit *circuit, const struct wire *wire, double y)
{
    symbol_wire(drawing, HOST_EDGE, MODULE_EDGE, y);
    symbol_pin(drawing, HOST_EDGE, y, SIDE_RIGHT, wire->host.label, wire->host.name[0] ? wire->host.name : wire->name);
    if (wire->guard)
        symbol_resistor(drawing, GUARD, y, wire->guard);
    if (wire->shifter)
        draw_channel(drawing, circuit, wire, y);
    if (wire->series)
        symbol_resistor(drawing, SERIES, y, wire->series);
    if (!wire->pull)
        return;
    /* A data line's pull is at the shifter, whose input must not float. */
    double x = wire->guard ? SERIES - SYMBOL_RESISTOR / 2.0 - 4 : JUNCTION;
    double middle = wire->guard ? SERIES + 10 : PULL, end = wire->guard ? PULL : PULL_END;
    symbol_branch(drawing, x, y, y + PULL_DROP);
    symbol_wire(drawing, x, end, y + PULL_DROP);
    symbol_resistor(drawing, middle, y + PULL_DROP, wire->pull);
    symbol_net(drawing, end, y + PULL_DROP, end > x ? SIDE_RIGHT : SIDE_LEFT, wire->pulls_to);
}

static void draw_row(struct drawing *drawing, const struct circuit *circuit, const struct wire *wire, double y)
{
    char number[16] = "";
    if (wire->module_pin)
        TEXT_SET(number, "%d", wire->module_pin);
    else if (!circuit->i2c_shifter)
        TEXT_SET(number, "?");
    symbol_pin(drawing, MODULE_EDGE, y, SIDE_LEFT, number, wire->name);
    if (wire->from_host) {
        draw_signal(drawing, circuit, wire, y);
        return;
    }
    symbol_wire(drawing, NET_END, MODULE_EDGE, y);
    if (wire->net)
        symbol_net(drawing, NET_END, y, SIDE_LEFT, wire->net);
    else
        symbol_open(drawing, NET_END, y);
}

static void draw_box(struct drawing *drawing, double x, double to_x, double bottom, const char *title)
{
    drawing_box(drawing, x, 1, to_x, bottom, PAPER_ACCENT);
    drawing_text(drawing, (x + to_x) / 2, SYMBOL_ROW / 2.0 + 1,
                 (struct paper_style){ SYMBOL_TEXT, PAPER_CENTRE, true, to_x - x - 10 }, PAPER_ACCENT, title);
}

void sheet_connectors(struct drawing *drawing, const struct circuit *circuit, enum language language)
{
    const struct host *host = &circuit->host;
    const struct {
        const char *pin, *name, *net;
    } rails[] = { { host->ground, "GND", NET_GROUND },
                  { host->five, "5 V", NET_FIVE },
                  { host->three, "3.3 V", NET_THREE } };
    size_t count = 0, rail_count = host->kind == HOST_POD ? 2 : 3;
    const struct wire *rows[MOST_WIRES];
    double bottom = HEAD;
    for (const struct wire *wire = circuit->wires; wire < circuit->wires + circuit->wire_count; wire++) {
        if (wire->to_module) {
            rows[count++] = wire;
            bottom += row_height(wire);
        }
    }
    qsort((void *)rows, count, sizeof(const struct wire *), by_module_pin);
    draw_box(drawing, 1, HOST_EDGE, bottom + SYMBOL_ROW * ((double)rail_count - 0.5),
             words_of(language, "wiring.host", host->name));
    draw_box(drawing, MODULE_EDGE, PAPER_WIDTH - 1, bottom - SYMBOL_ROW / 2.0,
             words_find(language, circuit->i2c_shifter ? "wiring.backpack" : "wiring.module"));
    double y = HEAD;
    for (size_t i = 0; i < count; i++) {
        draw_row(drawing, circuit, rows[i], y);
        y += row_height(rows[i]);
    }
    for (size_t i = 0; i < rail_count; i++) {
        symbol_wire(drawing, HOST_EDGE, HOST_NET, y);
        symbol_pin(drawing, HOST_EDGE, y, SIDE_RIGHT, rails[i].pin, rails[i].name);
        symbol_net(drawing, HOST_NET, y, SIDE_RIGHT, rails[i].net);
        y += SYMBOL_ROW;
    }
}
