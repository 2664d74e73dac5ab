/* The supplies of a circuit. Each goes through a switch that limits its current, also where the host cannot turn it
 * off, so that a shorted module gets a verdict and takes nothing else down. */
#include <math.h>

#include "fixtures/profile/family.h"
#include "fixtures/rig/file/bus.h"
#include "reports/wiring/circuit.h"

enum { BYPASS_NF = 100, PULL_OHMS = 10000, RELAY_OHMS_AT_5V = 680, RELAY_OHMS_AT_3V = 330, MA_PER_A = 1000 };
enum { TRIMMER_KILOHMS = 10, NEGATIVE_TRIMMER_KILOHMS = 20 };

static const double five_v = 5, three_v = 3.3, same_within_v = 0.3, usb_most_v = 5.25;
static const double pod_own_ma = 100;   /* a generous figure for a Mega and its two lamps */
static const double host_lamp_ma = 100; /* a backlight that needs more gets a mains adapter */
static const double backpack_ma = 250;  /* its backlight has no supply of its own */
static const double usual_lamp_ma = 20; /* what one white LED stands */
static const double white_v = 3, array_v = 4.1, array_from_ma = 60; /* only yellow-green arrays draw so much */
static const double over_bench_limit = 1.05;

static bool is_near(double volts, double other)
{
    return fabs(volts - other) <= same_within_v;
}

static bool has_bench_supply(const struct circuit *circuit)
{
    return circuit->socket->supply.kind == SUPPLY_KIND_SCPI;
}

/* Without a shifter, a read puts VDD on the host's pins. Where the file leaves VDD open, it is kept to their level. */
static void settle_vdd(struct circuit *circuit)
{
    const struct host *host = &circuit->host;
    const struct module *module = circuit->module;
    if (host->kind == HOST_I2C || host->wired & LINES_SHIFTER || is_near(circuit->vdd_v, host->logic_v))
        return;
    if (host->kind != HOST_POD && !has_bench_supply(circuit) && circuit->socket->fixed_vdd_v <= 0 &&
        module->vdd_min_v <= host->logic_v && host->logic_v <= module->vdd_max_v)
        circuit->vdd_v = host->logic_v;
    else
        circuit_note(circuit, host->kind == HOST_POD ? "own_shifter" : "no_shifter", true,
                     VALUES(host->logic_v, circuit->vdd_v));
}

static const char *vdd_source(struct circuit *circuit)
{
    if (has_bench_supply(circuit)) {
        circuit_note(circuit, "bench_supply", false, NULL);
        return NET_SUPPLY;
    }
    if (is_near(circuit->vdd_v, five_v))
        return NET_FIVE;
    if (is_near(circuit->vdd_v, three_v) && circuit->host.kind != HOST_POD) /* whose own gives only 50 mA */
        return NET_THREE;
    circuit_note(circuit, "own_supply", false, VALUES(circuit->vdd_v));
    return NET_SUPPLY;
}

static void add_switch(struct circuit *circuit, struct load_switch *stage, enum signal enable, double current_ma)
{
    struct parts *parts = &circuit->parts;
    struct wire *wire = circuit->host.wired & SIGNAL_BIT(enable) ? circuit_add_wire(circuit, enable) : NULL;
    stage->enable = wire;
    stage->limit = current_limit_for(current_ma);
    stage->part = parts_add_switch(parts, wire && wire->active_low, "switch");
    stage->limit_resistor = parts_add_resistor(parts, stage->limit->ohms, "limit");
    stage->capacitor = parts_add_capacitor(parts, BYPASS_NF, "bypass");
    if (wire) {
        wire->device = stage->part;
        circuit_add_pull(circuit, wire, PULL_OHMS, "pull");
    }
}

/* A bench supply must be the one to reach its limit, or it would not see a short. */
static double bench_limit_ma(const struct circuit *circuit)
{
    return over_bench_limit * circuit->socket->supply.limit_ma;
}

static void add_logic_supply(struct circuit *circuit)
{
    double own_ma = circuit->host.kind == HOST_I2C ? backpack_ma : fmax(circuit->module->logic_current_max_ma, 0);
    circuit->logic = (struct load_switch){ .source = vdd_source(circuit), .output = "VDD" };
    add_switch(circuit, &circuit->logic, SIGNAL_POWER, has_bench_supply(circuit) ? bench_limit_ma(circuit) : own_ma);
}

/* The relay is at the trimmer's low end, so that V0 rests at VDD, which drives nothing. */
static void add_contrast(struct circuit *circuit)
{
    const struct pinout *pinout = &circuit->module->pinout;
    enum drive_source drive = circuit->module->family->drive;
    if (pinout->v0 || (drive != DRIVE_OWN && !pinout->name[0]))
        circuit_add_pin(circuit, "V0", pinout->v0, drive == DRIVE_OWN ? NULL : "V0");
    if (pinout->vee)
        circuit_add_pin(circuit, "VEE", pinout->vee, drive == DRIVE_NEGATIVE ? "VEE" : NULL);
    if (drive == DRIVE_OWN) {
        circuit_note(circuit, "own_drive", false, NULL);
        return;
    }
    circuit->trimmer_end = drive == DRIVE_GROUND ? NET_GROUND : pinout->vee ? "VEE" : NET_NEGATIVE;
    circuit->trimmer = parts_add_trimmer(&circuit->parts,
                                         drive == DRIVE_GROUND ? TRIMMER_KILOHMS : NEGATIVE_TRIMMER_KILOHMS, "trimmer");
    if (drive == DRIVE_NEGATIVE && !pinout->vee)
        circuit_note(circuit, "negative", false, NULL);
    if (!(circuit->host.wired & LINE(DRIVE)))
        return;
    circuit->relay = parts_add_relay(&circuit->parts, "relay");
    struct wire *wire = circuit_add_wire(circuit, SIGNAL_DRIVE);
    wire->device = circuit->relay;
    wire->series = parts_add_resistor(&circuit->parts,
                                      is_near(circuit->host.logic_v, five_v) ? RELAY_OHMS_AT_5V : RELAY_OHMS_AT_3V,
                                      "relay_resistor");
    circuit_add_pull(circuit, wire, PULL_OHMS, "pull");
}

static double lamp_ma(const struct module *module)
{
    double least = module->backlight_current_min_ma, most = module->backlight_current_max_ma;
    return isnan(least) && isnan(most) ? usual_lamp_ma : (fmin(least, most) + fmax(least, most)) / 2;
}

/* Returns the most that it can draw from the host. */
static double add_backlight(struct circuit *circuit)
{
    const struct module *module = circuit->module;
    double wanted_ma = lamp_ma(module), most_ma = fmax(wanted_ma, module->backlight_current_max_ma), ohms;
    bool on_bench = has_bench_supply(circuit) && circuit->socket->supply.feeds_backlight;
    bool on_host = !on_bench && most_ma <= host_lamp_ma;
    double volts = on_bench ? circuit->vdd_v : five_v, forward_v = wanted_ma > array_from_ma ? array_v : white_v;
    struct load_switch *stage = &circuit->lamp;
    *stage = (struct load_switch){ .source = on_bench  ? NET_SUPPLY
                                             : on_host ? NET_FIVE
                                                       : NET_ADAPTER,
                                   .output = "LEDA" };
    add_switch(circuit, stage, SIGNAL_BACKLIGHT, on_bench ? bench_limit_ma(circuit) : most_ma);
    stage->series =
        parts_add_power_resistor(&circuit->parts, MA_PER_A * (volts - forward_v) / wanted_ma, &ohms, "backlight");
    if (!on_bench && !on_host)
        parts_add(&circuit->parts, "PS", "5 V, 3 A", "Mean Well", "GST18A05-P1J", "adapter");
    circuit_add_pin(circuit, "LEDA", module->pinout.led_a, "LEDA");
    if (module->pinout.led_k || !module->pinout.led_a)
        circuit_add_pin(circuit, "LEDK", module->pinout.led_k, NET_GROUND);
    circuit_note(circuit, "backlight", false, VALUES(stage->series->reference, round(wanted_ma), forward_v));
    return on_host ? fmin(stage->limit->most_ma, MA_PER_A * usb_most_v / ohms) : 0;
}

void circuit_add_power(struct circuit *circuit)
{
    const struct module *module = circuit->module;
    bool bare = circuit->host.kind != HOST_I2C;
    settle_vdd(circuit);
    circuit_add_pin(circuit, bare ? "VSS" : "GND", bare ? module->pinout.vss : 0, NET_GROUND);
    circuit_add_pin(circuit, bare ? "VDD" : "VCC", bare ? module->pinout.vdd : 0, "VDD");
    add_logic_supply(circuit);
    if (!bare)
        return;
    add_contrast(circuit);
    double lamp = module->backlight ? add_backlight(circuit) : 0;
    if (circuit->host.kind != HOST_POD)
        return;
    circuit->usb_ma = ceil(pod_own_ma + lamp + (has_bench_supply(circuit) ? 0 : circuit->logic.limit->most_ma));
    circuit_note(circuit, "usb", false, VALUES(circuit->usb_ma));
}
