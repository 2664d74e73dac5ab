/* Where a garbled strobe leaves a chip's state open, it is forgotten, never guessed. */
#include "station/diagnosis/lines/chips.h"

#include "station/base/alloc.h"

enum {
    WAKE_NIBBLE = 0x30, /* three of these set 8 bits from any state */
    WAKES = 3,
    FILLING_WRITES = 130,
    STALE_READS = 2,
    TELLING_BITS = 3,
    NARROWEST_CELL = 0x1F,
    NIBBLE_BITS = 4
};

static void apply(struct replayed_chip *chip, const struct defect *defect)
{
    chip->dead |= defect->kind == DEFECT_DEAD || defect->kind == DEFECT_ABSENT;
    chip->busy |= defect->kind == DEFECT_BUSY;
    chip->held_low |= defect->kind == DEFECT_BUSY ? (unsigned)defect->b : 0;
    chip->deaf |= defect->kind == DEFECT_BUSY && defect->variant;
    chip->scrambled |= defect->kind == DEFECT_SCRAMBLED;
    chip->ignores_reset |= defect->kind == DEFECT_NO_RESET;
    chip->ignored |= defect->kind == DEFECT_IGNORES ? 1U << defect->a : 0;
    chip->unknown_status |= defect->kind == DEFECT_STATUS_BIT ? 1U << defect->a : 0;
}

void chips_start(struct chips *chips, const struct theory *theory, const struct probe *probe, unsigned doubts)
{
    const struct module *module = probe->module;
    const struct protocol *protocol = probe->framing.protocol;
    *chips = (struct chips){ .ops = probe->type->twin,
                             .probe = probe,
                             .protocol = protocol,
                             .port_lines = module->family->port_lines,
                             .pulse_us = doubts & DOUBT_PROMPT_RESET ? 0 : probe->pulse_us,
                             .count = module->chips,
                             .latched = doubts & DOUBT_LATCHED && protocol->direction };
    for (const struct defect *defect = theory->defects; defect < theory->defects + THEORY_MAX_DEFECTS; defect++) {
        if (defect->kind == DEFECT_SWAPPED && defect_lines(defect) & LINE(RST) && defect->variant == CAPACITOR_NONE)
            chips->pulse_us = 0;
        if (defect->kind == DEFECT_SHORT && defect_lines(defect) & protocol->strobes) {
            chips->racing = defect_lines(defect) & ~protocol->strobes;
            chips->race = defect->race;
        }
    }
    for (int index = 0; index < module->chips; index++) {
        struct replayed_chip *chip = &chips->each[index];
        chip->strobes = protocol_strobe(protocol, false, module->enable[index]) |
                        protocol_strobe(protocol, true, module->enable[index]);
        chip->twin.ram_bytes = chips->ops->ram_bytes;
        chip->twin.ram = alloc_resize(NULL, chip->twin.ram_bytes, sizeof *chip->twin.ram);
        chip->select_lines = module->select_lines & (module->select_encoded ? ~0U : LINE(CS1) << index);
        chip->select_levels = module->select[index] & chip->select_lines;
        chips->ops->forget(&chip->twin);
        chip->twin.four_bit = doubts & (index ? DOUBT_OTHER_FOUR_BIT : DOUBT_FOUR_BIT);
        chip->second_nibble = doubts & (index ? DOUBT_OTHER_SECOND_NIBBLE : DOUBT_SECOND_NIBBLE);
        chip->unknown_status = doubts & DOUBT_NO_COUNTER ? (uint8_t)~probe->type->ready.mask : 0;
        for (const struct defect *defect = theory->defects; defect < theory->defects + THEORY_MAX_DEFECTS; defect++)
            if (defect->kind == DEFECT_ABSENT || defect->chips & 1U << index)
                apply(chip, defect);
    }
}

void chips_free(struct chips *chips)
{
    for (int index = 0; index < chips->count; index++)
        free(chips->each[index].twin.ram);
}

/* Where the strobes tell the direction, the select is gated with them, and may begin and end a cycle itself. */
static uint32_t active_strobes(const struct chips *chips, const struct replayed_chip *chip, uint32_t lines)
{
    if (!chips->protocol->direction && (lines & chip->select_lines) != chip->select_levels)
        return 0;
    return protocol_active(chips->protocol, lines) & chip->strobes;
}

/* With a mode pin low the chip listens to its serial port, and no strobe means anything to it. */
static bool is_addressed(const struct chips *chips, const struct replayed_chip *chip, uint32_t lines)
{
    return !chip->dead && active_strobes(chips, chip, lines) && !(chips->port_lines & ~lines) &&
           (lines & chip->select_lines) == chip->select_levels;
}

static bool in_reset(const struct chips *chips, const struct replayed_chip *chip, uint32_t lines)
{
    return !(lines & LINE(RST)) && !chip->ignores_reset && chips->now_us >= chips->held_us;
}

/* Also while the board's capacitor leaves that open. */
static bool may_be_on_other_bus(const struct chips *chips, const struct replayed_chip *chip, uint32_t lines)
{
    return chips->ops->reset_picks_bus && !chip->ignores_reset && !chip->dead &&
           (!(lines & LINE(RST)) || chips->now_us < chips->held_us);
}

static void note_transfer(struct replayed_chip *chip, struct known byte, bool rs, bool reading)
{
    chip->last_status.mask = 0;
    chip->reads_since = reading ? chip->reads_since + 1 : 0;
    if (reading)
        return;
    bool same = rs && byte.mask == LINES_DATA && byte.value == chip->written && !chip->scrambled;
    chip->same_writes = same ? chip->same_writes + 1 : 0;
    chip->written = byte.value;
}

static bool is_lost(const struct chips *chips, struct replayed_chip *chip, struct known byte, bool instruction)
{
    bool garbled = instruction && chips->ops->has_widths && ~byte.mask & LINES_HIGH_NIBBLE;
    if (!garbled && !chip->wakes_needed)
        return false;
    bool wakes = instruction && !garbled && (byte.value & LINES_HIGH_NIBBLE) == WAKE_NIBBLE;
    chip->wakes_needed = wakes ? chip->wakes_needed - 1 : WAKES;
    chip->second_nibble = chip->twin.four_bit = false;
    note_transfer(chip, byte, false, false);
    chips->ops->forget(&chip->twin);
    return true;
}

static void transfer(struct chips *chips, struct replayed_chip *chip, struct known byte, bool rs, bool reading)
{
    note_transfer(chip, byte, rs, reading);
    chips->has_data |= rs && !reading;
    if (reading)
        chips->ops->read(&chip->twin);
    else if (rs)
        chips->ops->write(&chip->twin, byte);
    else if (!chip->ignored || !byte.value || !(chip->ignored >> (31 - __builtin_clz(byte.value)) & 1))
        chips->ops->instruct(&chip->twin, byte.value);
    if (!reading && !rs && byte.mask != LINES_DATA)
        chips->ops->forget(&chip->twin);
    if (chips->now_us < chips->awake_us)
        chips->ops->forget(&chip->twin);
    else if (chip->scrambled)
        (chips->ops->forget_data ? chips->ops->forget_data : chips->ops->forget)(&chip->twin);
}

static void end_strobe(struct chips *chips, struct replayed_chip *chip, struct levels levels)
{
    uint32_t lines = levels.value;
    uint32_t at_start = chips->latched ? chip->at_start : lines;
    bool reading = protocol_is_reading(chips->protocol, at_start),
         rs = framing_is_data(&chips->probe->framing, reading ? at_start : lines);
    if (!is_addressed(chips, chip, at_start) ||
        (!reading && (protocol_is_reading(chips->protocol, lines) || !is_addressed(chips, chip, lines))))
        return;
    if ((rs || !reading) && (chip->deaf || in_reset(chips, chip, lines)))
        return;
    struct known byte = { (uint8_t)lines, (uint8_t)levels.known };
    if (is_lost(chips, chip, byte, !reading && !rs))
        return;
    chip->second_nibble = chip->twin.four_bit && !chip->second_nibble;
    if (chip->second_nibble) {
        chip->first_nibble = reading ? (struct known){ chip->first_nibble.value, 0 } : byte;
        return;
    }
    if (chip->twin.four_bit)
        byte = (struct known){ (chip->first_nibble.value & LINES_HIGH_NIBBLE) | byte.value >> NIBBLE_BITS,
                               (chip->first_nibble.mask & LINES_HIGH_NIBBLE) | byte.mask >> NIBBLE_BITS };
    if (reading && !rs)
        return;
    transfer(chips, chip, byte, rs, reading);
}

static struct known answer(const struct chips *chips, const struct replayed_chip *chip, bool rs, uint32_t lines)
{
    if (chip->wakes_needed)
        return (struct known){ 0 };
    if (rs && !chips->ops->takes_arguments && !chip->twin.output.mask && chip->same_writes >= FILLING_WRITES &&
        !chips->ops->address_stops && chip->reads_since >= STALE_READS)
        return (struct known){ chip->written, NARROWEST_CELL };
    if (rs)
        return chip->deaf || in_reset(chips, chip, lines) ? (struct known){ 0 } : chip->twin.output;
    struct known status = chips->ops->status(&chip->twin, in_reset(chips, chip, lines));
    if (!in_reset(chips, chip, lines) && chips->now_us < chips->awake_us) {
        struct known resetting = chips->ops->status(&chip->twin, true);
        status.mask &= resetting.mask & ~(resetting.value ^ status.value);
    }
    status.value = (status.value & status.mask) | (chip->last_status.value & ~status.mask);
    status.mask = (status.mask | chip->last_status.mask) & ~chip->unknown_status;
    const struct ready_bits *ready = &chips->probe->type->ready;
    if (chip->held_low)
        return (struct known){ status.value & ~chip->held_low, status.mask | chip->held_low };
    if (chip->busy)
        return (struct known){ (uint8_t)((status.value & ~ready->mask) | (ready->mask & ~ready->levels)),
                               status.mask | ready->mask };
    return status;
}

/* `out`, with what a chip adds that may take its low enable for /RD. */
static struct levels with_other_bus(const struct chips *chips, const struct replayed_chip *chip, uint32_t lines,
                                    struct levels out)
{
    bool sure = in_reset(chips, chip, lines);
    if (sure && active_strobes(chips, chip, lines))
        return out;
    struct known byte = sure && !(lines & LINE(RS)) ? answer(chips, chip, false, lines) : (struct known){ 0 };
    uint32_t agreed = out.driven ? out.known & ~(out.value ^ byte.value) : LINES_DATA;
    return (struct levels){ byte.value, byte.mask & agreed, LINES_DATA };
}

struct levels chips_outputs(struct chips *chips, uint32_t lines)
{
    struct levels out = { 0 };
    for (struct replayed_chip *chip = chips->each; chip < chips->each + chips->count; chip++) {
        uint32_t asked = chips->latched ? chip->at_start : lines;
        if (may_be_on_other_bus(chips, chip, lines)) {
            out = with_other_bus(chips, chip, lines, out);
            chips->reader = NULL;
            continue;
        }
        if (!active_strobes(chips, chip, lines) || !protocol_is_reading(chips->protocol, asked) ||
            !is_addressed(chips, chip, asked))
            continue;
        chips->reads_data = framing_is_data(&chips->probe->framing, asked);
        struct known byte = answer(chips, chip, chips->reads_data, lines);
        chips->tells_status =
            chips->ops->status_varies && !chips->reads_data && __builtin_popcount(byte.mask) >= TELLING_BITS;
        bool awake =
            !chip->wakes_needed && (lines & LINE(RST) || chip->ignores_reset) && chips->now_us >= chips->awake_us;
        chips->reader = awake && !out.driven && !(chip->deaf && chips->reads_data) ? chip : NULL;
        int shift = chip->second_nibble ? NIBBLE_BITS : 0;
        uint32_t driven = chip->twin.four_bit ? LINES_HIGH_NIBBLE : LINES_DATA;
        uint32_t value = (uint32_t)byte.value << shift & driven, known = (uint32_t)byte.mask << shift & driven;
        chips->fights += out.driven != 0;
        known &= ~out.driven | (out.known & ~(out.value ^ value)); /* two chips at once: only where they agree */
        out = (struct levels){ value, known, out.driven | driven };
    }
    return out;
}

static void follow_reset(struct chips *chips, struct replayed_chip *chip, bool surely)
{
    if (surely)
        chips->ops->reset(&chip->twin);
    else
        chips->ops->forget(&chip->twin);
    bool in_doubt = !surely && (chip->twin.four_bit || chip->wakes_needed);
    chip->wakes_needed = in_doubt ? WAKES : 0;
    chip->second_nibble = false;
    note_transfer(chip, (struct known){ 0 }, false, false);
    chips->awake_us = chips->now_us + chips->probe->reset_us;
}

void chips_follow(struct chips *chips, struct levels before, uint32_t after)
{
    uint32_t moved = before.value ^ after;
    uint32_t early = chips->race & RACE_EARLY_AT_FALL ? moved & chips->racing : 0;
    uint32_t late = chips->race & RACE_LATE_AT_RISE ? moved & chips->racing : 0;
    struct levels latched = { before.value ^ early, before.known & ~(moved & ~chips->racing) };
    for (struct replayed_chip *chip = chips->each; chip < chips->each + chips->count; chip++) {
        uint32_t was = active_strobes(chips, chip, before.value), is = active_strobes(chips, chip, after);
        if (was & ~is)
            end_strobe(chips, chip, latched);
        if (is & ~was)
            chip->at_start = after ^ late;
        if (was != is && ((was | is) & ((was | is) - 1))) /* no datasheet says what a write during a read does */
            chips->ops->forget(&chip->twin);
        if (moved & LINE(RST) && !chip->ignores_reset)
            follow_reset(chips, chip, in_reset(chips, chip, before.value));
    }
    if (moved & LINE(RST))
        chips->held_us = chips->now_us + chips->pulse_us;
}

void chips_lose_track(struct chips *chips)
{
    for (struct replayed_chip *chip = chips->each; chip < chips->each + chips->count; chip++) {
        chips->ops->forget(&chip->twin);
        chip->wakes_needed = chips->ops->has_widths ? WAKES : 0;
        chip->second_nibble = false;
        note_transfer(chip, (struct known){ 0 }, false, false);
    }
}

void chips_learn(struct chips *chips, struct levels seen)
{
    struct replayed_chip *chip = chips->reader;
    if (!chip || (chips->reads_data ? !chip->twin.source : chips->ops->status_varies))
        return;
    struct known *cell = chips->reads_data ? &chip->twin.ram[chip->twin.source - 1] : &chip->last_status;
    int shift = chip->second_nibble ? NIBBLE_BITS : 0;
    unsigned news = (seen.known & (chip->twin.four_bit ? LINES_HIGH_NIBBLE : LINES_DATA)) >> shift & ~cell->mask &
                    (chips->reads_data ? ~0U : ~(unsigned)chips->probe->type->ready.mask);
    *cell =
        (struct known){ (uint8_t)((cell->value & ~news) | (seen.value >> shift & news)), (uint8_t)(cell->mask | news) };
}
