//! Production drawings: what is set aside, what is not, and at what size the part comes out.

use std::f64::consts::PI;

use crate::drawing::*;
use crate::shell::*;

const CLIP: &str = "$ROOT/samples/clip.dxf";
/// The areas of [`plate`]: its outline, and its holes.
const PLATE: [f64; 3] = [6000.0, 16.0 * PI, 25.0 * PI];

fn line(x0: f64, y0: f64, x1: f64, y1: f64, more: &str) -> String {
    format!("0 LINE 10 {x0} 20 {y0} 11 {x1} 21 {y1} {more} ")
}

fn frame(x: f64, y: f64, width: f64, height: f64, more: &str) -> String {
    let (right, top) = (x + width, y + height);
    format!("0 LWPOLYLINE 70 1 10 {x} 20 {y} 10 {right} 20 {y} 10 {right} 20 {top} 10 {x} 20 {top} {more} ")
}

fn ring(x: f64, y: f64, radius: f64, more: &str) -> String {
    format!("0 CIRCLE 10 {x} 20 {y} 40 {radius} {more} ")
}

fn note(x: f64, y: f64, words: &str) -> String {
    format!("0 MTEXT 10 {x} 20 {y} 40 3 71 5 1 {} ", words.replace(' ', "~"))
}

/// A level dimension entity between two places on the plate's lower side. `<>` stands for its measurement.
fn dimension(x0: f64, x1: f64, words: &str) -> String {
    format!("0 DIMENSION 70 0 13 {x0} 23 80 14 {x1} 24 80 1 {} ", words.replace(' ', "~"))
}

/// A plate of 100 by 60 with two holes.
fn plate() -> String {
    frame(60., 80., 100., 60., "") + &ring(75., 95., 4., "") + &ring(145., 100., 5., "")
}

fn border() -> String {
    let cells = line(187., 10., 187., 40., "") + &line(187., 40., 287., 40., "") + &line(187., 25., 287., 25., "");
    frame(10., 10., 277., 190., "") + &cells + &note(230., 32., "PLATE") + &note(230., 17., "SCALE 1:1")
}

fn read(entities: &str, options: &str) -> Ran {
    feed(dxf(entities), &format!("extract-loops {options}"))
}

/// The distinct values of an attribute of the guides, in order.
fn guides(ran: &Ran, key: &str) -> String {
    let sheet = ran.sheet();
    let found: std::collections::BTreeSet<_> = sheet.loops.iter().filter_map(|each| each.attributes.get(key)).collect();
    found.into_iter().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_sample_drawing_gives_its_part_at_full_size_and_keeps_all_else_as_guides() {
    let ran = Folder::new().run(&format!("extract-loops --strict {CLIP}"));
    // An L with a round end, two corners rounded off, one filled, and a notch.
    let outline = 54.0 * 12.0 + 18.0 * PI + 18.0 * 24.0 + (16.0 - 18.0) * (1.0 - PI / 4.0) - 9.0;
    ran.has_no_warning().has_areas(&[outline, 44.0 + 4.0 * PI, 4.0 * PI, 2.25 * 2.25 * PI]);
    assert_eq!(guides(&ran, "aside"), "bend border dimension mark title view");
    assert_eq!(guides(&ran, "text"), "1.5 36 60 UP 90°");
    ran.warns("--all").warns("drawn at 2:1");
}

#[test]
fn info_gives_the_views_the_scale_and_each_reason() {
    let ran = Folder::new().run(&format!("extract-loops --info {CLIP}"));
    for fact in [
        "# view: 1, 120 by 72 at 70,90: cut",
        "# view: 2, 3 by 72 at 230,90: set aside",
        "# scale: 2:1",
        "# aside: border, 4 entities, 267 by 190 at 20,10: a title block is ruled against it",
        "# aside: bend (bend line), 1 entity, 0 by 24 at 130,90: a note beside it gives a bend",
    ] {
        assert!(ran.text().contains(fact), "no {fact:?} in {}", ran.out);
    }
}

#[test]
fn options_overrule_the_view_the_scale_and_everything() {
    let run = |options: &str| Folder::new().run(&format!("extract-loops {options} {CLIP}"));
    run("--view 2").has_areas(&[1.5 * 36.0]);
    run("--view 2 --scale 1:2").has_areas(&[6.0 * 144.0]);
    run("--view 3").fails("the drawing has 2 views");
    run("--scale 2").fails("such as 2:1");
    assert!(!run("--all").text().contains("kind=guide"));
}

#[test]
fn what_is_set_aside_is_faint_in_a_picture_and_never_an_edge_in_a_drawing() {
    let picture = Folder::new().run(&format!("extract-loops {CLIP} | export-loops --to svg"));
    assert!(picture.text().contains(r#"data-aside="border""#) && picture.out.contains("not cut: other view"));
    for format in ["dxf", "iges"] {
        let again = read(&(border() + &plate()), &format!("| export-loops --to {format} | extract-loops"));
        again.has_areas(&PLATE);
    }
}

#[test]
fn parts_that_only_look_like_a_border_a_view_or_a_countersink_are_cut() {
    let gasket = frame(0., 0., 297., 210., "") + &frame(10., 10., 277., 190., "");
    read(&gasket, "").is_quiet().has_areas(&[297.0 * 210.0, 277.0 * 190.0]);
    let on_layer_frame = frame(0., 0., 100., 60., "8 FRAME") + &ring(9., 9., 2., "") + &ring(91., 9., 2., "");
    read(&on_layer_frame, "").is_quiet().has_areas(&[6000.0, 4.0 * PI, 4.0 * PI]);
    let beside = plate() + &frame(170., 80., 40., 60., "");
    read(&beside, "").is_quiet().has_areas(&[&PLATE[..], &[2400.0]].concat());
    let washer_in_ring = [40., 30., 12., 5.].map(|radius| ring(0., 0., radius, "")).concat();
    read(&washer_in_ring, "").is_quiet().has_areas(&[1600.0 * PI, 900.0 * PI, 144.0 * PI, 25.0 * PI]);
    read(&(plate() + &line(100., 80., 100., 140., "")), "").is_quiet().has_areas(&[2400.0, 3600.0, PLATE[1], PLATE[2]]);
}

#[test]
fn where_a_person_could_not_tell_the_shape_is_cut_and_a_warning_names_the_option() {
    read(&(plate() + &frame(190., 80., 3., 60., "")), "").warns("may be another view").warns("--view 1");
    read(&(plate() + &frame(30., 50., 160., 120., "")), "").warns("may be a border");
    read(&(plate() + &line(100., 80., 100., 140., "62 1")), "").warns("may be a bend or a score");
    read(&(plate() + &note(100., 60., "SCALE 2:1")), "").warns("--scale 2:1").has_areas(&PLATE);
}

#[test]
fn layers_are_known_by_their_names_unless_the_user_names_them() {
    let etched = plate() + &frame(100., 100., 5., 8., "8 Etch") + &line(120., 80., 120., 140., "8 IV_BEND");
    assert_eq!(guides(read(&etched, "").has_areas(&PLATE), "reason"), "bend-line engraving");
    read(&etched, "--layer 0 --layer etch").is_quiet().has_areas(&[&PLATE[..], &[40.0]].concat());
    read(&frame(0., 0., 5., 8., "8 TEXT"), "").is_quiet().has_areas(&[40.0]);
}

#[test]
fn an_edge_on_the_wrong_layer_is_taken_back() {
    let sides = lines(&SQUARE[..3]) + &line(0., 10., 0., 0., "8 DIM");
    read(&sides, "").is_quiet().has_areas(&[100.0]);
}

#[test]
fn marks_are_known_by_their_shape() {
    let hatching: String =
        (1..7).map(|i| line(90. + 3. * f64::from(i), 80., 120. + 3. * f64::from(i), 140., "")).collect();
    let marks = [
        (line(137., 100., 153., 100., ""), "centre-line"),
        (line(100., 110., 104., 110., "") + &line(102., 108., 102., 112., ""), "centre-line"),
        ("0 ARC 10 75 20 95 40 5 50 0 51 270 ".to_owned(), "thread"),
        (ring(75., 95., 7., "") + &ring(75., 95., 7.5, ""), "countersink"),
        (hatching, "hatching"),
    ];
    for (mark, reason) in marks {
        assert_eq!(guides(read(&(plate() + &mark), "--strict").has_areas(&PLATE), "reason"), reason);
    }
}

#[test]
fn a_countersink_is_still_a_bush_to_one_who_asks_for_inserts() {
    let parts = read(&(plate() + &ring(75., 95., 7., "")), "| explode --inserts --table");
    assert!(parts.columns("width holes").contains(&"14 1".to_owned()), "{}", parts.out);
}

#[test]
fn material_in_mid_air_and_lines_across_openings_are_warned_of() {
    let window = plate() + &frame(100., 90., 30., 24., "");
    read(&(window.clone() + &ring(108., 98., 3., "")), "").warns("mid-air").warns("at 108,98");
    read(&(window + &line(110., 90., 110., 114., "")), "").warns("across 1 opening").warns("at 110,102");
}

#[test]
fn the_scale_is_that_which_most_dimensions_give() {
    let at = |factor: f64| PLATE.map(|area| area * factor * factor);
    let two = |first: &str, second: &str| plate() + &dimension(60., 160., first) + &dimension(75., 145., second);
    read(&two("250", "175"), "--strict").has_areas(&at(2.5));
    read(&two("3.937\"", "2.756\""), "").is_quiet().has_areas(&PLATE);
    read(&two("3.937", "2.756"), "").is_quiet().has_areas(&PLATE);
    read(&two("<>", "35"), "").warns("reads \"35\" and measures 70").has_areas(&PLATE);
    read(&(plate() + &dimension(60., 160., "50")), "").warns("--scale 2:1").has_areas(&PLATE);
    let overridden = dimension(60., 160., "<>") + "1001 ACAD 1000 DSTYLE 1070 144 1040 0.2 ";
    read(&(plate() + &overridden), "--strict").has_areas(&at(0.2));
    let styled = full_dxf("0 DIMSTYLE 2 Standard 144 0.5", "", &(plate() + &dimension(60., 160., "<>")));
    feed(styled, "extract-loops --strict").has_areas(&at(0.5));
}

#[test]
fn dimensions_on_a_layer_that_is_not_read_still_give_the_scale() {
    let drawing = plate() + &dimension(60., 160., "50") + "8 DIM " + &dimension(75., 145., "35") + "8 DIM ";
    read(&drawing, "--layer 0").has_areas(&PLATE.map(|area| area / 4.0));
}

#[test]
fn units_that_are_absurd_or_contradicted_are_warned_of() {
    let in_units = |code: u8, entities: &str, options: &str| {
        let text = dxf(entities).replace("$INSUNITS\n70\n4", &format!("$INSUNITS\n70\n{code}"));
        feed(text, &format!("extract-loops {options}"))
    };
    in_units(6, &plate(), "").warns("100000 mm across");
    in_units(6, &plate(), "--units m").is_quiet();
    let in_millimetres = plate() + &dimension(60., 160., "100 mm") + &dimension(75., 145., "70 mm");
    in_units(1, &in_millimetres, "").warns("gives its units as in").has_areas(&PLATE.map(|area| area / 25.4 / 25.4));
    assert_eq!(in_units(0, &in_millimetres, "").sheet().attributes.get("units"), Some("mm"));
}

#[test]
fn small_gaps_are_closed_with_a_warning_and_wider_ones_on_request() {
    let gapped = |first: [f64; 4]| lines(&[first, SQUARE[1], SQUARE[2], SQUARE[3]]) + &frame(2., 2., 5., 0.02, "");
    read(&gapped([0., 0., 9.98, 0.]), "").warns("0.02 wide at 10,0").has_areas(&[100.0, 0.1]);
    read(&gapped([0., 0., 9.98, 0.]), "--close-gaps 0").warns("2 open ends");
    read(&gapped([0., 0., 9.7, 0.]), "").warns("--close-gaps 0.31 would close it").has_areas(&[0.1]);
    read(&gapped([0., 0., 9.7, 0.]), "--close-gaps 0.31").is_quiet().has_areas(&[100.0, 0.1]);
    read("0 ARC 10 0 20 0 40 5 50 0 51 359.8", "").warns("closed 1 gap").has_areas(&[25.0 * PI]);
    // A wall that stops short of another runs on to it.
    read(&(lines(&SQUARE) + &line(4., 0., 4., 9.97, "")), "").warns("closed 1 gap").has_areas(&[40.0, 60.0]);
}

#[test]
fn near_copies_of_a_curve_are_one_curve() {
    for copy in [ring(75., 95., 4.003, ""), ring(75.003, 95., 4., ""), frame(60.002, 80.003, 100., 60., "")] {
        let ran = read(&(plate() + &copy), "--strict");
        assert_eq!((ran.faces().len(), guides(&ran, "reason")), (3, "copy".to_owned()), "{copy}");
        assert!(read(&(plate() + &copy), "--all").faces().len() > 3);
    }
}

#[test]
fn a_hole_drawn_as_two_bulges_and_again_as_fine_chords_stays() {
    let corner = |i: u32| (f64::from(i) * PI / 64.0).sin_cos();
    let chords: String = (0..128).map(corner).map(|(sin, cos)| format!("10 {} 20 {} ", 2.0 * cos, 2.0 * sin)).collect();
    let both = format!("0 LWPOLYLINE 5 1 70 1 10 2 20 0 42 1 10 -2 20 0 42 1 0 LWPOLYLINE 5 2 70 1 {chords}");
    read(&both, "--all").has_areas(&[4.0 * PI]);
}

#[test]
fn colours_are_resolved_and_choose_entities() {
    let block = format!("0 BLOCK 2 B {} 0 ENDBLK", ring(40., 0., 3., "62 0"));
    let entities = ring(0., 0., 1., "8 RED") + &ring(10., 0., 2., "420 255") + "0 INSERT 2 B 62 3";
    let drawing = full_dxf("0 LAYER 2 RED 62 1", &block, &entities);
    assert_eq!(values(&feed(&drawing, "extract-loops").faces(), "colour"), "1 5 3");
    feed(&drawing, "extract-loops --colour 1,3").has_areas(&[PI, 9.0 * PI]);
    feed(&drawing, "extract-loops --skip-colour 1 | select-loops colour=5").has_areas(&[4.0 * PI]);
    feed(&drawing, "extract-loops --colour 2").fails("only some colours");
}

#[test]
fn a_width_or_a_filled_area_that_changes_the_part_is_warned_of() {
    read(&frame(0., 0., 9., 9., "43 2"), "").warns("1 wide polyline");
    read(&(plate() + "0 SOLID 10 100 20 100 11 110 21 100 12 100 22 110"), "").warns("skipped 1 SOLID");
    read(&(border().replacen("70 1", "70 1 43 0.7", 1) + &plate()), "--strict").has_areas(&PLATE);
}

#[test]
fn a_filter_that_leaves_nothing_says_so() {
    let ran = read(&frame(0., 0., 9., 9., ""), "| select-loops --strict role=hole");
    ran.has_no_warning().warns("nothing is left of 2 loops");
}

#[test]
fn a_frame_is_found_though_its_sides_run_on_round_the_boxes_of_the_filing_margin() {
    let boxes = line(10., 10., 0., 10., "") + &line(0., 10., 0., 90., "") + &line(0., 90., 10., 90., "");
    read(&(border() + &boxes + &frame(-5., 5., 297., 210., "") + &plate()), "--strict").has_areas(&PLATE);
}

#[test]
fn a_second_part_is_kept_where_it_has_holes_or_a_caption_of_its_own() {
    let sheet = border() + &plate() + &dimension(60., 160., "<>");
    let blank = frame(180., 80., 20., 60., "");
    read(&(sheet.clone() + &blank), "--strict").has_areas(&PLATE);
    read(&(sheet.clone() + &blank + &note(190., 70., "SHIM, 2 OFF")), "--strict")
        .has_areas(&[&PLATE[..], &[1200.0]].concat());
    assert_eq!(read(&(sheet + &blank + &ring(190., 90., 3., "")), "").warns("may be another view").faces().len(), 5);
}

#[test]
fn ticks_end_a_dimension_as_arrowheads_do() {
    let ticked = |x0: f64, x1: f64, y: f64, words: &str| {
        let ends = [x0, x1].map(|x| line(x, 79., x, y - 2., "") + &line(x - 1., y - 1., x + 1., y + 1., ""));
        ends.concat() + &line(x0, y, x1, y, "") + &note((x0 + x1) / 2.0, y + 2.5, words)
    };
    let drawing = plate() + &ticked(60., 160., 60., "50") + &ticked(75., 145., 70., "35");
    read(&drawing, "--strict").has_areas(&PLATE.map(|area| area / 4.0));
}

#[test]
fn a_datum_symbol_on_the_outline_is_no_part() {
    let triangle = line(97., 140., 100., 144., "") + &line(100., 144., 103., 140., "");
    let flag = line(100., 144., 100., 150., "") + &frame(96.5, 150., 7., 7., "") + &note(100., 153.5, "A");
    read(&(border() + &plate() + &triangle + &flag), "--strict").has_areas(&PLATE);
}

#[test]
fn a_gap_between_symbols_and_the_part_is_no_box_round_a_text() {
    // The gap lies over the plate's top side, which is drawn there in a short piece, and holds the text of a finish.
    let top = line(60., 140., 95., 140., "") + &line(95., 140., 101., 140., "") + &line(101., 140., 160., 140., "");
    let sides = line(160., 140., 160., 80., "") + &line(160., 80., 60., 80., "") + &line(60., 80., 60., 140., "");
    let corners = [(95., 140.), (95., 147.), (104., 147.), (104., 144.), (101., 144.), (101., 140.)];
    let marks: String = corners.windows(2).map(|ends| line(ends[0].0, ends[0].1, ends[1].0, ends[1].1, "")).collect();
    let ran = read(&(border() + &top + &sides + &marks + &note(99., 144.5, "Ra")), "");
    assert!(ran.faces().iter().any(|face| (face.signed_area() - 6000.0).abs() < 1e-6));
}

#[test]
fn a_window_with_a_start_hole_does_not_make_its_plate_a_border() {
    let plate = frame(0., 0., 40., 20., "") + &frame(20., 7., 10., 6., "");
    read(&(plate.clone() + &ring(25., 10., 0.5, "8 START")), "").is_quiet().has_areas(&[800.0, 60.0, 0.25 * PI]);
    read(&(plate + &ring(25., 10., 0.5, "")), "").warns("may be a border");
}
