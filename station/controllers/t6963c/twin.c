/* The T6963C's twin. `page` holds its mode. A probe touches few cells, so the twin keeps them in a small cache: each
 * slot is a cell and the high byte of its address. Addresses that a small RAM may take for one share a slot. */
#include "station/controllers/t6963c/t6963c.h"

enum { COMMAND_MODE = 0 }; /* the other modes go by their instructions */
enum { SLOTS = 256, SLOT_STRIDE = 37, ADDRESSES = 0x10000, GROUP = 0xF0, BIT_NUMBER = 0x07, SCREEN_GROUP = 0xE0 };

static void forget(struct twin *twin)
{
    twin_restart(twin, (struct twin){ .address = TWIN_UNKNOWN, .page = TWIN_UNKNOWN });
}

/* `awake`: no instruction since a reset can have raised the error flag. */
static void reset(struct twin *twin)
{
    twin_restart(twin, (struct twin){ .address = TWIN_UNKNOWN, .page = COMMAND_MODE, .awake = true });
}

static void forget_ram(struct twin *twin)
{
    if (twin->written)
        memset(twin->ram, 0, twin->ram_bytes * sizeof *twin->ram);
    twin->written = false;
    twin->source = 0;
}

/* The address must be known. It takes the slot over. */
static int slot_of_address(struct twin *twin)
{
    uint8_t high = (uint8_t)(twin->address / SLOTS);
    int slot = (twin->address + twin->address % RAM_BYTES / SLOTS * SLOT_STRIDE) % SLOTS;
    if (twin->ram[SLOTS + slot].value != high)
        twin->ram[slot] = (struct known){ 0 };
    twin->ram[SLOTS + slot].value = high;
    twin->written = true;
    return slot;
}

static void advance(struct twin *twin, int step)
{
    int next = twin->address + step;
    twin->address = twin->address == TWIN_UNKNOWN || next < 0 || next >= ADDRESSES ? TWIN_UNKNOWN : next;
}

static void store(struct twin *twin, struct known byte, int step)
{
    if (twin->address == TWIN_UNKNOWN)
        forget_ram(twin);
    else
        twin->ram[slot_of_address(twin)] = byte;
    advance(twin, step);
}

static void fetch(struct twin *twin, int step)
{
    twin->source = twin->address == TWIN_UNKNOWN ? 0 : slot_of_address(twin) + 1;
    twin->output = twin->source ? twin->ram[twin->source - 1] : (struct known){ 0 };
    advance(twin, step);
}

static void change_bit(struct twin *twin, uint8_t instruction)
{
    struct known byte = twin->address == TWIN_UNKNOWN ? (struct known){ 0 } : twin->ram[slot_of_address(twin)];
    unsigned bit = 1U << (instruction & BIT_NUMBER);
    byte.value = (uint8_t)(instruction >= BIT_SET ? byte.value | bit : byte.value & ~bit);
    byte.mask |= bit;
    store(twin, byte, 0);
}

static bool leaves_ram_alone(uint8_t instruction)
{
    return instruction == SET_CURSOR || instruction == SET_OFFSET ||
           (instruction >= SET_TEXT_HOME && instruction <= SET_GRAPHIC_AREA) ||
           (instruction >= MODE_OR && instruction <= (CURSOR_PATTERN | BIT_NUMBER));
}

static void execute(struct twin *twin, uint8_t instruction, struct known low, struct known high)
{
    int step = instruction < WRITE_DOWN ? 1 : instruction < WRITE_STAY ? -1 : 0;
    if (instruction == SET_ADDRESS) {
        twin->address = (low.mask & high.mask) == UINT8_MAX ? high.value << 8 | low.value : TWIN_UNKNOWN;
    } else if (instruction == AUTO_WRITE || instruction == AUTO_READ) {
        twin->page = instruction;
        if (instruction == AUTO_READ)
            fetch(twin, 1);
    } else if (instruction == WRITE_UP || instruction == WRITE_DOWN || instruction == WRITE_STAY) {
        store(twin, high, step);
    } else if (instruction == READ_UP || instruction == READ_DOWN || instruction == READ_STAY) {
        fetch(twin, step);
    } else if (instruction >= BIT_RESET) {
        change_bit(twin, instruction);
    } else if (!leaves_ram_alone(instruction)) { /* a code that the datasheet lacks may act as any of its group */
        twin->address = TWIN_UNKNOWN;
        twin->awake &= (instruction & GROUP) != SCREEN_GROUP;
        if (instruction >= WRITE_UP)
            forget_ram(twin);
    }
}

static void drop_output(struct twin *twin)
{
    twin->output = (struct known){ 0 };
    twin->source = 0;
}

static void forget_data(struct twin *twin)
{
    forget_ram(twin);
    drop_output(twin);
    twin->address = TWIN_UNKNOWN;
}

static void instruct(struct twin *twin, uint8_t instruction)
{
    struct known low = twin->arguments[0], high = twin->arguments[1];
    twin->arguments[0] = twin->arguments[1] = (struct known){ 0 };
    bool of_auto = (instruction & GROUP) == AUTO_WRITE;
    if (twin->page != COMMAND_MODE && twin->page != TWIN_UNKNOWN && !of_auto)
        return;
    drop_output(twin);
    if (instruction == AUTO_RESET) {
        twin->address = twin->page == COMMAND_MODE ? twin->address : TWIN_UNKNOWN;
        twin->page = COMMAND_MODE;
    } else if (twin->page != COMMAND_MODE || (of_auto && instruction > AUTO_RESET)) {
        twin->address = twin->page = TWIN_UNKNOWN;
        twin->awake &= (instruction & GROUP) != SCREEN_GROUP;
        if (instruction >= WRITE_UP)
            forget_ram(twin);
    } else {
        execute(twin, instruction, low, high);
    }
}

static void write(struct twin *twin, struct known byte)
{
    drop_output(twin);
    if (twin->page == COMMAND_MODE) {
        twin->arguments[0] = twin->arguments[1];
        twin->arguments[1] = byte;
        return;
    }
    if (twin->page != AUTO_WRITE)
        twin->address = TWIN_UNKNOWN;
    store(twin, byte, 1);
}

static void read(struct twin *twin)
{
    drop_output(twin);
    if (twin->page == AUTO_READ)
        fetch(twin, 1);
    else if (twin->page != COMMAND_MODE)
        twin->address = TWIN_UNKNOWN;
}

static struct known status(const struct twin *twin, bool in_reset)
{
    uint8_t high = STATUS_RUNNING | (twin->page == COMMAND_MODE ? STATUS_READY
                                     : twin->page == AUTO_READ  ? STATUS_AUTO_READ
                                     : twin->page == AUTO_WRITE ? STATUS_AUTO_WRITE
                                                                : 0);
    return in_reset ? (struct known){ 0 } : (struct known){ high, high | (twin->awake ? STATUS_ERROR : 0) };
}

const struct twin_ops t6963c_twin = { .ram_bytes = (size_t)2 * SLOTS,
                                      .takes_arguments = true,
                                      .status_varies = true,
                                      .forget = forget,
                                      .forget_data = forget_data,
                                      .reset = reset,
                                      .instruct = instruct,
                                      .write = write,
                                      .read = read,
                                      .status = status };
