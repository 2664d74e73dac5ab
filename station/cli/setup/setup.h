/* What the parts of `lcdstation setup` share. */
#pragma once

#include "fixtures/discovery/discovery.h"
#include "fixtures/rig/file/draft.h"
#include "station/cli/bench.h"
#include "station/cli/commands/run.h"

struct setup_state {
    const struct arguments *arguments;
    struct discovery seen;
    char *answers[OPTION_COUNT]; /* owned: each accepted answer, as its flag would give it */
    struct fixture_draft draft;
    struct module module;
    const char *file;   /* the fixture file, once it exists */
    struct bench bench; /* loaded from it */
    cJSON *steps;       /* what came of each */
    struct unit_run first_run;
};

/* interview.c */
bool interview_all(struct setup_state *setup, struct error *error);    /* asks, and writes the file */
bool interview_module(struct setup_state *setup, struct error *error); /* for a file that exists */

/* steps.c */
bool steps_check(const char *list, struct error *error); /* the value of --steps, or NULL */
bool steps_need_module(const char *list);
enum status steps_lead(struct setup_state *setup, struct error *error);

/* Two steps that are no command of their own. They take --fixture, and the second also --module. */
enum status flash_pod(const struct arguments *arguments, struct error *error);
enum status aim_camera(const struct arguments *arguments, struct error *error);

/* devices.c */
void devices_show(const struct discovery *seen);
void devices_describe(const struct seen_device *device, char *text, size_t size);
