/* What the station's threads share. One mutex guards it, and is never held across hardware or disk. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "station/base/clock.h"
#include "station/daemon/api/sessions.h"
#include "station/daemon/sockets/streak.h"
#include "station/daemon/sockets/task.h"
#include "station/record/value.h"
#include "station/runner/lock.h"

enum { MS_PER_S = 1000, NS_PER_MS = 1000000, REASON_SIZE = 1024, DURATION_BUCKETS = 10 };

enum lamps { LAMPS_OFF = 0, LAMPS_PASS = 1, LAMPS_FAIL = 2, LAMPS_NO_VERDICT = LAMPS_PASS | LAMPS_FAIL };

/* Since the daemon started. */
struct tally {
    uint64_t runs[VERDICT_PASS + 1], findings[FAULT_COUNT], durations[DURATION_BUCKETS];
    double duration_sum_s;
};

struct thread {
    pthread_t handle;
    bool started;
};

struct worker {
    struct station *station;
    const struct socket_config *socket;
    struct socket_lock *lock;
    struct thread thread, scanner;
    pthread_cond_t wake;
    atomic_bool abort;
    struct store *store; /* of whoever has claimed the socket, and then of the thread, until the task ends */
    struct rig *rig;     /* a real socket's; the thread's alone */
    char attendant_key[SESSION_KEY_SIZE]; /* the session that last worked here; sign_in.c guards it */

    /* Under the mutex. */
    char attendant[USER_MAX_NAME_BYTES + 1]; /* the user of that session, while it lasts */
    bool claimed;                            /* from before a run is stored until its result is shown */
    struct task *task;
    char step[sizeof((struct step *)0)->check];
    size_t step_index, step_count;
    double progress;
    char offline[REASON_SIZE], scanner_offline[REASON_SIZE];
    enum lamps lamps;             /* what they are to show */
    const struct question *asked; /* until it is answered */
    struct answer answer;
    cJSON *selection, *alert, *question, *glass, *last, *tool; /* as the status shows them; NULL for null */
    cJSON *refusal;      /* the last scan that started nothing, until a later one starts a run */
    bool refusal_is_new; /* it came after the socket was last claimed */
    struct buffer frame;
    struct streak streak;
    struct tally tally;
};

struct station {
    struct station_config config;
    struct worker *workers;
    size_t worker_count;
    struct thread keeper;
    struct sign_in *sign_in;
    struct store *store;      /* the keeper's */
    pthread_mutex_t settings; /* keeps changes to the settings in one order on disk and in memory; taken first */
    pthread_mutex_t mutex;
    pthread_cond_t changed, ending;
    atomic_bool stopping;
    bool awaits_clock;

    /* Under the mutex. */
    uint64_t revision;
    bool has_users;
    char stopped[REASON_SIZE];
    struct shift {
        char since[ISO_TIME_SIZE];
        int passed, failed, no_verdict;
    } shift;
};

/* state.c */
void state_lock(struct station *station);
void state_unlock(struct station *station);
void state_publish(struct station *station); /* unlocks, after a change that the status shows */
void state_wait(struct station *station, pthread_cond_t *condition, int64_t until_ms); /* with the mutex held */
bool state_rest(struct station *station, int ms); /* false once the station stops */
/* Sets a text that the status shows, and says whether that changed it. */
bool state_set_reason(struct station *station, char reason[REASON_SIZE], const char *text);
void state_replace(cJSON **slot, cJSON *value);
void station_log(const struct station *station, enum log_level level, const char *format, ...) PRINTF_LIKE(3, 4);

/* The threads: worker.c, scanner.c and storage.c. */
void *worker_main(void *argument);
void *scanner_main(void *argument);
void *storage_main(void *argument);

/* requests.c: starts the socket's selection, for the pedal or the scanner. */
void worker_trigger(struct worker *worker, const char *source, const char *serial);
/* Logs and shows that a scan started nothing. `scanned` may be NULL. */
void worker_refuse(struct worker *worker, const char *source, const char *scanned, const struct error *error);
/* On the socket's thread, after outcome_of_first_try(): starts the same unit again, or frees the socket. */
void worker_test_again(struct worker *worker, const struct task *first);

/* perform.c: does the task to its end and frees the socket. With no rig, `failure` says why. False if the station's
 * hardware is in doubt. */
bool worker_perform(struct worker *worker, struct task *task, struct rig *rig, const struct error *failure);

/* outcome.c. Each of the first two frees the socket. */
void outcome_of_run(struct worker *worker, struct record *record);
void outcome_of_tool(struct worker *worker, cJSON *result, const struct error *failure);
void outcome_of_first_try(struct worker *worker, struct record *record); /* keeps the socket for the second */
void outcome_of_refusal(struct worker *worker, const char *serial, const struct error *error);
bool outcome_restore(struct worker *worker, struct error *error);
void alert_clear(struct worker *worker); /* with the mutex held */

/* clock_wait.c: the first before any thread starts, and the second on the keeper's. */
void clock_wait_begin(struct station *station);
bool clock_wait_end(struct station *station); /* false if the station stops first */

/* storage.c */
bool storage_restore(struct station *station, struct error *error); /* the shift and the selections */
bool storage_check(struct station *station, struct error *error);   /* whether a run may start */
void storage_failed(struct station *station, struct error *error);  /* stops testing, and rewords the error to say so */
bool storage_select(struct worker *worker, cJSON *selection, struct error *error); /* takes the selection */

/* sign_in.c. Once the store has a user, a selection's operator is the socket's attendant, or nobody. */
bool sign_in_open(struct station *station, struct error *error);
bool sign_in_check_serial(struct station *station, const char *serial, struct error *error); /* refuses a badge */
void sign_in_close(struct sign_in *sign_in);                                                 /* accepts NULL */
void attendant_refresh(struct worker *worker);           /* before a run that no request started */
cJSON *attendant_selection(const struct worker *worker); /* a copy, with the mutex held */

/* status.c and metrics.c, with the mutex held. */
const char *worker_state(const struct worker *worker);
void tally_add(struct tally *tally, const struct record *record);
