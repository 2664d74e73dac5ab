/* The profile that a command line names. */
#pragma once

#include "fixtures/profile/module.h"
#include "station/cli/command.h"

/* A built-in name or a file, or else the name of a profile in the library of the command's store. */
bool named_module_load(struct module *module, const char *name, const struct arguments *arguments, struct error *error);
