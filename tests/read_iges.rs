use std::f64::consts::PI;

use crate::drawing::*;
use crate::shell::*;

const MM: &str = ",,,,,,,,,,,,1.,2,2HMM;";

/// An IGES file. Each entity is its parameters, after any of `font=`, `level=`, `view=`, `matrix=`, `status=`, `form=`.
fn iges(global: &str, entities: &[&str]) -> String {
    let (mut directory, mut parameters) = (Vec::new(), Vec::new());
    for entity in entities {
        let field =
            |name: &str| entity.split(' ').find_map(|word| word.strip_prefix(name)?.strip_prefix('=')).unwrap_or("0");
        let text = entity.rsplit(' ').next().unwrap();
        let (kind, first, number) = (&text[..3], (parameters.len() + 1).to_string(), directory.len() + 1);
        parameters
            .extend(text.as_bytes().chunks(64).map(|row| format!("{:64}{number:8}", str::from_utf8(row).unwrap())));
        let upper =
            [kind, &first, "0", field("font"), field("level"), field("view"), field("matrix"), "0", field("status")];
        directory.extend(
            [upper, [kind, "0", "0", "1", field("form"), "", "", "", "0"]]
                .map(|row| row.map(|value| format!("{value:>8}")).concat()),
        );
    }
    let sections = [
        ('S', vec![String::new()]),
        ('G', vec![global.to_owned()]),
        ('D', directory),
        ('P', parameters),
        ('T', vec![String::new()]),
    ];
    sections
        .iter()
        .flat_map(|(letter, rows)| {
            rows.iter().zip(1..).map(move |(row, number)| format!("{row:72}{letter}{number:7}\n"))
        })
        .collect()
}

fn read(entities: &[&str]) -> Ran {
    feed(iges(MM, entities), "extract-loops")
}

fn centres(ran: &Ran) -> Vec<(f64, f64)> {
    ran.faces()
        .iter()
        .map(|face| face.bounds().centre().map(|value| (value * 1e4).round() / 1e4))
        .map(|p| (p.x, p.y))
        .collect()
}

const DISC: &str = "100,0.,0.,0.,1.,0.,1.,0.;";

#[test]
fn a_composite_of_a_line_and_an_arc_is_placed_by_its_matrix() {
    let parts = ["status=00010000 110,-2.,0.,0.,2.,0.,0.;", "status=00010000 100,0.,0.,0.,2.D0,0.,-0.2D1,0.;"];
    let ran = read(&[parts[0], parts[1], "matrix=7 level=12 102,2,1,3;", "124,0.,-1.,0.,5.,1.,0.,0.,0.,0.,0.,1.,0.;"]);
    assert_eq!(
        (centres(ran.is_quiet().has_areas(&[2.0 * PI])), values(&ran.faces(), "layer")),
        (vec![(4.0, 0.0)], "12".into())
    );
}

#[test]
fn conics_and_splines_enclose_their_textbook_areas() {
    let chord = "110,-3.,9.,0.,3.,9.,0.;";
    // A parabola's segment is two thirds of its box.
    let parabolas = [
        "104,1.,0.,0.,0.,-1.,0.,0.,-3.,9.,3.,9.;",
        "112,3,2,2,1,0.,6.,-3.,1.,0.,0.,9.,-6.,1.,0.,0.,0.,0.,0.;",
        "126,2,2,1,0,1,0,0.,0.,0.,1.,1.,1.,1.,1.,1.,-3.,9.,0.,0.,-9.,0.,3.,9.,0.,0.,1.;",
    ];
    for parabola in parabolas {
        assert_near(read(&[chord, parabola]).faces()[0].signed_area(), 36.0, 0.005);
    }
    assert_near(read(&["104,4.,0.,9.,0.,0.,-36.,0.,3.,0.,3.,0.;"]).faces()[0].signed_area(), 6.0 * PI, 0.005);
    read(&["form=63 106,1,3,0.,0.,0.,3.,0.,0.,4.;"]).has_areas(&[6.0]);
}

#[test]
fn subfigures_and_arrays_are_expanded() {
    let placed = |instance: &str| centres(&read(&[&format!("status=00010000 {DISC}"), "308,0,4HA,;B,1,1;", instance]));
    assert_eq!(placed("408,3,7.,8.,0.,2.;"), [(7.0, 8.0)]);
    assert_eq!(placed("412,3,1.,10.,0.,0.,2,2,5.,3.,0.,1,1,2;"), [(10.0, 0.0), (15.0, 0.0), (15.0, 3.0)]);
    assert_eq!(placed("414,3,2,0.,0.,0.,4.,0.,1.5707963268,0;"), [(0.0, 4.0), (4.0, 0.0)]);
    read(&["308,0,1HA,1,3;", "status=00010000 408,1,0.,0.,0.;", "408,1,0.,0.,0.;"]).fails("within itself");
}

#[test]
fn fonts_make_guides_and_annotation_and_blanked_entities_are_left_out() {
    let line = |flags: &str| format!("{flags} 110,5.,0.,0.,9.,0.,0.;");
    let ran = read(&[
        DISC,
        &line("font=4"),
        &line("font=2"),
        &line("status=01000000"),
        &line("status=00000100"),
        "116,1.,1.,0.;",
    ]);
    assert_eq!(values(&ran.warns("2 marked as invisible").sheet().loops, "style"), "- - centre hidden");
}

#[test]
fn units_scale_and_delimiters_come_from_the_global_section() {
    let ran = feed(iges("1H//1H#///////////0.5/1/2HIN#", &["100/0./0./0./1,5/0./1,5/0.#"]), "extract-loops");
    assert_eq!(ran.warns("scale is 0.5").has_areas(&[9.0 * PI]).sheet().attributes.get("units"), Some("in"));
}

#[test]
fn views_are_turned_placed_and_clipped() {
    let square = "form=12 106,2,5,0.,0.,0.,4.,0.,0.,4.,0.,2.,0.,0.,2.,0.,0.,0.;";
    let front = "124,1.,0.,0.,0.,0.,0.,1.,0.,0.,-1.,0.,0.;";
    let views =
        ["matrix=3 410,1,2.,0,0,0,0,0,0;", "410,2,2.,0,0,9,0,0,0;", "108,1.,0.,0.,3.;", "404,2,5,20.,20.,7,20.,0.,0;"];
    let ran = read(&[&[square, front][..], &views].concat());
    assert_eq!(centres(ran.warns("2 views").warns("cut off").has_areas(&[8.0])), [(12.0, 11.0)]);
    assert!(ran.text().contains(" 10 0 13 0"));
}

#[test]
fn damage_is_named() {
    let whole = iges(MM, &[DISC]);
    feed(&whole[..4 * 81], "extract-loops").fails("cut short");
    feed(&whole[..4 * 81 + 30], "extract-loops").fails("cut short");
    read(&["110,0,5,0,5,0,0,3,5,4,5,0,0;"])
        .fails(":5: entity type 110 has 12 values instead of 6; IGES cannot hold decimal commas");
    read(&["102,99999999,1;"]).fails("counts more values than it has");
    read(&["matrix=3 110,0.,0.,0.,1.,1.,0.;", "matrix=3 124,1.,0.,0.,0.,0.,1.,0.,0.,0.,0.,1.,0.;"])
        .fails("chain of matrices");
    assert_eq!(
        feed(whole.replace('\n', ""), "extract-loops").text(),
        feed(whole.replace('\n', " \r\n\r\n"), "extract-loops").text()
    );
}

#[test]
fn exported_iges_reads_back_with_its_layers() {
    let ran = feed(
        hl(&[rounded(0.0, 0.0, 10.0, 6.0, 1.0), circle(5.0, 3.0, 1.0)]),
        "transform-loops --set 'layer=a,b;c' | export-loops --to iges",
    );
    assert!(ran.text().lines().all(|line| line.len() == 80));
    assert_eq!(values(&feed(ran.text(), "extract-loops").has_areas(&[56.0 + PI, PI]).faces(), "layer"), "a,b;c a,b;c");
}

#[test]
fn an_instance_is_scaled_and_turned_about_its_own_origin_and_then_moved() {
    let parts = ["status=00010000 100,0,3,0,4,0,4,0;", "308,0,1HA,1,1;", "124,0,-1,0,0,1,0,0,0,0,0,1,0;"];
    assert_eq!(centres(&read(&[&parts[..], &["matrix=5 408,3,50,10,0,2;"]].concat())), [(50.0, 16.0)]);
}

#[test]
fn curves_that_only_a_group_holds_are_read() {
    read(&["status=00010000 100,0,0,0,2,0,2,0;", "form=7 402,1,1;"]).is_quiet().has_areas(&[4.0 * PI]);
}

#[test]
fn geometry_that_is_not_read_is_named() {
    let circle = "100,0,0,0,9,0,9,0;";
    read(&[circle, "form=1 125,2,2,1,0,0,0;"]).warns("flash");
    read(&["form=1 status=00010200 416,5Ha.igs;", "408,1,0,0,0,1;", circle]).warns("another file");
    read(&[circle, "status=00000600 100,0,0,0,2,0,2,0;"]).warns("construction").has_areas(&[81.0 * PI]);
    feed(iges(",,,,,,,,,,,,1.,1,2HMM;", &[circle]), "extract-loops").warns("the units flag says in");
}

#[test]
fn a_composite_gives_its_font_to_its_parts_unless_it_defers() {
    let faces = |status: &str| {
        let composite = format!("font=3 status={status} 102,1,1;");
        read(&["font=1 status=00010000 100,0,0,0,2,0,2,0;", &composite, "100,0,0,0,9,0,9,0;"]).faces().len()
    };
    assert_eq!([faces("00000000"), faces("00000001")], [1, 2]);
}

#[test]
fn section_lines_are_guides_of_hatching() {
    let sheet = read(&[DISC, "form=31 106,1,4,0.,-0.6,-0.8,0.8,0.6,-0.8,-0.6,0.6,0.8;"]).has_no_warning().sheet();
    assert_eq!(values(&sheet.loops, "reason"), "- - hatching hatching");
}
