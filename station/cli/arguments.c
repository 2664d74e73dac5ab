/* Parses what follows the command. Nothing is ignored and nothing is abbreviated, so that a script keeps its meaning.
 */
#include <math.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/number.h"
#include "station/base/suggest.h"
#include "station/base/text.h"
#include "station/cli/command.h"

static const bool may_be_empty[OPTION_COUNT] = { TAKES(OPERATOR), TAKES(SERIAL), TAKES(LOT), TAKES(BADGE) };

enum { THOUSAND = 1000 };

const struct option_info option_infos[OPTION_COUNT] = {
    [OPTION_FIXTURE] = { "--fixture", "FILE", "the fixture file, or `sim` for the simulator" },
    [OPTION_MODULE] = { "--module", "NAME", "a profile from `list modules`, or a file" },
    [OPTION_BUS] = { "--bus", "KIND", "what drives the module: pod, gpio, i2c or sim" },
    [OPTION_DEVICE] = { "--device", "PATH", "the pod's port, the GPIO chip or the I2C bus" },
    [OPTION_CAMERA] = { "--camera", "PATH", "the camera, or `none`; `sim` on the simulator" },
    [OPTION_SUPPLY] = { "--supply", "PLACE", "the bench supply's port or LAN address, `none` or `sim`" },
    [OPTION_PRESET] = { "--preset", "NAME", "the bench supply's model, or a preset file" },
    [OPTION_CHANNEL] = { "--channel", "N", "the bench supply's output, if it has several" },
    [OPTION_VDD] = { "--vdd", "VOLTS", "the fixed VDD of a socket without a bench supply" },
    [OPTION_OVERWRITE] = { "--overwrite", NULL, "replace the file if it exists" },
    [OPTION_STEPS] = { "--steps", "LIST", "do only these steps, and ask nothing about them" },
    [OPTION_GOLDEN] = { "--golden", "NAME", "the profile of a known good module in the socket" },
    [OPTION_PLAN] = { "--plan", "NAME", "a plan from `list plans`, or a file (default: incoming)" },
    [OPTION_SOCKET] = { "--socket", "NAME", "which socket, when the fixture has several" },
    [OPTION_INTERFACE] = { "--interface", "KIND", "8bit, 4bit, serial or spi (default: the widest wired)" },
    [OPTION_SERIAL] = { "--serial", "TEXT", "the unit's serial number" },
    [OPTION_LOT] = { "--lot", "TEXT", "the unit's lot, from `lot open`" },
    [OPTION_OPERATOR] = { "--operator", "NAME", "who is testing" },
    [OPTION_FAULT] = { "--fault", "SPEC", "give a simulated module this fault; may be repeated" },
    [OPTION_TRACE] = { "--trace", "FILE", "write every pin change to a VCD file" },
    [OPTION_SECONDS] = { "--seconds", "N", "how long (default: until Ctrl-C; once if simulated)" },
    [OPTION_LAYOUT] = { "--layout", "NAME", "an array's byte order, such as rows, pages or columns" },
    [OPTION_ARRAY] = { "--array", "NAME,...", "the array to take from the file, or several to join" },
    [OPTION_INVERT] = { "--invert", NULL, "swap dots that are on and off" },
    [OPTION_EXPECT] = { "--expect", "PICTURE", "the pattern or picture that the module should show" },
    [OPTION_CORNERS] = { "--corners", "X,Y,...", "the dot area's four corners, clockwise from dot (0, 0)" },
    [OPTION_DOTS] = { "--dots", "FILE", "save the dots that were read, as PBM or PNG" },
    [OPTION_VERDICT] = { "--verdict", "WORD", "only runs: pass, fail, incomplete, error or aborted" },
    [OPTION_STATION] = { "--station", "NAME", "only runs of this station" },
    [OPTION_FROM] = { "--from", "DATE", "only runs from this day (UTC) or ISO 8601 time on" },
    [OPTION_TO] = { "--to", "DATE", "only runs up to and including this day or time" },
    [OPTION_LIMIT] = { "--limit", "N", "only the newest N runs (default: 100)" },
    [OPTION_SIZE] = { "--size", "N", "how many units the lot has" },
    [OPTION_SUPPLIER] = { "--supplier", "NAME", "who supplied the lot" },
    [OPTION_SCHEME] = { "--scheme", "WORD", "aql, full (every unit) or zero (Ac 0) (default: aql)" },
    [OPTION_LEVEL] = { "--level", "LEVEL", "inspection level I, II, III or S-1 to S-4 (default: II)" },
    [OPTION_AQL_MAJOR] = { "--aql-major", "AQL", "for major defects, 0.10 to 6.5 (default: 0.65)" },
    [OPTION_AQL_MINOR] = { "--aql-minor", "AQL", "for minor defects, 0.10 to 6.5 (default: 1.5)" },
    [OPTION_INSPECTION] = { "--inspection", "WORD",
                            "normal, tightened, or auto: by the supplier's record (default: normal)" },
    [OPTION_ORDER] = { "--order", "TEXT", "the order number" },
    [OPTION_PART] = { "--part", "TEXT", "the part number" },
    [OPTION_DATE_CODE] = { "--date-code", "TEXT", "the maker's date code" },
    [OPTION_SERIAL_PATTERN] = { "--serial-pattern", "MASK",
                                "what serials look like: # a digit, @ a letter, ? any, * the rest" },
    [OPTION_RESUBMITS] = { "--resubmits", "LOT", "the lot in which these units were inspected before" },
    [OPTION_KIND] = { "--kind", "WORD", "scratch, crack, bent_pin or wrong_label" },
    [OPTION_SEVERITY] = { "--severity", "WORD", "major, where the defect would else be minor" },
    [OPTION_DECISION] = { "--decision", "WORD", "concession or return" },
    [OPTION_RUN] = { "--run", "RUN_ID", "a run of the unit, which gives its serial and module" },
    [OPTION_CUSTOMER] = { "--customer", "NAME", "who returned the module" },
    [OPTION_COMPLAINT] = { "--complaint", "TEXT", "what the customer says is wrong" },
    [OPTION_PHOTO] = { "--photo", "FILE", "the customer's photograph of the display" },
    [OPTION_DONE] = { "--done", "TEXT", "what was done, in words for the customer" },
    [OPTION_REPLACEMENT] = { "--replacement", "SERIAL", "the unit that the customer gets instead" },
    [OPTION_OUTCOME] = { "--outcome", "WORD", "repaired, replaced, no_fault_found, not_repairable or cancelled" },
    [OPTION_SHOP] = { "--shop", "NAME", "the shop's name for the customer's page; the store remembers it" },
    [OPTION_BY] = { "--by", "NAME", "who decides" },
    [OPTION_REASON] = { "--reason", "TEXT", "why" },
    [OPTION_ROLE] = { "--role", "ROLE", "inspector, technician or supervisor" },
    [OPTION_BADGE] = { "--badge", "TEXT", "what a scanner reads from the user's badge; empty for none" },
    [OPTION_PIN_FILE] = { "--pin-file", "FILE", "a file that holds the PIN (default: ask on the terminal)" },
    [OPTION_FORMAT] = { "--format", "FORMAT", "the report's format (default: by --output)" },
    [OPTION_LANG] = { "--lang", "LANGUAGE", "en or zh (default: en)" },
    [OPTION_LISTEN] = { "--listen", "HOST:PORT", "where to listen (default: 127.0.0.1:8108)" },
    [OPTION_LIBRARY] = { "--library", "DIR", "a folder with your own modules/ and plans/" },
    [OPTION_TOKEN_FILE] = { "--token-file", "FILE", "the token that clients need (default: $LCDSTATION_TOKEN)" },
    [OPTION_TLS_CERT] = { "--tls-cert", "FILE", "serve HTTPS with this certificate, in PEM" },
    [OPTION_TLS_KEY] = { "--tls-key", "FILE", "the certificate's private key, in PEM" },
    [OPTION_SYNC] = { "--sync", "URL", "the plant's PostgreSQL (default: $LCDSTATION_SYNC)" },
    [OPTION_DB] = { "--db", "FILE", "the store (default: $LCDSTATION_DB, else the station's)" },
    [OPTION_OUTPUT] = { "--output", "FILE", "write the result to this file" },
    [OPTION_JSON] = { "--json", NULL, "print one JSON document and nothing else" },
    [OPTION_HELP] = { "--help", NULL, "print this help" },
};

bool command_takes(const struct command *command, enum option option)
{
    return command->required[option] || command->optional[option] || option == OPTION_JSON || option == OPTION_HELP;
}

static bool find_option(const struct command *command, const char *word, enum option *option, struct error *error)
{
    char name[64];
    TEXT_SET(name, "%.*s", (int)strcspn(word, "="), word);
    const char *names[OPTION_COUNT];
    enum option options[OPTION_COUNT];
    size_t count = 0;
    for (enum option each = OPTION_FIXTURE; each < OPTION_COUNT; each++) {
        if (command_takes(command, each)) {
            names[count] = option_infos[each].name;
            options[count++] = each;
        } else if (strcmp(name, option_infos[each].name) == 0) {
            return error_set(error, ERROR_INPUT, "`%s` does not take %s", command->name, name);
        }
    }
    size_t index = 0;
    if (!suggest_choose("option", strcmp(name, "-h") == 0 ? "--help" : name, names, count, &index, error))
        return false;
    *option = options[index];
    return true;
}

/* Takes the option at **words, and leaves *words at the last word that it used. */
static bool take_option(struct arguments *arguments, const struct command *command, char *const **words,
                        struct error *error)
{
    enum option option;
    if (!find_option(command, **words, &option, error))
        return false;
    const struct option_info *info = &option_infos[option];
    const char *equals = strchr(**words, '=');
    const char *next = (*words)[1];
    const char *value = equals ? equals + 1 : "";
    if (equals && !info->value)
        return error_set(error, ERROR_INPUT, "%s takes no value", info->name);
    if (!equals && info->value && next && strncmp(next, "--", 2) != 0)
        value = *++*words;
    else if (!equals && info->value)
        return error_set(error, ERROR_INPUT, "%s needs a value: %s %s", info->name, info->name, info->value);
    if (info->value && !value[0] && !may_be_empty[option])
        return error_set(error, ERROR_INPUT, "%s is empty; it needs a value: %s %s", info->name, info->name,
                         info->value);
    if (option == OPTION_FAULT)
        *ARRAY_APPEND(arguments->faults, arguments->fault_count) = value;
    else if (info->value && arguments->values[option])
        return error_set(error, ERROR_INPUT, "%s is given twice", info->name);
    arguments->values[option] = value;
    return true;
}

static bool check_complete(const struct arguments *arguments, const struct command *command, struct error *error)
{
    for (enum option option = OPTION_FIXTURE; option < OPTION_COUNT; option++) {
        const struct option_info *info = &option_infos[option];
        if (command->required[option] && !arguments->values[option])
            return error_set(error, ERROR_INPUT, "`%s` needs %s %s: %s", command->name, info->name, info->value,
                             info->help);
    }
    if (command->operand && !arguments->operand)
        return error_set(error, ERROR_INPUT, "`%s` needs %s, as in: lcdstation %s", command->name, command->operand,
                         command->example);
    return true;
}

bool arguments_parse(struct arguments *arguments, const struct command *command, char *const *words,
                     struct error *error)
{
    bool options_ended = false;
    for (; *words; words++) {
        const char *word = *words;
        if (!options_ended && strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (!options_ended && word[0] == '-' && word[1]) {
            if (!take_option(arguments, command, &words, error))
                return false;
        } else if (command->operand && !arguments->operand) {
            arguments->operand = word;
        } else {
            return error_set(error, ERROR_INPUT, "unexpected \"%s\"; see `lcdstation %s --help`", word, command->name);
        }
    }
    return arguments->values[OPTION_HELP] || check_complete(arguments, command, error);
}

static bool read_number(const char *name, const char *text, bool whole, double min, double max, double *out,
                        struct error *error)
{
    bool ambiguous = false;
    if (!number_parse_typed(text, out, &ambiguous) || (!ambiguous && !(*out >= min && *out <= max)))
        return error_set(error, ERROR_INPUT, "%s must be a number from %.10g to %.10g, not \"%s\"", name, min, max,
                         text);
    if (ambiguous && (whole || !strchr(text, '.') || *out < min || *out > max))
        return error_set(error, ERROR_INPUT, "%s \"%s\" is ambiguous: write %.0f or %g, with no thousands mark", name,
                         text, *out * THOUSAND, *out);
    return !whole || *out == floor(*out) ||
           error_set(error, ERROR_INPUT, "%s must be a whole number, not \"%s\"", name, text);
}

bool arguments_number(const struct arguments *arguments, enum option option, double min, double max, double *out,
                      struct error *error)
{
    const char *text = arguments->values[option];
    return !text || read_number(option_infos[option].name, text, false, min, max, out, error);
}

bool arguments_count(const struct arguments *arguments, enum option option, double min, double max, double *out,
                     struct error *error)
{
    const char *text = arguments->values[option];
    return !text || read_number(option_infos[option].name, text, true, min, max, out, error);
}
