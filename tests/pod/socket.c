/* Ports A, C and L, to the cycle. simavr has a pin move, and be read, as an instruction begins. Here, as in the
 * datasheet, it moves as the instruction ends, and a read sees what the synchroniser caught half a cycle before the
 * instruction's last one. */
#include <stdlib.h>

#include "tests/pod/harness.h"

#define RESET_WAIT_PS (UINT64_C(50) * CYCLES_PER_MS * CYCLE_PS)

enum { PIN, DDR, PORT, PORT_COUNT = 3, PORT_BITS = 8, SPARE_PORT = 0x23 };
enum {
    IN_OUT_MASK = 0xF000,
    IN_OUT = 0xB000,
    SKIP_MASK = 0xFD00,
    SKIP_ON_BIT = 0x9900,
    SET_BIT_MASK = 0xFF00,
    SET_BIT = 0x9A00,
};

static const avr_io_addr_t ports[PORT_COUNT] = { 0x20, 0x26, 0x109 };

static unsigned opcode(const avr_t *avr)
{
    return avr->flash[avr->pc] | (unsigned)avr->flash[avr->pc + 1] << PORT_BITS;
}

static uint64_t access_end_ps(const avr_t *avr)
{
    bool quick = (opcode(avr) & IN_OUT_MASK) == IN_OUT || (opcode(avr) & SKIP_MASK) == SKIP_ON_BIT;
    return (avr->cycle + (quick ? 1 : 2)) * CYCLE_PS;
}

static uint64_t sampled_ps(const avr_t *avr)
{
    return access_end_ps(avr) - CYCLE_PS - CYCLE_PS / 2;
}

static uint32_t gather(const avr_t *avr, int offset)
{
    uint32_t lines = 0;
    for (int port = 0; port < PORT_COUNT; port++)
        lines |= (uint32_t)avr->data[ports[port] + offset] << port * PORT_BITS;
    return lines;
}

static void drive_part(hd44780_t *part, struct sim_host host)
{
    for (int bit = 0; bit < PORT_BITS; bit++)
        if (host.outputs & SIGNAL_BIT(bit))
            avr_raise_irq(part->irq + IRQ_HD44780_D0 + bit, host.levels >> bit & 1);
    avr_raise_irq(part->irq + IRQ_HD44780_RS, (host.levels & LINE(RS)) != 0);
    avr_raise_irq(part->irq + IRQ_HD44780_RW, (host.levels & LINE(RW)) != 0);
    avr_raise_irq(part->irq + IRQ_HD44780_E, (host.levels & LINE(E)) != 0);
}

/* The part knows nothing of pull-ups. It drives the data lines in a read, and no other line ever. */
static uint32_t sense_part(const struct socket *socket)
{
    const struct sim_host *host = &socket->host;
    uint32_t pulled = host->pull_up & ~host->outputs & LINES_MODULE, read = LINE(E) | LINE(RW);
    return (host->levels & read) == read ? socket->part->readpins : pulled;
}

static void tally(struct socket *socket)
{
    uint32_t high = socket->host.levels | socket->host.pull_up;
    uint32_t rose = high & ~socket->high;
    uint32_t fell = socket->high & ~high;
    socket->high = high;
    socket->strobes += (rose & LINES_ENABLE) != 0;
    if (rose & LINES_ENABLE && !(high & LINE(RW))) {
        socket->writes++;
        socket->resets += socket->released_ps && socket->pending_ps - socket->released_ps >= RESET_WAIT_PS;
        socket->released_ps = 0;
    }
    if (rose & LINE(RST))
        socket->released_ps = socket->pending_ps;
    if (rose & LINE(POWER) && !socket->powered_ps)
        socket->powered_ps = socket->pending_ps;
    if (fell & LINE(POWER))
        socket->unpowered_ps = socket->pending_ps;
    if (fell & LINE(DRIVE) && socket->sim) {
        free(socket->glass);
        socket->glass = sim_glass(socket->sim);
    }
}

static void settle(struct socket *socket, uint64_t time_ps)
{
    if (!socket->pending || socket->pending_ps > time_ps)
        return;
    socket->pending = false;
    tally(socket);
    if (socket->sim)
        sim_set_host(socket->sim, socket->pending_ps, socket->host);
}

static void change(struct socket *socket, uint64_t time_ps)
{
    uint32_t outputs = gather(socket->avr, DDR);
    uint32_t levels = gather(socket->avr, PORT);
    settle(socket, time_ps);
    socket->host = (struct sim_host){ .outputs = outputs, .levels = levels & outputs, .pull_up = levels & ~outputs };
    socket->pending = true;
    socket->pending_ps = time_ps;
    if (socket->part)
        drive_part(socket->part, socket->host);
}

static void write_register(avr_t *avr, avr_io_addr_t address, uint8_t value, void *socket)
{
    if (avr->data[address] == value)
        return;
    avr->data[address] = value;
    change(socket, access_end_ps(avr));
}

/* A one written to PIN toggles PORT. simavr's SBI hands over the whole register, where the chip writes one bit. */
static void write_pin(avr_t *avr, avr_io_addr_t address, uint8_t value, void *socket)
{
    if ((opcode(avr) & SET_BIT_MASK) == SET_BIT)
        value = (uint8_t)(1U << opcode(avr) % PORT_BITS);
    write_register(avr, address + PORT, avr->data[address + PORT] ^ value, socket);
}

static uint8_t read_pin(avr_t *avr, avr_io_addr_t address, void *context)
{
    struct socket *socket = context;
    uint64_t time_ps = sampled_ps(avr);
    settle(socket, time_ps);
    uint32_t lines = socket->high & ~LINES_MODULE;
    lines |= socket->sim ? sim_sense(socket->sim, time_ps) & LINES_MODULE : sense_part(socket);
    int port = 0;
    while (port < PORT_COUNT - 1 && ports[port] != address)
        port++;
    return (uint8_t)(lines >> port * PORT_BITS);
}

/* Nothing is wired to port B, but the firmware looks there for the synchroniser. */
static void write_spare(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context)
{
    struct socket *socket = context;
    socket->spare_before = avr->data[address];
    socket->spare_ps = access_end_ps(avr);
    avr->data[address] = value;
}

static uint8_t read_spare(avr_t *avr, avr_io_addr_t address, void *context)
{
    const struct socket *socket = context;
    return sampled_ps(avr) < socket->spare_ps ? socket->spare_before : avr->data[address + PORT];
}

void socket_attach(struct socket *socket)
{
    __auto_type spare = &socket->avr->io[AVR_DATA_TO_IO(SPARE_PORT)];
    spare[PIN].r.c = read_spare;
    spare[PORT].w.c = write_spare;
    spare[PIN].r.param = spare[PORT].w.param = socket;
    for (int port = 0; port < PORT_COUNT; port++) {
        __auto_type registers = &socket->avr->io[AVR_DATA_TO_IO(ports[port])];
        registers[PIN].r.c = read_pin;
        registers[PIN].w.c = write_pin;
        registers[DDR].w.c = registers[PORT].w.c = write_register;
        registers[PIN].r.param = registers[PIN].w.param = registers[DDR].w.param = registers[PORT].w.param = socket;
    }
}

void socket_follow(struct socket *socket)
{
    change(socket, socket->avr->cycle * CYCLE_PS);
}

void socket_catch_up(struct socket *socket)
{
    settle(socket, (socket->avr->cycle - 1) * CYCLE_PS);
}
