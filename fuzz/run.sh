#!/bin/sh
# Fuzzes each parser, starting from the samples and the tests' inputs. What it finds is kept in fuzz/artifacts.
#
#     fuzz/run.sh [SECONDS [hl|dxf|iges|list|step|words|profile]...]     by default 600 seconds for each
set -eu
unset CDPATH
cd -- "$(dirname -- "$0")/.."
seconds=${1:-600}
if [ $# -gt 1 ]; then shift; else set -- hl dxf iges list step words profile; fi
cargo fuzz --version >/dev/null 2>&1 || cargo install --locked cargo-fuzz
# The manifest is kept under another name, since "cargo install --git" refuses a repository with two packages of programs.
cp fuzz/manifest.toml fuzz/Cargo.toml

seeds=$PWD/fuzz/corpus/seeds
if [ ! -d "$seeds" ]; then
    mkdir -p "$seeds"
    cp samples/* formats/samples/* formats/machines/* "$seeds"
    for word in role=hole 'area<=2.5' 'layer!=CUT*,[ab]?' 0.004in z=5 0,0,0,1,1,0 offset=0.16,feed=2,power=E12,register=3 32x120; do
        printf %s "$word" >"$(mktemp "$seeds/XXXXXX")"
    done
    KEEP_INPUTS=$seeds cargo test --test tools
fi

# Blocks that multiply to just within the limit of edges take seconds, and many times that in a fuzzer.
# The code is safe Rust, so it needs no sanitizer, and then a stable compiler will do.
for format in "$@"; do
    mkdir -p "fuzz/corpus/$format"
    FUZZ_FORMAT=$format RAYON_NUM_THREADS=1 cargo fuzz run --sanitizer none --codegen-units 16 readers "fuzz/corpus/$format" "$seeds" -- \
        -max_total_time="$seconds" -max_len=20000 -timeout=120 -rss_limit_mb=4096
done
