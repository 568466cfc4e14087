//! Hidden-line removal: tests lines against a supersampled depth buffer.

use bevy::prelude::*;

use super::segments::Point;
use crate::software::{
    clip_polygon::{VIEW, to_screen},
    object::Object,
    raster::Raster,
    vertices::Posed,
    view::View,
};

/// The depth buffer has up to `SAMPLES` samples along a pixel's side, and fewer if it would exceed `MOST_SAMPLES`.
const SAMPLES: u32 = 3;
const MOST_SAMPLES: u32 = 40_000_000;

/// The depth bias: how far behind the depth buffer a visible line may lie, in pixel widths at that depth.
const SLACK: f32 = 1.0;

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Visible,
    Hidden,
    /// Cut out, or out of view.
    Absent,
}

/// A straight stretch in one state, in pixels.
#[derive(Clone, Copy)]
pub struct Run {
    pub ends: [Vec2; 2],
    pub state: State,
}

pub struct DepthTester<'a> {
    view: &'a View,
    view_from_clip: Mat4,
    samples: u32,
    depths: Vec<f32>,
}

impl<'a> DepthTester<'a> {
    pub fn new(objects: &[Posed], view: &'a View) -> Self {
        let room = MOST_SAMPLES / view.size.element_product();
        let samples = room.isqrt().clamp(1, SAMPLES);
        Self {
            view,
            view_from_clip: view.clip_from_view.inverse(),
            samples,
            depths: Raster::new(objects, None, view, samples).depths(),
        }
    }

    /// Appends a segment's runs, from its first end to its second.
    pub fn split(&self, [a, b]: [Point; 2], object: &Object, runs: &mut Vec<Run>) {
        let (mut from, mut to) = (0.0_f32, 1.0_f32);
        for plane in VIEW {
            let (at_a, at_b) = (plane.dot(a.clip), plane.dot(b.clip));
            match (at_a >= 0.0, at_b >= 0.0) {
                (true, true) => {}
                (false, false) => return,
                (false, true) => from = from.max(at_a / (at_a - at_b)),
                (true, false) => to = to.min(at_a / (at_a - at_b)),
            }
        }
        let clips = [from, to].map(|share| a.clip * (1.0 - share) + b.clip * share);
        let [start, end] = clips.map(|it| to_screen(it, self.view.size.as_vec2()));
        if from >= to || !(start + end).is_finite() {
            return;
        }
        let steps = (start.distance(end) * self.samples as f32).ceil().max(1.0);
        let at = |step: f32| start * (1.0 - step / steps) + end * (step / steps);
        let first = runs.len();
        for step in (0..steps as u32).map(|step| step as f32) {
            let on_screen = (step + 0.5) / steps;
            let in_space = on_screen * clips[0].w / clips[1].w.lerp(clips[0].w, on_screen);
            let surface =
                (a.surface.zip(b.surface)).map(|(a, b)| a.lerp(b, from.lerp(to, in_space)));
            let state = match surface {
                Some(surface) if object.presence(surface) < 0.0 => State::Absent,
                _ if self.shows(clips[0].lerp(clips[1], in_space)) => State::Visible,
                _ => State::Hidden,
            };
            let ends = [at(step), at(step + 1.0)];
            match runs[first..].last_mut() {
                Some(last) if last.state == state => last.ends[1] = ends[1],
                _ => runs.push(Run { ends, state }),
            }
        }
    }

    /// As on the GPU, a point shows unless all four samples round it are in front of it.
    fn shows(&self, point: Vec4) -> bool {
        let size = self.view.size * self.samples;
        let corner = (to_screen(point, size.as_vec2()) - 0.5).floor().as_ivec2();
        let depths = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|step| {
            let at = (corner + step).max(IVec2::ZERO).as_uvec2().min(size - 1);
            self.depths[(at.y * size.x + at.x) as usize]
        });
        let farthest = depths.into_iter().fold(1.0, f32::min);
        let own = point.xyz() / point.w;
        let [own, seen] =
            [own, own.with_z(farthest)].map(|it| self.view_from_clip.project_point3(it).z);
        farthest <= 0.0 || seen - own < SLACK * self.view.pixel_size(point.w)
    }
}
