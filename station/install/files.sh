#!/bin/sh
# usage: station/install/files.sh install|uninstall BUILD DESTDIR PREFIX SYSCONFDIR
# The one list of what is installed. Neither action touches the store, or settings that the user has changed.
set -eu
umask 022

action=$1 build=$2 destdir=$3 prefix=${4%/} settings=${5%/}/lcdstation
here=station/install
root=$destdir$prefix
manual=$root/share/doc/lcdstation

# usage: each_file FUNCTION, which is given a way to copy, a source and a target
each_file() {
    $1 program "$build/lcdstation" "$root/bin/lcdstation"
    $1 template "$build/lcdstation.1" "$root/share/man/man1/lcdstation.1"
    $1 template $here/lcdstation.service "$root/lib/systemd/system/lcdstation.service"
    $1 plain $here/lcdstation.sysusers "$root/lib/sysusers.d/lcdstation.conf"
    $1 template $here/lcdstation.tmpfiles "$root/lib/tmpfiles.d/lcdstation.conf"
    $1 plain $here/lcdstation.rules "$root/lib/udev/rules.d/60-lcdstation.rules"
    $1 plain $here/completion.sh "$root/share/bash-completion/completions/lcdstation"
    $1 optional "$build/pod.hex" "$root/share/lcdstation/pod.hex"
    # These keep their places in the tree, so that the links between them hold.
    for file in README.md $(find docs fixtures/examples reports/schemas -type f) station/daemon/openapi.json; do
        $1 optional "$file" "$manual/$file"
    done
}

for_sed() {
    printf '%s' "$1" | sed 's/[\\&|]/\\&/g'
}

put() {
    case $1 in
    program) install -D -m 755 "$2" "$3" ;;
    plain) install -D -m 644 "$2" "$3" ;;
    optional) [ ! -e "$2" ] || put plain "$2" "$3" ;;
    template)
        put plain "$2" "$3"
        sed -i -e "s|@PREFIX@|$(for_sed "$prefix")|g" -e "s|@SETTINGS@|$(for_sed "$settings")|g" "$3"
        ;;
    esac
}

remove() {
    rm -f "$3"
}

if [ "$action" = install ]; then
    each_file put
    mkdir -p "$destdir$settings/modules" "$destdir$settings/plans"
    [ -e "$destdir$settings/serve.conf" ] || put plain $here/serve.conf "$destdir$settings/serve.conf"
    [ -n "$destdir" ] || echo "Installed in $prefix. To set up the service, see $manual/docs/install.md"
else
    each_file remove
    if cmp -s $here/serve.conf "$destdir$settings/serve.conf"; then rm "$destdir$settings/serve.conf"; fi
    for folder in "$manual" "$root/share/lcdstation" "$destdir$settings"; do
        [ ! -d "$folder" ] || find "$folder" -type d -empty -delete
    done
fi
