/* What a photograph's file format and photo.c give each other. Errors leave out the name, which photo.c adds. */
#pragma once

#include "patterns/photo.h"

bool photo_recognise(const void *bytes, size_t size);

bool photo_check_size(unsigned long width, unsigned long height, struct error *error);

/* photo_new() for a size that a file claims: NULL if that is none, or over the limits. */
struct photo *photo_new_checked(unsigned long width, unsigned long height, struct error *error);

struct photo *photo_decode_bmp(const uint8_t *bytes, size_t size, struct error *error);
struct photo *photo_decode_jpeg(const uint8_t *bytes, size_t size, struct photo_reduction *reduction,
                                struct error *error);
struct photo *photo_decode_png(const uint8_t *bytes, size_t size, struct error *error);
struct photo *photo_decode_pnm(const uint8_t *bytes, size_t size, struct error *error);
