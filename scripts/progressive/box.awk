# Turns the row of `measure-loops --total` into a sheet that holds the box round the material.
BEGIN { FS = "\t" }
NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i }
NR == 2 {
  left = $column["xmin"]; bottom = $column["ymin"]; right = $column["xmax"]; top = $column["ymax"]
  print "HL 1"
  print "sheet units=" $column["units"]
  print "loop 1 kind=face"
  print "line box", left, bottom, right, bottom
  print "line box", right, bottom, right, top
  print "line box", right, top, left, top
  print "line box", left, top, left, bottom
  print "end"
}
