#include "reports/wiring/parts.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/text.h"

enum { KILO = 1000, E96 = 96, DECADE = 10 };

#define TI "Texas Instruments"

/* From the table of common resistor selections in Texas Instruments' SLVS841. */
static const struct current_limit limits[] = {
    { 226000, 101, 143 }, { 133000, 173, 234 }, { 88700, 262, 343 }, { 66500, 351, 449 },
    { 52300, 448, 563 },  { 43200, 544, 674 },  { 32400, 729, 883 }, { 23200, 1023, 1208 },
};

const struct current_limit *current_limit_for(double current_ma)
{
    const struct current_limit *limit = limits;
    while (limit < limits + COUNT_OF(limits) - 1 && limit->least_ma < current_ma)
        limit++;
    return limit;
}

const struct part *parts_add(struct parts *parts, const char *letters, const char *value, const char *maker,
                             const char *number, const char *purpose)
{
    int alike = 0;
    size_t length = strlen(letters);
    for (const struct part *each = parts->each; each < parts->each + parts->count; each++)
        alike += strncmp(each->reference, letters, length) == 0 && strcspn(each->reference, "0123456789") == length;
    assert(parts->count < MOST_PARTS);
    struct part *part = &parts->each[parts->count++];
    *part = (struct part){ .maker = maker, .purpose = purpose };
    TEXT_SET(part->reference, "%s%d", letters, alike + 1);
    TEXT_SET(part->value, "%s", value);
    TEXT_SET(part->number, "%s", number);
    return part;
}

/* In a part's number the multiplier stands in place of the point: 220R, 4K7. */
static const struct part *add_resistor(struct parts *parts, const char *series, double ohms, const char *purpose)
{
    char value[24], number[32];
    bool kilo = ohms >= KILO;
    long tenths = lround(DECADE * (kilo ? ohms / KILO : ohms));
    TEXT_SET(value, "%g %sΩ", (double)tenths / DECADE, kilo ? "k" : "");
    TEXT_SET(number, "%s%ld%c", series, tenths / DECADE, kilo ? 'K' : 'R');
    if (tenths % DECADE)
        TEXT_ADD(number, "%ld", tenths % DECADE);
    return parts_add(parts, "R", value, "Yageo", number, purpose);
}

const struct part *parts_add_resistor(struct parts *parts, double ohms, const char *purpose)
{
    return add_resistor(parts, "MFR-25FBF52-", ohms, purpose);
}

const struct part *parts_add_power_resistor(struct parts *parts, double least_ohms, double *ohms, const char *purpose)
{
    static const double stocked[] = { 2.2, 3.3, 4.7, 6.8, 10, 15, 22, 33, 47, 68, 100, 150, 220, 330 };
    size_t i = 0;
    while (i < COUNT_OF(stocked) - 1 && stocked[i] < round(least_ohms * DECADE) / DECADE)
        i++;
    *ohms = stocked[i];
    return add_resistor(parts, "FMP200JR-52-", *ohms, purpose);
}

const struct part *parts_add_capacitor(struct parts *parts, int nanofarads, const char *purpose)
{
    char value[24];
    TEXT_SET(value, "%d nF", nanofarads);
    return parts_add(parts, "C", value, "Vishay", nanofarads > DECADE ? "K104K15X7RF5TL2" : "K103K15X7RF5TL2", purpose);
}

const struct part *parts_add_trimmer(struct parts *parts, int kilohms, const char *purpose)
{
    char value[24], number[32];
    TEXT_SET(value, "%d kΩ", kilohms);
    TEXT_SET(number, "3296W-1-%d3LF", kilohms);
    return parts_add(parts, "RV", value, "Bourns", number, purpose);
}

const struct part *parts_add_switch(struct parts *parts, bool active_low, const char *purpose)
{
    return parts_add(parts, "S", active_low ? "TPS2552" : "TPS2553", TI, active_low ? "TPS2552DBVR" : "TPS2553DBVR",
                     purpose);
}

const struct part *parts_add_relay(struct parts *parts, const char *purpose)
{
    return parts_add(parts, "S", "AQY212EH", "Panasonic", "AQY212EH", purpose);
}

const struct part *parts_add_shifter(struct parts *parts, const char *purpose)
{
    return parts_add(parts, "U", "74LVC8T245", TI, "SN74LVC8T245PWR", purpose);
}

const struct part *parts_add_lamp(struct parts *parts, bool green, const char *purpose)
{
    return parts_add(parts, "D", "LED", "Kingbright", green ? "WP7113GD" : "WP7113ID", purpose);
}

double resistor_nearest(double ohms)
{
    double exact = pow(DECADE, round(E96 * log10(ohms)) / E96), unit = pow(DECADE, floor(log10(exact) + 1e-9) - 2);
    return round(exact / unit) * unit;
}
