use crate::drawing::*;
use crate::shell::*;

const WHAT: &str = "finding x y size mended entities";

fn drafting(ends: &[[f64; 4]]) -> Vec<String> {
    let ran = feed(dxf(&lines(ends)), "extract-loops | check-loops");
    assert_eq!(ran.code, i32::from(!ran.rows().is_empty()));
    ran.columns(WHAT)
}

fn square_with(first: [f64; 4], more: &[[f64; 4]]) -> Vec<String> {
    drafting(&[&[first], &SQUARE[1..], more].concat())
}

fn rules(shapes: &[Shape], arguments: &str) -> Vec<String> {
    feed(hl(shapes), &format!("check-loops {arguments}")).columns("finding x y size")
}

#[test]
fn a_clean_drawing_and_a_shared_wall_have_no_findings() {
    assert_eq!(square_with(SQUARE[0], &[[4., 0., 4., 10.]]), [""; 0]);
    Folder::new().run("extract-loops $ROOT/samples/lead-frame.dxf | check-loops").has_no_warning();
}

#[test]
fn errors_that_remain_have_their_place_and_entity() {
    assert_eq!(square_with([0., 0., 9.98, 0.], &[]), ["gap 10 0 0.02 yes 1,2"]);
    assert_eq!(square_with([0., 0., 9.92, 0.], &[]), ["gap 9.96 0 0.08 no 1,2"]);
    assert_eq!(square_with([0., 0., 10.3, 0.], &[]), ["overshoot 10.3 0 0.3 no 1"]);
    assert_eq!(square_with(SQUARE[0], &[[5., 0., 5., 3.]]), ["tail 5 3 3 no 5"]);
    assert_eq!(square_with(SQUARE[0], &[[5., 0., 5., 9.9]]), ["gap 5 9.95 0.1 no 5,3"]);
    assert_eq!(square_with(SQUARE[0], &[[0., 0., 10., 10.], [0., 10., 10., 0.]]), ["crossing 5 5  no 5,6"]);
    assert_eq!(square_with([0., 0., 9.996, 0.], &[[9.996, 0., 10., 0.]]), ["tiny 9.998 0 0.004 no 5"]);
}

#[test]
fn errors_that_extraction_mended_are_listed_too() {
    assert_eq!(square_with([0., 0., 9.9995, 0.], &[]), ["gap 10 0 0.0005 yes 1,2"]);
    assert_eq!(square_with(SQUARE[0], &[[2., 0., 6., 0.]]), ["duplicate 4 0 4 yes 1,5"]);
    assert_eq!(square_with(SQUARE[0], &[[3., 3., 3., 3.]]), ["tiny 3 3 0 yes 5"]);
    feed(dxf(&lines(&[&SQUARE[..], &SQUARE].concat())), "extract-loops | check-loops --skip-mended").is_quiet();
}

#[test]
fn a_web_is_measured_exactly_between_arcs_lines_and_corners() {
    let plate = rectangle(0.0, 0.0, 20.0, 10.0);
    let holes = [plate.clone(), circle(5.0, 5.0, 1.0), circle(7.3, 5.0, 1.0), circle(15.0, 1.2, 1.0)];
    assert_eq!(rules(&holes, "--min-web 0.5"), ["web 6.15 5 0.3", "web 15 0.1 0.2"]);
    assert_eq!(rules(&holes, "--min-web 0.3"), ["web 15 0.1 0.2"]);
    let corners = [plate.clone(), rectangle(2.0, 2.0, 2.0, 2.0), rectangle(4.3, 4.4, 2.0, 2.0)];
    assert_eq!(rules(&corners, "--min-web 1"), ["web 4.15 4.2 0.5"]);
    assert_eq!(rules(&[plate, circle(5.0, 1.0, 1.0)], "--min-web 0.1"), ["web 5 0 0"]);
}

#[test]
fn a_slot_is_found_once_and_an_ordinary_corner_is_none() {
    let plate = rectangle(0.0, 0.0, 20.0, 10.0);
    let openings = [
        plate,
        rounded(2.0, 2.0, 5.0, 0.4, 0.2),
        circle(10.0, 5.0, 0.1),
        rounded(12.0, 2.0, 4.0, 4.0, 0.1),
        rectangle(18.0, 2.0, 0.3, 4.0),
    ];
    assert_eq!(
        feed(hl(&openings), "check-loops --min-slot 0.5").columns("finding size"),
        ["slot 0.4", "slot 0.2", "slot 0.3"]
    );
}

#[test]
fn radii_and_sharp_inside_corners_are_checked() {
    let shapes =
        [rectangle(0.0, 0.0, 20.0, 10.0), circle(5.0, 5.0, 0.2), polygon(&[(10.0, 2.0), (14.0, 2.0), (10.0, 5.0)])];
    let counts =
        ["inside", "all", "none"].map(|corners| rules(&shapes, &format!("--min-radius 0.3 --corners {corners}")).len());
    assert_eq!((counts, rules(&shapes, "--min-radius 0.2 --corners none").len()), ([4, 8, 1], 0));
}

#[test]
fn material_must_lie_inside_the_other_file() {
    let folder = Folder::new().with("blank.hl", hl(&[rectangle(0.0, 0.0, 1.0, 1.0)]).replace("mm", "cm"));
    folder.feed(hl(&[rectangle(0.0, 0.0, 10.0, 5.0)]), "check-loops --inside blank.hl").is_quiet();
    let ran = folder.feed(hl(&[rectangle(8.0, 2.0, 3.0, 2.0)]), "check-loops --inside blank.hl");
    assert_eq!(ran.columns("finding x y size"), ["outside 10.5 3 2"]);
}

#[test]
fn each_sheet_is_held_against_the_openings_near_it_in_its_own_units() {
    let plate = [rectangle(0.0, 0.0, 100.0, 20.0), rectangle(10.0, 5.0, 2.0, 2.0), rectangle(80.0, 5.0, 3.0, 1.0)];
    let parts = [
        hl(&[rectangle(5.0, 2.0, 10.0, 10.0)]),
        hl(&[rectangle(40.0, 2.0, 10.0, 10.0)]),
        hl(&[rectangle(7.0, 0.2, 2.0, 1.0)]).replace("mm", "cm"),
        hl(&[rectangle(200.0, 0.0, 1.0, 1.0)]),
    ];
    let ran = Folder::new().with("plate.hl", hl(&plate)).feed(parts.concat(), "check-loops --inside plate.hl");
    assert_eq!(ran.columns("sheet x y size"), ["1 11 6 4", "3 8.15 0.55 0.03", "4 200.5 0.5 1"]);
}

#[test]
fn a_neck_is_found_however_densely_its_walls_are_sampled() {
    // The walls are parabolas, 1 apart at their nearest.
    for count in [20, 400, 4000] {
        let along = (0..=count).map(|i| 20.0 * f64::from(i) / f64::from(count) - 10.0);
        let lower: Vec<_> = along.map(|x| (x, -0.5 - 0.1 * x * x)).collect();
        let corners: Vec<_> = lower.iter().copied().chain(lower.iter().map(|&(x, y)| (-x, -y))).collect();
        let webs =
            |limit: f64| feed(hl(&[polygon(&corners)]), &format!("check-loops --min-edge 1nm --min-web {limit}"));
        let rows = webs(1.2).rows();
        assert_eq!((rows.len(), webs(0.99).rows().len()), (1, 0), "{count}");
        assert_near(rows[0]["size"].parse().unwrap(), 1.0, 1e-4);
    }
}

#[test]
fn markers_are_hl_and_no_material() {
    let ran = feed(hl(&[rectangle(0.0, 0.0, 10.0, 0.1)]), "check-loops --min-web 1 --markers");
    assert!(ran.code == 1 && ran.out.contains("finding=web"));
    assert_eq!(feed(&ran.out, "measure-loops --total").columns("area"), ["0"]);
}

#[test]
fn a_triangle_is_as_wide_as_its_incircle() {
    let shapes = [rectangle(0.0, 0.0, 9.0, 9.0), polygon(&[(2.0, 2.0), (2.4, 2.0), (2.0, 2.3)])];
    let rows = feed(hl(&shapes), "check-loops --min-slot 0.25").rows();
    assert_near(rows[0]["size"].parse().unwrap(), 0.2, 0.005);
    feed(hl(&shapes), "check-loops --min-slot 0.15").is_quiet();
}

#[test]
fn a_slot_or_a_web_that_tapers_to_a_point_has_no_width() {
    let spike = |length: f64| polygon(&[(0.0, -1.0), (5.0, -1.0), (5.0 + length, 0.0), (5.0, 1.0), (0.0, 1.0)]);
    let found =
        |shapes: &[Shape]| feed(hl(shapes), "check-loops --min-web 0.5 --min-slot 0.5").columns("finding x size");
    assert_eq!(found(&[spike(20.0)]), ["web 25 0"]);
    assert_eq!(found(&[rectangle(-5.0, -5.0, 35.0, 10.0), spike(20.0)]), ["slot 25 0"]);
    assert!(found(&[spike(2.5)]).is_empty());
}
