/* From a fixture file to the first verdict. Each step runs the code of the command that does the same alone. */
#include <glib.h>
#include <string.h>

#include "fixtures/rig/file/bus.h"
#include "station/base/alloc.h"
#include "station/cli/commands/identify.h"
#include "station/cli/setup/dialogue.h"
#include "station/cli/setup/setup.h"
#include "station/cli/terminal/terminal.h"
#include "station/record/json.h"

#define CONTRAST_SECONDS "20"

enum step_result { STEP_NOT_REACHED, STEP_SKIPPED, STEP_FAILED, STEP_DONE };

static const char *const result_names[] = { "not_reached", "skipped", "failed", "done" };

static bool is_asking(const struct setup_state *setup)
{
    return !setup->arguments->values[OPTION_STEPS];
}

static struct arguments for_socket(const struct setup_state *setup)
{
    const char *const *values = setup->arguments->values;
    return (struct arguments){ .values = { [OPTION_FIXTURE] = setup->file,
                                           [OPTION_SOCKET] = values[OPTION_SOCKET],
                                           [OPTION_DB] = values[OPTION_DB] } };
}

static struct arguments for_module(const struct setup_state *setup)
{
    struct arguments arguments = for_socket(setup);
    arguments.values[OPTION_MODULE] = setup->answers[OPTION_MODULE];
    arguments.values[OPTION_INTERFACE] = setup->arguments->values[OPTION_INTERFACE];
    arguments.values[OPTION_PLAN] = setup->arguments->values[OPTION_PLAN];
    arguments.values[OPTION_OPERATOR] = setup->arguments->values[OPTION_OPERATOR];
    return arguments;
}

static enum status flash(struct setup_state *setup, struct error *error)
{
    struct arguments arguments = for_socket(setup);
    return flash_pod(&arguments, error);
}

static enum status test_empty(struct setup_state *setup, struct error *error)
{
    struct arguments arguments = for_socket(setup);
    return command_selftest.run(&arguments, error);
}

/* A module of another family is not driven under this profile: both sides might drive the data lines. */
static enum status test_golden(struct setup_state *setup, struct error *error)
{
    struct arguments arguments = for_module(setup);
    if (!socket_is_simulated(setup->bench.socket))
        arguments.values[OPTION_MODULE] = NULL;
    struct identity *identity = alloc_zeroed(1, sizeof *identity);
    enum status status = identify_and_show(&arguments, identity, error);
    if (status == STATUS_DONE && strcmp(identity->controller, setup->module.controller) != 0) {
        error_format(error, ERROR_STATION, "the module in the socket has the controller %s, but %s has %s",
                     identity->controller, setup->module.name, setup->module.controller);
        status = STATUS_ERROR;
    }
    free(identity);
    arguments.values[OPTION_GOLDEN] = setup->answers[OPTION_MODULE];
    return status == STATUS_DONE ? command_selftest.run(&arguments, error) : status;
}

static enum status set_contrast(struct setup_state *setup, struct error *error)
{
    struct arguments arguments = for_module(setup);
    const char *seconds = setup->arguments->values[OPTION_SECONDS];
    arguments.operand = "checkerboard";
    if (!socket_is_simulated(setup->bench.socket)) {
        arguments.values[OPTION_SECONDS] = seconds ? seconds : CONTRAST_SECONDS;
        say_line(STYLE_PLAIN, "Turn the trimmer now. The pattern stays for %s s.", arguments.values[OPTION_SECONDS]);
        terminal_flush();
    }
    bool clear = true;
    if (command_show.run(&arguments, error) != STATUS_DONE ||
        (is_asking(setup) && !dialogue_yes("Was the pattern clear?", "yes", OPTION_STEPS, &clear, error)))
        return STATUS_ERROR;
    return clear ? STATUS_DONE : STATUS_NO_VERDICT;
}

static enum status aim(struct setup_state *setup, struct error *error)
{
    struct arguments arguments = for_module(setup);
    return aim_camera(&arguments, error);
}

static enum status learn(struct setup_state *setup, struct error *error)
{
    struct arguments arguments = for_module(setup);
    return command_reference.run(&arguments, error);
}

/* A module that fails has its verdict: the step is done. */
static enum status judge(struct setup_state *setup, struct error *error)
{
    struct arguments arguments = for_module(setup);
    arguments.values[OPTION_SERIAL] = setup->arguments->values[OPTION_SERIAL];
    arguments.faults = setup->arguments->faults;
    arguments.fault_count = setup->arguments->fault_count;
    setup->first_run = (struct unit_run){ 0 };
    enum status status = run_unit(&arguments, &setup->first_run, error);
    return status == STATUS_MODULE_FAILED ? STATUS_DONE : status;
}

/* Each of these says why a step does not apply to the socket, or is NULL. */
static const char *without_pod(const struct setup_state *setup)
{
    return *setup->bench.socket->pod.port ? NULL : "the socket has no pod";
}

static const char *behind_shifters(const struct setup_state *setup)
{
    return socket_wired(setup->bench.socket) & LINES_SHIFTER ? "no line can be sensed behind level shifters" : NULL;
}

static const char *unreadable(const struct setup_state *setup)
{
    enum interface interface = setup->bench.rig.interface;
    bool parallel = interface == INTERFACE_8BIT || interface == INTERFACE_4BIT;
    return parallel && !setup->bench.socket->i2c.write_only ? NULL : "the module cannot be read as it is wired";
}

static const char *without_camera(const struct setup_state *setup)
{
    return setup->bench.socket->camera.kind == CAMERA_KIND_NONE ? "the socket has no camera" : NULL;
}

static const struct setup_step {
    const char *name, *title, *preparation, *advice;
    enum status (*run)(struct setup_state *setup, struct error *error);
    const char *(*why_not)(const struct setup_state *setup);
    bool empty_socket;
    bool only_when_told; /* Enter alone does not start it */
} steps[] = {
    { "flash", "Load the pod's firmware",
      "Leave the socket empty. This replaces the program that is on the Arduino now. A new pod needs it once.",
      "the USB cable; that this port is the Mega's; that you are in the group dialout; that no other program has the "
      "port open.",
      flash, without_pod, .empty_socket = true, .only_when_told = true },
    { "selftest", "Test the empty socket",
      "Leave the socket empty. The station switches its power on, and looks for stuck and bridged lines.",
      "that the socket is empty, and each line named above against the wiring drawing. A new pod needs its firmware.",
      test_empty, behind_shifters, .empty_socket = true },
    { "golden", "Prove the wiring with a good module",
      "Compare VDD, VSS and the backlight's pins with the module's own drawing: a wrong pinout burns it. Then plug in "
      "a "
      "module that you know to be good.",
      "that the module is the one that you named, and sits the right way round; VDD at its pin; then E, and each line "
      "named above.",
      test_golden, unreadable },
    { "contrast", "Set the contrast",
      "The good module will show a checkerboard. Turn the trimmer until the dots that are on are dark, and the others "
      "can hardly be seen.",
      "the trimmer over its whole range; the wire to V0; the DRIVE switch; the negative supply, if the module has one.",
      set_contrast },
    { "aim", "Aim the camera",
      "Put the good module's whole window in the picture, with its frame. Focus on the glass, and keep reflections off "
      "it.",
      "the photograph: the whole window, sharp, 3.5 pixels a dot or more, and no reflection.", aim, without_camera },
    { "reference", "Learn a reference unit",
      "Leave the good module in the socket. Later modules are compared with it, so do this when contrast and camera "
      "are final.",
      "the reason above. Only a module that passes is learned.", learn },
    { "verdict", "Test the first module", "Plug in the module to test. Its run is stored.",
      "the reason above. With no camera and no terminal, only `--plan electrical` can give a verdict.", judge },
};

static bool is_listed(const char *list, const char *name)
{
    g_auto(GStrv) names = g_strsplit_set(list, ", ", -1);
    return g_strv_contains((const char *const *)names, name);
}

bool steps_check(const char *list, struct error *error)
{
    if (!list || strcmp(list, "all") == 0 || strcmp(list, "none") == 0)
        return true;
    const char *known[COUNT_OF(steps)];
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        known[i] = steps[i].name;
    g_auto(GStrv) names = g_strsplit_set(list, ", ", -1);
    size_t index = 0;
    for (char **name = names; *name; name++)
        if (**name && !suggest_choose("step", *name, known, COUNT_OF(known), &index, error))
            return false;
    return true;
}

static bool is_wanted(const char *list, const struct setup_step *step)
{
    return !list || strcmp(list, "all") == 0 || is_listed(list, step->name);
}

bool steps_need_module(const char *list)
{
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        if (!steps[i].empty_socket && is_wanted(list, &steps[i]))
            return true;
    return false;
}

/* Whether to go on with the later steps. A step that fails under --steps ends them, since nobody is asked. */
static bool attempt(struct setup_state *setup, const struct setup_step *step, enum step_result *result,
                    struct error *error)
{
    enum { RETRY, SKIP, QUIT };
    static const char *const choices[] = { [RETRY] = "retry", [SKIP] = "skip", [QUIT] = "quit", NULL };
    size_t choice = RETRY;
    for (int attempts = 1; choice == RETRY; attempts++) {
        enum status status = step->run(setup, error);
        *result = status == STATUS_DONE ? STEP_DONE : STEP_FAILED;
        if (status == STATUS_DONE)
            return true;
        if (bench_should_abort(NULL))
            return error_set(error, ERROR_ABORTED, "setup was stopped");
        if (status == STATUS_ERROR && error->kind == ERROR_INPUT)
            return false; /* another try cannot mend it */
        if (status == STATUS_ERROR)
            say_field(STYLE_BAD, "Failed", error->message);
        say_field(STYLE_WARNING, "Check", step->advice);
        if (!is_asking(setup) || !dialogue_is_patient(attempts) ||
            !dialogue_word("What now?", choices, "retry", OPTION_STEPS, &choice, error))
            choice = QUIT;
    }
    return choice == SKIP || error_set(error, bench_should_abort(NULL) ? ERROR_ABORTED : ERROR_STATION,
                                       "setup ended at the step \"%s\", which failed", step->name);
}

static bool take_step(struct setup_state *setup, const struct setup_step *step, enum step_result *result,
                      struct error *error)
{
    const char *list = setup->arguments->values[OPTION_STEPS];
    const char *why_not = step->why_not ? step->why_not(setup) : NULL;
    bool wanted = is_wanted(list, step) && !why_not;
    if (why_not && list && is_listed(list, step->name))
        say_line(STYLE_WARNING, "The step \"%s\" is skipped: %s.", step->name, why_not);
    if (wanted && bench_should_abort(NULL))
        return error_set(error, ERROR_ABORTED, "setup was stopped");
    if (wanted) {
        say_newline();
        say_line(STYLE_BOLD, "%s (%s)", step->title, step->name);
        say_field(STYLE_PLAIN, "First", step->preparation);
    }
    if (wanted && !list &&
        !dialogue_yes("Do it now?", step->only_when_told ? NULL : "yes", OPTION_STEPS, &wanted, error))
        return false;
    *result = STEP_SKIPPED;
    return !wanted || attempt(setup, step, result, error);
}

enum status steps_lead(struct setup_state *setup, struct error *error)
{
    bool going = true, failed = false;
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        enum step_result result = STEP_NOT_REACHED;
        going = going && take_step(setup, &steps[i], &result, error);
        failed |= result == STEP_FAILED;
        cJSON *entry = json_append_object(setup->steps);
        json_add_text(entry, "name", steps[i].name);
        json_add_text(entry, "result", result_names[result]);
    }
    if (!going)
        return STATUS_ERROR;
    if (*setup->first_run.id)
        return status_of(setup->first_run.verdict);
    return failed ? STATUS_NO_VERDICT : STATUS_DONE;
}
