/* Writes the pod's firmware with avrdude, which is run without a shell and reads the firmware back. */
#include <errno.h>
#include <glib.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "station/base/alloc.h"
#include "station/base/clock.h"
#include "station/cli/setup/setup.h"
#include "station/cli/terminal/terminal.h"

enum { LINES_QUOTED = 8, TIMEOUT_S = 60, MS_PER_S = 1000, SLICE_MS = 100 };

/* Beside the program in a build tree, and in PREFIX/share once it is installed. g_free() it. */
static char *find_firmware(struct error *error)
{
    static const char *const places[] = { "../pod.hex", "../../share/lcdstation/pod.hex" };
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    for (size_t i = 0; program && i < COUNT_OF(places); i++) {
        char *path = g_canonicalize_filename(places[i], program);
        if (access(path, R_OK) == 0)
            return path;
        g_free(path);
    }
    error_format(error, ERROR_STATION,
                 "the firmware, pod.hex, is neither beside the program nor in its share/lcdstation; in the source "
                 "tree, `make firmware` builds it");
    return NULL;
}

static void quote_end(char *output)
{
    g_autofree char *text = g_utf8_make_valid(g_strstrip(output), -1);
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    size_t count = g_strv_length(lines);
    for (size_t i = count > LINES_QUOTED ? count - LINES_QUOTED : 0; i < count; i++)
        say_field(STYLE_DIM, "", lines[i]);
}

/* Collects what avrdude says, until it ends. With a board that has stopped answering, it would try for many minutes. */
static bool await_end(int descriptor, struct buffer *said, struct error *error)
{
    for (int64_t end_ms = monotonic_ms() + (int64_t)TIMEOUT_S * MS_PER_S; monotonic_ms() < end_ms;) {
        char bytes[PIPE_BUF];
        if (bench_should_abort(NULL))
            return error_set(error, ERROR_ABORTED, "avrdude was stopped");
        if (poll(&(struct pollfd){ .fd = descriptor, .events = POLLIN }, 1, SLICE_MS) <= 0)
            continue;
        ssize_t got = read(descriptor, bytes, sizeof bytes);
        if (got <= 0)
            return true;
        buffer_add(said, bytes, (size_t)got);
    }
    return error_set(error, ERROR_STATION, "avrdude did not finish in %d s: the board does not answer", TIMEOUT_S);
}

/* The Mega's boot loader has no chip erase, hence -D. It cannot overwrite itself, so a stopped flash can be repeated.
 */
static bool run_avrdude(const char *port, const char *firmware, struct error *error)
{
    g_autofree char *job = g_strdup_printf("flash:w:%s:i", firmware);
    const char *words[] = { "avrdude", "-p",     "atmega2560", "-c", "wiring", "-P", port,
                            "-b",      "115200", "-D",         "-U", job,      NULL };
    const GSpawnFlags flags =
        G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_STDOUT_TO_DEV_NULL | G_SPAWN_LEAVE_DESCRIPTORS_OPEN;
    g_autoptr(GError) cause = NULL;
    GPid child = 0;
    int descriptor = -1, status = -1;
    if (!g_spawn_async_with_pipes(NULL, (char **)words, NULL, flags, NULL, NULL, &child, NULL, NULL, &descriptor,
                                  &cause))
        return error_set(error, ERROR_STATION, "cannot run avrdude; install it with `sudo apt install avrdude` (%s)",
                         cause->message);
    say_line(STYLE_PLAIN, "Writing %s to %s. This takes some seconds.", firmware, port);
    terminal_flush();
    struct buffer said = { 0 };
    bool ok = await_end(descriptor, &said, error);
    if (!ok)
        kill(child, SIGKILL);
    close(descriptor);
    waitpid(child, &status, 0);
    ok = ok && (status == 0 || error_set(error, ERROR_STATION, "avrdude could not write the firmware to %s", port));
    if (!ok && said.data)
        quote_end(said.data);
    buffer_free(&said);
    return ok;
}

/* avrdude takes some names of ports for a network's or for USB, and a full path never. */
static bool flash_port(const char *name, struct error *error)
{
    char port[PATH_MAX];
    if (!realpath(name, port) || access(port, R_OK | W_OK) != 0)
        return error_set(error, ERROR_STATION, "cannot use the pod's port %s: %s", name, strerror(errno));
    g_autofree char *firmware = find_firmware(error);
    return firmware && run_avrdude(port, firmware, error);
}

enum status flash_pod(const struct arguments *arguments, struct error *error)
{
    struct bench bench = { 0 };
    bool ok = bench_find_socket(&bench, arguments, error) && bench_claim(&bench, "setup", error) &&
              flash_port(bench.socket->pod.port, error);
    bench_free(&bench);
    if (ok)
        say_line(STYLE_GOOD, "The firmware is written, and avrdude has read it back.");
    return ok ? STATUS_DONE : STATUS_ERROR;
}
