#!/bin/sh
# Says what this process may do, one "what yes|no" a line. service.sh runs it inside the service and outside.
# /dev/lcd-socket and the folders called "open" are everyone's, so only the service's limits can refuse them.

try() {
    what=$1
    shift
    if ("$@") >/dev/null 2>&1; then echo "$what yes"; else echo "$what no"; fi
}

open_device() {
    [ -c "$1" ] && true <>"$1"
}

for folder in /etc/open /usr/open /home/open /etc/lcdstation/modules /var/lib/lcdstation /run/lock; do
    try "$folder" mktemp -p "$folder"
done
for device in /dev/gpiochip0 /dev/i2c-1 /dev/video0 /dev/lcd-socket; do
    try "$device" open_device "$device"
done
try /tmp/outside test -e /tmp/outside
try /proc/1 test -e /proc/1
