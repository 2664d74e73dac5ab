/* The help, made from the tables that the parser uses. */
#include <stdio.h>

#include "station/base/text.h"
#include "station/cli/command.h"

void help_overview(const struct command *const *commands, size_t count)
{
    printf("lcdstation tests monochrome LCD modules; `lcdstation list modules` names them.\n\n"
           "Usage: lcdstation COMMAND [OPTION]...\n\nCommands:\n");
    for (size_t i = 0; i < count; i++)
        printf("  %-9s %s\n", commands[i]->name, commands[i]->summary);
    printf("\nTry it with no hardware:\n  lcdstation %s\n\n"
           "`lcdstation COMMAND --help` lists the options; `lcdstation --version` prints the version.\n"
           "Exit status: 0 pass or done, 1 the module failed, 2 bad usage or input, 3 no verdict.\n",
           command_run.example);
}

void help_command(const struct command *command)
{
    printf("%s.\n\nUsage: lcdstation %s", command->summary, command->name);
    for (enum option option = OPTION_FIXTURE; option < OPTION_COUNT; option++)
        if (command->required[option])
            printf(" %s %s", option_infos[option].name, option_infos[option].value);
    printf(" [OPTION]...%s%s\n\nOptions:\n", command->operand ? " " : "", command->operand ? command->operand : "");
    for (enum option option = OPTION_FIXTURE; option < OPTION_COUNT; option++) {
        const struct option_info *info = &option_infos[option];
        char usage[32];
        TEXT_SET(usage, "%s %s", info->name, info->value ? info->value : "");
        if (command_takes(command, option))
            printf("  %-18s %s\n", usage, command->help[option] ? command->help[option] : info->help);
    }
    printf("\nExample:\n  lcdstation %s\n", command->example);
}
