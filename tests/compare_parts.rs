use std::f64::consts::PI;

use crate::drawing::*;
use crate::part::*;
use crate::shell::*;

fn pocketed(size: f64) -> String {
    block(&[
        ("op=remove origin=0,0,6 depth=4", rectangle(5.0, 5.0, size, 12.0)),
        ("op=remove depth=10", circle(10.0, 10.0, 2.0)),
    ])
}

fn library() -> Folder {
    let slotted = block(&[("op=remove origin=0,0,6 depth=4", rectangle(17.0, 0.0, 6.0, 30.0))]);
    let turned = feed(pocketed(15.0), "edit-features --rotate 1,1,2,50 | export-part --to step").out;
    Folder::new()
        .with("a", step(&pocketed(15.0)))
        .with("b", step(&pocketed(20.0)))
        .with("c", step(&slotted))
        .with("d", turned)
}

#[test]
fn removals_have_levels_shares_and_directions() {
    let rows = feed(step(&pocketed(15.0)), "decompose-part --table").columns("type level parent share access");
    assert_eq!(rows, ["base 1  1 ", "pocket 2 f1 0.06 z+", "hole 4 f2 0.006283 z+,z-"]);
    let tube = step(&model(&[("depth=30", circle(0.0, 0.0, 5.0)), ("op=remove depth=30", circle(0.0, 0.0, 2.0))]));
    assert_eq!(
        ["auto", "block"]
            .map(|stock| feed(&tube, &format!("decompose-part --table --stock {stock}")).columns("shape").remove(0)),
        ["circle", "rectangle"]
    );
}

#[test]
fn every_level_adds_up_to_the_part() {
    // The plain alternating sum never ends on two steps that cross.
    let crossed = block(&[
        ("op=remove origin=0,0,6 depth=4", rectangle(0.0, 0.0, 15.0, 30.0)),
        ("op=remove depth=4", rectangle(0.0, 0.0, 40.0, 12.0)),
    ]);
    let bossed = block(&[("origin=0,0,10 depth=5", rectangle(5.0, 5.0, 8.0, 8.0))]);
    for (part, want) in [(pocketed(15.0), 11_280.0 - 24.0 * PI), (crossed, 8280.0), (bossed, 12_320.0)] {
        for level in ["convex", "form", "negative"] {
            assert_near(volume(&step(&part), &format!("decompose-part --strict --level {level}")), want, want * 1e-3);
        }
    }
}

#[test]
fn a_cylinder_is_one_convex_component_and_a_form_feature_with_a_type() {
    let text = step(&block(&[("op=remove depth=10", circle(10.0, 10.0, 2.0))]));
    assert_eq!(
        feed(&text, "decompose-part --level convex --table").columns("op level access"),
        ["add 1 ", "remove 2 z+,z-"]
    );
    assert_eq!(feed(&text, "decompose-part --level form --table").columns("type"), ["base", "hole"]);
}

#[test]
fn pose_and_size_do_not_matter_and_an_unreadable_part_does_not_stop_the_rest() {
    let folder = library().with("junk", "junk");
    let ran = folder.run("decompose-part b -o b.hl; compare-parts a c junk d b.hl");
    assert_eq!(ran.warns("junk:1: no known format").columns("a b similarity"), ["a c 0", "a d 1", "a b.hl 1"]);
    folder.run("compare-parts a junk missing").fails("none of the parts");
    assert_eq!(folder.run("compare-parts --top 1 a c d").columns("b"), ["d"]);
    assert_eq!(folder.run("compare-parts --matrix a b c").rows().len(), 6);
    assert_eq!(folder.run("compare-parts --families 0.5 a c b").columns("family part"), ["1 a", "1 b", "2 c"]);
    assert_eq!(
        folder.run("compare-parts --explain a b").columns("bgs score matches"),
        ["4 6 f2=f2 blind pocket,f3=f3 through hole"]
    );
    assert!(folder.run("compare-parts --to svg a b c").text().contains(">b: 1.00</text>"));
    folder.run("compare-parts junk a").fails("no known format");
    folder.run("compare-parts --strict a junk").fails("no known format");
}

#[test]
fn the_makefile_keeps_a_library_current() {
    let folder = library().with("bad.step", "junk");
    let make = "make -s -k -f $ROOT/scripts/library/Makefile PARTS=. QUERY=a.step SHARD=2";
    let ran = folder.run(&format!("for p in a b c d; do mv $p $p.step; done; {make} update 2> log; {make} rank"));
    assert_eq!(ran.columns("similarity"), ["1", "1", "1", "0"]);
    assert!(folder.read("log").contains("bad.step"));
}
