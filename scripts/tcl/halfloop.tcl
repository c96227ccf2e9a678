# Reads and writes HL, and runs the halfloop tools.
#
# A sheet is a dict {attributes loops}, and a loop a dict {id attributes edges}. An edge is a dict
# {type entity xs ys xf yf attributes}, and an arc also has cx, cy, radius, start and sweep. Attributes are a dict.
# A feature that carries exact faces also has brep, a list of lines to leave alone.
# Every command raises an error if its input is broken or its tool fails.

package require Tcl 8.6-
package provide halfloop 1.0

namespace eval halfloop {
    namespace export parse serialize table run filter
    namespace ensemble create
    variable numbers {line {xs ys xf yf} arc {xs ys xf yf cx cy radius start sweep}}
}

# The text of a cell or between a value's quotes, without its escapes. Nothing in it is evaluated.
proc halfloop::Unescape {text} {
    set plain ""
    while {[regexp {^([^\\]*)\\(?:u([0-9A-Fa-f]{4}|\{[0-9A-Fa-f]+\})|([^u]))(.*)$} $text -> before code letter text]} {
        append plain $before
        if {$code ne ""} {
            append plain [format %c 0x[string trim $code "{}"]]
        } else {
            append plain [string map {n \n t \t r \r} $letter]
        }
    }
    return $plain$text
}

proc halfloop::Attributes {text number} {
    set attributes {}
    set pair {^[ \t]*([^ \t="]+)=(?:"((?:[^"\\]|\\.)*)"|([^ \t"][^ \t]*)?)([ \t].*)?$}
    while {[regexp $pair $text -> key quoted bare text]} {
        dict set attributes $key $bare[Unescape $quoted]
    }
    if {[string trim $text] ne ""} {
        error "line $number: \"$text\" is not key=value"
    }
    return $attributes
}

# Moves the first word of a variable's text out of it.
proc halfloop::Word {name what number} {
    upvar 1 $name text
    if {![regexp {^[ \t]*([^ \t]+)(.*)$} $text -> word text]} {
        error "line $number: $what is missing"
    }
    return $word
}

# The sheets of an HL text.
proc halfloop::parse {text} {
    variable numbers
    lassign {0 0 0 {} {} {}} inStream ended number sheets loops edges
    foreach line [split [string map {\r\n \n \r \n \ufeff {}} $text] \n] {
        incr number
        # A feature's exact faces are comments, but must be passed on.
        if {[info exists sheet] && [regexp {^#brep (.*)$} $line -> words]} {
            dict lappend sheet brep $words
        }
        if {![regexp {^[ \t]*([^ \t#][^ \t]*)(.*)$} $line -> record rest]} continue
        if {($record eq "HL") == $inStream} {
            error "line $number: a stream runs from HL 1 to end"
        }
        if {$record in {loop sheet end} && [info exists loop]} {
            lappend loops [dict replace $loop edges $edges]
            unset loop
        }
        if {$record in {sheet end} && [info exists sheet]} {
            lappend sheets [dict replace $sheet loops $loops]
            unset sheet
        }
        if {$record eq "HL" && [Word rest version $number] eq "1"} {
            set inStream 1
        } elseif {$record eq "end"} {
            lassign {0 1} inStream ended
        } elseif {$record eq "sheet"} {
            lassign [list [dict create attributes [Attributes $rest $number]] {}] sheet loops
        } elseif {$record eq "loop" && [info exists sheet]} {
            lassign [list [dict create id [Word rest number $number] attributes [Attributes $rest $number]] {}] loop edges
        } elseif {[dict exists $numbers $record] && [info exists loop]} {
            set edge [dict create type $record]
            foreach field [list entity {*}[dict get $numbers $record]] {
                dict set edge $field [Word rest $field $number]
            }
            lappend edges [dict replace $edge attributes [Attributes $rest $number]]
        } else {
            error "line $number: \"$record\" does not belong here"
        }
    }
    if {$inStream || !$ended} {
        error "the HL stops before end: the tool that wrote it failed"
    }
    return $sheets
}

proc halfloop::Record {item args} {
    if {[dict exists $item attributes]} {
        dict for {key value} [dict get $item attributes] {
            if {![regexp {^[^[:space:][:cntrl:]"'\\]+$} $value]} {
                set value "\"[string map {\\ \\\\ \" \\\" \n \\n \t \\t \r \\r} $value]\""
            }
            lappend args $key=$value
        }
    }
    return [join $args]\n
}

# The HL text of a list of sheets.
proc halfloop::serialize {sheets} {
    variable numbers
    set text "HL 1\n"
    foreach sheet $sheets {
        append text [Record $sheet sheet]
        foreach loop [dict get $sheet loops] {
            append text [Record $loop loop [dict get $loop id]]
            foreach edge [dict get $loop edges] {
                set fields [list type entity {*}[dict get $numbers [dict get $edge type]]]
                append text [Record $edge {*}[lmap field $fields {dict get $edge $field}]]
            }
        }
        if {[dict exists $sheet brep]} {
            foreach words [dict get $sheet brep] {
                append text "#brep $words\n"
            }
        }
    }
    return "${text}end\n"
}

# The text of a cell, without its escapes and the mark that keeps a spreadsheet from running it.
proc halfloop::Cell {text} {
    regsub {^'(?=\s*[-=+@"])} [Unescape $text] {}
}

# A dict for each row of a tool's table.
proc halfloop::table {text} {
    # A summary may stand before the header.
    regsub {^(?:#[^\n]*\n)+} $text {} text
    set lines [lassign [split [string trimright $text \n] \n] header]
    lmap line $lines {
        set row {}
        foreach column [split $header \t] cell [split $line \t] {
            dict set row $column [Cell $cell]
        }
        set row
    }
}

# Runs a tool, given as a list, on a list of sheets, and returns its output.
# For a tool that takes several files, such as collide-parts or compare-parts, give a list of sheets for each.
proc halfloop::run {command {sheets {}} args} {
    foreach word $command {
        if {[regexp {^([<>|]|2>|&$)} $word]} {
            error "Tcl would take \"$word\" for a redirection; if it is a file, put ./ before it"
        }
    }
    set paths {}
    try {
        # The sheets go through files, so that neither side can wait for ever on a full pipe.
        foreach each [list $sheets {*}$args] {
            set input [file tempfile path]
            lappend paths $path
            fconfigure $input -encoding utf-8
            puts -nonewline $input [serialize $each]
            close $input
        }
        if {[llength $paths] > 1} {
            lappend command {*}$paths
        }
        set pipe [open |[list {*}$command < $path 2>@stderr] r]
        fconfigure $pipe -encoding utf-8
        set output [read $pipe]
        # Exit code 1 only reports findings.
        if {[catch {close $pipe} -> options] && [lindex [dict get $options -errorcode] 2] ne "1"} {
            error "[lindex $command 0] failed"
        }
        return $output
    } finally {
        file delete {*}$paths
    }
}

# The same, for a tool that writes HL: returns sheets.
proc halfloop::filter {command {sheets {}} args} {
    parse [run $command $sheets {*}$args]
}
