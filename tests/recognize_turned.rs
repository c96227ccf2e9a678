use halfloop::geom::{Edge, Placement, Point};

use crate::drawing::*;
use crate::shell::*;

const GROOVES: &str = "location shape parent primary_approach secondary_approach x width depth";

/// A stepped bush with a chamfer, a groove and a counterbore, as a half profile.
const BUSH: [(f64, f64); 13] = [
    (0., 4.),
    (0., 11.),
    (1., 12.),
    (8., 12.),
    (8., 10.),
    (11., 10.),
    (11., 12.),
    (20., 12.),
    (20., 9.),
    (30., 9.),
    (30., 6.),
    (24., 6.),
    (24., 4.),
];
const BUSH_FEATURES: [&str; 6] = ["base 24", "step 18", "groove 20", "bore 8", "bore 12", "chamfer "];

fn line(x1: f64, y1: f64, x2: f64, y2: f64) -> Edge {
    Edge::line(Point::new(x1, y1), Point::new(x2, y2))
}

fn mirrored(edges: &[Edge]) -> Shape {
    edges.iter().map(|edge| Placement::mirror(0.0, Point::origin()).edge(edge)).collect()
}

fn across(rings: &[(f64, f64)]) -> Shape {
    rings.iter().map(|&(x, radius)| line(x, -radius, x, radius)).collect()
}

/// The bush's outside, with its edges drawn across.
fn outside() -> Shape {
    let upper = &polygon(&BUSH)[1..9];
    [upper, &mirrored(upper), &across(&[(0., 11.), (1., 12.), (8., 12.), (11., 12.), (20., 12.), (30., 9.)])].concat()
}

fn section() -> Shape {
    [polygon(&BUSH), mirrored(&polygon(&BUSH)), across(&[(0., 4.), (24., 6.), (30., 6.)])].concat()
}

/// DXF groups for lines and arcs in one line type.
fn drawn(edges: &[Edge], line_type: &str) -> String {
    let entity = |edge: &Edge| {
        let (start, finish, bulge) = (edge.start, edge.finish, (edge.sweep() / 4.0).tan());
        format!("0 LWPOLYLINE 6 {line_type} 10 {} 20 {} 42 {bulge} 10 {} 20 {} ", start.x, start.y, finish.x, finish.y)
    };
    edges.iter().map(entity).collect()
}

fn centred(edges: &[Edge]) -> String {
    drawn(edges, "CONTINUOUS") + &drawn(&[line(-3., 0., 43., 0.)], "CENTER")
}

fn recognize(entities: &str, arguments: &str) -> Ran {
    feed(dxf(entities), &format!("extract-loops 2>/dev/null | recognize-turned --only features {arguments}"))
}

/// The grooves of a solid bar whose profile runs through these vertices.
fn grooves(vertices: &[(f64, f64, f64)]) -> Vec<String> {
    let ran = recognize(&centred(&bulged(&[&[(0., 0., 0.)], vertices, &[(40., 0., 0.)]].concat())), "");
    ran.columns(GROOVES)
        .into_iter()
        .zip(ran.rows())
        .filter(|(_, row)| row["type"] == "groove")
        .map(|(text, _)| text)
        .collect()
}

#[test]
fn the_papers_table_of_ten_grooves_comes_from_dxf_and_from_iges() {
    let expected = [
        "f5 external irregular 3 f2 radial  4,5,6",
        "f6 external irregular 7 f2 radial  8,9,10",
        "f7 external trapezoid 11 f2 radial  12,13,14,17",
        "f8 external trapezoid 26 f3 radial  27,28,29",
        "f9 external rectangular 30 f3 radial  31,32,35,36",
        "f10 external round 17 f7 radial left 18,19,20,21,22",
        "f11 external circular 14 f7 radial left 15,16",
        "f12 external vee 32 f9 radial radial 33,34",
        "f15 internal-left rectangular 49 f13 left radial 50,51,52",
        "f16 internal-right round 42 f14 right radial 43,44,45",
    ];
    for file in ["shaft.dxf", "shaft.igs"] {
        let ran = Folder::new().run(&format!(
            "extract-loops $ROOT/samples/{file} | recognize-turned --only features | grep -E '^feature|groove'"
        ));
        assert_eq!(
            ran.has_no_warning()
                .columns("feature location shape parent_surface parent primary_approach secondary_approach surfaces"),
            expected
        );
    }
}

#[test]
fn surfaces_have_their_types_sizes_and_joints() {
    let ran = Folder::new().run("extract-loops $ROOT/samples/shaft.dxf | recognize-turned --only surfaces");
    let rows = ran.columns("type location diameter1 diameter2 length angle radius joint");
    let expected = [
        "left-end external 22 66 0 90  convex",
        "chamfer external 66 70 2 45  convex",
        "cylinder external 70 70 8 0  convex",
        "taper external 70 62 2 63.4349  concave",
        "cylinder external 62 62 3 0  straight",
        "curved external 62 70 4  4 convex",
    ];
    assert_eq!(rows[..6], expected);
    assert_eq!(
        rows[39..42],
        [
            "corner-radius external 54 50 2  2 straight",
            "right-end external 50 24 0 90  convex",
            "cylinder internal-right 24 24 12 0  convex"
        ]
    );
}

#[test]
fn the_stock_less_the_features_is_the_profile() {
    let folder = Folder::new().with("bush.hl", hl(&[polygon(&BUSH)]));
    folder
        .feed(
            dxf(&centred(&section())),
            "extract-loops | recognize-turned | boolean difference | boolean xor - bush.hl",
        )
        .has_areas(&[]);
}

#[test]
fn every_kind_of_view_gives_the_same_part() {
    let (bore, lower) = (&polygon(&BUSH)[10..], |edge: &&Edge| edge.start.y + edge.finish.y < 0.0);
    let rings =
        [(0., 11.), (1., 12.), (8., 12.), (11., 12.), (20., 12.), (30., 9.)].map(|(x, radius)| line(x, 0., x, -radius));
    let half_section =
        [&polygon(&BUSH)[..], &outside().iter().filter(lower).copied().collect::<Shape>(), &rings].concat();
    let hatching = [8.5, 9.5, 10.5, 11.5].map(|x| line(x, 4., x + 8., 12.)).to_vec();
    let others = [
        circle(70., 0., 12.),
        circle(70., 0., 4.),
        rectangle(-20., -40., 140., 90.),
        rectangle(60., -40., 60., 15.),
        vec![line(0., 13., 0., 22.), line(0., 20., 30., 20.)],
    ];
    let views = [
        centred(&section()),
        centred(&[polygon(&BUSH), mirrored(&polygon(&BUSH))].concat()),
        centred(&half_section),
        centred(&polygon(&BUSH)),
        centred(&mirrored(&polygon(&BUSH))),
        centred(&outside()) + &drawn(&[bore, &mirrored(bore)].concat(), "HIDDEN"),
        centred(&[section(), hatching].concat()),
        drawn(
            &[
                section(),
                others
                    .iter()
                    .flatten()
                    .flat_map(|edge| {
                        if edge.is_circle() {
                            bulged(&[(edge.start.x, 0., 1.), (140. - edge.start.x, 0., 1.)])
                        } else {
                            vec![*edge]
                        }
                    })
                    .collect(),
            ]
            .concat(),
            "0",
        ) + &drawn(&[line(-3., 0., 90., 0.), line(70., -15., 70., 15.)], "CENTER"),
    ];
    for (i, view) in views.iter().enumerate() {
        let ran = recognize(view, "");
        assert_eq!(
            (ran.columns("type diameter"), &ran.err[..]),
            (BUSH_FEATURES.map(String::from).into(), ""),
            "view {i}"
        );
    }
}

#[test]
fn the_axis_may_lie_at_any_angle_and_comes_from_symmetry_if_need_be() {
    for degrees in [0.0, 33.0, 90.0, -70.0] {
        let view = drawn(&turned(&section(), degrees, 7.0, -20.0), "0");
        assert_eq!(recognize(&view, "").warns("no centre line").columns("type diameter"), BUSH_FEATURES);
        let with_axis = view + &drawn(&turned(&vec![line(-3., 0., 33., 0.)], degrees, 7.0, -20.0), "CENTER");
        assert_eq!(recognize(&with_axis, "").is_quiet().columns("type diameter"), BUSH_FEATURES);
    }
}

#[test]
fn an_open_profile_is_closed_to_the_axis() {
    let path = &polygon(&BUSH)[1..9];
    assert_eq!(
        recognize(&drawn(path, "0"), "").warns("--axis 0,0,30,0").columns("type"),
        ["base", "step", "groove", "chamfer"]
    );
    assert_eq!(recognize(&drawn(path, "0"), "--axis y=2").is_quiet().columns("diameter")[0], "20");
}

#[test]
fn what_is_ambiguous_or_not_turned_is_refused_with_the_option_that_settles_it() {
    let block = drawn(&rectangle(5.0, 5.0, 30.0, 10.0), "0");
    recognize(&block, "").fails("--axis 5,10,35,10");
    assert_eq!(recognize(&block, "--axis 5,10,35,10").columns("diameter length"), ["10 30"]);
    recognize(&drawn(&polygon(&BUSH), "0"), "").fails("--axis x");
    recognize(&drawn(&bulged(&[(0., 0., 0.3), (9., 1., -0.2), (4., 7., 0.5)]), "0"), "").fails("no lathe part");
    let lopsided = centred(&polygon(&[(0., -5.), (30., -5.), (30., 9.), (0., 9.)]));
    recognize(&lopsided, "--axis x").fails("--side");
    assert_eq!(recognize(&lopsided, "--axis x --side lower").columns("diameter"), ["10"]);
}

#[test]
fn threads_and_holes_off_the_axis_are_left_out_by_name() {
    let thread = [line(0., 11., 6., 11.), line(6., 11., 7., 12.)];
    let hole = [line(11., 7., 20., 7.), line(11., 8., 20., 8.), line(11., 4., 11., 10.), line(20., 4., 20., 9.)];
    for extra in [&thread[..], &hole] {
        let ran = recognize(&centred(&[&section()[..], extra, &mirrored(extra)].concat()), "");
        assert_eq!(ran.warns("no turning makes").columns("type diameter"), BUSH_FEATURES);
    }
}

#[test]
fn the_size_tells_a_chamfer_from_a_taper() {
    assert_eq!(recognize(&centred(&section()), "--corner-size 0.5").columns("type")[..3], ["base", "step", "step"]);
}

#[test]
fn a_chamfer_on_its_lip_does_not_change_a_grooves_shape() {
    let bar = [(0., 10.), (9., 10.), (10., 9.), (10., 6.), (14., 6.), (14., 9.), (15., 10.), (40., 10.)]
        .map(|(x, y)| (x, y, 0.));
    assert_eq!(grooves(&bar), ["external rectangular f1 radial  10 4 4"]);
}

#[test]
fn a_dovetail_is_two_undercuts_in_a_rectangular_groove() {
    let bar = [(0., 10.), (12., 10.), (10., 6.), (20., 6.), (18., 10.), (40., 10.)].map(|(x, y)| (x, y, 0.));
    let found = grooves(&bar);
    assert_eq!(
        found,
        [
            "external rectangular f1 radial  12 6 4",
            "external vee f2 radial right 10 4 2",
            "external vee f2 radial left 18 4 2"
        ]
    );
}

#[test]
fn grooves_are_found_in_faces_and_tapers() {
    let in_face = [(0., 20.), (40., 20.), (40., 15.), (36., 15.), (36., 10.), (40., 10.)].map(|(x, y)| (x, y, 0.));
    assert_eq!(grooves(&in_face), ["external rectangular f1 right  36 5 4"]);
    let in_taper = [(0., 10.), (20., 15.), (20., 12.), (24., 12.), (24., 16.), (40., 20.)].map(|(x, y)| (x, y, 0.));
    assert_eq!(grooves(&in_taper), ["external rectangular f2 radial  20 4 4"]);
}

#[test]
fn the_picture_names_the_features() {
    let ran = Folder::new().run("extract-loops $ROOT/samples/shaft.igs | recognize-turned | export-loops --to svg");
    assert!(ran.text().contains(">f12</text>") && ran.text().contains(">f16 internal-right round groove</text>"));
}
