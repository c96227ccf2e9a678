//! What every tool does alike.

use std::f64::consts::PI;

use crate::drawing::*;
use crate::shell::*;

pub const FILTERS: [&str; 14] = [
    "recognize-turned --axis x",
    "extract-loops",
    "classify",
    "select-loops nesting=0",
    "offset -d 0.1",
    "boolean union",
    "explode",
    "transform-loops --move 1,2",
    "measure-loops",
    "check-loops",
    "export-loops --to svg",
    "plan-cuts --kerf 0.2",
    "lay-strip --bridge 1 --edge 1",
    "plan-stations --pitch 12 --die-web 1",
];

fn washer() -> String {
    hl(&[circle(0.0, 0.0, 5.0), circle(0.0, 0.0, 2.0)])
}

#[test]
fn a_failure_upstream_fails_the_pipe() {
    for tool in FILTERS {
        feed("", tool).fails("the input is empty");
        feed(washer().replace("end\n", ""), tool).fails("<stdin>:6: the input stops before `end`");
        feed("", &format!("{tool} missing.hl")).fails("missing.hl: No such file");
    }
}

#[test]
fn files_standard_input_and_windows_text_give_the_same_bytes() {
    let windows: Vec<u8> =
        format!("\u{feff}{}", washer().replace('\n', " \r\n\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = Folder::new().with("a.hl", washer()).with("B", windows);
    for tool in FILTERS {
        folder.run(&format!("{tool} a.hl > one && {tool} - < B -o two && cmp one two")).text();
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let job = "extract-loops $ROOT/samples/lead-frame.dxf | transform-loops --array 3,60 | extract-loops | classify | offset -d 0.2";
    let [one, four] = [1, 4].map(|threads| Folder::new().run(&format!("export RAYON_NUM_THREADS={threads}; {job}")));
    assert!(one.text() == four.text() && one.err == four.err);
}

#[test]
fn a_failure_leaves_the_old_target_and_no_litter() {
    let folder = Folder::new().with("target", "old");
    for tool in FILTERS {
        folder.feed(washer().repeat(2) + "junk", &format!("{tool} -o target")).fails("\"junk\"");
        assert_eq!(folder.run("ls -A; cat target").text(), "target\nold");
    }
}

#[test]
fn the_target_may_be_the_input_a_link_or_a_device() {
    let folder = Folder::new().with("a.hl", washer());
    assert_eq!(
        folder.run("chmod 640 a.hl; ln -s a.hl b; offset -d 1 b -o b && test -L b && stat -c %a a.hl").text(),
        "640\n"
    );
    assert!(folder.read("a.hl").contains(" 6 0 360"));
    folder.run("classify a.hl -o /dev/null").is_quiet();
    folder.run("classify a.hl -o /dev/full").fails("cannot write the output");
    folder.run("classify a.hl -o no/such/folder").fails("no/such/folder: cannot write");
}

#[test]
fn a_closed_pipe_ends_a_tool_quietly() {
    let folder = Folder::new();
    folder.feed(washer(), "transform-loops --array 1500,12 -o big.hl").is_quiet();
    // The others take only one part.
    for tool in &FILTERS[1..12] {
        folder.run(&format!("{tool} big.hl | head -c 1")).is_quiet();
    }
}

#[test]
fn a_drawing_given_to_a_filter_is_named_as_such() {
    feed(dxf(&lines(&SQUARE)), "classify").fails("this is DXF, not HL; pass it through extract-loops");
}

#[test]
fn a_disk_that_fills_or_a_kill_leaves_the_old_target() {
    let folder = Folder::new().with("a.hl", washer()).with("target", "old");
    folder.run("trap '' XFSZ; ulimit -f 8; transform-loops --array 1500,12 a.hl -o target").fails("cannot write");
    // The tool has written most of the first stream by the time that it has taken the second.
    let killed =
        "transform-loops --array 1500,12 a.hl -o big; mkfifo pipe; transform-loops pipe -o target & exec 3> pipe
        cat big big big >&3; kill -9 $!; wait; rm big pipe; ls; cat target";
    assert_eq!(folder.run(killed).text(), "a.hl\ntarget\nold");
}

#[test]
fn the_tools_for_solids_fail_alike() {
    let folder = Folder::new().with("target", "old");
    let tools = ["list-cells", "edit-features", "export-part --to stl", "suppress-blends", "recognize-features"];
    for tool in tools.into_iter().chain(["decompose-part", "collide-parts - target", "compare-parts - target"]) {
        folder.feed("", &format!("{tool} -o target")).fails("<stdin>: the input is empty");
        assert_eq!(folder.run("ls -A; cat target").text(), "target\nold");
    }
}

#[test]
fn no_result_replaces_a_profile_and_no_lack_of_one_empties_a_file() {
    let folder = Folder::new().with("a.hl", washer()).with("kept", "old");
    folder.run("plan-cuts --print-machine linuxcnc | tee ours.toml > copy.toml").is_quiet();
    folder.run("plan-cuts --kerf 0.2 --machine ours.toml a.hl -o ours.toml").fails("this is the input");
    folder.run("explode --out-dir parts a.hl -o kept").fails("would empty it");
    assert_eq!(folder.run("cmp ours.toml copy.toml && cat kept").text(), "old");
}

#[test]
fn a_column_whose_key_is_mistyped_is_warned_of() {
    feed(washer(), "measure-loops --with grup").warns("did you mean group?");
    feed(washer(), "transform-loops --set grup=1 | measure-loops --with grup,customer").is_quiet();
}

#[test]
fn a_drawing_is_never_replaced_by_another_format() {
    let drawing = dxf(&lines(&SQUARE));
    let folder = Folder::new().with("part.dxf", &drawing).with("unnamed", &drawing);
    folder.run("ln -s unnamed link").is_quiet();
    for command in ["part.dxf -o part.dxf", "unnamed -o ./unnamed", "unnamed -o link", "-o unnamed < unnamed"] {
        folder.run(&format!("extract-loops {command}")).fails("this is the input");
    }
    // The last tool of a pipe cannot know what the first one read.
    folder.run("extract-loops part.dxf | classify -o part.dxf").fails("export-loops writes that format");
    folder.run("extract-loops part.dxf | export-loops --to svg -o part.dxf").fails("not in the format");
    assert_eq!([folder.read("part.dxf"), folder.read("unnamed")], [&drawing[..]; 2]);

    folder.run("extract-loops part.dxf -o part.hl && classify part.hl -o part.hl").is_quiet();
    for tool in ["measure-loops", "check-loops", "export-loops --to dxf"] {
        folder.run(&format!("{tool} part.hl -o part.hl")).fails("this is the input");
    }
}

#[test]
fn an_earlier_runs_parts_are_not_left_to_be_cut() {
    let discs =
        |count: usize| hl(&(0..count).map(|i| circle(20.0 * i as f64, 0.0, 1.0 + i as f64)).collect::<Vec<_>>());
    let folder = Folder::new();
    folder.feed(discs(3), "explode --out-dir parts --to dxf && touch parts/notes.txt").is_quiet();
    folder.feed(discs(1), "explode --out-dir parts --strict").fails("and not these: part-2.dxf, part-3.dxf");
    folder.feed(discs(1), "explode --out-dir parts --to dxf").has_no_warning().warns("added .old");
    assert_eq!(folder.run("ls parts").text(), "notes.txt\npart-1.dxf\npart-2.dxf.old\npart-3.dxf.old\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_job_that_outgrows_its_memory_fails_with_a_message() {
    let folder = Folder::new().with("a.hl", washer()).with("target", "old");
    folder.run("ulimit -v 400000; transform-loops --move 1,2 a.hl").is_quiet().has_areas(&[25.0 * PI, 4.0 * PI]);
    folder.run("ulimit -v 400000; transform-loops --array 2000000,12 a.hl -o target").fails("needs more memory");
    assert_eq!(folder.run("ls -A; cat target").text(), "a.hl\ntarget\nold");
}
