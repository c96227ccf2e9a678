//! The steps and bores that take a bar to a profile which has no grooves left.

use super::Location;
use super::feature::{Feature, Form};
use super::profile::Profile;
use crate::geom::{Edge, Point};
use crate::planar::region::contour::Traced;

/// A chain now rises to a crest and falls from it. Each cylinder on the way down ends one step, which reaches to
/// the end of the bar. The steps of an internal chain are bores, and its crest is its narrowest place.
pub(super) fn steps<'a>(chain: &[Traced<'a>], location: Location, profile: &Profile) -> Vec<Feature<'a>> {
    let (near, external) = (profile.tolerance.get(), location == Location::External);
    let height = |point: Point| if external { point.y } else { -point.y };
    let corners: Vec<Point> =
        chain.iter().map(|traced| traced.edge.start).chain(chain.last().map(|last| last.edge.finish)).collect();
    let crest = corners.iter().map(|&corner| height(corner)).fold(f64::NEG_INFINITY, f64::max);
    let on_crest = |corner: &Point| height(*corner) >= crest - near;
    let Some((first, last)) = corners.iter().position(on_crest).zip(corners.iter().rposition(on_crest)) else {
        return Vec::new();
    };

    let mut features = Vec::new();
    if !external && corners[first].y > near {
        // The narrowest bore goes right through.
        let [right, left] = [profile.length, 0.0].map(|x| [Point::new(x, corners[first].y), Point::new(x, 0.0)]);
        let line = |from, to| chain[first.min(chain.len() - 1)].along(Edge::line(from, to));
        let lid = vec![line(left[0], left[1]), line(left[1], right[1]), line(right[1], right[0])];
        features.push(Feature::new(Form::Bore { end: None }, location, vec![line(right[0], left[0])], lid));
    }
    let backwards: Vec<_> = chain[..first].iter().rev().map(Traced::reversed).collect();
    let ends = if external { [0.0, profile.length] } else { [profile.length, 0.0] };
    for (descent, end) in [(&backwards[..], ends[0]), (&chain[last..], ends[1])] {
        let is_cylinder = |traced: &Traced| traced.edge.arc.is_none() && traced.edge.chord().y.abs() <= near;
        let is_end_face = |traced: &&Traced| {
            [traced.edge.start, traced.edge.finish].iter().all(|corner| (corner.x - end).abs() <= near)
        };
        let descent = &descent[..descent.len() - descent.iter().rev().take_while(is_end_face).count()];
        for run in descent.split(is_cylinder).filter(|run| !run.is_empty()) {
            let (top, last) = (run[0].edge.start, run[run.len() - 1]);
            let corners = [last.edge.finish, Point::new(end, last.edge.finish.y), Point::new(end, top.y), top];
            let line = |i: usize| {
                Some(last.along(Edge::line(corners[i], corners[i + 1]))).filter(|line| line.edge.length() > 0.0)
            };
            let form = if external { Form::Step { end } } else { Form::Bore { end: Some(end) } };
            features.push(Feature::new(
                form,
                location,
                run.iter().copied().chain(line(0)).collect(),
                (1..3).filter_map(line).collect(),
            ));
        }
    }
    features
}
