//! HL that a release has written. Every later one must read it to the same result, so these files never change.

use std::f64::consts::PI;

use halfloop::formats::hl;
use halfloop::sheet::Sheet;

use crate::part::*;
use crate::shell::*;

fn sample(name: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/formats/samples/{name}")).unwrap()
}

#[test]
fn every_file_passes_through_unchanged() {
    let names = Folder::new().run("cd $ROOT/formats/samples; ls *.hl");
    assert!(names.text().lines().count() >= 12);
    for text in names.text().lines().map(sample) {
        assert_eq!(hl::to_string(&hl::parse(&text).unwrap()).unwrap(), text);
    }
}

#[test]
fn every_record_makes_the_same_material() {
    let rows = feed(sample("every-record.hl"), "measure-loops --total").rows();
    assert_near(rows[0]["area"].parse().unwrap(), 6.0 - PI / 16.0, 1e-6);
}

#[test]
fn every_sweep_makes_the_same_cell() {
    let rows = feed(sample("every-sweep.hl"), "list-cells").rows();
    // The bevel's section has an area of 2, and its centroid is 2/3 along each axis.
    let bevel = 2.0 * (10.0 + (0.25 - 0.5) * 2.0 / 3.0);
    let cells = [("plate,half", 27.0 * PI), ("handle", PI * (4.0 + 5.0 * PI)), ("plate,bevel", bevel), ("spike", 10.0)];
    for (features, volume) in cells {
        let row = rows.iter().find(|row| row["features"] == features).expect(features);
        assert_near(row["volume"].parse().unwrap(), volume, 1e-3 * volume);
    }
    assert_eq!(rows.len(), 5);
}

#[test]
fn recognised_and_decomposed_models_are_still_the_bracket() {
    let plate = (90.0 * 50.0 - 36.0 * (4.0 - PI)) * 12.0;
    let pocket = (24.0 * 24.0 - 16.0 * (4.0 - PI)) * 7.0;
    let holes = PI * (49.0 * 26.0 + 9.0 * 5.0 + 2.0 * (3.3 * 3.3 * 8.0 + 5.5 * 5.5 * 4.0));
    let fillet = 2.0 * PI * (12.0 * (4.0 - PI) + (20.0 - 6.0 * PI) / 3.0);
    for name in ["recognised.hl", "decomposed.hl"] {
        assert_volume(&sample(name), "cat", plate + PI * 144.0 * 14.0 + fillet - pocket - holes);
    }
}

#[test]
fn a_turned_model_is_still_its_shaft() {
    assert_volume(&sample("turned.hl"), "cat", volume("", "extract-loops $ROOT/samples/shaft.igs | recognize-turned"));
}

#[test]
fn what_was_set_aside_is_still_not_cut() {
    let ran = feed(sample("set-aside.hl"), "select-loops role=hole");
    ran.has_areas(&[44.0 + 4.0 * PI, 4.0 * PI, 2.25 * 2.25 * PI]);
}

#[test]
fn an_unfolded_blank_keeps_its_length_and_its_bends() {
    // There are 28 mm of flats, and two quarter bends whose neutral radius is 1.4.
    let area = 10.0 * (28.0 + 1.4 * PI) - PI * (1.5 * 1.5 + 2.5 * 2.5);
    assert_near(feed(sample("unfolded.hl"), "measure-loops --total").rows()[0]["area"].parse().unwrap(), area, 1e-6);
    assert_eq!(feed(sample("unfolded.hl"), "export-loops --to svg").text().matches("not cut: bend line").count(), 1);
}

#[test]
fn a_laid_strip_still_gets_its_stations() {
    let operations = |sheets: Vec<Sheet>| sheets.iter().map(|sheet| values(&sheet.loops, "operation")).collect();
    let planned: Vec<String> =
        operations(feed(sample("laid-strip.hl"), "plan-stations --die-web 2 --pilot 2.5").sheets());
    assert_eq!(planned, ["pilot pierce pierce pierce pierce", "blank", "blank"]);
    assert_eq!(operations(feed(sample("stations.hl"), "classify").sheets()), planned);
}

#[test]
fn a_model_still_gives_the_solid_that_it_carries() {
    let pocket = (36.0 * 24.0 - 16.0 * (4.0 - PI)) * 6.0;
    let holes = PI * (16.0 * 6.0 + 2.0 * (3.3 * 3.3 * 8.0 + 5.5 * 5.5 * 4.0));
    assert_volume(&sample("exact.hl"), "cat", 70.0 * 40.0 * 12.0 - pocket - holes);
    // A `#brep` that could no longer be read would be warned of.
    assert_eq!(feed(sample("exact.hl"), "export-part --to step").is_quiet().out.matches("ADVANCED_FACE").count(), 22);
}

#[test]
fn a_threaded_model_is_still_its_spindle() {
    let turned = "extract-loops $ROOT/samples/spindle.dxf | recognize-turned --stock 32 --allowance 0.5";
    assert_volume(&sample("threaded.hl"), "cat", volume("", turned));
    assert_eq!(feed(sample("threaded.hl"), "select-loops type=thread").sheet().attributes.get("pitch"), Some("1.5"));
}
