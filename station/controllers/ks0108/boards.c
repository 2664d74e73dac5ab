/* The boards that are built of KS0108s: one chip for each 64 columns, or one chip folded. */
#include "station/controllers/ks0108/ks0108.h"

static void read_shape(struct fields *fields, struct module *module)
{
    struct geometry *size = &module->geometry;
    shape_read_side(fields, "width", &size->width);
    shape_read_side(fields, "height", &size->height);
    bool folded = module->layout == LAYOUT_FOLDED && size->width == 2 * SIDE && size->height == SIDE / 2;
    bool plain = module->layout == LAYOUT_PLAIN && size->height == SIDE && size->width % SIDE == 0 &&
                 size->width <= MODULE_MAX_CHIPS * SIDE;
    if (!folded && !plain)
        shape_refuse(fields, module, size->width, size->height,
                     "it takes 64x64, 128x64 and 192x64 \"plain\", and 128x32 \"folded\"");
    module->chips = plain ? size->width / SIDE : 1;
    for (int chip = 0; chip < module->chips; chip++)
        module->enable[chip] = LINE(E);
}

const struct module_family ks0108_family = {
    .controller = "ks0108",
    .interfaces = { [INTERFACE_8BIT] = { { &protocol_6800, LINES_DATA }, LINE(RST) } },
    .optional_lines = LINE(RST),
    .selects = SELECTS_OF_BOARD,
    .drive = DRIVE_NEGATIVE,
    .read_shape = read_shape,
};
