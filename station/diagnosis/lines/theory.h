/* A theory of what is wrong at the pins, and how well it accounts for a probe. */
#pragma once

#include "station/diagnosis/lines/probe.h"

enum defect_kind {
    DEFECT_NONE,
    /* Something inside a chip, behind sound lines. These keep a line from being blamed for it. */
    DEFECT_SCRAMBLED,  /* its data and address counter are anything at all */
    DEFECT_STATUS_BIT, /* bit `a` of its status is */
    DEFECT_IGNORES,    /* the instructions whose highest bit is `a` */
    DEFECT_NO_RESET,
    /* Those that a probe can name. */
    DEFECT_ABSENT,
    DEFECT_DEAD,
    DEFECT_BUSY,    /* variant 1: it takes no notice of anything else, either. `b`: one ready bit alone */
    DEFECT_STUCK,   /* at `variant` */
    DEFECT_OPEN,    /* and the module's side, unless pulled up, rests at `variant` */
    DEFECT_SHORT,   /* `variant` is the enum short_mode between the host's outputs */
    DEFECT_SWAPPED, /* where one is RST, `variant` is an enum capacitor */
};

/* In the last two the outputs meet half way, and one input takes that for high, the other for low. */
enum short_mode {
    SHORT_LOW_WINS,
    SHORT_HIGH_WINS,
    SHORT_A_WINS,
    SHORT_B_WINS,
    SHORT_A_HIGH,
    SHORT_B_HIGH,
    SHORT_MODES
};

/* A line that is shorted to a strobe moves with it, and the chip may take its level from before the edge or after. */
enum { RACE_LATE_AT_RISE = 1, RACE_EARLY_AT_FALL = 2, RACES = 4 };

/* What the board's capacitor does to an RST that gets another line's pulses. */
enum capacitor { CAPACITOR_NONE, CAPACITOR_HOLDS_HIGH, CAPACITOR_DELAYS, CAPACITOR_KINDS };

struct defect {
    enum defect_kind kind;
    int a, b; /* lines, as enum signal */
    unsigned chips;
    int variant;
    enum short_mode against_chip; /* where a chip drives either line */
    int race;
};

enum { THEORY_MAX_DEFECTS = 2, THEORY_MAX_STROBES = 64 };

/* What the datasheets leave open, and what state the chips were left in. A theory gets the benefit of the doubt. */
enum {
    DOUBT_LATCHED = 1,         /* the direction and the selects count only as a strobe begins */
    DOUBT_NO_COUNTER = 2,      /* the status does not show the address counter */
    DOUBT_FOUR_BIT = 4,        /* the first chip begins in 4-bit mode */
    DOUBT_SECOND_NIBBLE = 8,   /* and half way through a byte */
    DOUBT_OTHER_FOUR_BIT = 16, /* the same two of the second chip */
    DOUBT_OTHER_SECOND_NIBBLE = 32,
    DOUBT_PROMPT_RESET = 64, /* the board has no capacitor on RST */
    DOUBT_COMBINATIONS = 128,
};

/* Costs are in half bits of surprise: nothing for a level that was foretold, a little for one that was not, and much
 * for one that was foretold wrongly. The theory that costs least is the likeliest. */
enum { FEWEST_STRAYS = 3 };    /* that are worth an explanation */
enum { COST_WRONG_READ = 80 }; /* beside the cost of each wrong level in it */

struct fit {
    int cost;
    int luck;      /* of the cost: readings not foretold, but the same as the last. Any constant would have matched */
    int strays;    /* levels of undriven lines that were not as foretold */
    int rests;     /* rounds that only a loose contact, sound for a while, accounts for */
    int read_back; /* data reads that it foretold whole, each unlike the last and unlike an idle bus */
    int fights;    /* moments at which a chip and the host, or two chips, drove the data lines */
    int blind;     /* reads of which it foretold less than half */
    int reads, wrong_reads; /* those in which a driven level was not as foretold */
    int first_event;        /* the first of those, or -1 */
    uint32_t first_want;
};

struct theory {
    struct defect defects[THEORY_MAX_DEFECTS];
    int prior;        /* the cost of supposing it at all */
    bool far_fetched; /* it is of no interest unless it fits well */
    uint64_t resting; /* a bit for each strobe in which a loose contact is sound */
    struct fit fit;
};

/* Gives up once the cost passes `bound`, or a far-fetched theory plainly fails. The cost is then above `bound`. */
struct fit theory_replay(const struct theory *theory, const struct probe *probe, unsigned doubts, int bound);

/* Every theory of one defect that this module allows, the sound module first. free() them. */
struct theory *theory_list(const struct probe *probe, size_t *count);
/* The shorts in which series resistors and thresholds, not one simple rule, decide the level. free() them. */
struct theory *theory_list_divided(const struct probe *probe, size_t *count);

uint32_t defect_lines(const struct defect *defect);
bool defect_is_nameable(const struct defect *defect);
int theory_total(const struct theory *theory); /* by which theories are ranked */
bool theory_is_refuted_beside(const struct theory *theory, const struct theory *other); /* it missed more levels */
bool theory_is_vague(const struct theory *theory);                                      /* it left much unexplained */
bool theory_is_blind(const struct theory *theory);  /* it foretold little, and so would fit anything */
bool theory_fits_well(const struct theory *theory); /* it foretold nearly every driven level */
