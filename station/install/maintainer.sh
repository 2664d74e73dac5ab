#!/bin/sh
# Prints "Name <address>" for whoever builds the package: from Debian's variables, else git, else the login.
set -eu

name=${DEBFULLNAME:-} address=${DEBEMAIL:-}
case $address in
*'<'*'>') # Debian's tools allow the name here too
    : "${name:=$(printf '%s\n' "$address" | sed 's/ *<.*//')}"
    address=${address##*<}
    address=${address%>}
    ;;
esac

: "${name:=$(git config user.name 2>/dev/null)}"
: "${name:=$(getent passwd "$(id -u)" | cut -d : -f 5 | cut -d , -f 1)}"
: "${name:=$(id -un)}"
: "${address:=$(git config user.email 2>/dev/null)}"
if [ -z "$address" ]; then
    address=$(id -un)@$(cat /etc/mailname 2>/dev/null || hostname --fqdn 2>/dev/null || uname -n)
    echo "The package's maintainer is $name <$address>. Set DEBFULLNAME and DEBEMAIL to name a real address." >&2
fi
printf '%s <%s>\n' "$name" "$address"
