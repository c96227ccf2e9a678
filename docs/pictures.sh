#!/bin/sh
# Draws the manual's pictures again, with rsvg-convert and the tools that are on the PATH.
set -eu
unset CDPATH
cd -- "$(dirname -- "$0")/.."
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# A picture at true size is too small for a page.
keep() {
  sed '2s/ width="[^"]*" height="[^"]*"/ width="900"/' >"docs/pictures/$1.svg"
}

draw() {
  name=$1
  shift
  export-loops --to svg "$@" | keep "$name"
}

# A shaded view has an element for each facet, and is far smaller as pixels.
paint() {
  rsvg-convert --width 900 --background-color white -o "docs/pictures/$1.png"
}

make -s -C scripts/die OUT="$work" >/dev/null 2>&1
select-loops role=hole "$work/frame.hl" | offset -d -0.1mm | draw punches "$work/frame.hl" -
check-loops --min-web 0.27 --markers "$work/frame.hl" >"$work/webs.hl" || draw webs "$work/frame.hl" "$work/webs.hl"
draw die-set "$work/die.hl" "$work/punches.hl"
draw strip "$work/strip.hl"
extract-loops --all samples/clip.dxf | draw clip-as-drawn
extract-loops samples/clip.dxf | draw clip
make -s -C scripts/progressive OUT="$work/clip" DRAWING=../../samples/clip.dxf THICKNESS=1mm CLEARANCE=0.05mm \
  BRIDGE=1.5mm EDGE=3mm DIE_WEB=4mm PILOT=4mm KERF=0.25mm NO_CORE=5mm 2>/dev/null
keep clip-stations <"$work/clip/stations.svg"
keep clip-die <"$work/clip/die-set.svg"
extract-loops samples/die-inserts.dxf | explode --spread | draw parts
extract-loops samples/die-inserts.dxf | explode | select-loops part=2 |
  plan-cuts --kerf 0.3 --skims 2 --tab 1 --no-core 3 --to svg | keep plan
extract-loops samples/terminal.dxf | lay-strip --bridge 1.3 --edge 4 --rows 2 --to svg | keep layout
extract-loops samples/terminal.dxf | lay-strip --bridge 1.3 --edge 4 --rows 2 |
  plan-stations --die-web 2 --pilot 2.5 --to svg | keep stations
extract-loops samples/shaft.igs | draw shaft
extract-loops samples/shaft.igs | recognize-turned | draw shaft-features
extract-loops samples/spindle.dxf | draw spindle
recognize-features samples/bracket.step | export-part --to svg | paint bracket
compare-parts samples/bracket.step samples/clamp.step samples/strap.step --to svg | paint matches
