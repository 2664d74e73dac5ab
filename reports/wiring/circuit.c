/* The signals of a circuit. The resistors are those for which the bus drivers' usual delays were worked out. */
#include "reports/wiring/circuit.h"

#include <assert.h>

#include "fixtures/profile/family.h"
#include "fixtures/rig/file/bus.h"
#include "station/base/alloc.h"
#include "station/base/text.h"

enum { SERIES_OHMS = 220, SHIFTED_OHMS = 470, PULL_OHMS = 10000, DATA_PULL_OHMS = 100000, OE_PULL_OHMS = 4700 };
enum { LAMP_OHMS = 1000, DIVIDER_OHMS = 33000, DIVIDER_NF = 10, BYPASS_NF = 100 };

static const double five_from_v = 4;

struct wire_parts wire_parts(const struct wire *wire)
{
    const struct part *places[MOST_IN_SERIES] = { wire->guard, wire->shifter, wire->series, wire->device };
    struct wire_parts parts = { 0 };
    for (size_t i = 0, count = 0; i < MOST_IN_SERIES; i++)
        if (places[i])
            parts.each[count++] = places[i];
    return parts;
}

const char *circuit_logic_net(const struct circuit *circuit)
{
    return circuit->host.logic_v > five_from_v ? NET_FIVE : NET_THREE;
}

static struct wire *add_named(struct circuit *circuit, const char *name)
{
    assert(circuit->wire_count < MOST_WIRES);
    struct wire *wire = &circuit->wires[circuit->wire_count++];
    *wire = (struct wire){ .name = name, .host.number = -1 };
    return wire;
}

struct wire *circuit_add_wire(struct circuit *circuit, enum signal signal)
{
    struct wire *wire = add_named(circuit, signal_names[signal]);
    wire->from_host = true;
    wire->host = host_pin(&circuit->host, signal);
    wire->active_low = circuit->host.active_low & SIGNAL_BIT(signal);
    circuit->of_signal[signal] = wire;
    return wire;
}

void circuit_add_pin(struct circuit *circuit, const char *name, int module_pin, const char *net)
{
    struct wire *wire = add_named(circuit, name);
    wire->to_module = true;
    wire->module_pin = module_pin;
    wire->net = net;
}

/* To the level at which the line is not active. */
void circuit_add_pull(struct circuit *circuit, struct wire *wire, double ohms, const char *purpose)
{
    wire->pull = parts_add_resistor(&circuit->parts, ohms, purpose);
    wire->pulls_to = wire->active_low && !wire->to_module ? circuit_logic_net(circuit) : NET_GROUND;
}

void circuit_note(struct circuit *circuit, const char *key, bool warning, const struct word_values *values)
{
    assert(circuit->note_count < MOST_NOTES);
    struct circuit_note *note = &circuit->notes[circuit->note_count++];
    *note = (struct circuit_note){ key, warning };
    if (values)
        note->values = *values;
}

/* A line's channel depends on the socket alone, so that one board serves every module. */
static void shift(struct circuit *circuit, struct wire *wire, enum signal signal)
{
    uint32_t before = circuit->host.wired & LINES_MODULE & ~LINES_DATA & (SIGNAL_BIT(signal) - 1);
    int place = signal <= SIGNAL_DB7 ? (int)signal : SHIFTER_CHANNELS + __builtin_popcount(before);
    struct circuit_shifter *shifter = &circuit->shifters[place / SHIFTER_CHANNELS];
    if (!shifter->part) {
        shifter->part = parts_add_shifter(&circuit->parts, "shifter");
        for (size_t i = 0; i < COUNT_OF(shifter->capacitors); i++)
            shifter->capacitors[i] = parts_add_capacitor(&circuit->parts, BYPASS_NF, "bypass");
    }
    wire->shifter = shifter->part;
    wire->channel = place % SHIFTER_CHANNELS;
    if (signal <= SIGNAL_DB7)
        wire->guard = parts_add_resistor(&circuit->parts, SERIES_OHMS, "series");
}

static void add_signal(struct circuit *circuit, enum signal signal)
{
    const struct protocol *protocol = module_framing(circuit->module, circuit->interface).protocol;
    bool shifted = circuit->host.wired & LINES_SHIFTER, strobe = SIGNAL_BIT(signal) & LINES_ENABLE;
    struct wire *wire = circuit_add_wire(circuit, signal);
    wire->to_module = true;
    wire->module_pin = circuit->module->pinout.pins[signal];
    if (shifted)
        shift(circuit, wire, signal);
    wire->series = parts_add_resistor(&circuit->parts, shifted && !strobe ? SHIFTED_OHMS : SERIES_OHMS, "series");
    if (strobe && protocol_enables(protocol) & SIGNAL_BIT(signal))
        circuit_add_pull(circuit, wire, PULL_OHMS, "pull");
    else if (shifted && signal <= SIGNAL_DB7)
        circuit_add_pull(circuit, wire, DATA_PULL_OHMS, "data_pull");
}

/* A mode pin or RST that the host does not drive is tied to the level at which the station would hold it. */
static void add_signals(struct circuit *circuit)
{
    const struct module *module = circuit->module;
    const struct module_family *family = module->family;
    uint32_t driven =
        module_required_lines(module, circuit->interface) | (module->optional_lines & circuit->host.wired);
    SIGNALS_FOR_EACH(signal, LINES_MODULE) {
        uint32_t line = SIGNAL_BIT(signal);
        int pin = module->pinout.pins[signal];
        const char *rail = family->interfaces[circuit->interface].mode_levels & line ? "VDD" : NET_GROUND;
        if (driven & line)
            add_signal(circuit, signal);
        else if (pin || module->optional_lines & line)
            circuit_add_pin(circuit, signal_names[signal], pin, family->optional_lines & line ? rail : NULL);
    }
    char own_names[64];
    TEXT_SET(own_names, "wiring.note.%s", family->controller);
    if (words_find(LANGUAGE_ENGLISH, own_names))
        circuit_note(circuit, family->controller, false, NULL);
    if (module->optional_lines & ~driven & LINE(RST))
        circuit_note(circuit, "no_reset", false, NULL);
    if (module->optional_lines & family->port_lines)
        circuit_note(circuit, "strap", false, NULL);
    if (circuit->host.active_low & (driven | LINE(DIR)) || circuit->host.wired & ~circuit->host.active_low & LINE(OE))
        circuit_note(circuit, "polarity", true, NULL);
}

static void add_shifter_controls(struct circuit *circuit)
{
    uint32_t wired = circuit->host.wired;
    if (wired & LINE(DIR))
        circuit_add_pull(circuit, circuit_add_wire(circuit, SIGNAL_DIR), PULL_OHMS, "pull");
    if (wired & LINE(OE))
        circuit_add_pull(circuit, circuit_add_wire(circuit, SIGNAL_OE), OE_PULL_OHMS, "pull");
    if (wired & LINES_SHIFTER)
        circuit_note(circuit, "shifters", false, NULL);
    if ((wired & LINES_SHIFTER) == LINE(OE) && circuit->shifters[0].part)
        circuit_note(circuit, "no_direction", true, NULL);
}

static void add_lamps_and_pedal(struct circuit *circuit)
{
    SIGNALS_FOR_EACH(signal, circuit->host.wired & (LINE(PASS) | LINE(FAIL))) {
        struct wire *wire = circuit_add_wire(circuit, signal);
        wire->series = parts_add_resistor(&circuit->parts, LAMP_OHMS, "lamp_resistor");
        wire->device = parts_add_lamp(&circuit->parts, signal == SIGNAL_PASS, signal == SIGNAL_PASS ? "pass" : "fail");
    }
    if (!(circuit->host.wired & LINE(START)))
        return;
    struct wire *pedal = circuit_add_wire(circuit, SIGNAL_START);
    pedal->device = parts_add(&circuit->parts, "SW", "", "", "", "pedal");
    if (circuit->host.kind != HOST_POD) /* which pulls it up itself */
        circuit_add_pull(circuit, pedal, PULL_OHMS, "pull");
}

static void add_divider(struct circuit *circuit)
{
    double ratio = circuit->socket->pod.drive_divider;
    if (circuit->host.kind != HOST_POD || ratio <= 1 || !circuit->module->pinout.vee ||
        circuit->module->family->drive != DRIVE_NEGATIVE)
        return;
    circuit->divider[0] = parts_add_resistor(&circuit->parts, DIVIDER_OHMS, "divider");
    circuit->divider[1] = parts_add_resistor(&circuit->parts, resistor_nearest(DIVIDER_OHMS * (ratio - 1)), "divider");
    circuit->divider_capacitor = parts_add_capacitor(&circuit->parts, DIVIDER_NF, "divider");
}

/* The backpack has the module's own wiring on it, and its four pins go by their labels. */
static void add_backpack(struct circuit *circuit)
{
    static const char *const lines[] = { "SDA", "SCL" };
    circuit->i2c_shifter = parts_add(&circuit->parts, "U", "BSS138", "Adafruit", "757", "i2c_shifter");
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        struct wire *wire = add_named(circuit, lines[i]);
        wire->from_host = wire->to_module = true;
        wire->shifter = circuit->i2c_shifter;
        wire->channel = (int)i;
    }
    circuit_note(circuit, "backpack", false, NULL);
}

struct circuit *circuit_design(const char *station, const struct socket_config *socket, const struct module *module,
                               const char *interface_name, struct error *error)
{
    enum interface interface;
    struct vdd_range range;
    if (!socket_accepts(socket, module, interface_name, &interface, error) ||
        !socket_vdd_range(socket, module, &range, error))
        return NULL;
    struct circuit *circuit = alloc_zeroed(1, sizeof *circuit);
    circuit->station = station;
    circuit->socket = socket;
    circuit->module = module;
    circuit->interface = interface;
    circuit->host = host_of(socket, module);
    circuit->vdd_v = range.usual_v;
    circuit_note(circuit, "unbuilt", false, NULL);
    if (socket_is_simulated(socket))
        circuit_note(circuit, "simulated", false, NULL);
    if (circuit->host.kind == HOST_I2C) {
        add_backpack(circuit);
        circuit_add_power(circuit);
        return circuit;
    }
    if (circuit->host.kind == HOST_POD)
        parts_add(&circuit->parts, "A", "Mega 2560", "Arduino", "A000067", "pod");
    parts_add(&circuit->parts, "J", "", "", "", "socket");
    if (module->pinout.name[0])
        circuit_note(circuit, "pinout", false, VALUES(module->pinout.name));
    else
        circuit_note(circuit, "no_pinout", true, NULL);
    add_signals(circuit);
    circuit_add_power(circuit);
    add_shifter_controls(circuit);
    add_lamps_and_pedal(circuit);
    add_divider(circuit);
    return circuit;
}
