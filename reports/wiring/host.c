#include "reports/wiring/host.h"

#include <string.h>

#include "fixtures/pod/pod.h"
#include "fixtures/rig/file/bus.h"
#include "station/base/alloc.h"
#include "station/base/text.h"

static const double pod_v = 5, gpio_v = 3.3;

/* The header's pin for each of the SoC's lines. */
static const int pi_header[] = { 27, 28, 3,  5,  7,  29, 31, 26, 24, 21, 19, 23, 32, 33,
                                 8,  10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13 };

static bool is_pi(const char *chip)
{
    return strcmp(chip, "pinctrl-bcm2835") == 0 || strcmp(chip, "pinctrl-bcm2711") == 0 ||
           strcmp(chip, "pinctrl-rp1") == 0;
}

struct host host_of(const struct socket_config *socket, const struct module *module)
{
    uint32_t wired = socket_wired(socket);
    const struct gpio_config *gpio = &socket->gpio;
    if (socket->bus == &bus_kind_i2c || socket->bus == &bus_kind_sim_i2c)
        return (struct host){ HOST_I2C, "i2c", 0, 0, gpio_v, NULL, "", "", "" };
    if (socket->bus == &bus_kind_gpio && is_pi(gpio->chip))
        return (struct host){ HOST_PI, "pi", wired, gpio->active_low, gpio_v, gpio, "6", "2", "1" };
    if (socket->bus == &bus_kind_gpio) {
        double own_v = socket->logic_v > 0 && !(wired & LINES_SHIFTER) ? socket->logic_v : gpio_v;
        return (struct host){ HOST_GPIO, "gpio", wired, gpio->active_low, own_v, gpio, "", "", "" };
    }
    if (socket_is_simulated(socket) && module->vdd_max_v < pod_v)
        return (struct host){ HOST_GPIO, "gpio", wired, LINE(START), gpio_v, NULL, "", "", "" };
    return (struct host){ HOST_POD, "pod", wired, LINE(START), pod_v, NULL, "GND", "5V", "" };
}

struct host_pin host_pin(const struct host *host, enum signal signal)
{
    struct host_pin pin = { .number = -1, .label = "?" };
    TEXT_SET(pin.name, "%s", signal_names[signal]);
    if (host->kind == HOST_POD)
        pin.number = pod_pin(signal);
    else if (host->gpio)
        pin.number = (int)host->gpio->offsets[signal];
    if (host->kind == HOST_PI) {
        pin.header = pin.number < (int)COUNT_OF(pi_header) ? pi_header[pin.number] : 0;
        TEXT_SET(pin.name, "%s GPIO%d", signal_names[signal], pin.number);
    }
    if (host->kind == HOST_PI ? pin.header > 0 : pin.number >= 0)
        TEXT_SET(pin.label, "%d", pin.header ? pin.header : pin.number);
    return pin;
}
