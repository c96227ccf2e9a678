use std::f64::consts::PI;

use halfloop::sheet::Loop;

use crate::drawing::*;
use crate::shell::*;

/// Four inserts that share walls. The two on the left are equal but for a half turn, and the top right is their mirror.
fn assembly() -> String {
    let walls = lines(&[
        [0., 0., 20., 0.],
        [0., 6., 20., 6.],
        [0., 12., 20., 12.],
        [0., 0., 0., 12.],
        [10., 0., 10., 12.],
        [20., 0., 20., 12.],
    ]);
    dxf(&(walls + "0 CIRCLE 10 2 20 8 40 1 0 CIRCLE 10 8 20 4 40 1 0 CIRCLE 10 18 20 8 40 1"))
}

#[test]
fn parts_come_in_reading_order_with_their_holes_and_items() {
    let parts = feed(assembly(), "extract-loops | explode").is_quiet().sheets();
    let described = parts.iter().map(|part| {
        let ([number, item], corner) =
            (["part", "item"].map(|key| part.attributes.get(key).unwrap()), part.bounds().min);
        format!("{number} {item} {},{} {}", corner.x, corner.y, part.loops.len())
    });
    assert_eq!(described.collect::<Vec<_>>(), ["1 1 0,6 2", "2 2 10,6 2", "3 1 0,0 2", "4 3 10,0 1"]);
    assert!(parts.iter().all(|part| part.loops[0].signed_area() == 60.0));
}

#[test]
fn the_parts_list_has_quantities() {
    let ran = feed(assembly(), "extract-loops | explode --table");
    assert_eq!(ran.columns("item quantity parts holes"), ["1 2 1,3 1", "2 1 2 1", "3 1 4 0"]);
    assert_near(ran.rows()[0]["area"].parse().unwrap(), 60.0 - PI, 1e-6);
}

#[test]
fn spread_parts_do_not_touch() {
    let parts = feed(assembly(), "extract-loops | explode --spread --gap 2").sheets();
    let corners: Vec<_> = parts.iter().map(|part| (part.bounds().min.x, part.bounds().min.y)).collect();
    assert_eq!(corners, [(0.0, 6.0), (12.0, 6.0), (0.0, -2.0), (12.0, -2.0)]);
}

#[test]
fn each_part_can_have_a_file_with_its_number_as_text() {
    let folder = Folder::new();
    assert_eq!(
        folder.feed(assembly(), "extract-loops | explode --out-dir out --to svg && ls out").text().lines().count(),
        4
    );
    assert!(folder.read("out/part-3.svg").contains(">3</text>"));
    assert!(feed(assembly(), "extract-loops | explode | export-loops --to dxf").text().contains("\n  1\n4\n"));
}

#[test]
fn an_insert_that_fills_a_hole_can_be_a_part() {
    let plate = hl(&[
        rectangle(0.0, 0.0, 30.0, 20.0),
        rectangle(5.0, 5.0, 10.0, 10.0),
        rectangle(8.0, 8.0, 2.0, 2.0),
        circle(25.0, 10.0, 1.0),
    ]);
    let areas = |flags: &str| {
        let parts = feed(&plate, &format!("explode {flags}")).sheets();
        parts
            .iter()
            .map(|part| part.loops.iter().map(Loop::signed_area).map(|area| area.round() as i32).collect())
            .collect::<Vec<Vec<_>>>()
    };
    assert_eq!(areas(""), [vec![600, 100, 3], vec![4]]);
    assert_eq!(areas("--inserts"), [vec![600, 100, 3], vec![100, 4]]);
    assert_eq!(areas("--insert-if shape=circle"), [vec![600, 100, 3], vec![3], vec![4]]);
}

#[test]
fn discs_that_differ_in_one_hole_of_a_ring_are_different_items() {
    let disc = |x: f64, odd: Option<u32>| {
        let hole = move |i: u32| {
            let radius = if Some(i) == odd { 1.2 } else { 1.0 };
            let (sin, cos) = (10.0 * f64::from(i)).to_radians().sin_cos();
            circle(x + 30.0 * cos, 30.0 * sin, radius)
        };
        (0..36).map(hole).chain([circle(x, 0.0, 40.0)])
    };
    let odd_holes = [None, Some(3), Some(20), None];
    let shapes: Vec<_> = odd_holes.into_iter().zip(0..).flat_map(|(odd, i)| disc(100.0 * f64::from(i), odd)).collect();
    let sheets = feed(hl(&shapes), "explode").sheets();
    let items: Vec<_> = sheets.iter().map(|sheet| sheet.attributes.get("item").unwrap()).collect();
    assert_eq!(items, ["1", "2", "2", "1"]);
}
