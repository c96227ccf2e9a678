#!/bin/sh
# Runs the tests, and first installs the programs that they need and this machine lacks. Arguments go to cargo test.
set -eu
unset CDPATH
cd -- "$(dirname -- "$0")/.."

scripts/need.sh bash make perl tclsh:tcl parallel
cargo test --locked "$@"
