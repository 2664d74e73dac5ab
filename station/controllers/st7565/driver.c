/* The ST7565: 132 x 64 dots, in 8 pages of upright bytes. One read is discarded after each address set. The column
 * stops at the last one, and the page never advances. The ninth page, for icons, is left alone. */
#include <string.h>

#include "station/base/alloc.h"
#include "station/controllers/image.h"
#include "station/controllers/st7565/st7565.h"

enum { CELLS = PAGES * COLUMNS, PAGE_ADDRESSES = 0x100, ALL_POWER_CIRCUITS = 7, BOOSTER_6X_CODE = 3 };

static const struct memory memories[] = {
    { .name = "ram", .cells = CELLS, .sure_cells = CELLS, .cell_bytes = 1, .mask = 0xFF, .run = COLUMNS },
};

static void send(struct controller *controller, int instruction)
{
    controller_command(controller, (uint8_t)instruction);
}

static void seek(struct controller *controller, int memory, int cell)
{
    (void)memory;
    send(controller, SET_PAGE | cell / COLUMNS);
    send(controller, SET_COLUMN_HIGH | cell % COLUMNS / NIBBLE);
    send(controller, SET_COLUMN_LOW | cell % COLUMNS % NIBBLE);
}

static int address(const struct module *module, int memory, int cell)
{
    (void)module;
    (void)memory;
    return cell / COLUMNS * PAGE_ADDRESSES + cell % COLUMNS;
}

static void scroll(struct controller *controller, int amount)
{
    send(controller, SET_START_LINE | amount % ROWS);
}

/* The first byte is harmless as the second of an instruction that was left open: the least voltage. */
static void end_any_mode(struct controller *controller)
{
    send(controller, SET_START_LINE);
    send(controller, NO_OPERATION); /* ends a test mode */
    send(controller, MODIFY_END);
}

/* The voltage is set before the circuits that make it are switched on. */
static void start_drive(struct controller *controller, const int *settings)
{
    send(controller, SET_BOOSTER);
    send(controller, settings[KEY_BOOSTER] == BOOSTER_6X ? BOOSTER_6X_CODE : settings[KEY_BOOSTER] == BOOSTER_5X);
    send(controller, SET_RATIO | settings[KEY_REGULATOR_RATIO]);
    send(controller, SET_VOLUME);
    send(controller, settings[KEY_CONTRAST]);
    send(controller, SET_POWER | ALL_POWER_CIRCUITS);
}

static void configure(struct controller *controller)
{
    const int *settings = controller->module->settings;
    end_any_mode(controller);
    send(controller, SET_BIAS | settings[KEY_BIAS]);
    send(controller, SET_ADC | settings[KEY_REVERSE_COLUMNS]);
    send(controller, settings[KEY_REVERSE_ROWS] ? COMMONS_REVERSE : COMMONS_NORMAL);
    if (!controller->module->supposed)
        start_drive(controller, settings);
    send(controller, ALL_POINTS_OFF);
    send(controller, DISPLAY_NORMAL);
    scroll(controller, 0);
    send(controller, DISPLAY_ON);
}

static void power_save(struct controller *controller)
{
    end_any_mode(controller);
    send(controller, DISPLAY_OFF);
    send(controller, ALL_POINTS_ON);
}

static struct place locate(const struct module *module, int x, int y)
{
    return (struct place){ .cell = y / PAGE_ROWS * COLUMNS + module->settings[KEY_COLUMN_OFFSET] + x,
                           .bit = y % PAGE_ROWS };
}

static bool scroll_source(const struct module *module, int amount, int *x, int *y) /* NOLINT: the type's signature */
{
    (void)module;
    (void)x;
    *y = (*y + amount) % ROWS;
    return true;
}

/* The columns beside the picture are written too, so that a wrong offset or width shows in the same way every time. */
static bool compose(const struct module *module, const struct frame *frame, struct image *image, struct error *error)
{
    (void)error;
    int offset = module->settings[KEY_COLUMN_OFFSET];
    image_repeat_dots(image, module, frame->dots, -offset, COLUMNS - offset, frame->dots->height);
    memset(image->used[0][0], true, CELLS);
    return true;
}

// clang-format off
#define DO_SEEK(page, column) \
    DO_COMMAND(SET_PAGE | (page)), DO_COMMAND(SET_COLUMN_HIGH | (column) / NIBBLE), DO_COMMAND((column) % NIBBLE)
#define DO_STATUS_BUT_ADC(value) { ACTION_STATUS, (value), (uint8_t)~STATUS_ADC_NORMAL, 1 }

static const struct action on_and_off[] = {
    DO_COMMAND(DISPLAY_OFF), DO_STATUS_BUT_ADC(STATUS_OFF), DO_COMMAND(DISPLAY_ON), DO_STATUS_BUT_ADC(0),
};

static const struct action direction[] = {
    DO_COMMAND(SET_ADC | 1), DO_STATUS(0), DO_COMMAND(SET_ADC), DO_STATUS(STATUS_ADC_NORMAL), { ACTION_RESTORE },
};

static const struct action reset[] = {
    DO_SEEK(0, 0), DO_WRITE(0xA6), DO_COMMAND(SET_ADC | 1),
    { ACTION_RESET_HOLD }, { ACTION_STATUS, STATUS_RESET, STATUS_RESET, 1 },
    { ACTION_RESET_RELEASE }, DO_STATUS(STATUS_ADC_NORMAL | STATUS_OFF), { ACTION_RESTORE },
};

static const struct action status_keeps_address[] = {
    DO_SEEK(5, 20), DO_WRITE(0x96), DO_STATUS_BUT_ADC(0), DO_WRITE(0x69),
    DO_SEEK(5, 20), DO_DUMMY_READ, DO_STATUS_BUT_ADC(0), DO_READ(0x96), DO_STATUS_BUT_ADC(0), DO_READ(0x69),
};

static const struct action two_pages[] = {
    DO_SEEK(1, 9), DO_WRITE(0x4B), DO_SEEK(6, 9), DO_WRITE(0xB4),
    DO_SEEK(1, 9), DO_DUMMY_READ, DO_READ(0x4B), DO_SEEK(6, 9), DO_DUMMY_READ, DO_READ(0xB4),
};

/* Reads leave the column alone, and the end returns it to where it began. */
static const struct action read_modify_write[] = {
    DO_SEEK(2, 47), DO_WRITE(0xC3), DO_WRITE(0x5A), DO_SEEK(2, 47), DO_COMMAND(MODIFY_BEGIN),
    DO_DUMMY_READ, DO_READ(0xC3), DO_WRITE(0x3C), DO_DUMMY_READ, DO_READ(0x5A), DO_WRITE(0xA5),
    DO_COMMAND(MODIFY_END), DO_DUMMY_READ, DO_READ(0x3C), DO_READ(0xA5),
};
// clang-format on

static const struct trial trials[] = {
    TRIAL(TOPIC_STATUS, "the ON/OFF bit", on_and_off),
    TRIAL(TOPIC_STATUS, "the ADC bit", direction),
    TRIAL(TOPIC_RESET, "reset", reset),
    TRIAL(TOPIC_INSTRUCTIONS, "a status read between data accesses", status_keeps_address),
    TRIAL(TOPIC_INSTRUCTIONS, "two pages", two_pages),
    TRIAL(TOPIC_INSTRUCTIONS, "read-modify-write", read_modify_write),
};

const struct controller_type st7565_type = {
    .family = &st7565_family,
    .ready = { .mask = STATUS_BUSY, .levels = 0 },
    .display_off = DISPLAY_OFF,
    .twin = &st7565_twin,
    .memories = memories,
    .memory_count = COUNT_OF(memories),
    .trials = trials,
    .trial_count = COUNT_OF(trials),
    .dummy_reads = 1,
    .reset_recovery_ns = MILLISECONDS, /* the chip needs 2 us, and wants its power circuits on within 5 ms */
    .reset_status = STATUS_RESET,
    .never_busy = true,
    .turns_picture = true,
    .configure = configure,
    .scroll = scroll,
    .power_save = power_save,
    .seek = seek,
    .address = address,
    .scroll_amounts = { 21, 42 },
    .scroll_source = scroll_source,
    .locate = locate,
    .compose = compose,
};
