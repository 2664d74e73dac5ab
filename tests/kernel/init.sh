#!/bin/sh
# Runs /test.sh in /out, sends that folder out on the second serial port, and powers off.
# It is the guest's first process, or a service of systemd, which has then mounted everything.
export PATH=/bin:/sbin HOME=/out
/bin/busybox --install -s /bin
mkdir -p /dev /proc /sys /tmp /run/lock /out
if [ $$ = 1 ]; then
    mount -t devtmpfs dev /dev
    mount -t proc proc /proc
    mount -t sysfs sys /sys
fi

cd /out && sh -e /test.sh
echo $? >/out/status
dmesg >/out/dmesg

stty -F /dev/ttyS1 raw -echo 115200
tar -c -C /out . | gzip >/dev/ttyS1
poweroff -f
