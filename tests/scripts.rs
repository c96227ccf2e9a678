use predicates::str::contains;

use crate::drawing::{circle, hl, polygon, rectangle};
use crate::shell::*;

const SAMPLE: &str = "$ROOT/samples/lead-frame.dxf";
const EVERY_RECORD: &str = include_str!("../formats/samples/every-record.hl");

/// Commands that read HL and write it again, through the Perl module and the Tcl one.
pub const COPIERS: [&str; 2] = [
    r#"perl -CS -0777 -I$ROOT/scripts/perl -MHalfloop=parse_hl,format_hl -ne 'print format_hl(parse_hl($_))'"#,
    r#"TCLLIBPATH=$ROOT/scripts/tcl LANG=C.UTF-8 tclsh <(echo 'package require halfloop; puts [halfloop serialize [halfloop parse [read stdin]]]')"#,
];

#[test]
fn the_makefile_makes_a_die_set() {
    let folder = Folder::new();
    let make = |settings: &str| folder.run(&format!("make -s -C $ROOT/scripts/die OUT=$PWD/out {settings}"));
    make("").text();
    let total = |file: &str, column: &str| -> f64 {
        folder.run(&format!("measure-loops --total out/{file}")).rows()[0][column].parse().unwrap()
    };
    // Growing 153 loops by c adds their perimeter times c, and πc² each.
    let (area, perimeter) = (total("punches.hl", "area"), total("punches.hl", "perimeter"));
    let relief = 78.0 * 36.0 - (area + 0.01 * perimeter + 153e-4 * std::f64::consts::PI) - total("die.hl", "area");
    // Three of them have four sharp corners, and the overcut of each is about 0.57 of the wire's radius squared.
    assert_near(relief, 12.0 * 0.57 * 0.065f64.powi(2), 0.003);
    assert_near(total("strip.hl", "area"), 3.0 * (68.0 * 26.0 - area), 0.001);
    assert_near(
        folder.run("cat out/total-force.tsv").rows()[0]["force"].parse().unwrap(),
        perimeter * 0.2 * 320.0,
        0.01,
    );
    // Each punch is held at a stop. A plate's openings are eroded, so it has only its own.
    let stops =
        ["punches", "die", "stripper"].map(|name| folder.read(&format!("out/{name}.ngc")).matches("M0\n").count());
    assert_eq!(stops, [153, 1, 1]);
    assert!(folder.read("out/die-set.svg").contains("data-layer=\"PUNCH\""));

    // The proof fails on a die whose corners are not relieved.
    folder.run("cd out && offset -d 0.01 punches.hl | boolean difference blank.hl - -o die.hl").text();
    let unfit = make("");
    assert!(unfit.code != 0 && unfit.out.matches("\toutside\t").count() == 12, "{}", unfit.out);

    let refused = make("RULES='--min-web 0.3'");
    assert!(refused.code != 0 && refused.out.contains("\tweb\t"));
}

#[test]
fn perl_and_tcl_read_and_write_hl_without_loss() {
    let text = EVERY_RECORD.replace("part=1", r#"note="[exit] $x \\ \n {\u00e9" empty="""#);
    // Perl writes attributes in the order of their keys.
    let normal = |text: &str| {
        let sheets = halfloop::formats::hl::parse(text).unwrap();
        let mut words: Vec<String> =
            halfloop::formats::hl::to_string(&sheets).unwrap().split_whitespace().map(str::to_owned).collect();
        words.sort();
        words
    };
    for script in COPIERS {
        assert_eq!(normal(feed(&text, script).text()), normal(&text), "{script}");
        feed(text.replace("end\n", ""), script).says(contains("stops before end"));
    }
}

#[test]
fn the_perl_rule_finds_slender_punches() {
    let rule =
        |allowed: u32| Folder::new().run(&format!("$ROOT/scripts/perl/slender-punches.pl {SAMPLE} 0.2 320 {allowed}"));
    // A round punch of diameter d carries 4tτ/d, which is 213 MPa at 1.2 mm.
    let ran = rule(200);
    assert!(ran.code == 1 && ran.columns("punches stress").contains(&"9 213".to_owned()));
    assert_eq!(rule(1000).has_no_warning().rows().len(), 0);
    Folder::new().run("$ROOT/scripts/perl/slender-punches.pl missing.dxf 0.2 320 200").fails("extract-loops failed");
}

#[test]
fn the_tcl_rule_finds_holes_near_the_edge() {
    let rule = |least: f64| Folder::new().run(&format!("$ROOT/scripts/tcl/edge-distance.tcl {SAMPLE} {least}"));
    // The six pilot holes come within 0.65 of the edge, and the next holes within 0.8.
    assert_eq!((rule(0.7).code, rule(0.7).rows().len(), rule(0.65).has_no_warning().rows().len()), (1, 6, 0));
    Folder::new().run("$ROOT/scripts/tcl/edge-distance.tcl missing.dxf 1").fails("extract-loops failed");
}

#[test]
fn a_batch_logs_its_jobs_lists_its_failures_and_resumes() {
    let folder = Folder::new();
    folder.run(&format!(r#"mkdir in; cp {SAMPLE} 'in/a "b" {{}} $c.DXF'; echo junk > in/bad.dxf"#)).is_quiet();
    let batch = |pipeline: &str| folder.run(&format!("HOME=$PWD $ROOT/scripts/batch.sh in out tsv '{pipeline}'"));
    let pipeline = "extract-loops | { measure-loops --total; }";
    batch(pipeline).warns("1 failed");
    assert!(folder.read("out/failed.txt").ends_with("/in/bad.dxf\n"));
    assert!(folder.read("out/bad.dxf.messages").contains("no known format"));
    assert!(folder.read(r#"out/a "b" {} $c.DXF.tsv"#).contains("\t154\t"));

    folder.run(&format!("cp {SAMPLE} in/bad.dxf")).is_quiet();
    batch(pipeline).is_quiet();
    assert_eq!(
        (folder.read("out/failed.txt").len(), folder.read("out/jobs.log").matches("\t0\t0\tsh ").count()),
        (0, 2)
    );
    batch("extract-loops").fails("another pipeline");
}

#[test]
fn the_progressive_makefile_puts_the_clearance_on_a_blanking_punch() {
    let folder = Folder::new().with("part.hl", hl(&[circle(0.0, 0.0, 5.0), circle(0.0, 0.0, 2.0)]));
    let settings = "OUT=$PWD/out DRAWING=\"$PWD/<a> & b's;#.dxf\" BRIDGE=1 EDGE=2 DIE_WEB=2 CLEARANCE=0.05";
    folder
        .run(&format!("export-loops part.hl -o \"<a> & b's;#.dxf\" && make -s -C $ROOT/scripts/progressive {settings}"))
        .text();
    let diameters = |file: &str| {
        values(&folder.run(&format!("classify out/{file} | select-loops shape=circle")).faces(), "diameter")
    };
    assert_eq!([diameters("punches.hl"), diameters("die.hl")], ["4 9.9", "4.1 10"]);
    assert_eq!(folder.run("cat out/punch-list.tsv").columns("operation count stations"), ["pierce 1 1", "blank 1 2"]);
    let page = folder.read("out/review.html");
    assert!(page.contains("die for &lt;a&gt; &amp; b's;#.dxf</h1>") && page.matches("<svg").count() == 4);
}

#[test]
fn a_batch_keeps_findings_and_sees_a_revision_with_an_older_date() {
    let folder = Folder::new();
    folder.run(&format!("mkdir in; cp {SAMPLE} in/a.dxf")).is_quiet();
    let batch =
        || folder.run("HOME=$PWD $ROOT/scripts/batch.sh in out tsv 'extract-loops | check-loops --min-web 0.27'");
    assert_eq!(batch().warns("1 had findings").code, 1);
    assert!(folder.read("out/a.dxf.tsv").contains("\tweb\t") && folder.read("out/failed.txt").is_empty());

    folder.run("cp $ROOT/samples/terminal.dxf in/a.dxf; touch -t 200101010000 in/a.dxf").is_quiet();
    batch().is_quiet();
    assert_eq!((folder.read("out/a.dxf.tsv").lines().count(), folder.read("out/findings.txt").len()), (1, 0));
}

#[test]
fn no_script_replaces_a_file_that_it_did_not_make() {
    let folder = Folder::new();
    folder.run(&format!("mkdir in out; cp {SAMPLE} in/a.dxf; cp in/a.dxf out/die.dxf")).is_quiet();
    folder.run("echo mine > out/a.dxf.tsv; echo mine > out/b.step.hl").is_quiet();
    let make = "make -s -C $ROOT/scripts";
    folder.run(&format!("{make}/die OUT=$PWD/out")).fails("die.dxf would be replaced");
    folder.run(&format!("echo mine > out/settings; {make}/die OUT=$PWD/out")).fails("settings would be replaced");
    folder.run(&format!("echo 1 2 > out/settings; {make}/die OUT=$PWD/out DRAWING=$PWD/out/die.dxf")).fails("die.dxf");
    folder.run("HOME=$PWD $ROOT/scripts/batch.sh in out tsv extract-loops").fails("a.dxf.tsv would be replaced");
    folder.run(&format!("{make}/library PARTS=$PWD/in STORE=$PWD/out update")).warns("is kept");
    assert_eq!(folder.run("cmp in/a.dxf out/die.dxf && cat out/a.dxf.tsv out/b.step.hl").text(), "mine\nmine\n");

    let update = format!("cp $ROOT/samples/clamp.step in/b.step; {make}/library PARTS=$PWD/in STORE=$PWD/out update");
    folder.run(&update).warns("added .old");
    assert_eq!(folder.run("cat out/b.step.hl.old; head -n 1 out/b.step.hl").text(), "mine\nHL 1\n");
}

#[test]
fn a_batch_sees_an_error_anywhere_in_a_list_of_commands() {
    let lists = [
        "extract-loops | sed s/line/edge/ && echo %",
        "echo %; extract-loops; echo %",
        "{ extract-loops; echo %; } | cat",
        "echo $(extract-loops | wc -l)",
    ];
    for list in lists {
        let folder = Folder::new();
        folder.run("mkdir in; cp $ROOT/samples/terminal.dxf in; echo junk > in/bad.dxf").is_quiet();
        folder.run(&format!("HOME=$PWD $ROOT/scripts/batch.sh in out txt '{list}'")).warns("1 failed");
        assert_eq!(folder.run("ls out/*.dxf.txt").text(), "out/terminal.dxf.txt\n", "{list}");
    }
}

#[test]
fn a_die_follows_its_profile_and_a_build_that_fails_leaves_nothing_to_cut() {
    let folder = Folder::new().with("part.hl", hl(&[rectangle(0.0, 0.0, 20.0, 10.0), circle(5.0, 5.0, 2.0)]));
    folder.run("export-loops part.hl -o part.dxf; plan-cuts --print-machine linuxcnc > ours.toml").is_quiet();
    let make = |more: &str| {
        let settings = r#"OUT=$PWD/out DRAWING=$PWD/part.dxf WIRE="--skims 1 --tab 0.3 --machine=$PWD/ours.toml""#;
        folder.run(&format!("make -s -C $ROOT/scripts/die {settings} {more}"))
    };
    make("").text();
    folder.run("sed -i 's/^feed = .*/feed = 9/' ours.toml").is_quiet();
    make("").text();
    assert!(folder.read("out/die.ngc").contains("F9"));
    folder.run("rm out/*-setup.tsv").is_quiet();
    make("").text();
    assert_eq!(folder.run("ls out/*-setup.tsv").text().lines().count(), 3);

    make("CLEARANCE=-0.02").fails("may not be below zero");
    assert_ne!(make("RULES='--min-web 4'").code, 0);
    assert_eq!(folder.run("find out -name '*.ngc' -o -name '*.dxf'").text(), "");
}

#[test]
fn a_progressive_die_whose_blanking_punch_cannot_be_made_is_not_built() {
    // The clearance on both sides is more than the neck is wide.
    let lower = [(0.0, 0.0), (10.0, 0.0), (10.0, 4.9), (12.0, 4.9), (12.0, 0.0), (22.0, 0.0)];
    let corners: Vec<_> = lower.into_iter().chain(lower.map(|(x, y)| (22.0 - x, 10.0 - y))).collect();
    let folder = Folder::new().with("part.hl", hl(&[polygon(&corners), circle(5.0, 5.0, 2.0)]));
    let settings = "OUT=$PWD/out DRAWING=$PWD/part.dxf BRIDGE=1.5 EDGE=3 DIE_WEB=3 CLEARANCE=0.12";
    let make = format!("export-loops part.hl -o part.dxf; make -s -C $ROOT/scripts/progressive {settings}");
    folder.run(&make).fails("punches-blanking.hl");
    assert_eq!(folder.run("find out -name '*.ngc'").text(), "");
}

#[test]
fn no_makefile_runs_a_name() {
    let folder = Folder::new();
    let name = r#"name='a&touch ran;`touch ran` $(shell touch ran) "b'\'; cp -r $ROOT/scripts ."#;
    let makes = [
        r#"cp $ROOT/samples/terminal.dxf "$name.dxf"; make -s -C scripts/die DRAWING="$PWD/$name.dxf" build/punches.hl"#,
        r#"make -s -C scripts/progressive DRAWING="$PWD/$name.dxf" BRIDGE=1.3 EDGE=4 DIE_WEB=2 build/punches.hl"#,
        r#"mkdir "$name"; cp $ROOT/samples/clamp.step "$name/$name.step"
        make -s -C scripts/library PARTS="$PWD/$name" STORE="$name" QUERY="$PWD/$name/$name.step" update rank"#,
    ];
    for make in makes {
        folder.run(&format!("{name}; {make}")).has_no_warning();
    }
    folder.run(&format!(r#"{name}; make -s -C scripts/die OUT="$name""#)).fails("the name of the folder OUT may not");
    assert_eq!(folder.run("find . -name ran").text(), "");
}

/// Runs a few lines of Perl and of Tcl, with the modules loaded, and checks that both print `expected`.
#[track_caller]
fn assert_both_print(perl: &str, tcl: &str, expected: &str) {
    let folder = Folder::new()
        .with("a.pl", format!("use Halfloop qw(filter run_tool parse_table);\n{perl}"))
        .with("a.tcl", format!("package require halfloop\n{tcl}"));
    folder.run("cp $ROOT/samples/* .").is_quiet();
    assert_eq!(folder.run("perl -l -I$ROOT/scripts/perl a.pl").text(), expected);
    assert_eq!(folder.run("TCLLIBPATH=$ROOT/scripts/tcl tclsh a.tcl").text(), expected);
}

#[test]
fn perl_and_tcl_take_a_drawing_to_its_stations() {
    assert_both_print(
        "my @strip = filter([qw(lay-strip --bridge 1.3 --edge 4)], filter([qw(extract-loops terminal.dxf)]));
        my @stations = filter([qw(plan-stations --die-web 2)], @strip);
        print $stations[0]{attributes}{station}, ' ', $stations[-1]{loops}[0]{attributes}{operation};",
        "set strip [halfloop filter {lay-strip --bridge 1.3 --edge 4} [halfloop filter {extract-loops terminal.dxf}]]
        set stations [halfloop filter {plan-stations --die-web 2} $strip]
        set last [lindex [dict get [lindex $stations end] loops] 0]
        puts \"[dict get [lindex $stations 0] attributes station] [dict get $last attributes operation]\"",
        "1 blank\n",
    );
}

#[test]
fn perl_and_tcl_give_two_models_to_one_tool() {
    assert_both_print(
        "my @models = map { [filter(['edit-features', $_])] } qw(block.hl lid.hl);
        print scalar parse_table(run_tool(['collide-parts'], @models));",
        "set models [lmap name {block.hl lid.hl} {halfloop filter [list edit-features $name]}]
        puts [llength [halfloop table [halfloop run collide-parts {*}$models]]]",
        "1\n",
    );
}

#[test]
fn perl_and_tcl_read_a_cell_as_the_drawing_had_it() {
    assert_both_print(
        r#"my @sheets = filter([qw(extract-loops terminal.dxf)]);
        $sheets[0]{loops}[0]{attributes}{note} = "=a\t\\n\x01";
        print((parse_table(run_tool([qw(measure-loops --with note)], @sheets)))[0]{note});
        print((parse_table(run_tool([qw(extract-loops --info terminal.dxf)])))[0]{count} > 0);"#,
        r#"set sheets [halfloop filter [list transform-loops --set "note==a\t\\n\x01"] [halfloop filter {extract-loops terminal.dxf}]]
        puts [dict get [lindex [halfloop table [halfloop run {measure-loops --with note} $sheets]] 0] note]
        puts [expr {[dict get [lindex [halfloop table [halfloop run {extract-loops --info terminal.dxf}]] 0] count] > 0}]"#,
        "=a\t\\n\x01\n1\n",
    );
}
