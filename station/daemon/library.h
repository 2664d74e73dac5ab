/* What a request may name: what is built in, and NAME.json in the library's modules/ and plans/. A request's text is
 * only ever compared with those names; only a new profile's checked name becomes a path. `library` may be NULL. */
#pragma once

#include <limits.h>

#include "patterns/pattern.h"
#include "station/daemon/profile_draft.h"
#include "station/plan/plan.h"

bool library_module(const char *library, const char *name, struct module *module, struct error *error);
bool library_find_module(const char *library, const char *name, char place[PATH_MAX], struct error *error);

/* Saves a profile from a form that has texts for "name" and "extends". ERROR_BUSY: the name is taken. */
bool library_add_module(const char *library, const cJSON *form, char path[PATH_MAX], struct profile_problem *problem);

struct plan *library_plan(const char *library, const char *name, struct error *error);
bool library_pattern(const char *name, const struct geometry *geometry, struct pattern *pattern, struct error *error);

/* The fault as the simulator is to be given it, with the profile that it may name looked up. free() it. */
char *library_fault(const char *library, const char *fault, struct error *error);
