/* The port as the Mega's USB bridge sees it. Linux raises DTR when the port is opened, and lowers it at the close if
 * HUPCL is set. A rise of DTR resets the processor, but not the bridge, which keeps what the host has not fetched. */
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "tests/pod/harness.h"
#include "tests/pod/pty_shim.h"

enum { HAND_OVER_CYCLES = 4 * CYCLES_PER_MS }; /* the period of the bridge's own timer */

bool bridge_watch(struct bridge *bridge, const char *port)
{
    bridge->watch = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    return inotify_add_watch(bridge->watch, port, IN_OPEN | IN_CLOSE) >= 0;
}

static void set_dtr(struct bridge *bridge, bool high)
{
    if (high && !bridge->dtr) {
        bridge->resets++;
        avr_reset(bridge->cable->avr);
    }
    bridge->dtr = high;
}

static bool hangs_up(const struct bridge *bridge)
{
    struct termios modes = { 0 };
    tcgetattr(bridge->cable->master, &modes);
    return bridge->hupcl < 0 ? (modes.c_cflag & HUPCL) != 0 : bridge->hupcl > 0;
}

void bridge_follow(struct bridge *bridge)
{
    struct cable *cable = bridge->cable;
    struct inotify_event event; /* those of a file have no name */
    while (read(bridge->watch, &event, sizeof event) == sizeof event) {
        cable->open = event.mask & IN_OPEN;
        bridge->openings += cable->open;
        cable->fetched_from = cable->avr->cycle + HAND_OVER_CYCLES;
        set_dtr(bridge, cable->open || (bridge->dtr && !hangs_up(bridge)));
    }
    struct winsize lines;
    if (cable->open && ioctl(cable->master, TIOCGWINSZ, &lines) == 0)
        set_dtr(bridge, !(lines.PTY_LOWERED_LINES & TIOCM_DTR));
}
