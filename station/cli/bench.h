/* What the commands that power a module share: the socket, the module in it, and stopping safely. */
#pragma once

#include "fixtures/rig/rig.h"
#include "station/cli/command.h"
#include "station/record/record.h"
#include "station/runner/lock.h"

#define BENCH_REQUIRED TAKES(FIXTURE), TAKES(MODULE)
#define BENCH_OPTIONAL TAKES(SOCKET), TAKES(INTERFACE), TAKES(FAULT), TAKES(TRACE)

/* Start from { 0 }, and do not copy it: it points into itself. */
struct bench {
    struct fixture fixture;
    const struct socket_config *socket;
    struct module module;
    struct rig_options rig;
    const char *db; /* as the command line gives it; may be NULL */
    struct socket_lock *lock;
};

bool bench_load(struct bench *bench, const struct arguments *arguments, struct error *error); /* touches no hardware */

/* The same where no module is named; --module may say what a simulated socket holds. */
bool bench_load_unknown(struct bench *bench, const struct arguments *arguments, struct error *error);

enum status status_of(enum verdict verdict);

/* Locks the socket. From then on no signal that can be caught ends or suspends the process: it only asks to stop. */
bool bench_claim(struct bench *bench, const char *purpose, struct error *error);

bool bench_should_abort(void *context); /* for struct hooks */
void bench_free(struct bench *bench);

void bench_guard_signals(void); /* as bench_claim() does, for a command that takes its sockets another way */

/* The first step of bench_load(), for a caller that fills in the module and the interface itself. */
bool bench_find_socket(struct bench *bench, const struct arguments *arguments, struct error *error);
