/* `lcdstation identify`: what is in the socket? */
#include "station/cli/commands/identify.h"

#include <stdlib.h>

#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/cli/bench.h"
#include "station/cli/output.h"
#include "station/cli/terminal/terminal.h"
#include "station/cli/view/view.h"
#include "station/runner/survey.h"

static void present(const struct identity *identity, bool simulated, bool module_given)
{
    char names[sizeof identity->candidates] = "";
    view_backpack(&identity->backpack);
    if (identity->faulty) {
        say_line(STYLE_WARNING,
                 "Something is in the socket, but it does not work: the module or its wiring is faulty.");
        view_finding(&identity->fault);
        say_field(STYLE_DIM, "Note", "For the pin numbers and a surer answer, use `lcdstation run` with its profile.");
        if (simulated)
            say_field(STYLE_WARNING, "Socket", "SIMULATED");
        return;
    }
    if (!identity->chips) {
        say_line(STYLE_WARNING, "Nothing answered: the socket is empty, or the module or its wiring is faulty.");
        if (simulated && !module_given)
            say_field(STYLE_DIM, "Note", "The socket is simulated: --module NAME puts a module in it.");
        return;
    }
    for (size_t i = 0; i < identity->candidate_count; i++)
        TEXT_ADD(names, "%s%s", i ? ", " : "", identity->candidates[i]);
    say_field(STYLE_BOLD, "Found", identity->description);
    say_field(STYLE_PLAIN, "Fits", names[0] ? names : "no built-in profile; a chip or a select may be faulty");
    if (simulated)
        say_field(STYLE_WARNING, "Socket", "SIMULATED");
    say_field(STYLE_DIM, "Note", "The bus cannot show the pinout or the size of the glass: check both by eye.");
}

enum status identify_and_show(const struct arguments *arguments, struct identity *identity, struct error *error)
{
    struct bench bench = { 0 };
    const struct hooks hooks = { .should_abort = bench_should_abort };
    enum status status = STATUS_ERROR;
    if (bench_load_unknown(&bench, arguments, error) && bench_claim(&bench, "identify", error) &&
        survey_socket(bench.socket, &bench.rig, &hooks, identity, error)) {
        if (arguments->values[OPTION_JSON])
            output_json(identity_to_json(identity));
        else
            present(identity, socket_is_simulated(bench.socket), arguments->values[OPTION_MODULE] != NULL);
        status = identity->chips ? STATUS_DONE : STATUS_NO_VERDICT;
    }
    bench_free(&bench);
    return status;
}

static enum status run(const struct arguments *arguments, struct error *error)
{
    struct identity *identity = alloc_zeroed(1, sizeof *identity);
    enum status status = identify_and_show(arguments, identity, error);
    free(identity);
    return status;
}

const struct command command_identify = {
    .name = "identify",
    .summary = "Find the controller, chips and selects of an unlabelled module",
    .example = "identify --fixture sim --module ks0108-192x64",
    .required = { TAKES(FIXTURE) },
    .optional = { TAKES(SOCKET), TAKES(MODULE), TAKES(FAULT), TAKES(TRACE) },
    .help = { [OPTION_MODULE] = "what a simulated socket holds (default: as its fixture says, else nothing)" },
    .run = run,
};
