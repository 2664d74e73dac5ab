/* Whole files. Errors name the path and the cause. */
#pragma once

#include "station/base/buffer.h"

/* Adds the file's bytes to `out`. A file (or pipe) longer than `max_size` is refused. */
bool file_read(const char *path, size_t max_size, struct buffer *out, struct error *error);

/* Replaces a regular file in one step, so that a failure leaves the old one; writes straight to a device or pipe. */
bool file_write(const char *path, const void *bytes, size_t size, struct error *error);

/* Makes a new file in one step. It is ERROR_BUSY if the name is taken. */
bool file_create(const char *path, const void *bytes, size_t size, struct error *error);

bool file_make_folders(const char *path, struct error *error); /* like mkdir -p */
