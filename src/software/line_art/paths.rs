//! Joins segments into as few continuous paths as possible.

use bevy::prelude::*;

use super::{
    segments::Segments,
    sight::{DepthTester, Run, State},
};
use crate::{
    geometry::{Step, for_each_chain},
    software::object::Object,
};

/// In pixels. A shorter gap in a line is closed, and a shorter stub is dropped.
const SPECK: f32 = 1.5;
/// The tolerance of path simplification, in pixels.
const TOLERANCE: f32 = 0.05;

pub struct Path {
    pub state: State,
    /// In a closed path, the last point equals the first.
    pub points: Vec<Vec2>,
}

impl Path {
    fn is_speck(&self) -> bool {
        let mut length = 0.0;
        self.points.windows(2).all(|ends| {
            length += ends[0].distance(ends[1]);
            length < SPECK
        })
    }

    fn goes_on_in(&self, next: &Self) -> bool {
        self.state == next.state && self.points.last() == next.points.first()
    }

    /// Removes collinear points.
    fn straighten(&mut self) {
        let mut kept = vec![self.points[0]];
        let mut way = Vec2::ZERO;
        for pair in self.points.windows(2) {
            let (start, step) = (kept[kept.len() - 1], pair[1] - pair[0]);
            if way.perp_dot(pair[1] - start).abs() > TOLERANCE || way.dot(step) < 0.0 {
                kept.push(pair[0]);
                way = Vec2::ZERO;
            }
            if way == Vec2::ZERO {
                way = step.normalize_or_zero();
            }
        }
        kept.extend(self.points.last());
        self.points = kept;
    }
}

pub fn join(segments: &Segments, object: &Object, sight: &DepthTester) -> Vec<Path> {
    let mut runs = Vec::new();
    let ranges = Vec::from_iter(segments.ends.iter().map(|ends| {
        let first = runs.len();
        let ends = ends.map(|end| segments.points[end as usize]);
        sight.split(ends, object, &mut runs);
        first..runs.len()
    }));
    let runs_of = |step: Step| {
        let all = &runs[ranges[step.segment].clone()];
        (0..all.len()).map(move |index| {
            let Run { ends, state } = all[step.ordered([index, all.len() - 1 - index])[0]];
            let ends = step.ordered(ends);
            Run { ends, state }
        })
    };
    // Prefer to continue straight on, and to join segments of the same visibility.
    let cost = |one, other| {
        let [one, other] = [one, other].map(|step| {
            let is_long = |run: &Run| run.ends[0].distance(run.ends[1]) >= SPECK;
            runs_of(step).find(is_long).or(runs_of(step).next())
        });
        let way = |run: Run| (run.ends[1] - run.ends[0]).normalize_or_zero();
        Some(way(one?).dot(way(other?)) + 4.0 * f32::from(one?.state != other?.state))
    };

    let mut all = Vec::new();
    for_each_chain(&segments.ends, segments.points.len(), cost, |chain, _| {
        let runs = chain.iter().flat_map(|&step| runs_of(step));
        let mut paths = merged(runs.map(|run| Path {
            state: run.state,
            points: run.ends.into(),
        }));
        for index in 1..paths.len().saturating_sub(1) {
            if paths[index].is_speck() && paths[index - 1].state == paths[index + 1].state {
                paths[index].state = paths[index - 1].state;
            }
        }
        let mut paths = merged(paths.into_iter());
        // A loop is walked from anywhere, and so may begin in the middle of a path.
        if let [first, .., last] = &paths[..]
            && last.goes_on_in(first)
        {
            paths.rotate_right(1);
            paths = merged(paths.into_iter());
        }
        let is_whole = paths.len() == 1;
        paths.retain(|it| it.state != State::Absent && (is_whole || !it.is_speck()));
        all.extend(paths);
    });
    all.iter_mut().for_each(Path::straighten);
    all
}

fn merged(paths: impl Iterator<Item = Path>) -> Vec<Path> {
    let mut all: Vec<Path> = Vec::new();
    for path in paths {
        match all.last_mut() {
            Some(last) if last.goes_on_in(&path) => last.points.extend(&path.points[1..]),
            _ => all.push(path),
        }
    }
    all
}
