/* A round restores the chips, writes a few random bytes to one and reads them back. The next chip's status is read in
 * between, so that the selects move too. */
#include "station/diagnosis/lines/rounds.h"

#include <limits.h>

#include "station/controllers/startup.h"
#include "station/diagnosis/lines/pin_sequencer.h"

enum { ROUND_BYTES = 4, OTHER_STATUS_READS = 3, PLAYS = 3, ADDRESSES = 16, FIRST_ADDRESS = 8 };

/* No byte is a slow instruction, even with one line wrong or as half of a pair of nibbles. */
static uint8_t draw_byte(struct random *random)
{
    uint8_t byte;
    do
        byte = (uint8_t)random_next(random);
    while (__builtin_popcount(byte & LINES_HIGH_NIBBLE) < 2 || !(byte & ~LINES_HIGH_NIBBLE));
    return byte;
}

/* Where instructions take arguments, restoring would make most of the round's strobes, each of which is searched. */
static void queue_start(struct controller *controller)
{
    if (controller->type->twin->takes_arguments) {
        startup_wake(controller);
        return;
    }
    controller_restore(controller);
    CHIPS_FOR_EACH(each, controller) { /* else a KS0108's status is 0, like a bus that nobody drives */
        controller_use(controller, each);
        controller_command(controller, controller->type->display_off);
    }
    controller_barrier(controller);
}

static void sequence_round(struct pin_sequencer *sequencer, size_t number)
{
    struct controller *controller = sequencer->controller;
    struct random random = { number + 1 };
    int chips = controller->module->chips, chip = (int)(number % (size_t)chips);
    int cells = ROUND_BYTES / controller->type->memories[0].cell_bytes;
    int cell = FIRST_ADDRESS + random_below(&random, ADDRESSES);
    uint8_t bytes[ROUND_BYTES];
    for (int i = 0; i < ROUND_BYTES; i++)
        bytes[i] = draw_byte(&random);
    sequencer->random = random;
    sequence_pause(sequencer, STEP_US, 0);
    queue_start(controller);
    controller_use(controller, chip);
    controller_write(controller, 0, cell, bytes, cells / 2);
    controller_write_past_chip(controller);
    controller_put(controller, bytes + ROUND_BYTES / 2, ROUND_BYTES / 2);
    controller_status(controller, NULL);
    controller_read(controller, 0, cell, bytes, cells);
    controller_use(controller, (chip + 1) % chips);
    for (int i = 0; i < (chips > 1 ? OTHER_STATUS_READS : 1); i++)
        controller_status(controller, NULL);
    sequence_queued(sequencer);
    sequence_rest(sequencer);
}

struct probe rounds_view(const struct rounds *rounds, size_t index)
{
    return probe_part(&rounds->probe, rounds->spoilt[index].first, rounds->spoilt[index].count);
}

unsigned rounds_doubts(const struct rounds *rounds)
{
    return DOUBT_LATCHED | (rounds->probe.type->counter_unconfirmed ? DOUBT_NO_COUNTER : 0) |
           (rounds->probe.data_lines == LINES_DATA ? 0 : DOUBT_FOUR_BIT | DOUBT_OTHER_FOUR_BIT);
}

/* Gives a digest of what was read, which is 0 where the round went right. */
static bool play_round(struct rounds *rounds, struct session *session, size_t number, uint64_t *digest,
                       struct error *error)
{
    static const struct theory sound;
    struct probe *probe = &rounds->probe;
    struct span span = { .first = probe->count };
    sequence_round(probe->sequencer, number);
    span.count = probe->count - span.first;
    if (!pin_sequencer_play(probe->sequencer, session->controller, error))
        return false;
    struct probe view = probe_part(probe, span.first, span.count);
    struct fit fit = theory_replay(&sound, &view, rounds_doubts(rounds), INT_MAX);
    rounds->played++;
    rounds->reads += (size_t)fit.reads;
    rounds->wrong_reads += (size_t)fit.wrong_reads;
    *digest = 0;
    if (!fit.wrong_reads) {
        probe->count = probe->sequencer->played = span.first;
        return true;
    }
    for (const struct probe_event *event = view.events; event < view.events + view.count; event++)
        *digest = random_next(&(struct random){ *digest + (event->sensed & event->judged) });
    rounds->spoilt[rounds->count++] = span;
    return true;
}

bool rounds_play(struct rounds *rounds, struct session *session, size_t most, struct error *error)
{
    while (rounds->played < most && rounds->count + PLAYS <= ROUNDS_KEPT) {
        uint64_t digests[PLAYS] = { 0 };
        size_t number = rounds->played + rounds->played / PLAYS;
        for (int play = 0; play < PLAYS && (play == 0 || digests[0]); play++)
            if (!play_round(rounds, session, number, &digests[play], error))
                return false;
        /* The first play may differ for a steady fault too, since it finds other bytes in the memory. */
        rounds->varied += digests[1] != digests[2];
        rounds->healed += !digests[1] != !digests[2];
    }
    return true;
}

bool rounds_open(struct rounds *rounds, struct session *session, struct error *error)
{
    *rounds = (struct rounds){ 0 };
    bool ok = probe_start(&rounds->probe, session, error);
    rounds->probe.sequencer->write_us = rounds->probe.sequencer->read_us;
    return ok;
}

void rounds_close(struct rounds *rounds)
{
    probe_free(&rounds->probe);
}
