/* What the T6963C's own files share: its instruction codes, status bits and size. */
#pragma once

#include "station/controllers/type.h"

extern const struct module_family t6963c_family;
extern const struct twin_ops t6963c_twin;

enum { MOST_HEIGHT = 128 };
enum {
    SET_CURSOR = 0x21,
    SET_OFFSET = 0x22,
    SET_ADDRESS = 0x24,
    SET_TEXT_HOME = 0x40,
    SET_TEXT_AREA = 0x41,
    SET_GRAPHIC_HOME = 0x42,
    SET_GRAPHIC_AREA = 0x43,
    MODE_OR = 0x80,
    DISPLAY_OFF = 0x90,
    DISPLAY_GRAPHICS = 0x98,
    CURSOR_PATTERN = 0xA0,
    AUTO_WRITE = 0xB0,
    AUTO_READ = 0xB1,
    AUTO_RESET = 0xB2,
    WRITE_UP = 0xC0,
    READ_UP = 0xC1,
    WRITE_DOWN = 0xC2,
    READ_DOWN = 0xC3,
    WRITE_STAY = 0xC4,
    READ_STAY = 0xC5,
    BIT_RESET = 0xF0,
    BIT_SET = 0xF8,
};

enum {
    STATUS_READY = 0x03, /* STA0 and STA1, which mean nothing in an auto mode */
    STATUS_AUTO_READ = 0x04,
    STATUS_AUTO_WRITE = 0x08,
    STATUS_RUNNING = 0x20,
    STATUS_ERROR = 0x40, /* of Screen Peek and Screen Copy */
};

enum { RAM_BYTES = 8192, BYTE_DOTS = 8 };
