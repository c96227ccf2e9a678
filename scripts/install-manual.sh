#!/bin/sh
# Installs the man pages and shell completions of the tools that are on the PATH.
#
#     install-manual.sh [FOLDER]     by default ~/.local/share
set -eu
share=${1:-${XDG_DATA_HOME:-$HOME/.local/share}}

put() {
    mkdir -p -- "$share/$3"
    "$1" --generate "$2" >"$share/$3/$4"
}

for source in "$(dirname -- "$0")"/../bin/*.rs; do
    tool=$(basename -- "$source" .rs)
    put "$tool" man man/man1 "$tool.1"
    put "$tool" bash bash-completion/completions "$tool"
    put "$tool" zsh zsh/site-functions "_$tool"
    put "$tool" fish fish/vendor_completions.d "$tool.fish"
done
put extract-loops halfloop.7 man/man7 halfloop.7
put extract-loops hl.5 man/man5 hl.5
