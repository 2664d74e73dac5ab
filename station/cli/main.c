/* Finds the command, runs it, and turns its error into a message and an exit status. */
#include <glib.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/encoding.h"
#include "station/base/text.h"
#include "station/cli/bench.h"
#include "station/cli/output.h"
#include "station/cli/terminal/spool.h"
#include "station/cli/terminal/terminal.h"
#include "station/record/json.h"

static const struct command *const commands[] = {
    &command_setup,    &command_run,    &command_show,    &command_reference, &command_identify,
    &command_selftest, &command_wiring, &command_picture, &command_inspect,   &command_list,
    &command_report,   &command_lot,    &command_repair,  &command_serve,     &command_export,
    &command_import,   &command_backup, &command_sync,    &command_user,
};

static const struct command *find_command(const char *name, struct error *error)
{
    const char *names[COUNT_OF(commands)];
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        names[i] = commands[i]->name;
    size_t index = 0;
    if (name[0] == '-')
        error_format(error, ERROR_INPUT, "the command comes before %s; see `lcdstation --help`", name);
    else if (suggest_choose("command", name, names, COUNT_OF(names), &index, error))
        return commands[index];
    return NULL;
}

static const struct command *find_action(const struct command *command, const char *word, struct error *error)
{
    char names[128] = "";
    if (command->run && (!word || word[0] == '-'))
        return command;
    for (const struct command *action = command->actions; action->name; action++) {
        const char *name = action->name + strlen(command->name) + 1;
        if (word && strcmp(name, word) == 0)
            return action;
        TEXT_ADD(names, "%s%s", names[0] ? "|" : "", name);
    }
    error_format(error, ERROR_INPUT, "`%s` needs %s as its next word, as in: lcdstation %s", command->name, names,
                 command->actions->example);
    return NULL;
}

static bool is_help(const char *word)
{
    return word && (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0);
}

static enum status run_command(char *const *words, struct error *error)
{
    const struct command *command = find_command(words[0], error);
    if (command && command->actions && !is_help(words[1])) {
        const struct command *action = find_action(command, words[1], error);
        words += action != command;
        command = action;
    }
    struct arguments arguments = { 0 };
    enum status status = STATUS_ERROR;
    if (command && arguments_parse(&arguments, command, words + 1, error)) {
        if (arguments.values[OPTION_HELP]) {
            help_command(command);
            status = STATUS_DONE;
        } else if (output_check(&arguments, error)) {
            status = command->run(&arguments, error);
        }
    }
    free((void *)arguments.faults);
    return status;
}

static enum status dispatch(char *const *words, struct error *error)
{
    if (!words[0]) {
        error_format(error, ERROR_INPUT, "no command; see `lcdstation --help` for the usage");
        return STATUS_ERROR;
    }
    bool help = strcmp(words[0], "help") == 0 || is_help(words[0]);
    if (help && words[1])
        return run_command((char *[]){ words[1], "--help", NULL }, error);
    if (help)
        help_overview(commands, COUNT_OF(commands));
    else if (strcmp(words[0], "--version") == 0)
        printf("lcdstation %s\n", LCDSTATION_VERSION);
    else
        return run_command(words, error);
    return STATUS_DONE;
}

/* Apart from the parser, because a command line that does not parse is answered in JSON too. */
static bool wants_json(char *const *words)
{
    for (; *words && strcmp(*words, "--") != 0; words++)
        if (strcmp(*words, "--json") == 0)
            return true;
    return false;
}

static enum status report_error(const struct error *error, bool json)
{
    terminal_complain(error->message);
    if (json) {
        cJSON *document = cJSON_CreateObject();
        json_add_text(document, "error", error->message);
        json_add_text(document, "kind", error_kind_name(error->kind));
        output_json(document);
    }
    return error->kind == ERROR_INPUT ? STATUS_BAD_INPUT : STATUS_NO_VERDICT;
}

/* A file may be read many times, and by any of the daemon's threads. */
static void complain_once(const char *message)
{
    static GMutex lock;
    g_mutex_lock(&lock);
    if (!g_quark_try_string(message)) {
        g_quark_from_string(message);
        terminal_complain(message);
    }
    g_mutex_unlock(&lock);
}

int main(int argc, char **argv)
{
    if (argc < 1)
        return STATUS_BAD_INPUT;
    terminal_open();
    encoding_on_doubt(complain_once);
    signal(SIGXFSZ, SIG_IGN); /* a file size limit is then a failed write, like a full disk */
    struct error error = { 0 };
    enum status status = dispatch(argv + 1, &error);
    if (status == STATUS_ERROR)
        status = report_error(&error, wants_json(argv + 1));
    bool flushed = terminal_flush();
    if (!spool_drain(bench_should_abort) || !flushed) {
        terminal_complain("cannot write to standard output: its disk is full, or its reader has gone");
        spool_drain(bench_should_abort);
        return status == STATUS_BAD_INPUT ? STATUS_BAD_INPUT : STATUS_NO_VERDICT;
    }
    return status;
}
