#!/bin/sh
# usage: service.sh [STEP [ARGUMENT]]
# Runs in the guest: the life of the package, from `dpkg --install` to `dpkg --purge`. What it sees goes into files, for
# tests/system/test_service.py to judge. A STEP is the part that happens while one module is seated.
set -eu

api=http://127.0.0.1:8108/api/v1
module=hd44780-16x2
profile='{"name": "ours", "extends": "hd44780-16x2", "columns": 16, "rows": 2, "pinout": "hd44780-16pin"}'

get() {
    wget -q -O - "$api/$1"
}

post() {
    wget -q -O - --header 'Content-Type: application/json' --post-data "$2" "$api/$1"
}

wait_until() {
    for _ in $(seq 60); do
        if "$@"; then return; fi
        sleep 2
    done
    echo "gave up waiting until $*: $(get status)" >&2
    return 1
}

status_has() {
    get status 2>/dev/null | tr -d ' \t\n' | grep -q "$1"
}

# usage: seated NAME FAULT STEP...
seated() {
    summary=$1.seat fault=$2
    shift 2
    seat "$summary" $module 8bit "$fault" /service.sh "$@"
    grep -q '"status":.0,' "$summary"
}

save_state() {
    systemctl show lcdstation -p ActiveState,Result,NRestarts,ExecMainStatus,AssertResult >"$1.state"
}

# The kernel lists the lines that are held in order, and POWER is the 18th.
is_powered() {
    grep '^ gpio-' /sys/kernel/debug/gpio | sed -n 18p | grep -q 'out hi'
}

# What a time daemon tells the kernel, in microseconds: adjtimex() with ADJ_MAXERROR.
set_clock_error() {
    perl -e 'syscall(159, my $state = pack("q4 x176", 4, 0, 0, shift)) >= 0 or die $!' "$1"
}

start() {
    systemctl enable --now lcdstation
    get status >early.json
    sleep 60 # nothing synchronises the clock
}

# usage: test_module SERIAL MODULE
test_module() {
    id=$(post runs "{\"module\": \"$2\", \"plan\": \"electrical\", \"serial\": \"$1\"}" | grep -oE '[0-9a-zA-Z-]{16,}')
    wait_until status_has '"task":null'
    get "runs/$id" >"$1.json"
    echo "$id" >"$1.id"
}

# With no camera, the run waits for the operator while the module is on.
leave_module_on() {
    post runs "{\"module\": \"$module\", \"plan\": \"incoming\", \"serial\": \"$1\"}" >/dev/null
    wait_until status_has '"question":{'
    is_powered
}

crash() {
    leave_module_on crashed
    systemctl kill --signal KILL lcdstation
    wait_until status_has '"task":null'
    save_state crashed
    set_clock_error 0
    wait_until status_has '"stopped":null'
}

stop() {
    leave_module_on stopped
    systemctl stop lcdstation
    save_state stopped
}

purge() {
    set_clock_error 16000000
    systemctl start lcdstation
    /usr/bin/dpkg --purge lcdstation
    save_state purged
    find /etc/lcdstation /var/lib/lcdstation /etc/systemd/system -type f -o -type l >kept
}

# The later fixture files are written over the one of `setup`, and so keep its owner and mode.
set_up() {
    systemctl start lcdstation 2>/dev/null || true
    save_state no-fixture
    lcdstation setup --output /etc/lcdstation/fixture.json --station first --bus sim --module $module --camera none \
        --supply none --steps verdict --plan electrical --serial first >setup.txt
    echo '{' >/etc/lcdstation/fixture.json
    systemctl start lcdstation 2>/dev/null || true
    sleep 10
    save_state bad-fixture
    cat /fixture.json >/etc/lcdstation/fixture.json
}

# A reload runs the probe with the unit's own limits. The I2C adapter and the camera come late, as if plugged in.
probe_limits() {
    cat "/proc/$(systemctl show lcdstation -p MainPID --value)/status" >process
    insmod /lcd_i2c.ko
    modprobe vivid num_inputs=1 node_types=1
    udevadm settle
    stat -c '%n %G %a' /dev/gpiochip0 /dev/i2c-1 /dev/video0 >devices
    systemctl reload lcdstation
    mv /var/lib/lcdstation/inside .
    su inspector -c /probe.sh >outside
}

prepare() {
    trap 'journalctl -u lcdstation -o cat | tee journal' EXIT
    ip link set lo up
    depmod
    insmod /lcd_socket.ko
    chmod 666 /dev/lcd-socket
    mkdir -p /etc/open /usr/open /home/open /etc/systemd/system/lcdstation.service.d
    chmod 777 /etc/open /usr/open /home/open
    touch /tmp/outside
    printf '[Service]\nExecReload=/bin/sh -c "/probe.sh >/var/lib/lcdstation/inside"\n' \
        >/etc/systemd/system/lcdstation.service.d/probe.conf
}

whole_life() {
    prepare
    # The libraries are there, but dpkg has no record of them. A plain `dpkg` would be busybox's.
    /usr/bin/dpkg --install --force-depends /lcdstation.deb
    echo 'inspector:x:1000:100::/:/bin/sh' >>/etc/passwd
    sed -i -E '/^(lcdstation|gpio|i2c|video):/s/$/inspector/' /etc/group
    set_up
    seated start '' start
    post modules "$profile" >profile.json
    seated good '' test_module good ours
    seated bad line_stuck:DB3,level=0 test_module bad $module
    get "runs/$(cat bad.id)/report?format=pdf" >bad.pdf
    probe_limits
    su inspector -c "lcdstation selftest --fixture /etc/lcdstation/fixture.json" 2>busy || true
    seated crashed '' crash
    seated stopped '' stop
    su inspector -c 'lcdstation list runs --json' >runs.json
    seated purged '' purge
}

"${@:-whole_life}"
