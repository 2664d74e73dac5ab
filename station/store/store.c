/* Finds, opens and closes the store. */
#include <errno.h>
#include <libgen.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "station/base/alloc.h"
#include "station/base/file.h"
#include "station/store/guard.h"
#include "station/store/library_path.h"
#include "station/store/read_only.h"
#include "station/store/sql.h"

#define INSTALLED_STORE "/var/lib/lcdstation/lcdstation.db"
#define INSTALLED_LIBRARY "/etc/lcdstation"
#define USER_STORE "lcdstation/lcdstation.db"

const char *store_named(const char *given)
{
    const char *named = given ? given : getenv("LCDSTATION_DB");
    return named && named[0] ? named : NULL;
}

char *store_path(const char *given, struct error *error)
{
    const char *named = store_named(given);
    const char *data_home = getenv("XDG_DATA_HOME");
    const char *home = getenv("HOME");
    struct buffer path = { 0 };
    if (named)
        buffer_printf(&path, "%s", named);
    else if (access(INSTALLED_STORE, F_OK) == 0)
        buffer_printf(&path, INSTALLED_STORE);
    else if (data_home && data_home[0] == '/')
        buffer_printf(&path, "%s/" USER_STORE, data_home);
    else if (home && home[0])
        buffer_printf(&path, "%s/.local/share/" USER_STORE, home);
    else
        error_format(error, ERROR_INPUT, "HOME is not set, so the store has no place; name one with --db");
    return path.data;
}

char *store_library_path(const char *store)
{
    if (strcmp(store, INSTALLED_STORE) == 0)
        return alloc_text(INSTALLED_LIBRARY);
    const char *slash = strrchr(store, '/');
    struct buffer path = { 0 };
    buffer_printf(&path, "%.*slibrary", slash ? (int)(slash + 1 - store) : 0, store);
    return path.data;
}

bool store_free_bytes(const char *path, uint64_t *bytes, struct error *error)
{
    struct statvfs disk;
    if (statvfs(path, &disk) != 0)
        return error_set(error, ERROR_STATION, "the store %s is gone: %s", path, strerror(errno));
    *bytes = disk.f_blocks ? (uint64_t)disk.f_bavail * disk.f_frsize : UINT64_MAX; /* some file systems do not say */
    return true;
}

static bool make_folder_of(const char *path, struct error *error)
{
    char *copy = alloc_text(path);
    bool ok = file_make_folders(dirname(copy), error);
    free(copy);
    if (!ok) {
        error->kind = ERROR_STATION;
        error_prefix(error, "store %s", path);
    }
    return ok;
}

static bool open_file(struct store *store, enum store_mode mode, struct error *error)
{
    struct buffer name = { 0 };
    if (mode == STORE_READ && access(store->path, F_OK) != 0 && errno == ENOENT)
        buffer_printf(&name, ":memory:");
    else /* "./" keeps SQLite from giving a meaning to a name such as ":memory:" or "file:x" */
        buffer_printf(&name, "%s%s", store->path[0] == '/' ? "" : "./", store->path);
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX | (mode == STORE_CREATE ? SQLITE_OPEN_CREATE : 0);
    int status = sqlite3_open_v2(name.data, &store->db, flags, NULL);
    buffer_free(&name);
    return status == SQLITE_OK || sql_failed(store, error);
}

static bool open_to_write(struct store *store, struct error *error)
{
    return make_folder_of(store->path, error) && open_file(store, STORE_CREATE, error) &&
           schema_prepare(store, error) && guard_attach(store, error) && runs_abort_dead(store, error);
}

/* Nothing here needs room on a disk, or the right to write. */
static bool open_to_read(struct store *store, struct error *error)
{
    struct error ignored;
    if (open_file(store, STORE_READ, error) && schema_prepare(store, error) && guard_attach(store, error)) {
        runs_abort_dead(store, &ignored);
    } else {
        guard_detach(store);
        /* Closing a connection that takes no locks would drop those of the process's other ones. */
        if (error->kind == ERROR_INPUT || guard_knows(store->path) || !read_only_open(store, error))
            return false;
    }
    return sql_run(store, "PRAGMA temp_store = MEMORY", SQL_VALUES(NULL), error);
}

struct store *store_open(const char *path, enum store_mode mode, struct error *error)
{
    struct store *store = alloc_zeroed(1, sizeof *store);
    store->path = alloc_text(path);
    store->live = store->urgent = -1;
    if (guard_admits(path, error) && (mode == STORE_CREATE ? open_to_write(store, error) : open_to_read(store, error)))
        return store;
    store_close(store);
    return NULL;
}

void store_close(struct store *store)
{
    if (!store)
        return;
    guard_detach(store);
    sql_close(store);
    read_only_free(store->read_only);
    if (store->live >= 0)
        close(store->live);
    if (store->urgent >= 0)
        close(store->urgent);
    free(store->path);
    free(store);
}
