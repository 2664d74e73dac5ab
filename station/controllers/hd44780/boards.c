/* The boards that are built of HD44780s: one chip for up to 80 cells, and two, on E and E2, for more. */
#include "station/controllers/hd44780/hd44780.h"

enum { CELL_WIDTH = 5, CELL_HEIGHT = 8, CELLS = 80, LINE_CELLS = 40 };

static void read_shape(struct fields *fields, struct module *module)
{
    int columns = module->geometry.text_columns;
    int rows = module->geometry.text_rows;
    shape_read_side(fields, "columns", &columns);
    shape_read_side(fields, "rows", &rows);
    bool split = module->layout == LAYOUT_SPLIT && rows == 1 && columns % 2 == 0;
    bool plain = module->layout == LAYOUT_PLAIN && (rows == 1 || rows == 2 || rows == 4);
    if ((!split && !plain) || columns > LINE_CELLS)
        shape_refuse(fields, module, columns, rows,
                     "it takes 1, 2 or 4 rows of up to 40 columns \"plain\", and one row of even length \"split\"");
    module->geometry = (struct geometry){
        .width = columns * CELL_WIDTH,
        .height = rows * CELL_HEIGHT,
        .cell_width = CELL_WIDTH,
        .cell_height = CELL_HEIGHT,
        .text_columns = columns,
        .text_rows = rows,
        .charset = CHARSET_ASCII,
    };
    module->chips = columns * rows > CELLS ? 2 : 1;
    module->enable[0] = LINE(E);
    module->enable[1] = module->chips == 2 ? LINE(E2) : 0;
}

const struct module_family hd44780_family = {
    .controller = "hd44780",
    .interfaces = { [INTERFACE_8BIT] = { { &protocol_6800, LINES_DATA } }, [INTERFACE_4BIT] = { { &protocol_6800, LINES_HIGH_NIBBLE, .nibbles = true } }, },
    .has_clear = true,
    .drive = DRIVE_GROUND,
    .read_shape = read_shape,
};
