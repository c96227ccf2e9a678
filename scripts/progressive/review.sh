#!/bin/sh
# Writes one HTML page with the pictures and tables of a die: review.sh FOLDER DRAWING [SETTING=VALUE...]
set -eu
folder=$1
drawing=$2
shift 2

# These are read in pipes, where one that is missing would pass for empty.
for name in die-fit stripper-fit punches-setup die-setup stripper-setup; do
  [ -r "$folder/$name.tsv" ] || { printf 'review.sh: %s cannot be read\n' "$folder/$name.tsv" >&2; exit 2; }
done

escaped() {
  sed 's/&/\&amp;/g; s/</\&lt;/g; s/>/\&gt;/g'
}

# A table from tab-separated text. Long fractions are rounded, since the page is for reading.
table() {
  escaped | awk -F '\t' '
    BEGIN { print "<table>" }
    {
      tag = NR == 1 ? "th" : "td"
      printf "<tr>"
      for (i = 1; i <= NF; i++) printf "<%s>%s</%s>", tag, $i ~ /^-?[0-9]+\.[0-9]+$/ ? sprintf("%.3f", $i) : $i, tag
      print "</tr>"
    }
    END { print "</table>" }'
}

# A picture as wide as the page. A long strip keeps a height that can be read, and scrolls.
picture() {
  echo '<figure>'
  awk 'NR == 2 {
    split($0, quoted, "\"")
    width = 260 * quoted[4] / quoted[6]
    sub(/ width="[^"]*" height="[^"]*"/, " style=\"min-width: " int(width) "px\"")
  } NR > 1' "$folder/$1.svg"
  echo '</figure>'
}

title=$(basename -- "$drawing" | escaped)
cat <<END
<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<title>Progressive die for $title</title>
<style>
  body { font: 15px/1.4 sans-serif; color: #1c2733; max-width: 1200px; margin: 2em auto; padding: 0 1em }
  figure { margin: 1em 0; overflow-x: auto }
  svg { width: 100%; max-height: 620px }
  table { border-collapse: collapse; margin: 1em 0 }
  th, td { padding: 0.15em 0.8em; text-align: right; border-bottom: 1px solid #dfe3e8 }
</style>
<h1>Progressive die for $title</h1>
END
{
  printf 'setting\tvalue\n'
  printf '%s\n' "$@" | sed '/=$/d' | tr '=' '\t'
} | table

echo '<h2>Strip</h2>'
picture strip
table <"$folder/layouts.tsv"

echo '<h2>Stations</h2>'
picture stations
echo '<p>Forces are in newtons. The centre of pressure, px and py, belongs under the ram.</p>'
table <"$folder/forces.tsv"

echo '<h2>Punches</h2>'
echo '<p>Each row is a group of equal punches, with the figures of one.</p>'
table <"$folder/punch-list.tsv"

echo '<h2>Die and punches</h2>'
picture die-set
for plate in die stripper; do
  echo "<p>Places where a punch lacks its clearance in the $plate, as the wire leaves both:"
  echo "$(sed 1d "$folder/$plate-fit.tsv" | wc -l).</p>"
done

echo '<h2>Wire programs</h2>'
picture die-plan
for tool in punches die stripper; do
  echo "<h3>$tool.ngc</h3><pre>"
  sed -n 's/^# //p' "$folder/$tool-setup.tsv" | escaped
  echo '</pre>'
done
echo '</html>'
