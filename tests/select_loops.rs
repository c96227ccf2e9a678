use crate::drawing::*;
use crate::shell::*;

fn select(arguments: &str) -> Ran {
    let text = hl(&[rectangle(0.0, 0.0, 20.0, 10.0), circle(5.0, 5.0, 0.5), rectangle(10.0, 2.0, 3.0, 3.0)]);
    let text = text.replace("loop 2", "loop 2 layer=CUT1 tool=7").replace("loop 3", "loop 3 layer=cut2");
    feed(text, &format!("select-loops {arguments}"))
}

#[test]
fn conditions_use_stored_or_computed_values() {
    let cases: [(&str, &[u64]); 12] = [
        ("role=hole", &[2, 3]),
        ("-v role=hole", &[1]),
        ("role=hole 'area<2'", &[2]),
        ("'layer=CUT*'", &[2, 3]),
        ("layer!=CUT1", &[1, 3]),
        ("shape=circle,obround", &[2]),
        ("diameter=1000um", &[2]),
        ("'perimeter >= 12'", &[1, 3]),
        ("'xmin>0.3in'", &[3]),
        ("tool=7", &[2]),
        ("units=mm inside=1 loop=3", &[3]),
        ("nesting=5", &[]),
    ];
    for (arguments, expected) in cases {
        let ids: Vec<u64> = select(arguments).has_no_warning().sheet().loops.iter().map(|each| each.id).collect();
        assert_eq!(ids, expected, "{arguments}");
    }
}

#[test]
fn a_sheet_goes_only_if_its_own_attributes_rule_it_out() {
    let counts = ["units=in", "-v units=mm", "'area>1000'"].map(|arguments| select(arguments).sheets().len());
    assert_eq!(counts, [0, 0, 1]);
}

#[test]
fn a_misspelt_key_or_value_is_an_error() {
    select("rloe=hole").fails("did you mean role?");
    select("-v tol=7").fails("did you mean tool?");
    select("role=holes").fails("role is one of part, hole");
    select("'area<big'").fails("needs a number");
    select("").fails("give a condition");
}
