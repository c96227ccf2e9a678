use std::f64::consts::PI;

use crate::drawing::*;
use crate::shell::*;

fn count(text: &str, entity: &str) -> usize {
    text.matches(&format!("\n  0\n{entity}\n")).count()
}

#[test]
fn dxf_of_either_release_reads_back_with_its_layers_and_units() {
    let text = hl(&[rounded(0.0, 0.0, 10.0, 6.0, 1.0), circle(5.0, 3.0, 1.0)])
        .replace("mm", "in")
        .replace("loop 2", "loop 2 layer=구멍");
    for (release, polyline, layers) in [("r2000", "LWPOLYLINE", "0 구멍"), ("r12", "POLYLINE", "0 __")] {
        let ran = feed(&text, &format!("extract-loops | export-loops --to dxf --dxf-version {release}"));
        assert_eq!((count(ran.text(), polyline), count(ran.text(), "CIRCLE"), ran.out.is_ascii()), (1, 1, true));
        let back = feed(ran.text(), "extract-loops");
        assert_eq!(values(&back.has_areas(&[56.0 + PI, PI]).faces(), "layer"), layers);
        assert_eq!(back.sheet().attributes.get("units"), Some("in"));
    }
}

#[test]
fn shared_walls_tails_and_touching_holes_are_drawn_once() {
    let drawing =
        dxf(&(lines(&[&SQUARE[..], &[[6., 0., 6., 10.], [6., 5., 7., 5.]]].concat()) + "0 CIRCLE 10 2 20 5 40 2"));
    let findings = |flag: &str| {
        feed(&drawing, &format!("extract-loops | export-loops --to dxf {flag} | extract-loops | check-loops"))
            .columns("finding")
    };
    assert_eq!(findings(""), ["tail"]);
    assert!(findings("--whole-loops").contains(&"duplicate".to_owned()));
    assert_eq!(count(feed(&drawing, "extract-loops | export-loops --to dxf").text(), "CIRCLE"), 1);
}

#[test]
fn svg_is_true_size_with_y_up_and_true_arcs() {
    let ran =
        feed(hl(&[rectangle(0.0, 0.0, 2.0, 1.0), circle(0.5, 0.5, 0.25)]).replace("mm", "in"), "export-loops --to svg");
    // The margin is a fiftieth of the longer side.
    assert!(ran.text().contains(r#"width="52.832mm" height="27.432mm" viewBox="-0.04 -1.04 2.08 1.08""#));
    assert!(ran.text().contains(r#"fill-rule="evenodd" d="M0 0L2 0L2 -1L0 -1L0 0ZM0.75 -0.5A0.25 0.25 0 0 1 "#));
}

#[test]
fn svg_marks_open_ends() {
    assert_eq!(
        feed(dxf(&lines(&SQUARE[..3])), "extract-loops | export-loops --to svg").text().matches("open-end").count(),
        2
    );
}

#[test]
fn users_text_stays_text() {
    let text = hl(&[circle(0.0, 0.0, 1.0)])
        .replace("mm", r#"mm label="<b>&\n  0\nEOF""#)
        .replace("loop 1", r#"loop 1 layer="a\"<\n0""#);
    let svg = feed(&text, "export-loops --to svg");
    assert!(svg.text().contains(r#"data-layer="a&#34;&#60;&#10;0""#) && !svg.text().contains("<b>"));
    let dxf = feed(&text, "export-loops --to dxf");
    assert_eq!(count(dxf.warns("written as \"a___0\"").text(), "EOF"), 1);
}

#[test]
fn the_extension_names_the_format() {
    let folder = Folder::new().with("a.hl", hl(&[circle(0.0, 0.0, 1.0)]));
    assert!(folder.run("export-loops a.hl -o A.SVG && cat A.SVG").text().starts_with("<?xml"));
    folder.run("export-loops a.hl -o a.png").fails("give --to");
}

#[test]
fn r12_layer_names_are_short_plain_and_distinct() {
    let long = "PROFILES_OF_THE_UPPER_DIE_PLATE";
    let text = hl(&[0.0, 5.0, 10.0].map(|x| circle(x, 0.0, 1.0)))
        .replace("loop 1", "loop 1 layer=\"CUT (1)\"")
        .replace("loop 2", &format!("loop 2 layer={long}_ROUGH"))
        .replace("loop 3", &format!("loop 3 layer={long}_SKIM"));
    let back = feed(text, "export-loops --to dxf --dxf-version r12 | extract-loops");
    assert_eq!(values(&back.warns("is written as").faces(), "layer"), format!("CUT__1_ {long} {}_2", &long[..29]));
}
