/* The T6963C: a RAM of its own, of which the graphic area is shown row by row, with bit 7 on the left. An instruction's
 * arguments go before it, as data. RAM is moved in the auto modes, which take no instruction but Auto Reset and have
 * ready bits of their own. The text area and the font are not used. */
#include "station/base/alloc.h"
#include "station/controllers/image.h"
#include "station/controllers/t6963c/t6963c.h"

/* controller->mode. Data that follows seek() is for the RAM; any other is an argument. */
enum { MODE_COMMAND, MODE_ADDRESSED, MODE_AUTO_WRITE, MODE_AUTO_READ };

static const struct memory memories[] = {
    { .name = "ram", .cells = RAM_BYTES, .sure_cells = RAM_BYTES, .cell_bytes = 1, .mask = 0xFF, .run = 128 },
};

static bool is_auto(const struct controller *controller)
{
    return controller->mode == MODE_AUTO_WRITE || controller->mode == MODE_AUTO_READ;
}

static struct ready_bits follow(struct controller *controller, uint8_t instruction)
{
    if (instruction == AUTO_RESET || !is_auto(controller))
        controller->mode = instruction == AUTO_WRITE  ? MODE_AUTO_WRITE
                           : instruction == AUTO_READ ? MODE_AUTO_READ
                                                      : MODE_COMMAND;
    uint8_t bits = controller->mode == MODE_AUTO_WRITE  ? STATUS_AUTO_WRITE
                   : controller->mode == MODE_AUTO_READ ? STATUS_AUTO_READ
                                                        : STATUS_READY;
    return (struct ready_bits){ bits, bits };
}

static void leave_auto(struct controller *controller)
{
    controller_use(controller, 0);
    if (is_auto(controller))
        controller_command(controller, AUTO_RESET);
    controller->mode = MODE_COMMAND;
}

static void set_word(struct controller *controller, uint8_t instruction, int word)
{
    leave_auto(controller);
    controller_argument(controller, (uint8_t)word);
    controller_argument(controller, (uint8_t)(word >> 8));
    controller_command(controller, instruction);
}

static void seek(struct controller *controller, int memory, int cell)
{
    (void)memory;
    set_word(controller, SET_ADDRESS, cell);
    controller->mode = MODE_ADDRESSED;
}

static void begin_data(struct controller *controller, bool reading)
{
    if (controller->mode == MODE_ADDRESSED)
        controller_command(controller, reading ? AUTO_READ : AUTO_WRITE);
}

/* The chip may be in any mode, so it is not known which bit of this first status counts. */
static void wake(struct controller *controller)
{
    controller_use(controller, 0);
    batch_delay(controller_barrier(controller), controller->exec_ns);
    controller_status(controller, NULL);
    controller_command(controller, AUTO_RESET);
}

static int row_bytes(const struct module *module)
{
    return module->geometry.width / BYTE_DOTS;
}

static void scroll(struct controller *controller, int amount)
{
    set_word(controller, SET_GRAPHIC_HOME, amount * row_bytes(controller->module));
}

static void configure(struct controller *controller)
{
    scroll(controller, 0);
    set_word(controller, SET_GRAPHIC_AREA, row_bytes(controller->module));
    controller_command(controller, MODE_OR);
    controller_command(controller, DISPLAY_GRAPHICS);
}

static struct place locate(const struct module *module, int x, int y)
{
    return (struct place){ .cell = y * row_bytes(module) + x / BYTE_DOTS, .bit = BYTE_DOTS - 1 - x % BYTE_DOTS };
}

static bool scroll_source(const struct module *module, int amount, int *x,
                          int *y) // NOLINT(readability-non-const-parameter)
{
    (void)x;
    *y += amount;
    return *y < module->geometry.height;
}

static bool compose(const struct module *module, const struct frame *frame, struct image *image, struct error *error)
{
    (void)error;
    image_repeat_dots(image, module, frame->dots, 0, frame->dots->width, MOST_HEIGHT);
    return true;
}

// clang-format off
#define DO_ADDRESS(address) DO_WRITE((address) & 0xFF), DO_WRITE((address) >> 8), DO_COMMAND(SET_ADDRESS)
#define DO_STORE(instruction, value) DO_WRITE(value), DO_COMMAND(instruction)
#define DO_FETCH(instruction, value) DO_COMMAND(instruction), DO_READ(value)
#define DO_READY(bits) { ACTION_STATUS, (bits), (bits), 1 }

/* Each bit follows a byte in which it is low, so that a floating bus cannot pass for a status. */
static const struct action ready_bits[] = {
    DO_ADDRESS(0), DO_READY(STATUS_READY),
    DO_COMMAND(AUTO_WRITE), DO_READY(STATUS_AUTO_WRITE), DO_WRITE(0), DO_READY(STATUS_AUTO_WRITE),
    DO_COMMAND(AUTO_RESET), DO_READY(STATUS_READY),
    DO_ADDRESS(0), DO_COMMAND(AUTO_READ), DO_READY(STATUS_AUTO_READ), DO_COMMAND(AUTO_RESET),
};

/* No bit of the status shows a reset. But a chip that was not reset is still in its auto mode, and takes no address.
 * Toshiba's sheet does not say that a reset ends that mode. */
static const struct action reset[] = {
    DO_ADDRESS(0), DO_COMMAND(AUTO_WRITE), { ACTION_RESET_HOLD }, { ACTION_RESET_RELEASE },
    DO_ADDRESS(0x10), DO_STORE(WRITE_UP, 0xA6), DO_STORE(WRITE_UP, 0x59),
    DO_ADDRESS(0x10), DO_FETCH(READ_UP, 0xA6), DO_FETCH(READ_UP, 0x59),
};

/* These lines are otherwise low so briefly that a capacitor on RST would hide a bridge to it. */
static const struct action no_false_reset[] = {
    DO_ADDRESS(0x20), DO_COMMAND(AUTO_WRITE), DO_WRITE(0x3A), { ACTION_LINES_LOW }, DO_WRITE(0xC5),
    DO_COMMAND(AUTO_RESET), DO_ADDRESS(0x20), DO_FETCH(READ_UP, 0x3A), DO_FETCH(READ_UP, 0xC5),
};

static const struct action single_bytes[] = {
    DO_ADDRESS(0x121), DO_STORE(WRITE_UP, 0x96), DO_STORE(WRITE_STAY, 0x11), DO_STORE(WRITE_UP, 0x69),
    DO_STORE(WRITE_DOWN, 0xC3), DO_FETCH(READ_STAY, 0x69), DO_FETCH(READ_DOWN, 0x69), DO_FETCH(READ_UP, 0x96),
    DO_FETCH(READ_UP, 0x69), DO_FETCH(READ_STAY, 0xC3),
};

static const struct action single_bits[] = {
    DO_ADDRESS(0x240), DO_STORE(WRITE_STAY, 0x0F),
    DO_COMMAND(BIT_SET | 7), DO_COMMAND(BIT_SET | 4), DO_COMMAND(BIT_RESET | 2), DO_COMMAND(BIT_RESET | 1),
    DO_FETCH(READ_STAY, 0x99),
};

static const struct action carry[] = {
    DO_ADDRESS(0x1000), DO_STORE(WRITE_STAY, 0xC3),
    DO_ADDRESS(0x0FFF), DO_COMMAND(AUTO_WRITE), DO_WRITE(0x5A), DO_WRITE(0x3C), DO_COMMAND(AUTO_RESET),
    DO_ADDRESS(0x1000), DO_FETCH(READ_DOWN, 0x3C), DO_FETCH(READ_STAY, 0x5A),
};
// clang-format on

static const struct trial trials[] = {
    TRIAL(TOPIC_STATUS, "the ready bits", ready_bits),
    TRIAL(TOPIC_RESET, "reset", reset),
    TRIAL(TOPIC_INSTRUCTIONS, "lines held low", no_false_reset),
    TRIAL(TOPIC_INSTRUCTIONS, "single bytes", single_bytes),
    TRIAL(TOPIC_INSTRUCTIONS, "Bit Set and Bit Reset", single_bits),
    TRIAL(TOPIC_INSTRUCTIONS, "the carry of the address", carry),
};

const struct controller_type t6963c_type = {
    .family = &t6963c_family,
    .ready = { .mask = STATUS_READY, .levels = STATUS_READY },
    .high_ready_bits = STATUS_READY | STATUS_AUTO_READ | STATUS_AUTO_WRITE,
    .low_when_ready = STATUS_ERROR,
    .display_off = DISPLAY_OFF,
    .twin = &t6963c_twin,
    .memories = memories,
    .memory_count = COUNT_OF(memories),
    .trials = trials,
    .trial_count = COUNT_OF(trials),
    .reset_recovery_ns = 10 * MILLISECONDS,
    .unstated_exec_ns = 150 * MICROSECONDS, /* the chip may hold an instruction at the end of a line of the display */
    .busy_varies = true,
    .reset_unconfirmed = true,
    .garbled_by = "if the camera is right, check that FS (on the wire PSB) is low: stuck or strapped high, it gives 6 "
                  "dots a byte",
    .wake = wake,
    .configure = configure,
    .scroll = scroll,
    .seek = seek,
    .begin_data = begin_data,
    .follow = follow,
    .enter_script = leave_auto,
    .scroll_amounts = { 21, 10 },
    .scroll_source = scroll_source,
    .locate = locate,
    .compose = compose,
};
