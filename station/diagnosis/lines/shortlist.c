/* Every candidate is replayed as far as it stays in the running; the best then get the benefit of every doubt. */
#include "station/diagnosis/lines/shortlist.h"

enum { FAR_BEHIND = 300 }; /* beyond twice the best cost, no doubt can save a theory */

static bool may_doubt(const struct probe *probe, unsigned doubts)
{
    unsigned open = DOUBT_LATCHED | (probe->type->counter_unconfirmed ? DOUBT_NO_COUNTER : 0);
    if (probe->type->twin->has_widths)
        open |= DOUBT_FOUR_BIT | (doubts & DOUBT_FOUR_BIT ? DOUBT_SECOND_NIBBLE : 0);
    if (probe->type->twin->has_widths && probe->module->chips > 1)
        open |= DOUBT_OTHER_FOUR_BIT | (doubts & DOUBT_OTHER_FOUR_BIT ? DOUBT_OTHER_SECOND_NIBBLE : 0);
    if (probe->type->twin->reset_picks_bus)
        open |= DOUBT_PROMPT_RESET;
    return !(doubts & ~open) && (probe->framing.protocol->direction || doubts & DOUBT_LATCHED); /* all one there */
}

void shortlist_doubt(struct theory *theory, const struct probe *probe, unsigned given, int bound)
{
    for (unsigned doubts = 0; doubts < DOUBT_COMBINATIONS; doubts++) {
        if (given & ~doubts || !may_doubt(probe, doubts))
            continue;
        bound = theory->fit.cost < bound ? theory->fit.cost : bound;
        struct fit fit = theory_replay(theory, probe, doubts, bound);
        if (fit.cost < bound)
            theory->fit = fit;
    }
}

void shortlist_insert(struct theory *best, size_t *count, size_t size, struct theory theory)
{
    size_t at = *count < size ? (*count)++ : size;
    for (; at > 0 && theory_total(&best[at - 1]) > theory_total(&theory); at--)
        if (at < size)
            best[at] = best[at - 1];
    if (at < size)
        best[at] = theory;
}

size_t shortlist_make(struct theory *best, size_t size, const struct theory *candidates, size_t candidate_count,
                      const struct theory *base, int to_beat, const struct probe *probe)
{
    size_t count = 0;
    for (size_t i = 0; i < candidate_count; i++) {
        struct theory theory = candidates[i];
        int bound = count == size ? theory_total(&best[size - 1]) : UNBOUNDED;
        if (count && bound > 2 * theory_total(&best[0]) + FAR_BEHIND)
            bound = 2 * theory_total(&best[0]) + FAR_BEHIND;
        if (base && defect_lines(theory.defects) & defect_lines(base->defects))
            continue;
        if (base) {
            theory.defects[1] = theory.defects[0];
            theory.defects[0] = base->defects[0];
            theory.prior += base->prior;
            theory.far_fetched = true;
        }
        bound = bound < to_beat ? bound : to_beat;
        theory.fit.cost = UNBOUNDED + 1;
        if (base)
            theory.fit = theory_replay(&theory, probe, DOUBT_LATCHED, bound);
        else
            shortlist_doubt(&theory, probe, DOUBT_LATCHED, bound);
        if (theory.fit.cost <= bound)
            shortlist_insert(best, &count, size, theory);
    }
    for (size_t done = 0, left = count; left > 0; left--) {
        if (done == 0 || theory_total(&best[done]) <= 2 * theory_total(&best[0]) + FAR_BEHIND)
            shortlist_doubt(&best[done], probe, 0, UNBOUNDED);
        shortlist_insert(best, &done, size, best[done]);
    }
    return count;
}

size_t shortlist_keep(struct theory *theories, size_t count, bool (*wanted)(const struct defect *))
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (wanted(&theories[i].defects[0]))
            theories[kept++] = theories[i];
    return kept;
}
