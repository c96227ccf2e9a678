use std::f64::consts::{PI, TAU};

use halfloop::geom::{Arc, Edge, Point, Vector};

use crate::drawing::*;
use crate::shell::*;

/// A plate with a round hole, and a window that holds a loose disc.
fn plate() -> Vec<Shape> {
    vec![
        rounded(0.0, 0.0, 30.0, 12.0, 1.0),
        circle(5.0, 6.0, 2.0),
        rounded(12.0, 2.0, 14.0, 8.0, 1.0),
        circle(16.0, 6.0, 2.0),
    ]
}

fn plan(shapes: &[Shape], arguments: &str) -> Ran {
    feed(hl(shapes), &format!("plan-cuts --kerf 0.2 {arguments}"))
}

/// The moves that cut after each rapid move.
fn cuts(program: &str) -> Vec<Vec<Edge>> {
    let (mut cuts, mut here) = (Vec::<Vec<Edge>>::new(), Point::origin());
    for line in program.lines().filter(|line| line.contains(" X")) {
        let word = |letter: char| {
            line.split(' ').find_map(|word| word.strip_prefix(letter)).map(|n| n.parse::<f64>().unwrap())
        };
        let to = Point::new(word('X').unwrap(), word('Y').unwrap());
        let arc = word('I').zip(word('J')).map(|(i, j)| {
            let (from, sense) = (Vector::new(-i, -j), 2.0 * word('G').unwrap() - 5.0);
            let onto = to - here + from;
            assert_near(onto.norm(), from.norm(), 0.0003);
            Arc {
                centre: here - from,
                radius: from.norm(),
                sweep: sense * (sense * from.perp(&onto).atan2(from.dot(&onto))).rem_euclid(TAU),
            }
        });
        match cuts.last_mut().filter(|_| !line.starts_with("G0")) {
            Some(cut) => cut.push(Edge { start: here, finish: to, arc }),
            None => cuts.push(Vec::new()),
        }
        here = to;
    }
    cuts
}

/// How near the moves come to the shapes.
fn clearance(moves: &[Edge], shapes: &[Shape]) -> f64 {
    let points = moves.iter().flat_map(|edge| (0..=40).map(|i| edge.point(f64::from(i) / 40.0)));
    points
        .flat_map(|point| shapes.iter().flatten().map(move |edge| edge.distance_to(point)))
        .fold(f64::INFINITY, f64::min)
}

#[test]
fn the_kerf_is_on_the_scrap_side_and_inner_contours_come_first() {
    let cuts = cuts(plan(&plate(), "").is_quiet().text());
    assert_near(clearance(&cuts.concat(), &plate()), 0.1, 0.0002);
    let contours = cuts.iter().map(|cut| cut[1..cut.len() - 1].iter().map(Edge::length).sum::<f64>());
    assert_eq!(cuts.len(), 4);
    contours
        .zip([3.8 * PI, 4.2 * PI, 36.0 + 1.8 * PI, 76.0 + 2.2 * PI])
        .for_each(|(got, want)| assert_near(got, want, 0.002));
}

#[test]
fn an_opening_is_started_where_it_has_most_room() {
    let keyhole = bulged(&[(2.0, 5.5, 0.0), (20.0, 5.5, 10.0), (20.0, 6.5, 0.0), (2.0, 6.5, 0.0)]);
    let start = cuts(plan(&[rectangle(0.0, 0.0, 30.0, 12.0), keyhole], "").text())[0][0].start;
    assert!((start - Point::new(22.475, 6.0)).norm() < 0.1, "{start}");
}

#[test]
fn a_row_of_holes_is_cut_in_order_along_it() {
    let holes = [7, 2, 9, 4, 1, 8, 3, 6, 5].map(|i| circle(f64::from(i) * 3.0, 2.0, 1.0));
    let cuts = cuts(plan(&[&[rectangle(0.0, 0.0, 30.0, 4.0)], &holes[..]].concat(), "").text());
    assert!(cuts[..9].is_sorted_by_key(|cut| cut[0].start.x));
}

#[test]
fn roughing_comes_first_then_the_slug_then_the_skims_and_last_the_part() {
    let ran = plan(&plate()[..2], "--skims 2 --skim-stock 0.05 --tab 0.5");
    let spells: Vec<&str> = ran.is_quiet().text().split("M0\n").collect();
    let comments =
        ran.text().lines().filter(|line| line.starts_with('(')).map(|line| line.split([':', ')']).next().unwrap());
    let order = "(kerf 0.2 mm (cut 1 (cut 2 (tab of cut 1 (hold the slug (lift out every slug (skims of cut 1 (skims of cut 2 (hold the part";
    assert_eq!(comments.collect::<Vec<_>>().join(" "), order);
    // The first pass leaves the tab, and the wire's radius at each end of it.
    assert_near(cuts(spells[0])[0][1..].iter().map(Edge::length).sum(), 3.6 * PI - 0.5 - 0.2, 0.002);
    let round_the_hole =
        cuts(ran.text()).concat().into_iter().filter_map(|edge| edge.arc).filter(|arc| arc.radius > 1.5);
    let mut radii: Vec<_> = round_the_hole.map(|arc| (arc.radius * 1e3).round() / 1e3).collect();
    radii.dedup();
    assert_eq!(radii, [1.8, 1.85, 1.9]);
    assert_near(clearance(&cuts(ran.text()).concat(), &plate()[..2]), 0.1, 0.0002);
    plan(&plate()[..2], "--skims 1 --slugs drop").warns("--slugs hold keeps it");
}

fn stops(ran: &Ran) -> usize {
    ran.text().matches("M0\n").count()
}

#[test]
fn each_lobe_behind_a_neck_has_its_own_stop_unless_it_is_eroded() {
    let bone = bulged(&[(8.0, 6.15, 13.26), (8.0, 5.85, 0.0), (10.0, 5.85, 26.63), (10.0, 6.15, 0.0)]);
    let shapes = [rectangle(0.0, 0.0, 22.0, 12.0), bone];
    let counts = ["", "--tab 0.5", "--no-core 3", "--no-core 5"].map(|options| stops(&plan(&shapes, options)));
    assert_eq!(counts, [0, 3, 2, 1]);
}

#[test]
fn the_scrap_between_close_parts_is_held_too() {
    let discs = [(0.0, 0.0), (6.25, 0.0), (0.0, 6.25), (6.25, 6.25)].map(|(x, y)| circle(x, y, 3.0));
    let ran = plan(&discs, "--tab 0.5");
    assert!(ran.text().contains("scrap between parts") && stops(&ran) == 5);
}

#[test]
fn each_pass_has_its_own_settings_and_the_table_gives_them() {
    let passes = "--pass offset=0.15,feed=2,power=S90,register=4 --pass feed=4,power=S50,register=7 --compensate";
    let folder = Folder::new();
    let ran = folder.feed(hl(&[circle(0.0, 0.0, 5.0)]), &format!("plan-cuts --kerf 0.2 {passes} --setup table"));
    let words = ran.text().lines().filter(|line| ["S", "F", "G41 ", "G42 "].iter().any(|word| line.starts_with(word)));
    assert_eq!(words.collect::<Vec<_>>().join(" "), "F2.0 S90 G42 D4 S50 F4.0 G41 D7 S90 F2.0 G41 D7");
    assert!(folder.read("table").contains("# pass 1: offset 0.15, feed 2, power S90, register 4 holds 0.3\n"));
    assert_eq!(folder.run("grep -v '^#' table").columns("cut passes stops"), ["1 2 1"]);
}

#[test]
fn start_holes_come_from_a_layer_and_are_not_cut() {
    let with_hole_at = |x: f64| {
        let holes = feed(hl(&[circle(x, 6.0, 0.25), circle(-1.0, 6.0, 0.25)]), "transform-loops --set layer=START");
        feed(hl(&plate()[..2]) + holes.text(), "plan-cuts --kerf 0.2 --start-layer START")
    };
    let starts: Vec<_> = cuts(with_hole_at(4.0).is_quiet().text()).iter().map(|cut| cut[0].start).collect();
    assert_eq!(starts, [Point::new(4.0, 6.0), Point::new(-1.0, 6.0)]);
    with_hole_at(9.0).fails("the start hole at 9,6 is off its opening");
    with_hole_at(3.2).fails("breaks into the material");
}

#[test]
fn a_slit_is_cut_along_its_line() {
    let slit = "extract-loops --units mm | plan-cuts --kerf 0.2 --slits";
    let cuts = cuts(feed(dxf(&lines(&[[0.0, 0.0, 4.0, 0.0], [4.0, 0.0, 4.0, 3.0]])), slit).text());
    assert_eq!(cuts.concat().iter().map(Edge::length).collect::<Vec<_>>(), [4.0, 3.0]);
}

#[test]
fn a_taper_leans_the_wire_after_the_slug_is_out() {
    let ran = plan(&plate()[..2], "--machine sodick --taper 1 --land 3 --height 20");
    let (before, after) = ran.text().split_once("(lift out every slug)").unwrap();
    assert!(before.contains("TP17.0\nTN20.0\n") && !before.contains("G52"));
    // 0.297 at the lower face is three passes of a wire 0.2 wide.
    assert_eq!(after.lines().filter(|line| line.starts_with('A')).collect::<Vec<_>>(), ["A0.333", "A0.667", "A1.0"]);
}

#[test]
fn three_b_counts_each_move_along_one_axis() {
    let ran = plan(&[rectangle(0.0, 0.0, 4.0, 2.0)], "--machine 3b --slugs drop");
    for block in ["B4000 B0 B4000 GX L3", "B0 B2000 B2000 GY L2", "B0 B100 B100 GY NR4", "B100 B0 B100 GX NR1"] {
        assert!(ran.text().lines().any(|line| line == block), "{block} in {}", ran.out);
    }
}

#[test]
fn a_printed_profile_is_edited_and_read_however_it_is_saved() {
    let folder = Folder::new().with("part.hl", hl(&plate()[..1]));
    let edited = r"plan-cuts --print-machine linuxcnc | sed 's/M5/M50/; s/$/\r/'";
    let ran = folder.run(&format!("{edited} | iconv -t UTF-16 > ours && plan-cuts --kerf 0.2 --machine ours part.hl"));
    assert!(ran.text().ends_with("M50\nM2\n") && stops(&ran) == 1);
    folder
        .run(&format!("{edited} | sed s/^stop/halt/ > ours; plan-cuts --kerf 0.2 --machine ours part.hl"))
        .fails("ours:17");
}

#[test]
fn settings_that_cannot_work_are_refused_with_their_cause() {
    for (options, cause) in [
        ("--pass offset=0.1 --pass offset=0.12", "lies outside pass 1"),
        ("--pass offset=0.09", "less than half the kerf"),
        ("--pass speed=3", "no key of a pass"),
        ("--slugs drop --tab 1", "nothing for --tab to hold"),
        ("--taper 1 --land 3 --height 20", "no codes for a taper"),
        ("--machine sodick --taper 20 --land 1 --height 2", "beyond the machine's"),
        ("--machine sodick --taper 1 --land 20 --height 20", "less than the height"),
        ("--machine sodick --taper 12 --land 1 --height 20", "breaks through a wall"),
        ("--machine 3b --compensate", "no codes for compensation"),
        ("--setup same -o ./same", "a file of its own"),
        ("--machine fanuc", "no machine that ships"),
    ] {
        plan(&plate()[..2], options).fails(cause);
    }
}

#[test]
fn the_picture_shows_each_start_hole_tab_and_stop() {
    let ran = plan(&plate()[..2], "--tab 0.5 --to svg");
    let count = |class: &str| ran.text().matches(&format!(r#"class="{class}""#)).count();
    assert_eq!(["start-hole", "tab", "stop", "rapid"].map(count), [2, 2, 2, 3]);
}

#[test]
fn compensation_programs_the_parts_own_edge() {
    let ran = plan(&plate()[..2], "--compensate");
    assert!(ran.is_quiet().text().contains("G42.1 D0.2\n") && ran.text().matches("G40\n").count() == 2);
    assert!(
        cuts(ran.text())[0]
            .iter()
            .filter_map(|edge| edge.arc)
            .any(|arc| (arc.radius - 2.0).abs() < 0.0002 && arc.sweep < 0.0)
    );
    let reversed = plan(&plate()[..2], "--compensate --reverse --register 5 --skims 1");
    assert!(reversed.text().contains("G41 D5\n") && reversed.text().contains("G41 D6\n"));
}

#[test]
fn what_the_wire_cannot_reach_is_reported() {
    let shapes = [rectangle(0.0, 0.0, 30.0, 12.0), circle(5.0, 6.0, 0.05), rectangle(10.0, 2.0, 5.0, 5.0)];
    plan(&shapes, "").warns("cannot enter the opening at 5,6 (entity B1)").warns("radius of 0.1 in 4 inside corners");
    plan(&[rectangle(0.0, 0.0, 5.0, 5.0), rectangle(5.0, 0.0, 5.0, 5.0)], "").warns("cut as one");
}

#[test]
fn the_machines_own_codes_are_used_and_names_stay_comments() {
    let text = hl(&[circle(0.0, 0.0, 1.0)]).replace("mm", r#"in name="a)\nM30(.dxf""#);
    let ran = feed(text, r"plan-cuts --kerf 0.254mm --feed 0.1 --begin '%\nO12' --cut-on M60 --cut-off M50 --end M30");
    assert!(ran.text().starts_with("%\nO12\nG20 G17 G90 G40 G94\nF0.1\n(drawing a__M30_.dxf)\n(kerf 0.01 in)\n"));
    assert!(ran.text().contains("\nM60\n") && ran.text().ends_with("\nM50\nM30\n"));
}

#[test]
fn after_an_error_there_is_no_program() {
    let whole = hl(&plate());
    for (text, words) in [
        (whole.clone() + "HL 1\nsheet\n", "`end`"),
        (whole.replace(" units=mm", ""), "units"),
        (hl(&[]), "no material"),
    ] {
        let ran = feed(text, "plan-cuts --kerf 0.2");
        ran.fails(words);
        assert_eq!(ran.out, "");
    }
}

#[test]
fn lead_arcs_keep_clear_of_a_corner_that_juts_into_an_opening() {
    // The largest circle in this opening touches the tip of the spike.
    let opening = polygon(&[(2.0, 2.0), (9.0, 2.0), (9.0, 5.8), (6.0, 6.0), (9.0, 6.2), (9.0, 10.0), (2.0, 10.0)]);
    let shapes = [rectangle(0.0, 0.0, 12.0, 12.0), opening];
    let ran = plan(&shapes, "--compensate");
    let (plain, compensated) = ran.text().split_once("G42.1").unwrap();
    let lead = cuts(plain).concat();
    let ramp = &cuts(&format!("{plain}{compensated}"))[0][lead.len()..];
    assert!(
        ramp[1].arc.is_some() && ramp[..3].windows(2).all(|two| two[0].tangent(1.0).dot(&two[1].tangent(0.0)) > 0.9999)
    );
    assert!(clearance(&lead, &shapes) > 0.0998);
}

#[test]
fn a_narrow_that_only_a_skim_enters_is_named() {
    let slit =
        polygon(&[(2.0, 2.0), (6.0, 2.0), (6.0, 4.0), (10.0, 4.0), (10.0, 4.25), (6.0, 4.25), (6.0, 6.0), (2.0, 6.0)]);
    plan(&[rectangle(0.0, 0.0, 12.0, 8.0), slit], "--skims 1 --skim-stock 0.05 --tab 1").warns("cuts it from solid");
}

#[test]
fn compensation_never_ends_on_the_way_round_a_corner() {
    // As the tab grows, the end of the first pass moves round the triangle's corner.
    let shapes = [polygon(&[(0.0, 0.0), (2.0, 0.0), (1.0, 1.5)])];
    for tab in [0.8, 0.9, 1.0, 1.1] {
        let ran = plan(&shapes, &format!("--compensate --tab {tab}"));
        let before_off = &ran.text()[..ran.text().find("\nG40\n").unwrap()];
        let moves = cuts(ran.text()).concat();
        let (wall, off) = (moves[cuts(before_off).concat().len() - 1], moves[cuts(before_off).concat().len()]);
        assert_near(wall.tangent(1.0).dot(&off.tangent(0.0)), 0.0, 0.01);
    }
}

#[test]
fn a_drilled_hole_neither_undercuts_a_tab_nor_frees_half_a_slug() {
    let with_hole = |shapes: &[Shape], hole: Shape, options: &str| {
        let hole = feed(hl(&[hole]), "transform-loops --set layer=START");
        feed(hl(shapes) + hole.text(), &format!("plan-cuts --kerf 0.2 --start-layer START {options}"))
    };
    // The kerf runs into this hole from 2.3 to 3.7, so the first pass must end well before that.
    let punch = with_hole(&[rectangle(0.0, 0.0, 6.0, 4.0)], circle(3.0, -1.55, 1.5), "--tab 0.5");
    let roughing = cuts(punch.text().split_once("M0").unwrap().0).concat();
    assert!(roughing[roughing.len() - 1].finish.x < 1.8, "{}", punch.out);
    let slot = [rectangle(-5.0, -5.0, 20.0, 10.0), rounded(0.0, 0.0, 8.0, 0.8, 0.39)];
    let halved = with_hole(&slot, circle(4.0, 0.4, 0.25), "--tab 0.5");
    assert_eq!(halved.text().matches("(hold the slug)").count(), 2);
    assert!(cuts(halved.text()).iter().filter(|cut| cut[0].start == Point::new(4.0, 0.4)).count() >= 4);
    // From a corner, erosion goes straight to the middle.
    let window = [rectangle(-5.0, -5.0, 20.0, 15.0), rectangle(0.0, 0.0, 6.0, 4.0)];
    let eroded = cuts(with_hole(&window, circle(0.3, 0.3, 0.25), "--no-core 5").text()).remove(0);
    assert!(eroded.iter().find(|edge| edge.length() > 0.5).is_some_and(|edge| edge.start.y > 1.8));
}

#[test]
fn a_taper_that_would_take_a_tooth_is_refused() {
    let toothed =
        polygon(&[(2.0, 2.0), (9.0, 2.0), (9.0, 5.8), (6.0, 5.8), (6.0, 6.2), (9.0, 6.2), (9.0, 10.0), (2.0, 10.0)]);
    plan(&[rectangle(0.0, 0.0, 12.0, 12.0), toothed], "--machine sodick --taper 1 --land 3 --height 20")
        .fails("breaks through a wall at");
}
