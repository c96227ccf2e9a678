use std::f64::consts::PI;

use halfloop::geom::Point;

use crate::drawing::*;
use crate::shell::*;

const TAB: &str = "0 LWPOLYLINE 8 CUT 90 4 70 1 10 0 20 0 10 10.5 20 0 42 1 10 10.5 20 5 10 0 20 5";
const TAB_AREA: f64 = 52.5 + PI * 3.125;

fn block(name: &str, entities: &str) -> String {
    format!("0 BLOCK 2 {name} 10 0 20 0 {entities} 0 ENDBLK ")
}

fn extent(ran: &Ran) -> [f64; 4] {
    let bounds = ran.sheet().bounds();
    [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y].map(|value| (value * 1e6).round() / 1e6)
}

#[test]
fn light_and_heavy_polylines_keep_their_bulges() {
    let heavy = "0 POLYLINE 70 1 0 VERTEX 10 0 20 0 0 VERTEX 10 10.5 20 0 42 1 0 VERTEX 10 10.5 20 5 0 VERTEX 10 0 20 5 0 SEQEND";
    for polyline in [TAB, heavy] {
        feed(dxf(polyline), "extract-loops").is_quiet().has_areas(&[TAB_AREA]);
    }
}

#[test]
fn an_extrusion_along_minus_z_mirrors_x() {
    assert_eq!(extent(&feed(dxf(&format!("{TAB} 210 0 220 0 230 -1")), "extract-loops")), [-13.0, 0.0, 0.0, 5.0]);
}

#[test]
fn a_drawing_in_another_plane_is_read_there_and_named() {
    let ran = feed(dxf(&format!("{TAB} 210 0 220 -1 230 0")), "extract-loops");
    assert_eq!(
        ran.warns("plane with normal 0,-1,0").has_areas(&[TAB_AREA]).sheet().attributes.get("xdir"),
        Some("1,0,0")
    );
}

#[test]
fn inserts_nest_mirror_scale_and_repeat() {
    let blocks = block("TAB", TAB) + &block("PAIR", "0 INSERT 2 tab 10 1 20 0 0 INSERT 2 TAB 10 -1 20 0 41 -1");
    let ran =
        feed(full_dxf("", &blocks, "0 INSERT 5 9F 2 PAIR 10 100 20 0 41 2 42 2 50 90 70 3 44 60"), "extract-loops");
    assert_eq!(extent(ran.has_areas(&[4.0 * TAB_AREA; 6])), [90.0, -28.0, 100.0, 148.0]);
    assert!(
        ran.faces().iter().all(|face| face
            .edges()
            .filter(|edge| edge.arc.is_some_and(|arc| arc.radius == 5.0))
            .count()
            == 1)
    );
    assert!(ran.text().contains("line 9F.3/"));
}

#[test]
fn a_circle_in_an_unevenly_scaled_block_is_an_ellipse() {
    let drawing = full_dxf("", &block("O", "0 CIRCLE 10 0 20 0 40 1"), "0 INSERT 2 O 10 0 20 0 41 8 42 3");
    let [fine, coarse] =
        ["", "--fit-tolerance 0.05"].map(|flag| feed(&drawing, &format!("extract-loops {flag}")).faces().remove(0));
    assert_near(fine.signed_area(), 24.0 * PI, 0.0005 * fine.length());
    assert!(coarse.half_edges.len() <= 12 && fine.half_edges.len() > 12);
}

#[test]
fn a_spline_that_is_a_circle_or_a_line_comes_out_as_one() {
    let corner = |i: i32| {
        format!(
            "10 {} 20 {} 41 {} ",
            [5, 5, 0, -5, -5, -5, 0, 5][i as usize % 8],
            [0, 5, 5, 5, 0, -5, -5, -5][i as usize % 8],
            0.5f64.sqrt().powi(i % 2)
        )
    };
    let knots = "40 0 40 0 40 0 40 1 40 1 40 2 40 2 40 3 40 3 40 4 40 4 40 4";
    let ran =
        feed(dxf(&format!("0 SPLINE 70 5 71 2 {knots} {}", (0..9).map(corner).collect::<String>())), "extract-loops");
    assert_eq!(ran.has_areas(&[25.0 * PI]).faces()[0].half_edges.len(), 1);
    let straight = feed(dxf("0 SPLINE 71 3 10 0 20 0 10 1 20 1 10 5 20 5 10 6 20 6"), "extract-loops");
    assert!(straight.text().ends_with(" 0 0 6 6\nline L28 6 6 0 0\nend\n"), "{}", straight.out);
}

#[test]
fn a_closed_spline_is_wrapped_if_its_control_points_are_not() {
    // The uniform quadratic on a square cuts each corner by a parabola, which leaves 5/6 of the square.
    for knots in ["", "40 0 40 1 40 2 40 3 40 4", "40 0 40 1 40 2 40 3 40 4 40 5 40 6"] {
        let ran =
            feed(dxf(&format!("0 SPLINE 70 3 71 2 {knots} 10 0 20 0 10 6 20 0 10 6 20 6 10 0 20 6")), "extract-loops");
        assert_near(ran.faces()[0].signed_area(), 30.0, 0.01);
    }
}

#[test]
fn a_spline_of_fit_points_passes_through_them() {
    let face =
        feed(dxf("0 SPLINE 70 1 71 3 11 0 21 0 11 9 21 1 11 7 21 6 11 1 21 4"), "extract-loops").faces().remove(0);
    for point in [Point::new(9.0, 1.0), Point::new(7.0, 6.0), Point::new(1.0, 4.0)] {
        assert!(face.edges().any(|edge| edge.distance_to(point) <= 0.0005));
    }
}

#[test]
fn a_hatch_is_read_on_request() {
    let edges = "92 1 93 2 72 1 10 -2 20 0 11 2 21 0 72 2 10 0 20 0 40 2 50 0 51 180 73 0 97 0";
    let drawing = dxf(&format!("{} 0 HATCH 2 SOLID 91 1 {edges} 75 0", lines(&[[8., 8., 9., 9.]])));
    feed(&drawing, "extract-loops").warns("skipped 1 HATCH").has_areas(&[]);
    assert_eq!(extent(feed(&drawing, "extract-loops --hatch").has_areas(&[2.0 * PI]))[1], -2.0);
}

#[test]
fn layers_are_picked_by_their_state_and_by_globs() {
    let tables = "0 LAYER 2 OFF 62 -7 0 LAYER 2 ICE 70 1 0 LAYER 2 AXIS 6 Strichpunkt 0 LTYPE 2 Strichpunkt 49 5 49 -1 49 0 49 -1";
    let names = ["CUT1", "cut2", "OFF", "ICE", "Defpoints", "AXIS"];
    let circles: String =
        names.iter().zip(0..).map(|(layer, i)| format!("0 CIRCLE 8 {layer} 10 {} 20 0 40 1 ", 3 * i)).collect();
    let read = |flags: &str| feed(full_dxf(tables, "", &circles), &format!("extract-loops {flags}"));
    assert_eq!(values(&read("").warns("1 on the hidden layer \"ICE\"").faces(), "layer"), "CUT1 cut2");
    assert!(read("").text().contains("kind=guide layer=AXIS style=centre"));
    assert_eq!(values(&read("--all").is_quiet().faces(), "layer"), names.join(" "));
    assert_eq!(values(&read("--layer 'CUT*' --layer ice --skip-layer '*1'").is_quiet().faces(), "layer"), "cut2 ICE");
    read("--layer CUTT").fails("\"CUTT\" matches no layer");
    assert_eq!(
        read("--info").columns("layer state style type count")[..2],
        ["AXIS on centre CIRCLE 1", "CUT1 on solid CIRCLE 1"]
    );
    assert!(read("--info").text().contains("# units: mm\n# extent: -1,-1 to 16,1\n"));
}

#[test]
fn entities_on_layer_zero_take_the_inserts_layer() {
    let drawing = full_dxf(
        "",
        &block("B", "0 CIRCLE 8 0 10 0 20 0 40 1 0 CIRCLE 8 OWN 10 5 20 0 40 1"),
        "0 INSERT 8 PILOT 2 B 10 0 20 0",
    );
    assert_eq!(values(&feed(drawing, "extract-loops").faces(), "layer"), "PILOT OWN");
}

#[test]
fn what_is_skipped_is_counted_and_a_drawing_of_nothing_else_is_an_error() {
    let others = "0 TEXT 8 NOTES 1 hello 0 REGION 0 REGION 0 INSERT 2 LOST 10 0 20 0";
    feed(dxf(&format!("{TAB} {others}")), "extract-loops")
        .warns("skipped 2 REGION")
        .warns("1 insert of block \"LOST\"");
    feed(dxf(others), "extract-loops").fails("holds 1 INSERT, 2 REGION, 1 TEXT on the layers \"NOTES\", \"0\"");
}

#[test]
fn paper_space_is_read_only_if_the_model_is_empty() {
    feed(dxf(&format!("{TAB} 67 1")), "extract-loops").warns("paper space").has_areas(&[TAB_AREA]);
    feed(dxf(&format!("{TAB} 0 CIRCLE 67 1 10 0 20 0 40 1")), "extract-loops").is_quiet().has_areas(&[TAB_AREA]);
}

#[test]
fn units_come_from_the_drawing_and_otherwise_from_the_user() {
    let head = |code: u8, flags: &str| {
        let ran = feed(
            dxf(TAB).replace("$INSUNITS\n70\n4", &format!("$INSUNITS\n70\n{code}")),
            &format!("extract-loops {flags}"),
        );
        ran.text().lines().nth(1).unwrap().to_owned()
    };
    assert_eq!(head(0, ""), "sheet tolerance=0.001");
    assert_eq!(head(0, "--units cm --tolerance 5um"), "sheet units=cm tolerance=0.0005");
    assert_eq!(head(1, "--units mm"), "sheet units=in tolerance=0.0000393701");
}

#[test]
fn files_as_they_are_really_saved_read_like_the_clean_one() {
    let clean = dxf(&TAB.replace("8 CUT", "5 2A 6 ~ 8 CUT"));
    let utf16 = |text: &str, pair: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(pair).collect::<Vec<u8>>();
    let saved = [
        format!("\u{feff}{clean}").into_bytes(),
        utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
        utf16(&clean, u16::to_be_bytes),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace('\n', " \t\r\n  ").into_bytes(),
        clean.replace('\n', "\r\n\r\n").into_bytes(),
        clean.replace("10.5", "10,5").into_bytes(),
        format!("\n999\nmade by a script\n{}\x1a", clean.trim_end()).into_bytes(),
    ];
    let expected = feed(&clean, "extract-loops");
    for (i, bytes) in saved.iter().enumerate() {
        assert_eq!(feed(bytes, "extract-loops").is_quiet().text(), expected.text(), "variant {i}");
    }
    feed(groups(&format!("0 SECTION 2 ENTITIES {TAB} 0 ENDSEC 0 EOF")), "extract-loops").has_areas(&[TAB_AREA]);
}

#[test]
fn layer_names_are_decoded() {
    let layer = |page: &str, name: &[u8], flags: &str| {
        let text = dxf(TAB).replace("9\n$INSUNITS", &format!("9\n$DWGCODEPAGE\n3\n{page}\n9\n$INSUNITS"));
        let (before, after) = text.split_once("CUT").unwrap();
        let ran = feed([before.as_bytes(), name, after.as_bytes()].concat(), &format!("extract-loops {flags}"));
        (values(&ran.faces(), "layer"), ran.err.contains("--encoding"))
    };
    assert_eq!(layer("ANSI_949", b"\xbf\xdc\xc7\xfc", ""), ("외형".into(), false));
    assert_eq!(layer("ANSI_932", b"\x95\x5c", ""), ("表".into(), false));
    assert_eq!(layer("ANSI_1252", b"Gr\xf6\xdfe", ""), ("Größe".into(), false));
    assert_eq!(layer("ANSI_1252", "외형".as_bytes(), ""), ("외형".into(), false));
    assert_eq!(layer("ANSI_1252", br"\U+C678\M+3C7FC", ""), ("외형".into(), false));
    assert_eq!(layer("UNDEFINED", b"\xbf\xdc\xc7\xfc", ""), ("¿ÜÇü".into(), true));
    assert_eq!(layer("UNDEFINED", b"\xbf\xdc\xc7\xfc", "--encoding cp949"), ("외형".into(), false));
}

#[test]
fn binary_dxf_has_codes_of_one_byte_or_two() {
    for width in [1, 2] {
        let code = |code: u16| code.to_le_bytes()[..width].to_vec();
        let text = |number: u16, text: &str| [code(number), text.into(), vec![0]].concat();
        let real = |number: u16, value: f64| [code(number), value.to_le_bytes().into()].concat();
        let head = [b"AutoCAD Binary DXF\r\n\x1a\0".into(), text(0, "SECTION"), text(2, "ENTITIES"), text(0, "CIRCLE")];
        let file =
            [head.concat(), real(10, 1.0), real(20, 2.0), real(40, 3.0), text(0, "ENDSEC"), text(0, "EOF")].concat();
        feed(&file, "extract-loops").has_areas(&[9.0 * PI]);
        feed(&file[..file.len() - 20], "extract-loops").fails("cut short");
    }
}

#[cfg(feature = "dwg")]
#[test]
fn dwg_goes_through_the_same_pipeline() {
    use acadrust::entities::{Arc, EntityType, Line};
    let mut document = acadrust::CadDocument::new();
    document.add_entity(EntityType::Line(Line::from_coords(-2.0, 0.0, 0.0, 2.0, 0.0, 0.0))).unwrap();
    document.add_entity(EntityType::Arc(Arc::from_coords(0.0, 0.0, 0.0, 2.0, 0.0, PI))).unwrap();
    let file = acadrust::io::dwg::DwgWriter::write_to_vec(&document).unwrap();
    feed(&file, "extract-loops").has_areas(&[2.0 * PI]);
    feed(&file[..file.len() / 2], "extract-loops").fails("damaged or cut short");
    // Whichever stretch is wiped, the file is never read as less with no word of it.
    for start in (0..file.len() - 64).step_by(file.len() / 24) {
        let mut damaged = file.clone();
        damaged[start..start + 64].fill(0xff);
        let ran = feed(&damaged, "extract-loops");
        if ran.err.is_empty() {
            ran.has_areas(&[2.0 * PI]);
        }
    }
    feed("AC1006\0\0\0\0", "extract-loops").fails("older than R11");
}

#[test]
fn a_file_cut_anywhere_in_its_entities_is_an_error() {
    let whole = dxf(TAB);
    for length in (whole.find("ENTITIES").unwrap()..whole.rfind("ENDSEC").unwrap()).step_by(5) {
        feed(&whole[..length], "extract-loops").fails("cut short");
    }
}

#[test]
fn faults_are_refused_with_their_line() {
    feed(dxf("0 CIRCLE 10 nan 20 0 40 1"), "extract-loops").fails("<stdin>:30: CIRCLE has \"nan\" in group 10");
    feed(dxf("0 CIRCLE 10 0 20 0"), "extract-loops").fails(":28: CIRCLE lacks group 40");
    feed(dxf("0 CIRCLE 10 20 0.5 40 1.5"), "extract-loops").fails("where a group code belongs");
    feed(dxf(TAB).repeat(2), "extract-loops").fails("another drawing follows");
    feed("%PDF-1.7", "extract-loops").fails("a PDF file");
}

#[test]
fn input_past_a_limit_is_refused_within_little_memory() {
    let doubling: String =
        (0..40).map(|i| block(&format!("B{i}"), &format!("0 INSERT 2 B{} 10 0 20 0 ", i + 1).repeat(2))).collect();
    let chain: String = (0..70).map(|i| block(&format!("B{i}"), &format!("0 INSERT 2 B{} 10 0 20 0", i + 1))).collect();
    let insert = "0 INSERT 2 B0 10 0 20 0";
    let cases = [
        (full_dxf("", &block("B0", insert), insert), "within itself"),
        (full_dxf("", &doubling, insert), "limit of 20000000 edges"),
        (full_dxf("", &chain, insert), "limit of 64"),
        (full_dxf("", &block("B0", TAB), &format!("{insert} 70 32767 71 32767 44 1 45 1")), "limit of 20000000 edges"),
        (dxf("0 LINE 10 0 20 0 11 1e300 21 0"), "limit of 1e12"),
        (dxf("0 LINE 10 0 20 0 11 1e11 21 0"), "finer than arithmetic can keep"),
        (dxf(&format!("0 TEXT 1 {}", "x".repeat(2 << 20))), "longer than the limit"),
    ];
    for (drawing, cause) in cases {
        feed(drawing, "ulimit -d 300000; RAYON_NUM_THREADS=2 extract-loops").fails(cause);
    }
}

#[test]
fn names_in_a_code_page_of_dos_are_read() {
    let text = dxf("0 CIRCLE 8 FR?SEN 10 0 20 0 40 1");
    let in_850 = |text: &str| -> Vec<u8> { text.bytes().map(|byte| if byte == b'?' { 0x8e } else { byte }).collect() };
    let declared = text.replace("9\n$INSUNITS", "9\n$DWGCODEPAGE\n3\ndos850\n9\n$INSUNITS");
    for ran in [feed(in_850(&declared), "extract-loops"), feed(in_850(&text), "extract-loops --encoding cp850")] {
        assert_eq!(values(&ran.is_quiet().faces(), "layer"), "FRÄSEN");
    }
}

#[test]
fn a_fault_far_into_a_long_file_is_reported_at_its_line() {
    let discs: String = (0..3000).map(|i| format!("0 CIRCLE 10 {} 20 0 40 1 ", 3 * i)).collect();
    let text = dxf(&discs);
    assert_eq!(feed(&text, "extract-loops --all").faces().len(), 3000);
    for disc in [1023, 1024, 2500] {
        let at = text.find(&format!("CIRCLE\n10\n{}\n", 3 * disc)).unwrap();
        let (before, after) = text.split_at(at);
        let line = before.lines().count() + 2;
        feed(format!("{before}{}", after.replacen("10", "ten", 1)), "extract-loops")
            .fails(&format!("<stdin>:{line}: "));
        assert_eq!(feed(before, "extract-loops").code, 2);
    }
}
