# Gathers the rows of `measure-loops --with group,operation,station` into one for each group of equal punches.
BEGIN { FS = OFS = "\t" }
NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
{
  kind = $column["group"] OFS $column["operation"]
  if (!count[kind]++) {
    order[++kinds] = kind
    each[kind] = $column["area"] OFS $column["perimeter"] OFS $column["force"]
  }
  if (!seen[kind, $column["station"]]++) stations[kind] = stations[kind] (count[kind] > 1 ? "," : "") $column["station"]
}
END {
  print "group", "operation", "count", "stations", "area", "perimeter", "force"
  for (i = 1; i <= kinds; i++) print order[i], count[order[i]], stations[order[i]], each[order[i]]
}
