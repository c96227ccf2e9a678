use crate::drawing::*;
use crate::shell::*;

/// A frame 20 long with these holes.
fn plan(holes: &[Shape], arguments: &str) -> Ran {
    let frame = hl(&[&[rectangle(0.0, 0.0, 20.0, 10.0)], holes].concat());
    feed(frame, &format!("plan-stations --pitch 20 {arguments}"))
}

/// Each station's values of an attribute.
fn each_station(ran: &Ran, key: &str) -> Vec<String> {
    ran.sheets().iter().map(|sheet| values(&sheet.loops, key)).collect()
}

fn assert_web(ran: &Ran, web: f64) {
    let grown = feed(ran.text(), &format!("boolean union | offset -d {}", web / 2.0 - 0.002));
    assert_eq!(grown.faces().len(), ran.sheets().iter().map(|sheet| sheet.loops.len()).sum::<usize>());
}

#[test]
fn close_punches_take_turns_and_equal_ones_stay_together() {
    let pairs = (0..3)
        .flat_map(|i| [circle(3.0 + 6.0 * f64::from(i), 3.0, 1.0), rectangle(2.0 + 6.0 * f64::from(i), 4.5, 2.0, 2.0)]);
    let ran = plan(&pairs.collect::<Vec<_>>(), "--die-web 1");
    let mut groups = each_station(ran.is_quiet(), "group");
    groups.sort();
    assert_eq!(groups, ["1 1 1", "2 2 2"]);
    assert_web(&ran, 1.0);
}

#[test]
fn punches_clash_across_stations_too() {
    // The first two need a station each. The third would be too near the left one of the next station.
    let holes = [circle(1.0, 4.0, 0.5), circle(1.0, 6.0, 0.5), circle(19.0, 5.0, 0.5)];
    let ran = plan(&holes, "--die-web 2");
    assert_eq!(ran.sheets().len(), 2);
    assert!(ran.sheets()[1].loops.iter().any(|each| each.bounds().centre().x == 39.0));
    assert_web(&ran, 2.0);
}

#[test]
fn the_centre_of_pressure_is_brought_near_the_middle() {
    // The large hole has a third of the small one's lever if it is cut first, since it lies at the pitch's end.
    let ran = plan(
        &[circle(16.0, 5.0, 3.0), circle(11.5, 5.0, 1.0)],
        "--die-web 1 --table --thickness 1 --shear-strength 100",
    );
    assert_eq!(ran.columns("station px py"), ["1 16 5", "2 31.5 5", "all 19.875 5"]);
    assert_near(ran.rows()[2]["force"].parse().unwrap(), 800.0 * std::f64::consts::PI, 1e-4);
}

#[test]
fn pilots_come_first_and_the_blank_last() {
    let washer = hl(&[rectangle(0.0, 0.0, 10.0, 10.0), circle(5.0, 5.0, 2.0)]);
    let die = |arguments: &str| feed(&washer, &format!("lay-strip --bridge 1 --edge 5 | plan-stations {arguments}"));
    assert_eq!(each_station(&die("--die-web 2 --pilot 4"), "operation"), ["pilot", "blank"]);
    assert_eq!(each_station(&die("--die-web 4.5"), "operation"), ["pierce", "", "blank"]);
    let with_new = die("--die-web 1 --pilot 3");
    assert!(each_station(&with_new, "operation")[0].starts_with("pilot"));
    assert_web(&with_new, 1.0);
    assert!(die("--die-web 4.5 --to svg").text().contains(">2 idle<"));
    die("--die-web 1 --pilot 6").fails("no room for a pilot of 6");
    die("--die-web 1 --pitch 10.5").fails("laid at 11");
}

#[test]
fn a_long_hole_is_parted_squarely_with_an_overlap() {
    let ran =
        plan(&[turned(&rectangle(4.5, 4.5, 11.0, 1.0), 20.0, 10.0, 5.0)], "--die-web 1 --max-punch 4.5 --overlap 0.2");
    let pieces =
        feed(ran.is_quiet().text(), "classify").sheets().into_iter().flat_map(|sheet| sheet.loops).collect::<Vec<_>>();
    assert_eq!(values(&pieces, "shape"), "rectangle rectangle rectangle");
    assert_eq!(values(&pieces, "group"), "1 1 1");
    assert_near(pieces.iter().map(|piece| piece.signed_area()).sum(), 11.0 + 2.0 * 0.2, 1e-6);
    assert_eq!(ran.sheets().len(), 2);
}

#[test]
fn what_makes_no_die_is_refused() {
    let frame = hl(&[rectangle(0.0, 0.0, 20.0, 10.0), circle(5.0, 5.0, 1.0)]);
    feed(&frame, "plan-stations --die-web 1").fails("no pitch");
    feed(&frame, "plan-stations --die-web 1 --pitch 19").fails("shorter than the frame, which is 20 long");
    feed(&frame, "plan-stations --die-web 1 --pitch 20 --pilot 3").fails("no room for a pilot");
    feed(frame.repeat(2), "plan-stations --die-web 1 --pitch 20").fails("there are 2");
    plan(&[], "--die-web 1").fails("no hole to punch");
    plan(&[circle(30.0, 5.0, 1.0)], "--die-web 1").fails("has 2 parts");
    plan(&[circle(5.0, 5.0, 3.0)], "--die-web 1 --max-punch 0.05").fails("limit of 10000");
}

#[test]
fn a_new_pilot_goes_before_the_part_if_that_saves_a_station() {
    let washer = hl(&[circle(0.0, 0.0, 10.0), circle(0.0, 0.0, 4.0)]);
    let ran = feed(washer, "lay-strip --bridge 1 --edge 1 | plan-stations --die-web 3 --pilot 2");
    assert_eq!(each_station(&ran, "operation"), ["pilot pierce", "blank"]);
}

#[test]
fn a_thin_tongue_of_the_die_is_named() {
    let hairpin =
        polygon(&[(2.0, 2.0), (15.0, 2.0), (15.0, 3.0), (4.0, 3.0), (4.0, 3.3), (15.0, 3.3), (15.0, 5.0), (2.0, 5.0)]);
    plan(&[hairpin], "--die-web 2").warns("a tongue only 0.3 wide");
}
