/* What `identify` and `setup` share. */
#pragma once

#include "station/cli/command.h"
#include "station/diagnosis/identify/identify.h"

/* The whole command. `identity` starts as zeros, and keeps what was found. */
enum status identify_and_show(const struct arguments *arguments, struct identity *identity, struct error *error);
