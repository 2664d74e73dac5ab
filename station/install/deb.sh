#!/bin/sh
# usage: station/install/deb.sh BUILD VERSION
# Makes BUILD/lcdstation_VERSION_ARCHITECTURE.deb for this machine's Debian release. It needs no privileges.
set -eu
umask 022

build=$1 version=$2
here=station/install
maintainer=${DEB_MAINTAINER:-$($here/maintainer.sh)}
architecture=$(dpkg --print-architecture)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/debian/lcdstation

$here/files.sh install "$build" "$tree" /usr /etc
strip --remove-section=.comment --remove-section=.note "$tree/usr/bin/lcdstation"
gzip -9n "$tree/usr/share/man/man1/lcdstation.1"
install -m 644 $here/debian/copyright "$tree/usr/share/doc/lcdstation"
gzip -9n >"$tree/usr/share/doc/lcdstation/changelog.gz" <<END
lcdstation ($version) unstable; urgency=medium

  * Built from the source tree, whose git history lists the changes.

 -- $maintainer  $(date --rfc-email --date="@${SOURCE_DATE_EPOCH:-$(date +%s)}")
END
size=$(du -sk --apparent-size "$tree" | cut -f 1)
install -D -m 755 -t "$tree/DEBIAN" $here/debian/postinst $here/debian/prerm $here/debian/postrm

# dpkg-shlibdeps works only in what looks like a source package.
echo 'Source: lcdstation' >"$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps -O debian/lcdstation/usr/bin/lcdstation)
tools='systemd | systemd-standalone-sysusers | systemd-sysusers, systemd | systemd-standalone-tmpfiles | systemd-tmpfiles'

cat - $here/debian/control >"$tree/DEBIAN/control" <<END
Package: lcdstation
Version: $version
Architecture: $architecture
Maintainer: $maintainer
Installed-Size: $size
Depends: ${libraries#shlibs:Depends=}, $tools
END
(cd "$tree" && find etc -type f -printf '/%p\n' >DEBIAN/conffiles && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)

# A new folder inherits the set-group-ID bit, which dpkg-deb refuses.
find "$tree" -type d -exec chmod g-s {} +
dpkg-deb --root-owner-group --build "$tree" "$build/lcdstation_${version}_$architecture.deb"
