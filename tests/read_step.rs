use std::f64::consts::PI;

use crate::drawing::*;
use crate::part::*;
use crate::shell::*;

fn washer() -> String {
    step(&model(&[("depth=4", circle(0.0, 0.0, 10.0)), ("op=remove depth=4", circle(0.0, 0.0, 3.0))]))
}

const WASHER: f64 = 364.0 * PI;

/// The number of the first instance whose text holds `words`.
fn number<'a>(text: &'a str, words: &str) -> &'a str {
    text.lines().find(|line| line.contains(words)).unwrap().split('=').next().unwrap()
}

fn with(text: &str, instances: &str) -> String {
    text.replace("DATA;", &format!("DATA;\n{instances}"))
}

#[test]
fn files_as_they_are_saved_read_alike() {
    let text = washer();
    let broken = text.replace(",#", ",\r\n /* a comment; */ #").replace("CARTESIAN_POINT", "cartesian_\npoint");
    for variant in [broken, text.replace('\n', ""), text.replace('\n', "\r"), format!("\u{feff}{text}")] {
        assert_volume(&variant, "cat", WASHER);
    }
}

#[test]
fn a_comment_may_come_first_and_a_decimal_comma_is_named() {
    assert_volume(&format!("/* issue B */\n{}", washer()), "cat", WASHER);
    feed(washer().replace(",3.0);", ",3,5);"), "export-part --to stl").fails("decimal commas");
}

#[test]
fn a_solid_that_is_inside_out_is_turned_round() {
    let text = washer();
    let shell = number(&text, "CLOSED_SHELL");
    let turned =
        with(&text.replace(&format!(",{shell})"), ",#900)"), &format!("#900=ORIENTED_CLOSED_SHELL('',*,{shell},.F.);"));
    feed(&turned, "extract-loops --section z=2").warns("all look inwards").has_areas(&[9.0 * PI, 100.0 * PI]);
}

#[test]
fn a_loop_may_close_through_two_vertices_at_one_place() {
    let text = washer();
    let edge = text.lines().find(|line| line.contains("EDGE_CURVE")).unwrap();
    let vertex = edge.split(',').nth(1).unwrap();
    let own = text.lines().find(|line| line.starts_with(&format!("{vertex}="))).unwrap();
    let twinned = format!("{}{}", edge.replacen(&format!("{vertex},"), "#900,", 1), own.replacen(vertex, "#900", 1));
    assert_volume(&text.replace(edge, &twinned), "cat", WASHER);
}

#[test]
fn an_offset_cylinder_is_a_cylinder() {
    let text = washer();
    let wall = text.lines().find(|line| line.contains("CYLINDRICAL") && line.ends_with(",3.0);")).unwrap();
    let (name, narrower) = (number(wall, "="), wall.split_once('=').unwrap().1.replace(",3.0)", ",2.)"));
    assert_volume(
        &text.replace(wall, &format!("{name}=OFFSET_SURFACE('',#900,1.,.F.);#900={narrower}")),
        "cat",
        WASHER,
    );
}

/// The washer as the body of a product, which has these `instances` to tie the two together.
fn as_body(instances: &str) -> String {
    let text = washer();
    let [body, origin, context] = ["ADVANCED_BREP", "AXIS2", "GLOBAL_UNIT"].map(|words| number(&text, words));
    let own = text.lines().find(|line| line.contains("SHAPE_DEFINITION_REPRESENTATION")).unwrap();
    let instances = format!(
        "#900=SHAPE_REPRESENTATION('',(#901),{context});#901=AXIS2_PLACEMENT_3D('',#902,$,$);#902=CARTESIAN_POINT('',(30.,0.,0.));{instances}"
    );
    with(
        &text.replace(own, &own.replace(&format!(",{body})"), ",#900)")),
        &instances.replace("BODY", body).replace("ORIGIN", origin),
    )
}

#[test]
fn a_body_lies_where_its_part_puts_it_and_one_in_another_file_is_named() {
    let tie = "#903=ITEM_DEFINED_TRANSFORMATION('','',#901,ORIGIN);#904=(REPRESENTATION_RELATIONSHIP('','',#900,BODY)
               REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#903)SHAPE_REPRESENTATION_RELATIONSHIP());";
    assert_eq!(feed(as_body(tie), "extract-loops --section z=2").sheet().bounds().centre().x, 30.0);
    let product = number(&washer(), "=PRODUCT_DEFINITION(").to_owned();
    let elsewhere =
        format!("#903=DOCUMENT_FILE('Dowel.stp','',$,$,'',$);#904=APPLIED_DOCUMENT_REFERENCE(#903,'',({product}));");
    feed(as_body(&elsewhere), "extract-loops --section z=2").warns("\"Dowel.stp\"");
}

#[test]
fn a_slip_in_a_models_key_is_named() {
    let typed = |attributes: &str| feed(model(&[(attributes, circle(0.0, 0.0, 10.0))]), "export-part --to step");
    typed("depth=4 nromal=0,1,0").fails("did you mean normal?");
    typed("depth=4mm").fails("depth=\"4mm\", which is no number");
    typed("depth=4 dept=toolroom").is_quiet();
}

#[test]
fn units_are_converted() {
    let inch = "#900=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.));#901=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#900);";
    let text = washer().replace(
        "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))",
        "(CONVERSION_BASED_UNIT('INCH',#901) LENGTH_UNIT() NAMED_UNIT(*))",
    );
    assert_volume(&with(&text, inch), "cat", WASHER * 25.4f64.powi(3));
    assert_volume(&washer().replace(".MILLI.", ".CENTI."), "cat", WASHER * 1e3);
}

#[test]
fn an_assembly_places_its_part_twice_and_may_not_hold_itself() {
    let text = washer();
    let [shape, origin, context] = ["ADVANCED_BREP", "AXIS2", "GLOBAL_UNIT"].map(|words| number(&text, words));
    let instances = format!(
        "#900=SHAPE_REPRESENTATION('',(#902,#903),{context});#901=REPRESENTATION_MAP({origin},{shape});#902=MAPPED_ITEM('',#901,{origin});
         #903=MAPPED_ITEM('',#901,#904);#904=AXIS2_PLACEMENT_3D('',#905,$,$);#905=CARTESIAN_POINT('',(30.,0.,0.));"
    );
    let sheets = feed(with(&text, &instances), "extract-loops --section z=2").sheets();
    assert_eq!(sheets.iter().map(|sheet| sheet.bounds().centre().x).collect::<Vec<_>>(), [0.0, 30.0]);
    feed(with(&text, &instances.replace(&format!(",{shape})"), ",#900)")), "export-part --to stl")
        .fails("part of itself");
}

#[test]
fn a_swept_spline_that_is_a_cylinder_is_one() {
    let text = washer();
    let wall = text.lines().find(|line| line.contains("CYLINDRICAL") && line.ends_with(",3.0);")).unwrap();
    let swept = format!(
        "{}=SURFACE_OF_LINEAR_EXTRUSION('',#900,#901);#900=CIRCLE('',{},3.);#901=VECTOR('',#902,1.);#902=DIRECTION('',(0.,0.,1.));",
        number(wall, "="),
        number(&text, "AXIS2")
    );
    assert_eq!(
        feed(text.replace(wall, &swept), "recognize-features --table").columns("type diameter"),
        ["base 20", "hole 6"]
    );
}

#[test]
fn faults_name_their_entities() {
    let (text, refuse) = (washer(), |text: String, why: &str| feed(text, "export-part --to stl").fails(why));
    let face = number(&text, "ADVANCED_FACE");
    refuse(text.replace(&format!("CLOSED_SHELL('',({face},"), "CLOSED_SHELL('',("), "is open");
    refuse(
        text.replace(&format!("CLOSED_SHELL('',({face},"), &format!("CLOSED_SHELL('',({face},{face},")),
        "not manifold",
    );
    refuse(text.replace(&format!("\n{face}="), "\n#999="), &format!("refers to {face}, which is not in the file"));
    refuse(text[..text.len() / 2].to_owned(), "cut short");
    refuse(with(&text, &format!("#900=A({});", "(".repeat(100_000))), ":8: \"#900=A((");
    refuse(text.repeat(2), "another file follows");
}

#[test]
fn sections_have_exact_lines_and_circles() {
    let text = washer();
    for arguments in ["--section z=1", "--section z=4", "--section z=0", "--flat"] {
        let ran = feed(&text, &format!("extract-loops {arguments}"));
        assert!(
            ran.is_quiet().has_areas(&[100.0 * PI, 9.0 * PI]).faces().iter().all(|face| face.half_edges.len() == 1)
        );
    }
    feed(&text, "extract-loops --section x=0").has_areas(&[28.0, 28.0]);
    feed(&text, "extract-loops --section axial").has_areas(&[28.0]);
    let slanted = feed(&text, "extract-loops --section 0,0,2,0.1,0,1 | measure-loops --total").rows();
    assert_near(slanted[0]["area"].parse().unwrap(), 91.0 * PI * 1.01f64.sqrt(), 0.02);
    feed(&text, "extract-loops --section z=9").fails("misses the part");
    feed(&text, "extract-loops").fails("--section or --flat");
}

#[test]
fn a_part_that_is_no_plate_or_is_not_turned_is_named_as_such() {
    let text = step(&block(&[
        ("op=remove origin=0,0,5 depth=5", circle(9.0, 9.0, 3.0)),
        ("op=remove depth=10", circle(30.0, 9.0, 2.0)),
    ]));
    feed(&text, "extract-loops --flat").warns("left out 2 faces").has_areas(&[1200.0, 4.0 * PI]);
    feed(&text, "extract-loops --section axial").fails("no solid of revolution");
}
