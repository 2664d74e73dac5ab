/* Ranks the theories of one defect, and probes further where that leaves doubt. */
#include "station/diagnosis/lines/ranking.h"

#include <stdlib.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/diagnosis/lines/crossing.h"
#include "station/diagnosis/lines/pairs.h"
#include "station/diagnosis/lines/shortlist.h"

enum { FEWEST_READ_BACK = 6, LUCKY_NIBBLES = 10, STRAYS_A_MISS = 4 };

/* They are so many that one may do better by luck. So they only follow a simpler theory that nothing has refuted. */
static void add_divided(struct ranking *ranking, const struct probe *probe)
{
    size_t count;
    struct theory *all = theory_list_divided(probe, &count);
    struct theory simple = ranking->best[0];
    bool stands = !simple.fit.wrong_reads && !simple.fit.strays && defect_is_nameable(&simple.defects[0]) &&
                  !theory_is_blind(&simple);
    for (struct theory *theory = all; theory < all + count; theory++) {
        int bound = simple.fit.cost + CLEAR_ADVANTAGE;
        theory->fit.cost = UNBOUNDED;
        theory->far_fetched = true;
        shortlist_doubt(theory, probe, DOUBT_LATCHED, bound);
        if (theory->fit.cost >= bound)
            continue;
        while (stands && theory_total(theory) < theory_total(&simple))
            theory->prior++;
        ranking_insert(ranking, *theory);
    }
    free(all);
}

/* Costs favour a theory that foretells more. That must not decide against one line, stuck or open, in favour of a rare
 * pair that only looks the same; nor against any fault of the lines, in favour of an inside one that is refuted. */
static bool goes_before(const struct theory *other, const struct theory *first)
{
    const struct defect *defect = other->defects;
    if (!defect_lines(defect) || theory_is_refuted_beside(other, first))
        return false;
    if (!defect_is_nameable(first->defects))
        return theory_is_refuted_beside(first, other) && !theory_is_blind(other);
    if (first->defects[0].kind < DEFECT_SHORT || defect->kind >= DEFECT_SHORT)
        return false;
    if (defect_lines(defect) & defect_lines(first->defects))
        return theory_is_refuted_beside(first, other) || 2 * other->fit.blind <= 3 * first->fit.blind;
    /* Two data lines that only ever showed one value are alike by chance. */
    if (!first->fit.read_back && !(defect_lines(first->defects) & ~LINES_DATA) &&
        other->fit.cost <= first->fit.cost + CLEAR_ADVANTAGE)
        return true;
    return (theory_is_blind(first) || !first->fit.read_back) && 4 * other->fit.cost <= 5 * first->fit.cost;
}

/* Much data read back as it was written. A bad control line under which that could only be luck is then ruled out,
 * unless a data line that it takes along spoils the rest. */
static bool denies_data(const struct theory *theory, const struct fit *sound, const struct probe *probe)
{
    uint32_t lines = defect_lines(&theory->defects[0]) | defect_lines(&theory->defects[1]);
    int fewest = probe->data_lines == LINES_DATA ? FEWEST_READ_BACK : FEWEST_READ_BACK + sound->reads / LUCKY_NIBBLES;
    /* Unless it foretold more, and all of it rightly: a status that is read for data matches some bytes by chance. */
    if (!theory->fit.wrong_reads && theory->fit.blind <= sound->blind && sound->wrong_reads > sound->read_back)
        return false;
    return lines & ~LINES_DATA && sound->read_back >= fewest && 2 * theory->fit.read_back < sound->read_back &&
           (!(lines & LINES_DATA) || sound->read_back > sound->wrong_reads);
}

/* A floating line may pick up anything, but not the very data that a sound one would carry. */
static bool floats_too_well(const struct theory *theory, const struct fit *sound)
{
    return theory->defects[0].kind == DEFECT_OPEN && theory->defects[0].a <= SIGNAL_DB7 &&
           sound->read_back >= FEWEST_READ_BACK &&
           theory->fit.strays > sound->strays + STRAYS_A_MISS * sound->wrong_reads;
}

static void drop_deniers(struct ranking *ranking, const struct probe *probe)
{
    size_t kept = 0;
    for (size_t i = 0; i < ranking->count; i++)
        if (!denies_data(&ranking->best[i], &ranking->sound.fit, probe) &&
            !floats_too_well(&ranking->best[i], &ranking->sound.fit))
            ranking->best[kept++] = ranking->best[i];
    if (!kept)
        ranking->best[kept++] = ranking->sound;
    ranking->count = kept;
}

/* Through an expander an open data line reads high in every read, whatever the chip does. No fault inside a chip does
 * that to one line alone. */
static bool is_seen_open(const struct theory *other, const struct theory *first, const struct probe *probe)
{
    const struct defect *defect = other->defects;
    return probe->bus.expander && defect->kind == DEFECT_OPEN && defect->a <= SIGNAL_DB7 && !other->fit.wrong_reads &&
           !other->fit.strays && first->defects[0].kind != DEFECT_NONE && !defect_is_nameable(first->defects);
}

static void settle_first(struct ranking *ranking, const struct probe *probe)
{
    struct theory *first = ranking->best;
    for (struct theory *other = first + 1; other < first + ranking->count; other++) {
        struct theory theory = *other;
        if (!goes_before(&theory, first) && !is_seen_open(&theory, first, probe))
            continue;
        memmove(first + 1, first, (size_t)(other - first) * sizeof *first);
        *first = theory;
    }
    if (defect_lines(first->defects) && first->fit.cost >= ranking->sound.fit.cost) { /* it explains nothing */
        memmove(first + 1, first, (ranking->count - 1) * sizeof *first);
        *first = ranking->sound;
    }
}

static size_t drop_tried_swaps(struct theory *theories, size_t count, const struct probe *probe)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const struct defect *defect = theories[i].defects;
        if (defect->kind != DEFECT_SWAPPED || !(probe->not_swapped[defect->a] & SIGNAL_BIT(defect->b)))
            theories[kept++] = theories[i];
    }
    return kept;
}

static void rank(struct ranking *ranking, const struct probe *probe)
{
    size_t count;
    struct theory *all = theory_list(probe, &count);
    *ranking = (struct ranking){ .sound = all[0] };
    ranking->sound.fit.cost = INT_MAX;
    shortlist_doubt(&ranking->sound, probe, 0, UNBOUNDED);
    if (ranking->sound.fit.wrong_reads == 0 && (probe->bus.can_bias || ranking->sound.fit.strays < FEWEST_STRAYS)) {
        ranking->best[ranking->count++] = ranking->sound;
        free(all);
        return;
    }
    ranking->count =
        shortlist_make(ranking->best, RANKING_SIZE, all, drop_tried_swaps(all, count, probe), NULL, UNBOUNDED, probe);
    free(all);
    /* Where garbled arguments leave little to foretell, no replay ends early, and none could do much better. */
    bool futile = probe->type->twin->takes_arguments && !ranking->best[0].fit.wrong_reads;
    if (!probe->bus.can_bias && !futile)
        add_divided(ranking, probe);
    drop_deniers(ranking, probe);
    settle_first(ranking, probe);
}

void ranking_insert(struct ranking *ranking, struct theory theory)
{
    for (struct theory *other = ranking->best; other < ranking->best + ranking->count; other++) {
        if (theory.defects[0].kind != DEFECT_SHORT || other->defects[0].kind != DEFECT_SHORT ||
            defect_lines(&other->defects[0]) != defect_lines(&theory.defects[0]))
            continue;
        if (theory_total(other) <= theory_total(&theory))
            return;
        memmove(other, other + 1, (size_t)(ranking->best + --ranking->count - other) * sizeof *other);
        break;
    }
    shortlist_insert(ranking->best, &ranking->count, RANKING_SIZE, theory);
}

static bool is_data_swap(const struct defect *defect)
{
    return defect->kind == DEFECT_SWAPPED && defect->b <= SIGNAL_DB7;
}

bool ranking_is_clear(const struct ranking *ranking)
{
    const struct theory *first = &ranking->best[0];
    const struct defect *defect = &first->defects[0];
    bool alone = true; /* but for variants of itself */
    for (const struct theory *other = first + 1; other < first + ranking->count; other++)
        alone &= theory_total(other) > theory_total(first) + CLEAR_ADVANTAGE ||
                 (other->defects[0].kind == defect->kind && other->defects[0].a == defect->a &&
                  other->defects[0].chips == defect->chips);
    bool plain = defect->kind == DEFECT_NONE || defect->kind == DEFECT_STATUS_BIT;
    /* A garbled instruction can mimic much, so theories that rest on one must face the second probe. */
    bool garbles = defect->kind == DEFECT_SCRAMBLED || defect->kind == DEFECT_IGNORES || is_data_swap(defect) ||
                   (defect->kind == DEFECT_SWAPPED && theory_is_blind(first));
    if (ranking->proven)
        return true;
    return first->fit.wrong_reads == 0 &&
           (plain || (alone && !garbles && first->fit.strays < FEWEST_STRAYS && !theory_is_vague(first)));
}

/* Data that reads back only with two lines crossed rules out every theory under which that was luck. */
static bool prove_swap(struct ranking *ranking, const struct crossings *crossings)
{
    const struct theory *swap = NULL, *end = ranking->best + ranking->count;
    for (const struct theory *theory = ranking->best; !swap && theory < end; theory++)
        if (theory->defects[0].kind == DEFECT_SWAPPED && !theory->fit.wrong_reads &&
            defect_lines(theory->defects) == defect_lines(crossings->working->defects))
            swap = theory;
    if (!swap)
        return false;
    const struct theory shown = *swap;
    ranking->count = 0;
    for (const struct theory *theory = ranking->best; theory < end; theory++)
        if (2 * theory->fit.read_back > shown.fit.read_back && !theory->fit.wrong_reads)
            ranking->best[ranking->count++] = *theory;
    if (!ranking->count)
        ranking->best[ranking->count++] = shown;
    ranking->proven = ranking->best[0].defects[0].kind == DEFECT_SWAPPED;
    return ranking->proven;
}

bool ranking_inquire(struct ranking *ranking, struct probe *probe, struct session *session, struct error *error)
{
    rank(ranking, probe);
    if (ranking_is_clear(ranking))
        return true;
    struct crossings crossings;
    if (!probe_again(probe, session, error) || !crossing_search(&crossings, probe, session, error))
        return false;
    rank(ranking, probe);
    if (crossings.needed && crossings.count == 1 && prove_swap(ranking, &crossings))
        return true;
    pairs_rank(ranking, probe);
    if (denies_data(&ranking->pair, &ranking->sound.fit, probe))
        ranking->pair = (struct theory){ 0 };
    return true;
}
