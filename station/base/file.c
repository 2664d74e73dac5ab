/* Reads and replaces whole files. */
#include "station/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "station/base/alloc.h"

enum { CHUNK_SIZE = 16384, NEW_FILE_MODE = 0666, NEW_FOLDER_MODE = 0777 };

bool file_read(const char *path, size_t max_size, struct buffer *out, struct error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return error_set(error, ERROR_INPUT, "cannot read %s: %s", path, strerror(errno));
    char chunk[CHUNK_SIZE];
    struct stat status; /* a file that is known to be too large is refused unread */
    bool too_large = fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode) && (size_t)status.st_size > max_size;
    size_t total = too_large ? (size_t)status.st_size : 0;
    for (size_t got = sizeof chunk; got == sizeof chunk && total <= max_size; total += got) {
        got = fread(chunk, 1, sizeof chunk, file);
        if (total + got >= max_size)
            buffer_reserve(out, got);
        buffer_add(out, chunk, got);
    }
    int cause = ferror(file) ? errno : 0;
    (void)fclose(file);
    if (cause)
        return error_set(error, ERROR_INPUT, "cannot read %s: %s", path, strerror(cause));
    if (total > max_size)
        return error_set(error, ERROR_INPUT, "%s is too large: the limit is %zu bytes", path, max_size);
    return true;
}

/* These three return 0 or an errno value. */
static int write_and_close(int descriptor, const char *bytes, size_t size)
{
    if (descriptor < 0)
        return errno;
    int cause = 0;
    while (size > 0 && !cause) {
        ssize_t written = write(descriptor, bytes, size);
        if (written >= 0) {
            bytes += written;
            size -= (size_t)written;
        } else if (errno != EINTR) {
            cause = errno;
        }
    }
    if (!cause && fsync(descriptor) != 0 && errno != EINVAL) /* pipes and terminals have nothing to flush */
        cause = errno;
    if (close(descriptor) != 0 && !cause)
        cause = errno;
    return cause;
}

/* `old` is the file being replaced, or NULL. */
static int replace(const char *path, const struct stat *old, const void *bytes, size_t size)
{
    if (old && access(path, W_OK) != 0)
        return errno;
    struct buffer draft = { 0 };
    buffer_printf(&draft, "%s.%d.tmp", path, (int)gettid());
    (void)unlink(draft.data); /* left by a crashed process of the same number */
    int descriptor = open(draft.data, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
    if (descriptor >= 0 && old)
        (void)fchmod(descriptor, old->st_mode & ACCESSPERMS); /* FAT drives have no modes to keep */
    int cause = write_and_close(descriptor, bytes, size);
    if (!cause && rename(draft.data, path) != 0)
        cause = errno;
    if (cause)
        (void)unlink(draft.data);
    buffer_free(&draft);
    return cause;
}

static int store(const char *path, const void *bytes, size_t size)
{
    struct stat old;
    if (stat(path, &old) != 0)
        return replace(path, NULL, bytes, size);
    if (!S_ISREG(old.st_mode))
        return write_and_close(open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY), bytes, size);
    if (strcmp(path, "/dev/stdout") == 0) /* the shell may be appending to that file */
        return write_and_close(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0), bytes, size);
    char *target = realpath(path, NULL); /* a symbolic link stays one */
    int cause = target ? replace(target, &old, bytes, size) : errno;
    free(target);
    return cause;
}

bool file_write(const char *path, const void *bytes, size_t size, struct error *error)
{
    int cause = store(path, bytes, size);
    if (!cause)
        return true;
    bool bad_path = cause == ENOENT || cause == ENOTDIR || cause == EISDIR || cause == ENAMETOOLONG;
    return error_set(error, bad_path ? ERROR_INPUT : ERROR_STATION, "cannot write %s: %s", path,
                     cause == ENOENT ? "its folder does not exist" : strerror(cause));
}

bool file_create(const char *path, const void *bytes, size_t size, struct error *error)
{
    g_autofree char *draft = g_strdup_printf("%s.%d.new", path, (int)gettid());
    int cause = replace(draft, NULL, bytes, size);
    if (!cause && renameat2(AT_FDCWD, draft, AT_FDCWD, path, RENAME_NOREPLACE) != 0)
        cause = errno == EINVAL && link(draft, path) == 0 ? 0 : errno; /* NFS lacks the flag, and FAT lacks links */
    (void)unlink(draft);
    return !cause ||
           error_set(error, cause == EEXIST ? ERROR_BUSY : ERROR_STATION, "cannot write %s: %s", path, strerror(cause));
}

bool file_make_folders(const char *path, struct error *error)
{
    if (g_mkdir_with_parents(path, NEW_FOLDER_MODE) == 0)
        return true;
    int cause = errno;
    g_autofree char *there = g_strdup(path); /* the longest part of the path that exists */
    for (char *slash; !g_file_test(there, G_FILE_TEST_EXISTS) && (slash = strrchr(there, '/'));)
        *slash = '\0';
    if (g_file_test(there, G_FILE_TEST_EXISTS) && !g_file_test(there, G_FILE_TEST_IS_DIR))
        return error_set(error, ERROR_STATION, "cannot make the folder %s: a file has that name", there);
    return error_set(error, ERROR_STATION, "cannot make the folder %s: %s", path, strerror(cause));
}
