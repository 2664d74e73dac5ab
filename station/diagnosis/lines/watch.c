/* Each round senses the pins in several states, and is compared with what a sound module shows. No two outputs are held
 * at different levels: even the strobe is raised by the pull-up. It is a write, so that no chip drives.
 * A write strobe that rests high is taken low only while the select is pulled up. */
#include "station/diagnosis/lines/watch.h"

#include "station/checks/bus/lines.h"
#include "station/controllers/twin.h"

enum {
    BATCH_ROUNDS = 63,
    MOST_ROUNDS = 8000,          /* about five seconds, in which one contact in a thousand shows several times */
    MOST_EXPANDER_ROUNDS = 2000, /* about ten */
    FEWEST_SIGHTINGS = 2,
    ENOUGH_SIGHTINGS = 8,
    MOST_KINDS = 16,
    JUNK_WRITE_NS = 200000,
};

/* The states of a round. Those below RESTING have the line of that number driven low, and the others pulled up. */
enum { RESTING = SIGNAL_POWER, PULLED_DOWN, ALL_LOW, FIRST_ENABLE_UP, ENABLES_UP, STATES };

#define LINES_MODE (LINE(RST) | LINE(PSB)) /* never taken low, which would reset the chip or make it serial */

struct round {
    uint32_t sensed[STATES];
};

static void sense(struct bus_batch *batch, uint32_t *into)
{
    batch_delay(batch, LINES_SETTLE_NS);
    batch_sense(batch, into);
}

/* Begins and ends with the enables low, and the rest released and pulled up. */
static void queue_round(struct bus_batch *batch, const struct protocol *protocol, uint32_t lines, uint32_t *sensed)
{
    uint32_t enables = lines & protocol_enables(protocol), mode = lines & LINES_MODE, high = lines & protocol->idle;
    uint32_t plain = lines & ~enables & ~mode & ~high;
    sense(batch, &sensed[RESTING]);
    SIGNALS_FOR_EACH(line, plain) {
        batch_drive(batch, SIGNAL_BIT(line), 0);
        sense(batch, &sensed[line]);
        batch_release(batch, SIGNAL_BIT(line));
    }
    batch_drive(batch, high | mode, high | mode);
    batch_bias(batch, BIAS_DOWN);
    batch_release(batch, enables);
    sense(batch, &sensed[PULLED_DOWN]);
    batch_bias(batch, BIAS_NONE);
    batch_release(batch, mode);
    batch_drive(batch, plain, 0);
    sense(batch, &sensed[ALL_LOW]);
    batch_drive(batch, enables, 0);
    batch_bias(batch, BIAS_UP);
    batch_release(batch, (plain & ~protocol->direction) | high);
    batch_delay(batch, LINES_SETTLE_NS);
    batch_release(batch, enables & LINE(E));
    sense(batch, &sensed[FIRST_ENABLE_UP]);
    batch_release(batch, enables);
    sense(batch, &sensed[ENABLES_UP]);
    SIGNALS_FOR_EACH(line, high & protocol->write.strobe) {
        batch_drive(batch, SIGNAL_BIT(line), 0);
        sense(batch, &sensed[line]);
        batch_release(batch, SIGNAL_BIT(line));
    }
    batch_drive(batch, enables, 0);
    batch_delay(batch, JUNK_WRITE_NS);
    batch_release(batch, protocol->direction);
}

/* The same through an expander. Its high is a pull-up, and its low can be read back, like a pull-down. */
static void queue_expander_round(struct bus_batch *batch, uint32_t lines, uint32_t *sensed)
{
    uint32_t plain = lines & ~LINE(E);
    sense(batch, &sensed[RESTING]);
    SIGNALS_FOR_EACH(line, plain) {
        batch_drive(batch, plain, ~SIGNAL_BIT(line));
        sense(batch, &sensed[line]);
    }
    batch_drive(batch, plain, 0);
    sense(batch, &sensed[ALL_LOW]);
    batch_drive(batch, lines, ~LINE(RW));
    sense(batch, &sensed[ENABLES_UP]);
    batch_drive(batch, lines, plain);
}

static void complete_expander_round(uint32_t lines, uint32_t *sensed)
{
    SIGNALS_FOR_EACH(line, lines)
        sensed[line] &= ~SIGNAL_BIT(line);
    sensed[PULLED_DOWN] = sensed[ALL_LOW];
    sensed[FIRST_ENABLE_UP] = sensed[ENABLES_UP];
}

static struct round majority(const struct round *rounds, uint32_t lines)
{
    struct round usual = { 0 };
    for (int state = 0; state < STATES; state++) {
        SIGNALS_FOR_EACH(line, lines) {
            int high = 0;
            for (int i = 0; i < BATCH_ROUNDS; i++)
                high += (rounds[i].sensed[state] & SIGNAL_BIT(line)) != 0;
            usual.sensed[state] |= high > BATCH_ROUNDS / 2 ? SIGNAL_BIT(line) : 0;
        }
    }
    return usual;
}

/* A contact may be bad more often than not. So where a sound line's level is known, that goes before the majority: it
 * rises when pulled up, and it stands against a pull-down if the other lines with pull-ups do. */
static struct round sound_round(const struct controller *controller, const struct round *rounds, uint32_t lines)
{
    struct round usual = majority(rounds, lines);
    const struct protocol *protocol = controller->framing.protocol;
    uint32_t data = lines & LINES_DATA, alike = lines & (LINES_DATA | framing_address_lines(&controller->framing));
    bool pulled_up = 2 * __builtin_popcount(usual.sensed[PULLED_DOWN] & data) > __builtin_popcount(data);
    for (int state = 0; state <= RESTING; state++)
        for (int i = 0; i < BATCH_ROUNDS; i++)
            usual.sensed[state] |= rounds[i].sensed[state] & lines & ~protocol_enables(protocol);
    for (int state = FIRST_ENABLE_UP; state <= ENABLES_UP; state++)
        usual.sensed[state] |= usual.sensed[RESTING] & ~protocol->direction;
    usual.sensed[PULLED_DOWN] &= ~alike;
    usual.sensed[PULLED_DOWN] |= pulled_up ? data | (alike & controller->type->twin->pull_ups) : 0;
    return usual;
}

static struct pin_sighting stuck(uint32_t lines, int level)
{
    return (struct pin_sighting){ .code = FAULT_LINE_STUCK, .lines = lines, .level = level };
}

static struct pin_sighting bridged(uint32_t lines)
{
    return (struct pin_sighting){ .code = FAULT_LINE_SHORT, .lines = lines, .level = -1 };
}

/* A line that is low at rest touches ground, or else an enable, and then the two rise or stay low together. */
static struct pin_sighting explain_low(const struct protocol *protocol, uint32_t low, const uint32_t *fell)
{
    uint32_t enables = protocol_enables(protocol);
    if (low == protocol->direction && fell[ENABLES_UP] & enables)
        return bridged(low | (fell[ENABLES_UP] & enables));
    if (low == protocol->direction || fell[ENABLES_UP] & low || !enables)
        return stuck(low, 0);
    return bridged(low | (fell[FIRST_ENABLE_UP] & low ? LINE(E2) : LINE(E)));
}

static struct pin_sighting explain(const struct protocol *protocol, const struct round *round,
                                   const struct round *usual, uint32_t lines)
{
    uint32_t enables = protocol_enables(protocol);
    uint32_t fell[STATES], rose = round->sensed[PULLED_DOWN] & ~usual->sensed[PULLED_DOWN] & lines;
    for (int state = 0; state < STATES; state++)
        fell[state] = usual->sensed[state] & ~round->sensed[state];
    /* An enable held high makes a chip drive the data lines, so nothing else in that round counts. */
    uint32_t held = rose & round->sensed[ALL_LOW] & enables;
    if (held && !(fell[RESTING] & LINES_MODE))
        return stuck(held, 1);
    if (fell[RESTING])
        return explain_low(protocol, fell[RESTING], fell);
    SIGNALS_FOR_EACH(line, lines) {
        uint32_t joined = SIGNAL_BIT(line) | fell[line];
        bool answers = joined & LINES_SELECT && joined & protocol->read.strobe & protocol->idle;
        if (fell[line])
            return bridged(answers ? joined & ~LINES_DATA : joined);
    }
    if (fell[ENABLES_UP] & enables)
        return stuck(fell[ENABLES_UP] & enables, 0);
    if (fell[FIRST_ENABLE_UP] & enables & LINE(E))
        return bridged(lines & enables);
    return rose ? stuck(rose, 1)
                : (struct pin_sighting){ .code = FAULT_LINE_OPEN, .lines = fell[PULLED_DOWN], .level = -1 };
}

/* A contact that moved in mid-round may look like anything, but seldom like the same thing twice. */
static void tally(struct pin_sighting *kinds, struct pin_sighting seen, struct pin_watch *watch)
{
    if (__builtin_popcount(seen.lines) != (seen.code == FAULT_LINE_SHORT ? 2 : 1))
        return;
    for (struct pin_sighting *kind = kinds; kind < kinds + MOST_KINDS; kind++) {
        if (!kind->times)
            *kind = seen;
        if (kind->code != seen.code || kind->lines != seen.lines || kind->level != seen.level)
            continue;
        if (++kind->times >= FEWEST_SIGHTINGS && kind->times > watch->seen.times)
            watch->seen = *kind;
        return;
    }
}

static bool watch_rounds(struct controller *controller, uint32_t lines, struct pin_watch *watch, struct error *error)
{
    struct pin_sighting kinds[MOST_KINDS] = { 0 };
    struct round rounds[BATCH_ROUNDS] = { 0 }, usual = { 0 };
    bool expander = controller->bus->info.expander;
    size_t most = expander ? MOST_EXPANDER_ROUNDS : MOST_ROUNDS;
    for (; watch->rounds < most && watch->seen.times < ENOUGH_SIGHTINGS; watch->rounds += BATCH_ROUNDS) {
        for (int i = 0; i < BATCH_ROUNDS; i++)
            if (expander)
                queue_expander_round(controller_barrier(controller), lines, rounds[i].sensed);
            else
                queue_round(controller_barrier(controller), controller->framing.protocol, lines, rounds[i].sensed);
        if (!controller_flush(controller, error))
            return false;
        for (int i = 0; expander && i < BATCH_ROUNDS; i++)
            complete_expander_round(lines, rounds[i].sensed);
        if (!watch->rounds)
            usual = sound_round(controller, rounds, lines);
        for (int i = 0; i < BATCH_ROUNDS; i++)
            tally(kinds, explain(controller->framing.protocol, &rounds[i], &usual, lines), watch);
    }
    if (watch->seen.times == watch->rounds) /* it is how this board is made */
        watch->seen = (struct pin_sighting){ 0 };
    watch->pulled_up = usual.sensed[PULLED_DOWN] & ~LINES_MODE;
    return true;
}

bool watch_pins(struct controller *controller, struct pin_watch *watch, struct error *error)
{
    uint32_t lines = controller_lines(controller);
    *watch = (struct pin_watch){ 0 };
    if (!controller->bus->info.expander &&
        (lines & ~lines_scannable(controller->bus) || !(controller->bus->info.can_bias & 1U << BIAS_DOWN)))
        return true;
    struct bus_batch *batch = controller_barrier(controller);
    uint32_t enables = lines & protocol_enables(controller->framing.protocol);
    batch_drive(batch, enables, 0);
    batch_bias(batch, BIAS_UP);
    batch_release(batch, lines & ~enables);
    if (!watch_rounds(controller, lines, watch, error))
        return false;
    batch = controller_barrier(controller);
    batch_drive(batch, controller_idle_lines(controller), controller_idle_levels(controller));
    batch_bias(batch, BIAS_NONE);
    controller_start(controller);
    return controller_flush(controller, error);
}
