//! Makes the moves: threads the wire where it is needed, leads it in, and keeps account of where it has been.

use super::compensate::{RUN_IN, compensated};
use super::course::{Course, Pass, Spot};
use super::erode::Ring;
use super::settings::Settings;
use super::start::Purpose;
use super::starts::Starts;
use crate::drawing::{Cut, Moves, Program, Step, Task, Trails};
use crate::geom::{Edge, Point, distance};
use crate::planar::support::lists::Lists;
use crate::sheet::{Number, Place, Warnings, counted};
use crate::shop::track::Track;

/// A plain cut has about so many steps and trails. Lists that grew to their size would leave earlier copies behind.
const STEPS_OF_A_CUT: usize = 9;
const TRAILS_OF_A_CUT: usize = 4;

/// The side of a start's tab on which the wire stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    /// That of the start hole and the lead-in. A start that has no tab has only this.
    Lead,
    Far,
}

/// A stretch of one track.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub pass: usize,
    pub from: Spot,
    /// The position at which it ends, which is less than that at which it begins if it goes backwards.
    pub to: f64,
}

pub(super) struct Wire<'s, 'a> {
    course: &'s Course<'a>,
    starts: &'s Starts,
    settings: &'s Settings,
    program: Program,
    /// For each start, its place among the program's cuts, once it has been threaded.
    cut_of: Vec<Option<usize>>,
    /// The cut that the moves count towards.
    cut: usize,
    is_threaded: bool,
    /// The start that the wire stands at, if any.
    pub at: Option<(usize, Side)>,
    here: Point,
    /// The pass whose feed and power the machine has.
    pass: Option<usize>,
    /// The places at which compensation had no room.
    uncompensated: Vec<Point>,
}

impl<'s, 'a> Wire<'s, 'a> {
    pub fn new(course: &'s Course<'a>, starts: &'s Starts, settings: &'s Settings) -> Self {
        let trails = TRAILS_OF_A_CUT * starts.all.len();
        let program = Program {
            units: settings.units,
            steps: Vec::with_capacity(STEPS_OF_A_CUT * starts.all.len()),
            kerf: 2.0 * settings.radius,
            passes: settings.passes.clone(),
            relief: settings.relief,
            cuts: Vec::new(),
            material: Lists::with_capacity(0, 0),
            trails: Trails::with_capacity(trails, trails + 2 * course.passes.iter().map(Pass::size).sum::<usize>()),
        };
        let (cut_of, here) = (vec![None; starts.all.len()], Point::origin());
        let uncompensated = Vec::new();
        Self {
            course,
            starts,
            settings,
            program,
            cut_of,
            cut: 0,
            is_threaded: false,
            at: None,
            here,
            pass: None,
            uncompensated,
        }
    }

    pub fn push(&mut self, step: Step) {
        self.program.steps.push(step);
    }

    /// Cuts the wire, and gives the program.
    pub fn finish(mut self, warnings: &mut Warnings) -> Program {
        self.unthread();
        if let Some(&first) = self.uncompensated.first() {
            warnings.push(format!(
                "no room to lead in with compensation in {} (the first at {}); those follow the wire's centre",
                counted(self.uncompensated.len(), "pass"),
                Place(first, self.settings.tolerance)
            ));
        }
        self.program
    }

    /// Takes the wire off the wall, so that it leaves no mark, and cuts it.
    fn unthread(&mut self) {
        if let Some((start, Side::Lead)) = self.at.take() {
            self.go(self.starts.all[start].site.hole);
        }
        if std::mem::take(&mut self.is_threaded) {
            self.push(Step::Off);
        }
    }

    fn thread_at(&mut self, hole: Point, cut: usize, comment: String) {
        self.program.steps.extend([Step::Comment(comment), Step::Rapid(hole), Step::On]);
        (self.here, self.cut, self.is_threaded) = (hole, cut, true);
        // A control may forget its power when the wire is cut.
        self.pass = None;
    }

    fn new_cut(&mut self, hole: Point, diameter: f64) -> usize {
        self.program.cuts.push(Cut {
            hole,
            diameter,
            lengths: vec![0.0; self.settings.passes.len()],
            passes: 0,
            stops: 0,
        });
        self.program.cuts.len() - 1
    }

    /// Brings the wire to the lead-in of a start, unless it is there. `why` is for the operator.
    pub fn thread(&mut self, start: usize, why: &str) {
        if self.at == Some((start, Side::Lead)) {
            return;
        }
        self.unthread();
        let chosen = &self.starts.all[start];
        let (cut, comment) = match self.cut_of[start] {
            Some(cut) => (cut, format!("{why} of cut {}", cut + 1)),
            None => {
                let is_opening = self.course.passes[chosen.pass].tracks[chosen.site.spot.track].is_opening;
                let what = match chosen.purpose {
                    _ if is_opening => "opening",
                    Purpose::Slug(_) | Purpose::Erode(_) => "scrap between parts",
                    Purpose::Plain | Purpose::Part(_) => "outside",
                };
                let cut = self.new_cut(chosen.site.hole, chosen.site.diameter);
                (
                    cut,
                    format!(
                        "cut {}: {what}, start hole up to {} across",
                        cut + 1,
                        Number::rounded(chosen.site.diameter, 3)
                    ),
                )
            }
        };
        self.cut_of[start] = Some(cut);
        self.thread_at(chosen.site.hole, cut, comment);
        self.at = Some((start, Side::Lead));
    }

    /// Sets the machine to the feed and power of a pass.
    pub fn set(&mut self, pass: usize) {
        if self.pass.replace(pass) != Some(pass) {
            self.push(Step::Settings(pass));
        }
    }

    pub fn stop(&mut self, why: &str) {
        self.program.cuts[self.cut].stops += 1;
        self.program.steps.extend([Step::Comment(why.to_owned()), Step::Stop]);
    }

    /// Notes that the wire's centre follows `path`.
    fn record(&mut self, task: Task, path: &[Edge]) {
        if let Some(last) = path.last() {
            self.here = last.finish;
            self.program.cuts[self.cut].lengths[self.pass.unwrap_or(0)] += path.iter().map(Edge::length).sum::<f64>();
            self.program.trails.push(task, path);
        }
    }

    /// Programs the wire's centre along `path`, which begins where the wire is.
    fn follow(&mut self, task: Task, mut path: Vec<Edge>) {
        path.retain(|edge| edge.length() > 0.0);
        if let Some(first) = path.first().filter(|first| first.start != self.here) {
            path.insert(0, Edge::line(self.here, first.start));
        }
        if !path.is_empty() {
            self.push(Step::Cut(Moves::OfTrail(self.program.trails.len())));
            self.record(task, &path);
        }
    }

    fn go(&mut self, to: Point) {
        self.follow(Task::Lead, vec![Edge::line(self.here, to)]);
    }

    fn track(&self, run: &Run) -> &'s Track {
        &self.course.passes[run.pass].tracks[run.from.track]
    }

    /// Cuts along an open path.
    pub fn slit(&mut self, path: &[Edge]) {
        self.unthread();
        let cut = self.new_cut(path[0].start, 2.0 * self.settings.radius);
        self.thread_at(path[0].start, cut, format!("cut {}: slit", cut + 1));
        self.set(0);
        self.program.cuts[cut].passes = 1;
        self.follow(Task::Slit, path.to_vec());
    }

    /// Erodes the scrap round a start hole.
    pub fn erode(&mut self, start: usize, ring: &Ring) {
        self.thread(start, "erosion");
        self.set(0);
        let hole = self.starts.all[start].site.hole;
        for path in ring.paths(hole, self.settings.sense > 0.0) {
            self.follow(Task::Erode, path);
        }
        // The last turn ends beside the lead-in, unless the hole is as near to several walls.
        let foot = self.course.rough().point(self.starts.all[start].site.spot);
        if !self
            .course
            .is_clear(&Edge::line(self.here, foot), self.settings.passes[0].offset - self.settings.tolerance.get())
        {
            self.go(hole);
        }
    }

    /// Cuts a run as a pass along the wall. The wire stands on the lead-in to its start, or on an earlier pass there.
    pub fn wall(&mut self, run: Run) {
        self.set(run.pass);
        self.program.cuts[self.cut].passes += 1;
        self.along(run, Task::Wall(run.pass));
    }

    /// Cuts a whole lap from `spot`, and ends at the lead-in again.
    pub fn lap(&mut self, pass: usize, spot: Spot) {
        let (sense, length) = (self.settings.sense, self.course.passes[pass].tracks[spot.track].length());
        let run = Run { pass, from: spot, to: spot.position + sense * (length + self.overlap(pass)) };
        self.wall(run);
        if self.settings.compensation.is_some() {
            let hole = self.at.map_or(self.here, |(start, _)| self.starts.all[start].site.hole);
            if self.course.is_clear(
                &Edge::line(self.here, hole),
                self.settings.passes[pass].offset - self.settings.tolerance.get(),
            ) && self.is_short_way_to(hole)
            {
                self.go(hole);
            } else {
                self.follow(
                    Task::Lead,
                    self.course.wire_path(self.track(&run), run.to, spot.position + sense * length),
                );
            }
        }
    }

    /// Whether a straight move to `point` stays within the lead-in's own kerf, or there is no slug to cut a piece from.
    fn is_short_way_to(&self, point: Point) -> bool {
        self.settings.tab.is_none() || distance(self.here, point) <= 4.0 * self.settings.radius
    }

    /// How far a compensated run must go past a place, to finish the wall that a ramp there passed over.
    pub fn overlap(&self, pass: usize) -> f64 {
        if self.settings.compensation.is_some() { (RUN_IN + 0.1) * self.settings.passes[pass].offset } else { 0.0 }
    }

    /// Stops for the operator, and then cuts a tab. The run is the tab, from the side on which the wire stands.
    pub fn tab(&mut self, run: Run, why: &str) {
        // What is left of a tab is solid, and takes the first pass's power whichever pass's track it is cut on.
        self.set(0);
        let (track, sense) = (self.track(&run), (run.to - run.from.position).signum());
        let overlap = sense * self.overlap(run.pass);
        let from = run.from.position - 2.0 * overlap;
        self.go(self.course.wire_point(track, run.from.position));
        self.follow(Task::Lead, self.course.wire_path(track, run.from.position, from));
        self.stop(why);
        self.along(Run { from: Spot { position: from, ..run.from }, to: run.to + overlap, ..run }, Task::Tab);
        self.at = None;
    }

    /// Cuts a lap with the top of the wire leaning into the opening, by each of the `angles` in turn.
    pub fn relieve(&mut self, spot: Spot, angles: &[f64]) {
        let (pass, sense) = (self.settings.last(), self.settings.sense);
        let track = &self.course.passes[pass].tracks[spot.track];
        let hole = self.at.map_or(self.here, |(start, _)| self.starts.all[start].site.hole);
        self.set(0);
        for &degrees in angles {
            self.go(hole);
            self.push(Step::BeginTaper { left: sense < 0.0 });
            self.go(self.course.wire_point(track, spot.position));
            self.push(Step::Lean(degrees));
            self.follow(
                Task::Wall(pass),
                self.course.wire_path(track, spot.position, spot.position + sense * track.length()),
            );
            self.push(Step::EndTaper);
            self.program.cuts[self.cut].passes += 1;
        }
        self.go(hole);
    }

    /// Leads onto a run and follows it, under compensation if that is asked for and has room.
    fn along(&mut self, run: Run, task: Task) {
        let (course, track, from) = (self.course, self.track(&run), run.from.position);
        let ramped =
            self.settings.compensation.and_then(|_| compensated(course, self.settings, run.pass, track, from, run.to));
        let Some(ramped) = ramped else {
            self.go(course.wire_point(track, from));
            self.uncompensated.extend(self.settings.compensation.map(|_| self.here));
            return self.follow(task, course.wire_path(track, from, run.to));
        };

        // Where the ramp had to be moved on, the wire cuts by itself up to the place at which it joins.
        let clearance = self.settings.passes[run.pass].offset - self.settings.tolerance.get();
        let is_direct = course.is_clear(&Edge::line(course.wire_point(track, from), ramped.approach), clearance);
        self.go(course.wire_point(track, from));
        if ramped.shifted_to != from || !is_direct {
            let join = ramped.shifted_to + (run.to - from).signum() * RUN_IN * self.settings.passes[run.pass].offset;
            self.follow(task, course.wire_path(track, from, join));
        }
        self.follow(task, vec![Edge::line(self.here, ramped.approach)]);
        // Forwards, the scrap and so the wire are on the right.
        self.push(Step::Compensate { left: run.to < from, pass: run.pass });
        let wall_end = ramped.programmed[ramped.programmed.len() - 1].finish;
        self.push(Step::Cut(Moves::Compensated(ramped.programmed.into())));
        self.record(task, &ramped.path);
        // The move that ends compensation goes just off the wall from where the wire already is.
        let rest = track.point(ramped.until);
        self.program
            .steps
            .extend([Step::Uncompensate, Step::Cut(Moves::Compensated([Edge::line(wall_end, rest)].into()))]);
        self.record(Task::Lead, &[Edge::line(self.here, rest)]);
        self.follow(task, course.wire_path(track, ramped.until, run.to));
    }
}
