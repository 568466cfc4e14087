//! A bob of pointed locks, in the head's space.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use bevy::prelude::*;

use super::shapes::{smoothstep, surface};

const MIDDLE: Vec3 = vec3(0.0, 0.03, -0.004);
const RADII: Vec3 = vec3(0.106, 0.112, 0.11);

/// A lock runs from the crown. Angles are from the front, towards the figure's left.
#[derive(Clone, Copy)]
struct Lock {
    angle: f32,
    half_width: f32,
    /// How far its tip is turned from its root.
    sweep: f32,
    /// The height of its tip.
    end: f32,
    /// How far it lies above its neighbours.
    lift: f32,
}

const fn lock(angle: f32, half_width: f32, sweep: f32, end: f32, lift: f32) -> Lock {
    Lock {
        angle,
        half_width,
        sweep,
        end,
        lift,
    }
}

const FRINGE: [Lock; 9] = [
    lock(-1.12, 0.24, 0.14, -0.135, 0.005),
    lock(-0.80, 0.22, -0.06, -0.022, 0.002),
    lock(-0.48, 0.23, -0.10, 0.012, 0.0),
    lock(-0.20, 0.17, -0.08, 0.008, 0.002),
    lock(0.06, 0.20, -0.09, -0.014, 0.004),
    lock(0.28, 0.15, 0.03, 0.014, 0.0),
    lock(0.50, 0.21, 0.13, 0.011, 0.002),
    lock(0.81, 0.22, 0.07, -0.026, 0.001),
    lock(1.12, 0.24, -0.14, -0.135, 0.005),
];

impl Lock {
    /// Its middle and half width at a height, as angles.
    fn span(&self, y: f32) -> (f32, f32) {
        let length = (MIDDLE.y + 0.07 - self.end).min(0.11);
        let along = (1.0 - (y - self.end) / length).clamp(0.0, 1.0);
        let taper = 1.0 - along.powf(2.6);
        (
            self.angle + self.sweep * along * along,
            self.half_width * taper,
        )
    }

    fn mesh(self) -> Mesh {
        let length = match (self.end - MIDDLE.y) / RADII.y {
            below @ ..0.0 => FRAC_PI_2 - below,
            above => above.acos(),
        };
        let position = move |uv: Vec2| {
            let down = length * uv.y;
            let (middle, half_width) = self.span(shell(0.0, down, 0.0).y);
            let (across, out) = (uv.x * TAU - PI).sin_cos();
            let thickness = 0.0055 * (half_width / self.half_width).sqrt();
            let rise = (self.lift + thickness * out) * smoothstep(0.0, 0.7, down);
            shell(middle + half_width * across, down, rise)
        };
        surface(uvec2(16, 56), position, |point| {
            // Normals that lean towards one ball's make the locks shade as one mass.
            let from_middle = point.position - MIDDLE;
            let ball = from_middle
                .with_y(from_middle.y.max(from_middle.y * 0.45))
                .normalize();
            let outward = point.normal.dot(ball);
            let share = 0.97 * smoothstep(-0.1, 0.6, outward);
            point.normal = point.normal.lerp(ball, share).normalize();
            // The line thins to the crown and to the tip.
            point.width =
                smoothstep(0.1, 0.45, point.uv.y * length) * (1.0 - 0.6 * point.uv.y.powi(12));
            // V tells the inside, which `shift_map` keeps in shade.
            point.uv.y = 0.5 - 0.5 * outward;
            point.uv.x = (self.angle
                + (from_middle.x.atan2(from_middle.z) - self.angle + PI).rem_euclid(TAU)
                - PI)
                / TAU;
        })
    }
}

/// A point on the hair: `down` is an angle from the crown, and past the widest ring the hair hangs.
fn shell(angle: f32, down: f32, rise: f32) -> Vec3 {
    let hanging = (down - FRAC_PI_2).max(0.0);
    let (ring, height) = down.min(FRAC_PI_2).sin_cos();
    let ring = ring * (1.0 + 0.07 * hanging - 0.085 * hanging.powi(3));
    let unit = vec3(ring * angle.sin(), height, ring * angle.cos());
    MIDDLE + unit * (RADII + rise) - Vec3::Y * hanging * RADII.y
}

pub fn mesh() -> Mesh {
    let back = (0..13).map(|index| {
        let (angle, odd) = (
            1.46 + index as f32 * (TAU - 2.92) / 12.0,
            (index % 2) as f32,
        );
        lock(
            angle,
            0.24,
            0.08 * (angle - PI).signum(),
            -0.15 + 0.012 * odd,
            0.003 * odd,
        )
    });
    // Under the locks, so that no gap shows the skull.
    let cap = |uv: Vec2| {
        let angle = uv.x * TAU - PI;
        shell(
            angle,
            uv.y * 1.15.lerp(2.75, smoothstep(0.95, 1.45, angle.abs())),
            -0.002,
        )
    };
    let mut hair = surface(uvec2(72, 36), cap, |point| {
        point.uv = vec2(point.uv.x - 0.5, 0.0)
    });
    for lock in FRINGE.into_iter().chain(back) {
        hair.merge(&lock.mesh()).unwrap();
    }
    hair
}

pub fn shift_map(uv: Vec2) -> Vec3 {
    Vec3::splat(0.5 * smoothstep(0.55, 0.35, uv.y))
}

/// How far a point on the face is within the fringe, seen from the front. It is negative outside.
pub fn within_fringe(point: Vec2) -> f32 {
    let within = |lock: Lock| {
        let (middle, half_width) = lock.span(point.y);
        let from_middle = (point.x / RADII.x).clamp(-1.0, 1.0).asin() - middle;
        ((half_width - from_middle.abs()) * RADII.x).min(point.y - lock.end)
    };
    FRINGE
        .map(within)
        .into_iter()
        .fold(point.y - 0.055, f32::max)
}
