use crate::drawing::*;
use crate::shell::*;

fn lay(shapes: &[Shape], arguments: &str) -> Ran {
    feed(hl(shapes), &format!("lay-strip --bridge 2 --edge 3 {arguments}"))
}

fn figures(ran: &Ran) -> [f64; 3] {
    ["angle", "pitch", "width"].map(|key| ran.sheet().attributes.number(key).unwrap())
}

#[test]
fn a_rectangle_is_turned_square_from_any_angle() {
    // Upright it takes 12 × 36, and level 32 × 16.
    let shapes = [rectangle(0.0, 0.0, 30.0, 10.0), circle(5.0, 5.0, 2.0)].map(|shape| turned(&shape, 17.3, 40.0, -9.0));
    let ran = lay(&shapes, "");
    assert_eq!(figures(ran.is_quiet()), [72.7, 12.0, 36.0]);
    assert_near(ran.sheet().attributes.number("utilisation").unwrap(), 300.0 / 432.0, 1e-6);
    let bounds = ran.sheet().bounds();
    assert_near((bounds.min - halfloop::geom::Point::new(0.0, 3.0)).norm(), 0.0, 1e-6);
    assert_eq!(ran.faces().len(), 2);
}

#[test]
fn the_grain_limits_the_angle() {
    let shapes = [rectangle(0.0, 0.0, 30.0, 10.0)];
    assert_eq!(figures(&lay(&shapes, "--angle -5..5")), [0.0, 32.0, 16.0]);
    // At 30 degrees, the next part is 12 square to its side, and so 24 along the strip.
    assert_near(figures(&lay(&shapes, "--angle 30"))[1], 24.0, 0.001);
}

#[test]
fn a_part_locks_into_a_pocket_that_it_could_not_slide_into() {
    // A piece of a jigsaw, whose head fits the next one's socket with exactly a bridge all round.
    let head =
        [(20.0, 9.0), (25.0, 9.0), (25.0, 6.0), (28.0, 6.0), (28.0, 14.0), (25.0, 14.0), (25.0, 11.0), (20.0, 11.0)];
    let socket = [(0.0, 13.0), (1.0, 13.0), (1.0, 16.0), (8.0, 16.0), (8.0, 4.0), (1.0, 4.0), (1.0, 7.0), (0.0, 7.0)];
    let piece = polygon(&[&[(0.0, 0.0), (20.0, 0.0)], &head[..], &[(20.0, 20.0), (0.0, 20.0)], &socket].concat());
    assert_eq!(figures(&lay(&[piece], "")), [0.0, 22.0, 26.0]);
}

#[test]
fn discs_are_staggered_and_wedges_opposed() {
    let [_, pitch, width] = figures(&lay(&[circle(0.0, 0.0, 5.0)], "--rows 2"));
    assert_near(pitch, 12.0, 0.002);
    assert_near(width, 16.0 + 6.0 * 3f64.sqrt(), 0.002);
    // Two wedges make a rectangle, but for the bridge between their slopes, which is 2 × 5 / 3 across the strip.
    let wedge = [polygon(&[(0.0, 0.0), (30.0, 0.0), (0.0, 40.0)])];
    let best = &lay(&wedge, "--rows 2 --angle 0 --table").columns("opposed pitch width")[0];
    assert_eq!(best, "yes 32 49.334");
}

#[test]
fn the_table_ranks_layouts_with_their_mass() {
    let ran = lay(&[rectangle(0.0, 0.0, 30.0, 10.0)], "--table --thickness 0.5 --density 8000kg/m3");
    assert_eq!(ran.columns("rank angle mass")[..2], ["1 90 1.728", "2 0 2.048"]);
    assert!(lay(&[circle(0.0, 0.0, 5.0)], "--to svg").text().contains(">pitch 12 mm, at 0°<"));
}

#[test]
fn a_sheet_must_have_one_part() {
    lay(&[], "").fails("no part");
    lay(&[circle(0.0, 0.0, 1.0), circle(5.0, 0.0, 1.0)], "").fails("has 2 parts");
    lay(&[circle(0.0, 0.0, 1.0)], "--angle 20..10").fails("the lesser first");
}
