/* Words a theory as a finding, with its evidence and its alternatives. */
#include "station/diagnosis/lines/naming.h"

#include <string.h>

#include "station/base/text.h"
#include "station/checks/findings.h"

/* In half bits. */
enum {
    INDISTINGUISHABLE = 12, /* less than one wrong level */
    CLOSE_SHARE = 4,        /* and this share of what the best leaves unexplained */
    LOOSE_CLOSE = 30,
    LOOSE_SUSPECT = 90,
    LOOSE_WELL_PERCENT = 8,
    LOOSE_BLIND_PERCENT = 35,
    GUESSING_A_READ = 9,
    POOR_SHARE = 2,
    STEADY_ALTERNATIVES = 2,
    MOST_STRAYS = 5, /* more than the best has: a count, beyond which no share of chance saves a rival */
};

#define NEARLY_STEADY 0.6 /* of the reads wrong */

/* How near to the best a rival must come: to be named; to be named if is_akin(); and to be among the suspects. */
struct margins {
    int named, akin, suspected;
    uint32_t also; /* lines that are suspects in any case */
};

static struct alternative name_of(const struct defect *defect, const struct module *module)
{
    static const enum fault_code codes[] = {
        [DEFECT_NONE] = FAULT_INSTRUCTION,      [DEFECT_SCRAMBLED] = FAULT_INSTRUCTION,
        [DEFECT_STATUS_BIT] = FAULT_STATUS_BIT, [DEFECT_IGNORES] = FAULT_INSTRUCTION,
        [DEFECT_NO_RESET] = FAULT_RESET,        [DEFECT_ABSENT] = FAULT_NO_RESPONSE,
        [DEFECT_DEAD] = FAULT_CHIP_DEAD,        [DEFECT_BUSY] = FAULT_BUSY_STUCK,
        [DEFECT_STUCK] = FAULT_LINE_STUCK,      [DEFECT_OPEN] = FAULT_LINE_OPEN,
        [DEFECT_SHORT] = FAULT_LINE_SHORT,      [DEFECT_SWAPPED] = FAULT_LINE_SWAPPED,
    };
    struct where where = where_lines(module, defect_lines(defect));
    if (__builtin_popcount(defect->chips) == 1)
        where.chip = __builtin_ctz(defect->chips);
    if (defect->kind == DEFECT_STUCK)
        where.level = defect->variant;
    return (struct alternative){ codes[defect->kind], where };
}

static bool is_named(const struct finding *finding, const struct alternative *other)
{
    bool named = finding->code == other->code && where_equal(&finding->where, &other->where);
    for (size_t i = 0; i < finding->alternative_count; i++)
        named |=
            finding->alternatives[i].code == other->code && where_equal(&finding->alternatives[i].where, &other->where);
    return named;
}

/* False when there is no room, but for the last place, which is kept for the suspects. */
static bool offer(struct finding *finding, const struct defect *defect, const struct module *module)
{
    struct alternative other = name_of(defect, module);
    if (is_named(finding, &other))
        return true;
    if (finding->alternative_count == FINDING_MAX_ALTERNATIVES - 1)
        return false;
    finding_add_alternative(finding, other.code, other.where);
    return true;
}

static bool garbles_inside(const struct defect *defect)
{
    return defect->kind == DEFECT_SCRAMBLED || defect->kind == DEFECT_IGNORES;
}

static int surprise(const struct theory *theory)
{
    return theory->fit.cost - theory->fit.luck;
}

static int close_to(const struct theory *theory)
{
    return INDISTINGUISHABLE + surprise(theory) / CLOSE_SHARE;
}

/* A rival that got no more wrong may be behind only because less can be foretold under it. */
static bool is_akin(const struct theory *rival, const struct theory *theory)
{
    uint32_t lines = defect_lines(theory->defects);
    bool simple = rival->defects[0].kind < DEFECT_SHORT && (!lines || defect_lines(rival->defects) & lines);
    return !theory_is_refuted_beside(rival, theory) && (simple || theory_is_vague(theory));
}

static bool is_rival(const struct theory *rival, const struct theory *theory, const struct module *module)
{
    const struct defect *defect = rival->defects;
    if (rival->fit.strays > theory->fit.strays + MOST_STRAYS && theory_fits_well(theory) && !theory_is_blind(theory))
        return false;
    return defect_is_nameable(defect) || (defect->kind == DEFECT_NO_RESET && module->chips == 1) ||
           (garbles_inside(defect) && theory_is_blind(theory));
}

/* Offers the rivals of `theory`. Returns the lines of the suspects that are not named. */
static uint32_t offer_rivals(struct finding *finding, const struct ranking *ranking, const struct theory *theory,
                             struct margins margins, const struct module *module)
{
    uint32_t unnamed = 0;
    for (const struct theory *rival = ranking->best; rival < ranking->best + ranking->count; rival++) {
        int behind = surprise(rival) - surprise(theory);
        bool near = behind <= (is_akin(rival, theory) ? margins.akin : margins.named);
        if (is_rival(rival, theory, module) &&
            (near ? !offer(finding, rival->defects, module) : behind <= margins.suspected))
            unnamed |= defect_lines(rival->defects);
    }
    return unnamed;
}

static bool foretells_too_little(const struct theory *theory, const struct defect *defect, bool crowded)
{
    if (defect->kind < DEFECT_SHORT)
        return crowded && defect_lines(defect) && theory_is_blind(theory);
    return crowded ? theory_is_vague(theory) : surprise(theory) > GUESSING_A_READ * theory->fit.reads;
}

/* A theory that fits badly, or fits like many others by foretelling little, is only the first of the alternatives. */
static struct finding name(const struct ranking *ranking, const struct theory *theory, int which, bool fits_well,
                           struct margins margins, const struct probe *probe)
{
    const struct defect *defect = &theory->defects[which];
    struct alternative first = name_of(defect, probe->module);
    struct finding finding = { .code = fits_well ? first.code : FAULT_BUS, .where = first.where };
    offer(&finding, defect, probe->module);
    /* Behind a level shifter a floating line reads as whatever the shifter makes of it. */
    if (defect->kind == DEFECT_STUCK && !probe->bus.can_bias)
        offer(&finding, &(struct defect){ DEFECT_OPEN, defect->a }, probe->module);
    uint32_t suspects = margins.also | offer_rivals(&finding, ranking, theory, margins, probe->module);
    if (!fits_well) {
        for (size_t i = 0; i < ranking->count; i++)
            if (surprise(&ranking->best[i]) - surprise(theory) <= margins.named)
                suspects |= defect_lines(&ranking->best[i].defects[0]);
        finding.where = where_lines(probe->module, suspects ? suspects : probe->lines);
    } else if (!ranking->proven && foretells_too_little(theory, defect, suspects & ~defect_lines(defect))) {
        naming_doubt(&finding, suspects | naming_suspects(ranking) | defect_lines(defect), probe->module);
    } else if (suspects & ~defect_lines(defect)) {
        finding_add_alternative(&finding, FAULT_BUS, where_lines(probe->module, suspects));
    }
    return finding;
}

static void tell_fit(struct finding *finding, const struct ranking *ranking, const struct theory *theory)
{
    const char *subject =
        theory->defects[1].kind == DEFECT_NONE ? "the likeliest fault accounts" : "two faults together account";
    TEXT_ADD(finding->evidence, "%d of %d slow probe reads were wrong, and %s for ", ranking->sound.fit.wrong_reads,
             ranking->sound.fit.reads, subject);
    if (theory->fit.wrong_reads)
        TEXT_ADD(finding->evidence, "all but %d", theory->fit.wrong_reads);
    else
        TEXT_ADD(finding->evidence, "all of them");
}

struct finding naming_finding(const struct ranking *ranking, const struct theory *theory, int which,
                              const struct probe *probe)
{
    bool fits_well = theory_fits_well(theory);
    int close = close_to(theory);
    struct margins margins = { close, INDISTINGUISHABLE + surprise(theory),
                               fits_well ? close : surprise(theory) / POOR_SHARE };
    /* Two faults that leave little to foretell would fit almost any others as well. */
    uint32_t any = theory->defects[1].kind != DEFECT_NONE && theory_is_blind(theory) ? probe->lines : 0;
    struct finding finding = name(ranking, theory, which, fits_well, margins, probe);
    naming_add_suspects(&finding, any, probe->module);
    const struct fit *sound = &ranking->sound.fit;
    if (sound->first_event >= 0) {
        const struct probe_event *event = &probe->events[sound->first_event];
        TEXT_SET(finding.evidence, "a %s read gave 0x%02X where a sound module gives 0x%02X; ",
                 event->of_data ? "data" : "status", event->sensed & event->judged, sound->first_want);
    }
    if (ranking->proven)
        TEXT_ADD(finding.evidence, "data reads back only when the station crosses these two lines too");
    else
        tell_fit(&finding, ranking, theory);
    return finding;
}

void naming_doubt(struct finding *finding, uint32_t suspects, const struct module *module)
{
    if (finding->code == FAULT_BUS) {
        naming_add_suspects(finding, suspects, module);
        return;
    }
    size_t named = finding->alternative_count;
    named -= named && (finding->alternatives[named - 1].code == FAULT_BUS || named == FINDING_MAX_ALTERNATIVES);
    memmove(finding->alternatives + 1, finding->alternatives, named * sizeof *finding->alternatives);
    finding->alternatives[0] = (struct alternative){ finding->code, finding->where };
    finding->alternative_count = named + 1;
    finding->code = FAULT_BUS;
    finding->where = where_lines(module, suspects);
}

struct finding naming_loose(const struct ranking *ranking, const struct probe *probe)
{
    const struct theory *theory = &ranking->best[0];
    bool fits_well = theory->fit.wrong_reads * 100 <= theory->fit.reads * LOOSE_WELL_PERCENT &&
                     theory->fit.blind * 100 <= theory->fit.reads * LOOSE_BLIND_PERCENT;
    struct margins margins = { LOOSE_CLOSE, LOOSE_SUSPECT, fits_well ? LOOSE_CLOSE * 2 : LOOSE_SUSPECT * 2 };
    /* One lost nibble, or one stray instruction, looks much the same whichever of these caused it. */
    uint32_t strobing = probe->lines & (framing_address_lines(&probe->framing) | probe->framing.protocol->strobes);
    margins.also = probe->type->twin->has_widths && defect_lines(theory->defects) & strobing ? strobing : 0;
    struct finding finding = name(ranking, theory, 0, fits_well, margins, probe);
    tell_fit(&finding, ranking, theory);
    TEXT_ADD(finding.evidence, ", if it is present in some strobes and not in others.");
    return finding;
}

void naming_add_suspects(struct finding *finding, uint32_t suspects, const struct module *module)
{
    struct where *listed = finding->code == FAULT_BUS ? &finding->where : NULL;
    for (size_t i = 0; !listed && i < finding->alternative_count; i++)
        listed = finding->alternatives[i].code == FAULT_BUS ? &finding->alternatives[i].where : NULL;
    if (listed)
        *listed = where_lines(module, suspects | where_signals(listed));
    else if (suspects & ~where_signals(&finding->where))
        finding_add_alternative(finding, FAULT_BUS, where_lines(module, suspects));
}

static bool is_telling(const struct theory *theory, const struct ranking *steady)
{
    const struct defect *defect = theory->defects;
    if (!defect_lines(defect))
        return garbles_inside(defect);
    return theory_is_blind(theory) ? defect->kind < DEFECT_SHORT && !theory->fit.wrong_reads
                                   : theory->fit.wrong_reads * 2 <= steady->sound.fit.wrong_reads;
}

void naming_add_steady(struct finding *finding, const struct ranking *steady, const struct module *module)
{
    size_t room = FINDING_MAX_ALTERNATIVES - 1 - STEADY_ALTERNATIVES;
    for (size_t i = 0; i < STEADY_ALTERNATIVES && i < steady->count; i++) {
        const struct theory *theory = &steady->best[i];
        struct alternative other = name_of(theory->defects, module);
        if (theory->fit.cost != steady->best[0].fit.cost || !is_telling(theory, steady) || is_named(finding, &other))
            continue;
        if (finding->alternative_count == FINDING_MAX_ALTERNATIVES) /* the suspects stay, in the last place */
            finding->alternatives[room++] = other;
        else
            finding_add_alternative(finding, other.code, other.where);
    }
    if (finding->error_rate > NEARLY_STEADY && defect_lines(steady->best->defects))
        naming_add_suspects(finding, naming_suspects(steady), module);
}

uint32_t naming_suspects(const struct ranking *ranking)
{
    uint32_t suspects = 0;
    for (const struct theory *other = ranking->best; other < ranking->best + ranking->count; other++)
        if (surprise(other) - surprise(ranking->best) <= close_to(ranking->best))
            suspects |= defect_lines(other->defects);
    return suspects;
}
