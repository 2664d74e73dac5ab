/* Writes the pod's firmware with avrdude, which is run without a shell and reads the firmware back. */
#include <errno.h>
#include <glib.h>
#include <string.h>
#include <unistd.h>

#include "station/base/alloc.h"
#include "station/cli/setup/setup.h"
#include "station/cli/terminal/terminal.h"

enum { LINES_QUOTED = 8 };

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

/* The Mega's boot loader has no chip erase, hence -D. */
static bool run_avrdude(const char *port, const char *firmware, struct error *error)
{
    g_autofree char *job = g_strdup_printf("flash:w:%s:i", firmware);
    const char *words[] = { "avrdude", "-p",     "atmega2560", "-c", "wiring", "-P", port,
                            "-b",      "115200", "-D",         "-U", job,      NULL };
    g_autofree char *complaints = NULL;
    g_autoptr(GError) cause = NULL;
    int status = 0;
    say_line(STYLE_PLAIN, "Writing %s to %s. This takes some seconds.", firmware, port);
    terminal_flush();
    if (!g_spawn_sync(NULL, (char **)words, NULL,
                      G_SPAWN_SEARCH_PATH | G_SPAWN_STDOUT_TO_DEV_NULL | G_SPAWN_LEAVE_DESCRIPTORS_OPEN, NULL, NULL,
                      NULL, &complaints, &status, &cause))
        return error_set(error, ERROR_STATION, "cannot run avrdude; install it with `sudo apt install avrdude` (%s)",
                         cause->message);
    if (g_spawn_check_wait_status(status, NULL))
        return true;
    quote_end(complaints);
    return error_set(error, ERROR_STATION, "avrdude could not write the firmware to %s", port);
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
