/* Shows the devices that were seen. */
#include <string.h>

#include "station/base/text.h"
#include "station/cli/setup/setup.h"
#include "station/cli/terminal/terminal.h"

static const char *const labels[DEVICE_KIND_COUNT] = {
    [DEVICE_POD] = "Pods",      [DEVICE_SERIAL] = "Serial ports", [DEVICE_GPIO] = "GPIO chips",
    [DEVICE_I2C] = "I2C buses", [DEVICE_CAMERA] = "Cameras",      [DEVICE_INSTRUMENT] = "USB supplies",
};

void devices_describe(const struct seen_device *device, char *text, size_t size)
{
    text_format(text, size, "%s", device->node);
    if (*device->description)
        text_append(text, size, ": %s", device->description);
    if (*device->usb_id)
        text_append(text, size, " (USB %s%s%s)", device->usb_id, *device->usb_serial ? ", number " : "",
                    device->usb_serial);
}

void devices_show(const struct discovery *seen)
{
    say_line(STYLE_BOLD, "This computer has these devices. None of them was opened.");
    for (enum device_kind kind = DEVICE_POD; kind < DEVICE_KIND_COUNT; kind++) {
        const char *label = labels[kind];
        for (size_t i = 0; i < seen->count; i++) {
            if (seen->devices[i].kind != kind)
                continue;
            char text[3 * DEVICE_TEXT_BYTES];
            devices_describe(&seen->devices[i], text, sizeof text);
            say_field(STYLE_PLAIN, label, text);
            label = "";
        }
        if (*label)
            say_field(STYLE_PLAIN, label, "none");
    }
}
