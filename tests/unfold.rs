use std::f64::consts::{FRAC_PI_2, PI};

use crate::drawing::*;
use crate::shell::*;

const STRAP: &str = include_str!("../samples/strap.hl");

fn unfold(model: &str, arguments: &str) -> Ran {
    feed(model, &format!("export-part --to step | extract-loops --unfold {arguments}"))
}

/// The model of these shapes drawn out to a length of 40.
fn extruded(shapes: &[Shape]) -> String {
    feed(hl(shapes), "transform-loops").text().replacen("sheet ", "sheet feature=f1 op=add sweep=extrude depth=40 ", 1)
}

/// The strap with one more feature, which is a disc of radius 1 on its lower end.
fn with_disc(attributes: &str) -> String {
    STRAP.replace(
        "\nend",
        &format!("\nsheet units=mm feature=f4 sweep=extrude {attributes}\nloop 1\narc 1 11 2 11 2 10 2 1 0 360\nend"),
    )
}

#[test]
fn each_bend_takes_its_length_at_the_neutral_fibre() {
    for k in [0.5, 0.33] {
        let ran = unfold(STRAP, &format!("--k-factor {k}"));
        let (sheet, allowance) = (ran.is_quiet().sheet(), FRAC_PI_2 * (1.0 + k));
        ran.has_areas(&[2.25 * PI, 6.25 * PI, 10.0 * (28.0 + 2.0 * allowance)]);
        let bends: Vec<_> =
            sheet.loops.iter().filter(|each| each.attributes.get("aside") == Some("bend")).cloned().collect();
        assert_eq!((sheet.attributes.get("thickness"), values(&bends, "radius").as_str()), (Some("1"), "1 1"));
        assert!(["90 -90", "-90 90"].contains(&values(&bends, "angle").as_str()));
        assert_near((bends[0].bounds().centre() - bends[1].bounds().centre()).norm(), 6.0 + allowance, 1e-6);
    }
}

#[test]
fn a_bend_with_a_sharp_inside_unfolds_from_either_side() {
    let quarter = std::f64::consts::SQRT_2 - 1.0;
    let zed = [
        (0.0, 0.0, 0.0),
        (12.0, 0.0, quarter),
        (13.0, 1.0, 0.0),
        (13.0, 9.0, 0.0),
        (20.0, 9.0, 0.0),
        (20.0, 10.0, 0.0),
    ];
    let back = [(13.0, 10.0, quarter), (12.0, 9.0, 0.0), (12.0, 1.0, 0.0), (0.0, 1.0, 0.0)];
    let ran = unfold(&extruded(&[bulged(&[&zed[..], &back].concat())]), "--k-factor 0.4");
    ran.is_quiet().has_areas(&[40.0 * (27.0 + 0.4 * PI)]);
    assert_eq!(ran.text().matches("aside=bend radius=0 ").count(), 2);
}

#[test]
fn a_stud_or_a_pocket_leaves_no_hole_and_is_named() {
    for form in
        ["op=add origin=0,0,-0.5 depth=2", "op=remove origin=0,0,0 depth=0.3", "op=remove origin=0,0,0.7 depth=0.3"]
    {
        let ran = unfold(&with_disc(form), "");
        assert_eq!(ran.warns("cannot develop 1 form").faces().len(), 3);
    }
}

/// One feature, drawn in the plane that its `attributes` give.
fn feature(shape: Shape, attributes: &str) -> String {
    feed(hl(&[shape]), "transform-loops").text().replacen("sheet ", &format!("sheet sweep=extrude {attributes} "), 1)
}

/// The section of a flange of thickness 1 and inside radius 1, which is bent up at x = 10 to a height.
fn flange(height: f64) -> Shape {
    let quarter = std::f64::consts::SQRT_2 - 1.0;
    let outside = [(10.0, 0.0, quarter), (12.0, 2.0, 0.0), (12.0, height, 0.0)];
    bulged(&[outside, [(11.0, height, 0.0), (11.0, 2.0, -quarter), (10.0, 1.0, 0.0)]].concat())
}

#[test]
fn flanges_that_need_the_same_stock_are_refused() {
    let angle = [(0.0, 0.0), (40.0, 0.0), (40.0, 10.0), (10.0, 10.0), (10.0, 40.0), (0.0, 40.0)];
    let with_flanges = |height: f64| {
        let model = feature(polygon(&angle), "feature=f1 op=add depth=1")
            + &feature(flange(height), "feature=f2 op=add depth=24 origin=16,0,0 normal=1,0,0 xdir=0,1,0")
            + &feature(flange(height), "feature=f3 op=add depth=24 origin=0,40,0 normal=0,-1,0 xdir=1,0,0");
        unfold(&model, "--k-factor 0.5")
    };
    // Laid flat, each reaches its height - 2 + 0.75 π into the corner, of which the first 6 are its own.
    with_flanges(5.0).is_quiet().has_areas(&[700.0 + 48.0 * (3.0 + 0.75 * PI)]);
    with_flanges(5.7).fails("overlaps itself");
    with_flanges(20.0).fails("overlaps itself by 206 mm2");
}

#[test]
fn a_louvre_is_named_and_leaves_the_blank_flat() {
    // The hood is a quarter of a pipe with both its ends closed, and is open on one side.
    let quarter = std::f64::consts::SQRT_2 - 1.0;
    let hood = |radius: f64| bulged(&[(10.0, 0.0, 0.0), (10.0 + radius, 0.0, quarter), (10.0, radius, 0.0)]);
    let model = feature(polygon(&[(0.0, 0.0), (60.0, 0.0), (60.0, 40.0), (0.0, 40.0)]), "feature=f1 op=add depth=1")
        + &feature(hood(5.0), "feature=f2 op=add depth=22 origin=9,0,0 normal=1,0,0 xdir=0,1,0")
        + &feature(hood(4.0), "feature=f3 op=remove depth=20 origin=10,0,0 normal=1,0,0 xdir=0,1,0");
    unfold(&model, "").warns("cannot develop 1 form").has_areas(&[2400.0]);
}

/// A flat plate of 200 by 100 by 2 with some more features. What they do hardly shows in its volume.
fn plate_with(features: &[(&str, Shape)]) -> Ran {
    unfold(&crate::part::model(&[&[("depth=2", rectangle(0.0, 0.0, 200.0, 100.0))], features].concat()), "")
}

#[test]
fn a_hole_that_is_counterbored_on_both_sides_has_its_least_size() {
    let bores = [("op=remove depth=2", 3.0), ("op=remove depth=0.5", 5.0), ("op=remove origin=0,0,1.5 depth=0.5", 5.0)];
    plate_with(&bores.map(|(attributes, radius)| (attributes, circle(40.0, 20.0, radius))))
        .has_areas(&[9.0 * PI, 20000.0]);
}

#[test]
fn what_is_no_square_cut_is_named_however_small() {
    for height in ["origin=0,0,2", "origin=0,0,-3"] {
        plate_with(&[(&format!("{height} depth=3"), rectangle(30.0, 0.0, 2.0, 9.0))]).warns("cannot develop 1 form");
    }
    let pocket = ("op=remove origin=0,0,1.5 depth=0.5", rectangle(30.0, 10.0, 20.0, 20.0));
    plate_with(&[pocket, ("op=remove depth=2", circle(40.0, 20.0, 3.0))]).warns("not cut square");
    plate_with(&[("op=remove origin=40,20,-3 normal=1,0,2 depth=12", circle(0.0, 0.0, 3.0))]).warns("not cut square");
}

#[test]
fn a_bridge_is_a_form_and_no_tube() {
    let (rise, fall) = ((PI / 8.0).tan(), -(PI / 8.0).tan());
    let under = [
        (30.0, 0.0, rise),
        (33.0, 3.0, fall),
        (34.0, 4.0, 0.0),
        (44.0, 4.0, fall),
        (45.0, 3.0, rise),
        (48.0, 0.0, 0.0),
    ];
    let over = [
        (48.0, 2.0, fall),
        (47.0, 3.0, rise),
        (44.0, 6.0, 0.0),
        (34.0, 6.0, rise),
        (31.0, 3.0, fall),
        (30.0, 2.0, 0.0),
    ];
    let bridge = ("origin=0,24,0 normal=0,-1,0 xdir=1,0,0 depth=8", bulged(&[under, over].concat()));
    let ran = plate_with(&[("op=remove depth=2", rectangle(30.0, 15.0, 18.0, 10.0)), bridge]);
    ran.warns("cannot develop 1 form").has_areas(&[20000.0]);
}

#[test]
fn what_has_no_blank_is_refused() {
    let tube = [rounded(0.0, 0.0, 20.0, 12.0, 2.0), rounded(1.0, 1.0, 18.0, 10.0, 1.0)];
    feed(extruded(&tube).replace("depth=40", "depth=90"), "export-part --to step | extract-loops --unfold")
        .fails("with no seam");
    let tee = polygon(&[
        (0.0, 0.0),
        (60.0, 0.0),
        (60.0, 2.0),
        (31.0, 2.0),
        (31.0, 30.0),
        (29.0, 30.0),
        (29.0, 2.0),
        (0.0, 2.0),
    ]);
    unfold(&extruded(&[tee]), "").fails("its flats and bends of 2 mm make 68.18% of its volume");
    unfold(&extruded(&[rectangle(0.0, 0.0, 30.0, 25.0)]), "").fails("more than half as thick as it is wide");
    unfold(STRAP, "--k-factor 1.2").fails("from 0 to 1");
}

#[test]
fn bends_stay_with_the_part_on_its_strip() {
    let laid = unfold(STRAP, "| classify | lay-strip --bridge 1 --edge 1");
    assert_eq!(laid.text().matches("radius=1 angle=").count(), 2);
}
