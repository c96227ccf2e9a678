#!/bin/sh
# Installs the programs that are not on the PATH, with the system's package manager: need.sh PROGRAM[:PACKAGE]...
set -eu

needs=$*
set --
for need in $needs; do
    command -v "${need%:*}" >/dev/null || set -- "$@" "${need#*:}"
done
[ $# -gt 0 ] || exit 0

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

echo "need.sh: installing $*" >&2
if command -v apt-get >/dev/null; then
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
elif command -v dnf >/dev/null; then
    as_root dnf install -y -q "$@"
elif command -v pacman >/dev/null; then
    as_root pacman -S --needed --noconfirm "$@"
elif command -v apk >/dev/null; then
    as_root apk add -q "$@"
else
    echo "need.sh: no known package manager is here; install $*, and run this again" >&2
    exit 2
fi
