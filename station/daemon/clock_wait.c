/* Holds testing back until the clock is synchronised, for a bounded time: a Raspberry Pi has no battery, and starts
 * with the time of its last shutdown. The sockets are made safe and the page is served meanwhile. */
#include <sys/timex.h>

#include "station/base/clock.h"
#include "station/base/text.h"
#include "station/daemon/state.h"

enum { UNKNOWN_ERROR_US = 16000000, LOOK_MS = 250 };

/* As `timedatectl` judges it. STA_UNSYNC would not do: a time daemon may leave it set, to keep the kernel off the RTC.
 */
static bool is_synchronised(void)
{
    struct timex state = { 0 };
    return adjtimex(&state) >= 0 && state.maxerror < UNKNOWN_ERROR_US;
}

void clock_wait_begin(struct station *station)
{
    if (!station->config.clock_wait_s || is_synchronised())
        return;
    TEXT_SET(station->stopped, "waiting at most %d s for the clock to be synchronised", station->config.clock_wait_s);
    station->awaits_clock = true;
    station_log(station, LOG_LEVEL_INFO, "%s", station->stopped);
}

bool clock_wait_end(struct station *station)
{
    if (!station->awaits_clock)
        return true;
    int64_t until_ms = monotonic_ms() + (int64_t)station->config.clock_wait_s * MS_PER_S;
    while (!is_synchronised() && monotonic_ms() < until_ms)
        if (!state_rest(station, LOOK_MS))
            return false;
    if (is_synchronised())
        station_log(station, LOG_LEVEL_INFO, "the clock is synchronised, and testing starts");
    else
        station_log(station, LOG_LEVEL_WARNING,
                    "the clock is not synchronised after %d s; testing starts, but the times of runs may be wrong",
                    station->config.clock_wait_s);
    state_set_reason(station, station->stopped, "");
    return true;
}
