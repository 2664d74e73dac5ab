/* Sets up the socket that the command line names. Power-off is reached by returning, never from a signal handler. */
#include "station/cli/bench.h"

#include <signal.h>

#include "station/base/alloc.h"
#include "station/cli/named_module.h"
#include "station/cli/terminal/spool.h"
#include "station/store/store.h"

static volatile sig_atomic_t stop_asked;

bool bench_find_socket(struct bench *bench, const struct arguments *arguments, struct error *error)
{
    const char *const *values = arguments->values;
    if (!fixture_load(&bench->fixture, values[OPTION_FIXTURE], error))
        return false;
    bench->socket = fixture_socket(&bench->fixture, values[OPTION_SOCKET], error);
    bench->db = values[OPTION_DB];
    bench->rig = (struct rig_options){
        .module = &bench->module,
        .faults = arguments->faults,
        .fault_count = arguments->fault_count,
        .trace_path = values[OPTION_TRACE],
    };
    return bench->socket != NULL;
}

bool bench_load_unknown(struct bench *bench, const struct arguments *arguments, struct error *error)
{
    const char *module = arguments->values[OPTION_MODULE];
    if (!bench_find_socket(bench, arguments, error))
        return false;
    if (module && !socket_is_simulated(bench->socket))
        return error_set(error, ERROR_INPUT, "socket %s is real, and --module only fills a simulated one here",
                         bench->socket->name);
    bench->rig.module = module ? &bench->module : NULL;
    return !module || named_module_load(&bench->module, module, arguments, error);
}

bool bench_load(struct bench *bench, const struct arguments *arguments, struct error *error)
{
    const char *const *values = arguments->values;
    return bench_find_socket(bench, arguments, error) &&
           named_module_load(&bench->module, values[OPTION_MODULE], arguments, error) &&
           socket_accepts(bench->socket, &bench->module, values[OPTION_INTERFACE], &bench->rig.interface, error);
}

enum status status_of(enum verdict verdict)
{
    if (verdict == VERDICT_PASS)
        return STATUS_DONE;
    return verdict == VERDICT_FAIL ? STATUS_MODULE_FAILED : STATUS_NO_VERDICT;
}

static void ask_to_stop(int number)
{
    (void)number;
    stop_asked = 1;
    store_hurry();
}

void bench_guard_signals(void)
{
    static const int stopping[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU };
    static const int ignored[] = { SIGPIPE, SIGTSTP, SIGTTOU };
    const struct sigaction action = { .sa_handler = ask_to_stop, .sa_flags = SA_RESTART };
    struct sigaction hangup;
    bool under_nohup = sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler == SIG_IGN;
    for (size_t i = 0; i < COUNT_OF(stopping); i++)
        if (stopping[i] != SIGHUP || !under_nohup)
            sigaction(stopping[i], &action, NULL);
    for (size_t i = 0; i < COUNT_OF(ignored); i++)
        signal(ignored[i], SIG_IGN);
    spool_start(); /* a write that blocks would keep the program from ever seeing the signal */
}

bool bench_claim(struct bench *bench, const char *purpose, struct error *error)
{
    bench_guard_signals();
    char *store = store_path(bench->db, error);
    if (!store || socket_check_unheld(bench->socket, bench->fixture.name, store, error))
        bench->lock = socket_lock(bench->socket, purpose, error);
    free(store);
    return bench->lock != NULL;
}

bool bench_should_abort(void *context)
{
    (void)context;
    return stop_asked;
}

void bench_free(struct bench *bench)
{
    socket_unlock(bench->lock);
    fixture_free(&bench->fixture);
}
