/* The SED1520 and SBN1661: 4 pages of 80 upright bytes a chip, of which 61 are on the glass. A read returns a latch and
 * then reloads it, so one read is discarded after each address set. Nothing is read while RST is low, since the chip
 * then has the 80-type interface; and of what a reset sets, nothing is relied on but that the display is off. */
#include "station/base/alloc.h"
#include "station/controllers/image.h"
#include "station/controllers/sed1520/sed1520.h"

enum { PAGE_ADDRESSES = 128, RESET_US = 6000, NOTE_BITS = 4, NOTE_MASK = 0xF };

static const struct memory memories[] = {
    { .name = "ram",
      .cells = PAGES * COLUMNS,
      .sure_cells = PAGES * COLUMNS,
      .cell_bytes = 1,
      .mask = 0xFF,
      .run = COLUMNS },
};

/* The page register above the seven bits of the column counter. */
static int address(const struct module *module, int memory, int cell)
{
    (void)module;
    (void)memory;
    return cell / COLUMNS * PAGE_ADDRESSES + cell % COLUMNS;
}

/* controller->mode notes each chip's page, plus one; 0 when it is not known. */
static void seek(struct controller *controller, int memory, int cell)
{
    (void)memory;
    unsigned page = (unsigned)cell / COLUMNS, shift = NOTE_BITS * (unsigned)controller->chip;
    if ((controller->mode >> shift & NOTE_MASK) != page + 1) {
        controller_command(controller, (uint8_t)(SET_PAGE | page));
        controller->mode = (controller->mode & ~((unsigned)NOTE_MASK << shift)) | (page + 1) << shift;
    }
    controller_command(controller, (uint8_t)(SET_COLUMN | cell % COLUMNS));
}

static void forget_pages(struct controller *controller)
{
    controller->mode = 0;
}

static void tell_every_chip(struct controller *controller, uint8_t instruction)
{
    CHIPS_FOR_EACH(chip, controller) {
        controller_use(controller, chip);
        controller_command(controller, instruction);
    }
}

static void scroll(struct controller *controller, int amount)
{
    tell_every_chip(controller, (uint8_t)(SET_START_LINE | amount % ROWS));
}

static void configure(struct controller *controller)
{
    static const uint8_t instructions[] = { END_MODIFY, ADC_FORWARD,    STATIC_DRIVE_OFF,
                                            DUTY_32,    SET_START_LINE, DISPLAY_ON };
    forget_pages(controller);
    for (size_t i = 0; i < COUNT_OF(instructions); i++)
        tell_every_chip(controller, instructions[i]);
}

static struct place locate(const struct module *module, int x, int y)
{
    (void)module;
    return (struct place){ .chip = x / SEGMENTS, .cell = y / PAGE_ROWS * COLUMNS + x % SEGMENTS, .bit = y % PAGE_ROWS };
}

// NOLINTNEXTLINE(readability-non-const-parameter): the type's hook
static bool scroll_source(const struct module *module, int amount, int *x, int *y)
{
    (void)module;
    (void)x;
    *y = (*y + amount) % ROWS;
    return true;
}

static bool compose(const struct module *module, const struct frame *frame, struct image *image, struct error *error)
{
    (void)error;
    image_set_dots(image, module, frame->dots);
    return true;
}

// clang-format off
#define DO_SETTINGS DO_COMMAND(END_MODIFY), DO_COMMAND(ADC_FORWARD), DO_COMMAND(STATIC_DRIVE_OFF), DO_COMMAND(DUTY_32), \
                    DO_COMMAND(SET_START_LINE)

static const struct action on_and_off[] = {
    DO_COMMAND(DISPLAY_OFF), DO_STATUS(STATUS_FORWARD | STATUS_OFF), DO_COMMAND(DISPLAY_ON), DO_STATUS(STATUS_FORWARD),
};

static const struct action adc[] = {
    DO_COMMAND(ADC_REVERSE), DO_STATUS(0), DO_COMMAND(ADC_FORWARD), DO_STATUS(STATUS_FORWARD),
};

static const struct action reset[] = {
    DO_COMMAND(DISPLAY_ON), { ACTION_RESET_HOLD }, { ACTION_RESET_RELEASE },
    { ACTION_STATUS, STATUS_OFF, (uint8_t)~STATUS_FORWARD, 1 }, DO_SETTINGS, DO_COMMAND(DISPLAY_ON),
};

static const struct action status_keeps_address[] = {
    DO_COMMAND(SET_PAGE | 1), DO_COMMAND(SET_COLUMN | 63), DO_WRITE(0x96), DO_STATUS(STATUS_FORWARD), DO_WRITE(0x69),
    DO_COMMAND(SET_COLUMN | 63), DO_DUMMY_READ, DO_STATUS(STATUS_FORWARD), DO_READ(0x96), DO_STATUS(STATUS_FORWARD),
    DO_READ(0x69),
};

static const struct action memory_while_off[] = {
    DO_COMMAND(DISPLAY_OFF), DO_COMMAND(SET_PAGE | 2), DO_COMMAND(SET_COLUMN | 41), DO_WRITE(0xC3), DO_WRITE(0x3C),
    DO_COMMAND(DISPLAY_ON), DO_COMMAND(SET_COLUMN | 41), DO_DUMMY_READ, DO_READ(0xC3), DO_READ(0x3C),
};

static const struct action two_pages[] = {
    DO_COMMAND(SET_PAGE | 1), DO_COMMAND(SET_COLUMN | 9), DO_WRITE(0x4B),
    DO_COMMAND(SET_PAGE | 2), DO_COMMAND(SET_COLUMN | 9), DO_WRITE(0xB4),
    DO_COMMAND(SET_PAGE | 1), DO_COMMAND(SET_COLUMN | 9), DO_DUMMY_READ, DO_READ(0x4B),
    DO_COMMAND(SET_PAGE | 2), DO_COMMAND(SET_COLUMN | 9), DO_DUMMY_READ, DO_READ(0xB4),
};

/* Reads leave the column alone, writes move it on, and End brings it back. */
static const struct action modify[] = {
    DO_COMMAND(SET_PAGE | 3), DO_COMMAND(SET_COLUMN | 26), DO_WRITE(0x1E), DO_WRITE(0x87), DO_COMMAND(SET_COLUMN | 26),
    DO_COMMAND(READ_MODIFY_WRITE), DO_DUMMY_READ, DO_READ(0x1E), DO_WRITE(0xE1), DO_DUMMY_READ, DO_READ(0x87),
    DO_WRITE(0x78), DO_COMMAND(END_MODIFY), DO_DUMMY_READ, DO_READ(0xE1), DO_READ(0x78),
};

/* It must end, and leave a chip that works. */
static const struct action software_reset[] = {
    DO_COMMAND(SOFTWARE_RESET), { ACTION_DELAY, 0, 0, RESET_US },
    { ACTION_STATUS, 0, STATUS_BUSY | STATUS_RESET, 1 }, DO_SETTINGS, DO_COMMAND(DISPLAY_ON),
    DO_COMMAND(SET_PAGE), DO_COMMAND(SET_COLUMN | 7), DO_WRITE(0xA6),
    DO_COMMAND(SET_COLUMN | 7), DO_DUMMY_READ, DO_READ(0xA6),
};
// clang-format on

static const struct trial trials[] = {
    TRIAL(TOPIC_STATUS, "the ON/OFF bit", on_and_off),
    TRIAL(TOPIC_STATUS, "the ADC bit", adc),
    TRIAL(TOPIC_RESET, "reset", reset),
    TRIAL(TOPIC_INSTRUCTIONS, "a status read between data accesses", status_keeps_address),
    TRIAL(TOPIC_INSTRUCTIONS, "writing with the display off", memory_while_off),
    TRIAL(TOPIC_INSTRUCTIONS, "two pages", two_pages),
    TRIAL(TOPIC_INSTRUCTIONS, "read-modify-write", modify),
    TRIAL(TOPIC_INSTRUCTIONS, "reset", software_reset),
};

const struct controller_type sed1520_type = {
    .family = &sed1520_family,
    .ready = { .mask = STATUS_BUSY, .levels = 0 },
    .display_off = DISPLAY_OFF,
    .twin = &sed1520_twin,
    .memories = memories,
    .memory_count = COUNT_OF(memories),
    .trials = trials,
    .trial_count = COUNT_OF(trials),
    .dummy_reads = 1,
    .never_busy = true,
    .reset_recovery_ns = RESET_US * MICROSECONDS,
    .configure = configure,
    .scroll = scroll,
    .seek = seek,
    .enter_script = forget_pages,
    .address = address,
    .scroll_amounts = { 21, 10 },
    .scroll_source = scroll_source,
    .locate = locate,
    .compose = compose,
};
