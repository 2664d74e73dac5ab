/* A command, its options, and what the command line gave it. A new command is one file and one row in main.c. */
#pragma once

#include <stddef.h>

#include "station/base/error.h"
#include "station/base/suggest.h"

enum status {
    STATUS_ERROR = -1, /* no exit status: the command filled in its error, which main() reports */
    STATUS_DONE = 0,
    STATUS_MODULE_FAILED = 1,
    STATUS_BAD_INPUT = 2,
    STATUS_NO_VERDICT = 3,
};

enum option {
    OPTION_FIXTURE,
    OPTION_MODULE,
    OPTION_BUS,
    OPTION_DEVICE,
    OPTION_CAMERA,
    OPTION_SUPPLY,
    OPTION_PRESET,
    OPTION_CHANNEL,
    OPTION_VDD,
    OPTION_OVERWRITE,
    OPTION_STEPS,
    OPTION_GOLDEN,
    OPTION_PLAN,
    OPTION_SOCKET,
    OPTION_INTERFACE,
    OPTION_SERIAL,
    OPTION_LOT,
    OPTION_OPERATOR,
    OPTION_FAULT,
    OPTION_TRACE,
    OPTION_SECONDS,
    OPTION_LAYOUT,
    OPTION_ARRAY,
    OPTION_INVERT,
    OPTION_EXPECT,
    OPTION_CORNERS,
    OPTION_DOTS,
    OPTION_VERDICT,
    OPTION_STATION,
    OPTION_FROM,
    OPTION_TO,
    OPTION_LIMIT,
    OPTION_SIZE,
    OPTION_SUPPLIER,
    OPTION_SCHEME,
    OPTION_LEVEL,
    OPTION_AQL_MAJOR,
    OPTION_AQL_MINOR,
    OPTION_INSPECTION,
    OPTION_ORDER,
    OPTION_PART,
    OPTION_DATE_CODE,
    OPTION_SERIAL_PATTERN,
    OPTION_RESUBMITS,
    OPTION_KIND,
    OPTION_SEVERITY,
    OPTION_DECISION,
    OPTION_RUN,
    OPTION_CUSTOMER,
    OPTION_COMPLAINT,
    OPTION_PHOTO,
    OPTION_DONE,
    OPTION_REPLACEMENT,
    OPTION_OUTCOME,
    OPTION_SHOP,
    OPTION_BY,
    OPTION_REASON,
    OPTION_ROLE,
    OPTION_BADGE,
    OPTION_PIN_FILE,
    OPTION_FORMAT,
    OPTION_LANG,
    OPTION_LISTEN,
    OPTION_LIBRARY,
    OPTION_TOKEN_FILE,
    OPTION_TLS_CERT,
    OPTION_TLS_KEY,
    OPTION_SYNC,
    OPTION_DB,
    OPTION_OUTPUT,
    OPTION_JSON,
    OPTION_HELP,
    OPTION_COUNT
};

/* A member of a set of options, which is a bool for each. */
#define TAKES(name) [OPTION_##name] = true

extern const struct option_info {
    const char *name;
    const char *value; /* what to call it in the help; NULL for a switch */
    const char *help;
} option_infos[OPTION_COUNT];

struct arguments {
    const char *values[OPTION_COUNT]; /* NULL when not given; "" for a switch that is */
    const char **faults;              /* every --fault; free() the array */
    size_t fault_count;
    const char *operand;
};

struct command {
    const char *name, *summary, *example;
    const char *operand; /* what to call the one that it needs; NULL when it takes none */
    bool required[OPTION_COUNT], optional[OPTION_COUNT];
    const char *help[OPTION_COUNT]; /* where an option means something of its own here */
    enum status (*run)(const struct arguments *arguments, struct error *error);
    const struct command
        *actions; /* in place of `run`, or beside it: each is named "<name> <word>"; a NULL name ends them */
};

extern const struct command command_repair;
extern const struct command command_run, command_show, command_identify, command_selftest, command_picture,
    command_inspect, command_list, command_lot, command_report, command_serve, command_export, command_import,
    command_backup, command_sync, command_reference, command_wiring, command_user;

extern const struct command command_setup;

bool command_takes(const struct command *command, enum option option); /* every one takes --json and --help */

/* `words` follow the command, and end with NULL. */
bool arguments_parse(struct arguments *arguments, const struct command *command, char *const *words,
                     struct error *error);

/* Leaves *out alone when the option was not given. */
bool arguments_number(const struct arguments *arguments, enum option option, double min, double max, double *out,
                      struct error *error);
bool arguments_count(const struct arguments *arguments, enum option option, double min, double max, double *out,
                     struct error *error); /* the same, for a whole number */

void help_overview(const struct command *const *commands, size_t count);
void help_command(const struct command *command);
