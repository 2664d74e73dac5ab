/* The board that is built of two SED1520s with their own oscillator. Such chips have no select, so each has an enable.
 */
#include "station/controllers/sed1520/sed1520.h"

static void read_shape(struct fields *fields, struct module *module)
{
    struct geometry *size = &module->geometry;
    shape_read_side(fields, "width", &size->width);
    shape_read_side(fields, "height", &size->height);
    if (module->layout != LAYOUT_PLAIN || size->width != 2 * SEGMENTS || size->height != ROWS)
        shape_refuse(fields, module, size->width, size->height, "it takes 122x32 \"plain\"");
    module->chips = 2;
    module->enable[0] = LINE(E);
    module->enable[1] = LINE(E2);
}

const struct module_family sed1520_family = {
    .controller = "sed1520",
    .interfaces = { [INTERFACE_8BIT] = { { &protocol_6800, LINES_DATA }, LINE(RST) } },
    .optional_lines = LINE(RST),
    .selects = SELECTS_NONE,
    .drive = DRIVE_NEGATIVE,
    .read_shape = read_shape,
};
