#!/bin/sh
# Makes STORE/NAME.hl of each STEP file in PARTS that is new or has changed: update.sh PARTS STORE [JOBS]
set -eu
parts=$1 store=$2 jobs=${3:-1}
# A name that begins with a dash would be read as an option.
case $parts in -*) parts=./$parts ;; esac
case $store in -*) store=./$store ;; esac

# Without this, a mistyped folder would empty the store.
[ -d "$parts" ] || { printf 'update.sh: %s: no such folder\n' "$parts" >&2; exit 2; }
# This holds each part's checksum. A date would not do, since a revision that comes out of an archive keeps its own.
mkdir -p "$store/.made"

# A part that has left the folder must not be ranked. No other file in the store is touched.
for stored in "$store"/*.[sS][tT][pP].hl "$store"/*.[sS][tT][eE][pP].hl; do
    name=${stored##*/}
    name=${name%.hl}
    if [ ! -e "$stored" ] || [ -e "$parts/$name" ]; then
        continue
    elif [ -f "$store/.made/$name" ]; then
        rm -f "$stored" "$store/.made/$name"
        printf 'update.sh: removed %s, since its part is no longer there\n' "$stored" >&2
    else
        printf 'update.sh: warning: %s has no part, but is kept, since no update is known to have made it\n' "$stored" >&2
    fi
done

# Names are arguments, and never code of this job.
# shellcheck disable=SC2016
job='name=${2##*/}
stored=$1/$name.hl record=$1/.made/$name
sum=$(cksum <"$2") || exit 1
[ -f "$stored" ] && [ -f "$record" ] && [ "$sum" = "$(cat "$record")" ] && exit 0
if [ -e "$stored" ] && [ ! -f "$record" ]; then
    [ ! -e "$stored.old" ] || { printf "update.sh: %s would be replaced; move it away\n" "$stored" >&2; exit 1; }
    mv "$stored" "$stored.old" || exit 1
    printf "update.sh: added .old to %s, since no update is known to have made it\n" "$stored" >&2
fi
rm -f "$stored" && : >"$record" || exit 1
decompose-part -o "$stored" -- "$2" && echo "$sum" >"$record"'
for part in "$parts"/*.[sS][tT][pP] "$parts"/*.[sS][tT][eE][pP]; do
    [ ! -f "$part" ] || printf '%s\0' "$part"
done | xargs -0 -r -n 1 -P "$jobs" sh -c "$job" job "$store"
