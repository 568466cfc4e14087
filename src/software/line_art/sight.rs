//! What the camera sees of a line.

use bevy::prelude::*;

use super::point::{Point, presence};
use crate::software::{
    clip_polygon::{VIEW, clip, to_screen},
    object::Object,
    raster::Raster,
    vertices::Posed,
};

/// The depth buffer has up to this many samples along a pixel, if it then has no more than the most.
const SAMPLES: u32 = 3;
const MOST_SAMPLES: u32 = 40_000_000;

/// How far behind the depth buffer a line may lie, in the size of a pixel.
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

pub struct Sight {
    eye: GlobalTransform,
    clip_from_view: Mat4,
    view_from_clip: Mat4,
    size: UVec2,
    samples: u32,
    depths: Vec<f32>,
}

impl Sight {
    pub fn new(
        objects: &[(&Object, Posed)],
        (eye, clip_from_view): (GlobalTransform, Mat4),
        size: UVec2,
    ) -> Self {
        let samples = (MOST_SAMPLES / size.element_product())
            .isqrt()
            .clamp(1, SAMPLES);
        let raster = Raster {
            objects,
            lighting: None,
            background: Vec4::ZERO,
            size,
            samples,
        };
        Self {
            eye,
            clip_from_view,
            view_from_clip: clip_from_view.inverse(),
            size,
            samples,
            depths: raster.depths(),
        }
    }

    pub fn to_eye(&self, point: Vec3) -> Vec3 {
        match self.clip_from_view.w_axis.w == 1.0 {
            true => self.eye.affine().matrix3.z_axis.normalize_or_zero().into(),
            false => (self.eye.translation() - point).normalize_or_zero(),
        }
    }

    /// In world units, at a point whose clip position has this w.
    pub fn pixel_size(&self, w: f32) -> f32 {
        2.0 * w / (self.clip_from_view.y_axis.y.abs() * self.size.y as f32)
    }

    /// How many steps of about a pixel a triangle's sides need. A sliver gets longer ones, and one
    /// that is out of view none.
    pub fn steps(&self, corners: [Vec4; 3]) -> f32 {
        let mut polygon = Vec::from(corners);
        VIEW.into_iter().for_each(|plane| clip(&mut polygon, plane));
        let [a, b, c] = corners.map(|it| to_screen(it, self.size.as_vec2()));
        let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
        match corners.iter().all(|it| it.w > 0.0) {
            _ if polygon.is_empty() => 0.0,
            true => longest
                .min(3.0 * (b - a).perp_dot(c - a).abs().sqrt())
                .ceil(),
            false => f32::INFINITY,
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
        let [start, end] = clips.map(|it| to_screen(it, self.size.as_vec2()));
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
                Some(surface) if presence(object, surface) < 0.0 => State::Absent,
                _ if self.shows(clips[0].lerp(clips[1], in_space)) => State::Visible,
                _ => State::Hidden,
            };
            match runs[first..].last_mut() {
                Some(last) if last.state == state => last.ends[1] = at(step + 1.0),
                _ => runs.push(Run {
                    ends: [at(step), at(step + 1.0)],
                    state,
                }),
            }
        }
    }

    /// As on the GPU, a point shows unless all four samples round it are in front of it.
    fn shows(&self, point: Vec4) -> bool {
        let size = self.size * self.samples;
        let corner = (to_screen(point, size.as_vec2()) - 0.5).floor().as_ivec2();
        let depths = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|step| {
            let at = (corner + step)
                .clamp(IVec2::ZERO, size.as_ivec2() - 1)
                .as_uvec2();
            self.depths[(at.y * size.x + at.x) as usize]
        });
        let farthest = depths.into_iter().fold(1.0, f32::min);
        let own = point.xyz() / point.w;
        let [own, seen] =
            [own, own.with_z(farthest)].map(|it| self.view_from_clip.project_point3(it).z);
        farthest <= 0.0 || seen - own < SLACK * self.pixel_size(point.w)
    }
}
