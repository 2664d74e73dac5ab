/* The boards that are built of a T6963C or an RA6963. FS, on the wire PSB, rests low: a byte is then eight dots. */
#include "station/controllers/t6963c/t6963c.h"

enum { MOST_WIDTH = 256, HEIGHT_STEP = 16 };

static void read_shape(struct fields *fields, struct module *module)
{
    struct geometry *size = &module->geometry;
    shape_read_side(fields, "width", &size->width);
    shape_read_side(fields, "height", &size->height);
    if (module->layout != LAYOUT_PLAIN || size->width % BYTE_DOTS || size->width > MOST_WIDTH ||
        size->height % HEIGHT_STEP || size->height > MOST_HEIGHT)
        shape_refuse(fields, module, size->width, size->height,
                     "it takes \"plain\" up to 256x128, in steps of 8 across and 16 down");
    module->chips = 1;
    module->enable[0] = LINE(E);
}

const struct module_family t6963c_family = {
    .controller = "t6963c",
    .interfaces = { [INTERFACE_8BIT] = { { &protocol_8080, LINES_DATA, .rs_inverted = true }, LINE(RST) } },
    .optional_lines = LINE(RST) | LINE(PSB),
    .selects = SELECTS_OF_CHIP,
    .needs_status_checks = true,
    .drive = DRIVE_NEGATIVE,
    .read_shape = read_shape,
};
