#!/bin/sh
# Lists the TOP parts in STORE that are most like QUERY, SHARD parts to a process: rank.sh QUERY STORE TOP SHARD
set -eu
query=$1 store=$2 top=$3 shard=$4
# A name that begins with a dash would be read as an option.
case $store in -*) store=./$store ;; esac

if [ -z "$(find "$store/" -name '*.hl' 2>/dev/null | head -n 1)" ]; then
    printf 'rank.sh: %s holds no parts; make update fills it\n' "$store" >&2
    exit 2
fi
# The work is done apart from the store, so that several users may rank at once.
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

decompose-part -o "$work/query" -- "$query"
find "$store/" -name '*.hl' -print0 | xargs -0 -n "$shard" compare-parts --top "$top" "$work/query" >"$work/shards"
tab=$(printf '\t')
head -n 1 "$work/shards"
# The first column would name the scratch file.
grep -v "${tab}similarity\$" "$work/shards" | LC_ALL=C sort -t "$tab" -k 3,3gr -k 2,2 |
    sed "s/^[^$tab]*/query/; ${top}q"
