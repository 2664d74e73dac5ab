/* Preloaded into a program, shows it the folder $DEVICE_ROOT in place of sysfs and of the station's devices in /dev. */
#include <dlfcn.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const moved[] = { "/sys/",    "/dev/ttyA",  "/dev/ttyU", "/dev/ttyS",     "/dev/serial/",
                                     "/dev/v4l", "/dev/video", "/dev/i2c-", "/dev/gpiochip", "/dev/usbtmc" };

static const char *root(void)
{
    const char *folder = getenv("DEVICE_ROOT");
    if (!folder)
        abort();
    return folder;
}

static const char *inside(const char *path, char buffer[PATH_MAX])
{
    for (size_t i = 0; i < sizeof moved / sizeof *moved; i++)
        if (strncmp(path, moved[i], strlen(moved[i])) == 0 && snprintf(buffer, PATH_MAX, "%s%s", root(), path) > 0)
            return buffer;
    return path;
}

static char *strip_root(char *path)
{
    size_t size = strlen(root());
    if (path && strncmp(path, root(), size) == 0)
        memmove(path, path + size, strlen(path + size) + 1);
    return path;
}

#define LIBC(name) ((__typeof__(name) *)dlsym(RTLD_NEXT, #name))

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names */
int glob(const char *pattern, int flags, int (*complain)(const char *, int), glob_t *found)
{
    char buffer[PATH_MAX];
    int result = LIBC(glob)(inside(pattern, buffer), flags, complain, found);
    for (size_t i = 0; result == 0 && i < found->gl_pathc; i++)
        strip_root(found->gl_pathv[i]);
    return result;
}

char *realpath(const char *path, char *resolved)
{
    char buffer[PATH_MAX];
    return strip_root(LIBC(realpath)(inside(path, buffer), resolved));
}

int access(const char *path, int mode)
{
    char buffer[PATH_MAX];
    return faccessat(AT_FDCWD, inside(path, buffer), mode, 0);
}

FILE *fopen(const char *path, const char *mode)
{
    char buffer[PATH_MAX];
    return LIBC(fopen)(inside(path, buffer), mode);
}

int open(const char *path, int flags, ...)
{
    char buffer[PATH_MAX];
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return openat(AT_FDCWD, inside(path, buffer), flags, mode);
}

int open64(const char *path, int flags, ...) __attribute__((alias("open")));
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
