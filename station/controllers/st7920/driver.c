/* The ST7920. Addresses count 16-bit words, and one dummy byte follows every address set. GDRAM and scrolling are in
 * the extended instruction set; DL, RE and G each change in an instruction of their own. */
#include <string.h>

#include "station/base/alloc.h"
#include "station/controllers/image.h"
#include "station/controllers/st7920/st7920.h"
#include "station/controllers/text/width.h"

enum { DDRAM, CGRAM, GDRAM };

enum {
    FUNCTION_GRAPHICS = 0x02, /* G; controller->mode holds this bit and FUNCTION_EXTENDED */
    SCROLL_DISABLE = 0x02,    /* also gives 0x40 + n back to CGRAM */
    SCROLL_ENABLE = 0x03,
    SET_SCROLL = 0x40,
    SET_GDRAM = 0x80,
    ROW_WORDS = 16,
    HALF_WORDS = 8,
    HALF_ROWS = 32,
    WORD_DOTS = 16,
};

#define CLEAR_AT_START_NS (10 * MILLISECONDS)

static const struct memory memories[] = {
    [DDRAM] = { .name = "ddram", .cells = 64, .sure_cells = 32, .cell_bytes = 2, .mask = 0xFF, .run = ROW_WORDS },
    [CGRAM] = { .name = "cgram", .cells = 64, .sure_cells = 64, .cell_bytes = 2, .mask = 0xFF, .run = ROW_WORDS },
    [GDRAM] = { .name = "gdram", .cells = 1024, .sure_cells = 512, .cell_bytes = 2, .mask = 0xFF, .run = ROW_WORDS },
};

static void send_function(struct controller *controller, unsigned mode)
{
    unsigned width = controller->framing.nibbles ? 0 : FUNCTION_8_BITS;
    controller_use(controller, 0);
    controller_command(controller, (uint8_t)(FUNCTION_SET | width | mode));
    controller->mode = mode;
}

static void set_mode_bit(struct controller *controller, unsigned bit, bool on)
{
    if (on != ((controller->mode & bit) != 0))
        send_function(controller, controller->mode ^ bit);
}

static void enter_basic_set(struct controller *controller)
{
    set_mode_bit(controller, FUNCTION_EXTENDED, false);
}

static void seek(struct controller *controller, int memory, int cell)
{
    set_mode_bit(controller, FUNCTION_EXTENDED, memory == GDRAM);
    if (memory == GDRAM) {
        controller_command(controller, (uint8_t)(SET_GDRAM | cell / ROW_WORDS));
        controller_command(controller, (uint8_t)(SET_GDRAM | cell % ROW_WORDS));
    } else {
        controller_command(controller, (uint8_t)((memory == DDRAM ? SET_DDRAM : SET_CGRAM) | cell));
    }
}

static bool is_slow(const struct controller *controller, uint8_t instruction)
{
    return instruction == CLEAR && !(controller->mode & FUNCTION_EXTENDED);
}

/* In 4-bit wiring the open low lines read as ones, so the strobes that set the width may have set RE and G too. */
static void wake(struct controller *controller)
{
    width_set(controller);
    send_function(controller, 0);
    send_function(controller, 0);
}

static void scroll(struct controller *controller, int amount)
{
    set_mode_bit(controller, FUNCTION_EXTENDED, true);
    controller_command(controller, SCROLL_ENABLE);
    controller_command(controller, (uint8_t)(SET_SCROLL | amount % (2 * HALF_ROWS)));
    if (amount == 0)
        controller_command(controller, SCROLL_DISABLE);
}

static void configure(struct controller *controller)
{
    send_function(controller, FUNCTION_EXTENDED);
    send_function(controller, FUNCTION_EXTENDED); /* the first changed RE alone; this one clears G */
    scroll(controller, 0);
    enter_basic_set(controller);
    controller_command(controller, DISPLAY_ON);
    controller_command(controller, CLEAR);
    batch_delay(controller_barrier(controller), CLEAR_AT_START_NS);
    controller_command(controller, ENTRY_UP);
}

static void present(struct controller *controller, const struct frame *frame)
{
    bool graphics = !frame->codes;
    if (graphics != ((controller->mode & FUNCTION_GRAPHICS) != 0)) {
        set_mode_bit(controller, FUNCTION_EXTENDED, true);
        set_mode_bit(controller, FUNCTION_GRAPHICS, graphics);
    }
}

static struct place locate(const struct module *module, int x, int y)
{
    (void)module;
    int word = x / WORD_DOTS + y / HALF_ROWS * HALF_WORDS;
    return (struct place){ .memory = GDRAM,
                           .cell = y % HALF_ROWS * ROW_WORDS + word,
                           .bit = WORD_DOTS - 1 - x % WORD_DOTS };
}

/* Each 32 rows of the glass scroll separately. What enters them comes from the half of GDRAM that may be missing. */
static bool scroll_source(const struct module *module, int amount, int *x, int *y)
{
    (void)module;
    (void)x;
    bool visible = *y % HALF_ROWS + amount < HALF_ROWS;
    *y += amount;
    return visible;
}

/* Text and graphics combine by XOR, so a picture needs blank text; text is shown with the graphics switched off. */
static bool compose(const struct module *module, const struct frame *frame, struct image *image, struct error *error)
{
    (void)error;
    size_t columns = (size_t)module->geometry.text_columns;
    for (size_t row = 0; row < (size_t)module->geometry.text_rows; row++) {
        size_t cell = row % 2 * ROW_WORDS + row / 2 * HALF_WORDS;
        uint8_t *bytes = image->bytes[0][DDRAM] + 2 * cell;
        if (frame->codes)
            memcpy(bytes, frame->codes + row * columns, columns);
        else
            memset(bytes, SPACE, columns);
        memset(image->used[0][DDRAM] + cell, true, columns / 2);
    }
    if (!frame->codes) {
        int height = frame->dots->height;
        image_repeat_dots(image, module, frame->dots, 0, ROW_WORDS * WORD_DOTS * HALF_ROWS / height, height);
    }
    return true;
}

/* The trials keep to the visible half of DDRAM. The counter in the status is unconfirmed on silicon, so all but the
 * first go by where data lands. */
// clang-format off
#define DO_WORD(high, low) DO_WRITE(high), DO_WRITE(low)
#define DO_READ_WORD(address, high, low) DO_COMMAND(address), DO_DUMMY_READ, DO_READ(high), DO_READ(low)
#define DO_FILL_LINE(address) DO_COMMAND(SET_DDRAM | (address)), { ACTION_WRITE, (uint8_t)~SPACE, 0, 2 * ROW_WORDS }
#define DO_READ_BLANK_LINE(address) \
    DO_COMMAND(SET_DDRAM | (address)), DO_DUMMY_READ, { ACTION_READ, SPACE, 0xFF, 2 * ROW_WORDS }

static const struct action counter[] = {
    DO_SEEK_AND_CHECK(0x01), DO_SEEK_AND_CHECK(0x02), DO_SEEK_AND_CHECK(0x04), DO_SEEK_AND_CHECK(0x08),
    DO_SEEK_AND_CHECK(0x10), DO_SEEK_AND_CHECK(0x1F),
    /* Half of DDRAM may be absent, so only a CGRAM address is sure to raise the top bit. */
    DO_COMMAND(SET_CGRAM | 0x20), { ACTION_STATUS, 0x20, (uint8_t)~SET_CGRAM, 1 }, DO_SEEK_AND_CHECK(0x00),
};

/* Nothing in the status shows a reset, but the entry mode returns to counting up. */
static const struct action reset[] = {
    DO_COMMAND(SET_DDRAM | 6), DO_WORD(SPACE, SPACE), DO_COMMAND(ENTRY_DOWN),
    { ACTION_RESET_HOLD }, { ACTION_RESET_RELEASE },
    DO_COMMAND(SET_DDRAM | 5), DO_WORD('r', 'S'), DO_WORD('t', '6'), DO_READ_WORD(SET_DDRAM | 6, 't', '6'),
};

static const struct action counting_up[] = {
    DO_COMMAND(SET_DDRAM | 3), DO_WORD('u', 'P'), DO_WORD('1', 'z'), DO_READ_WORD(SET_DDRAM | 4, '1', 'z'),
};

static const struct action counting_down[] = {
    DO_COMMAND(ENTRY_DOWN), DO_COMMAND(SET_DDRAM | 4), DO_WORD('d', 'N'), DO_WORD('2', 'y'),
    DO_COMMAND(ENTRY_UP), DO_READ_WORD(SET_DDRAM | 3, '2', 'y'), DO_READ('d'), DO_READ('N'),
};

static const struct action cursor[] = {
    DO_COMMAND(SET_DDRAM | 7), DO_COMMAND(CURSOR_RIGHT), DO_WORD('c', 'R'),
    DO_COMMAND(SET_DDRAM | 7), DO_COMMAND(CURSOR_LEFT), DO_WORD('C', 'l'),
    DO_READ_WORD(SET_DDRAM | 8, 'c', 'R'), DO_READ_WORD(SET_DDRAM | 6, 'C', 'l'),
};

static const struct action display_shift[] = {
    DO_COMMAND(SET_DDRAM | 5), DO_COMMAND(SHIFT_LEFT), DO_COMMAND(SHIFT_RIGHT), DO_WORD('s', 'H'),
    DO_READ_WORD(SET_DDRAM | 5, 's', 'H'),
};

static const struct action home[] = {
    DO_COMMAND(SET_DDRAM), DO_WORD(SPACE, SPACE), DO_WORD('k', 'E'), DO_COMMAND(SET_DDRAM | 0x15), DO_COMMAND(HOME),
    DO_WORD('h', 'O'), DO_READ_WORD(SET_DDRAM, 'h', 'O'), DO_READ('k'), DO_READ('E'),
};

static const struct action clear[] = {
    DO_COMMAND(SET_CGRAM), DO_WORD(0x5A, 0xC3), DO_FILL_LINE(0x00), DO_FILL_LINE(0x10),
    DO_COMMAND(SET_DDRAM | 9), DO_COMMAND(CLEAR),
    DO_READ_BLANK_LINE(0x00), DO_READ_BLANK_LINE(0x10), DO_READ_WORD(SET_CGRAM, 0x5A, 0xC3),
};
// clang-format on

static const struct trial trials[] = {
    TRIAL(TOPIC_STATUS, "the address counter in the status", counter),
    TRIAL(TOPIC_RESET, "reset", reset),
    TRIAL(TOPIC_INSTRUCTIONS, "counting up", counting_up),
    TRIAL(TOPIC_INSTRUCTIONS, "Entry Mode, counting down", counting_down),
    TRIAL(TOPIC_INSTRUCTIONS, "Cursor Shift", cursor),
    TRIAL(TOPIC_INSTRUCTIONS, "Display Shift", display_shift),
    TRIAL(TOPIC_INSTRUCTIONS, "Home", home),
    TRIAL(TOPIC_INSTRUCTIONS, "Clear", clear),
};

const struct controller_type st7920_type = {
    .family = &st7920_family,
    .ready = { .mask = STATUS_BUSY, .levels = 0 },
    .display_off = DISPLAY_OFF,
    .twin = &st7920_twin,
    .memories = memories,
    .memory_count = COUNT_OF(memories),
    .trials = trials,
    .trial_count = COUNT_OF(trials),
    .dummy_reads = 1,
    .counter_settle_ns = 20 * MICROSECONDS,
    .counter_unconfirmed = true,
    .busy_rise_ns = 80 * MICROSECONDS,      /* as on the same maker's ST7066U */
    .reset_recovery_ns = 10 * MILLISECONDS, /* the datasheet asks for none; this is for a board's RC network */
    .clear = CLEAR,
    .is_slow = is_slow,
    .wake = wake,
    .configure = configure,
    .present = present,
    .scroll = scroll,
    .seek = seek,
    .enter_script = enter_basic_set,
    .longest_clocks = 864, /* 1.6 ms at 540 kHz */
    .slowest_khz = 470,
    .fastest_khz = 600,
    .scroll_amounts = { 13, 18 },
    .scroll_source = scroll_source,
    .locate = locate,
    .compose = compose,
};
