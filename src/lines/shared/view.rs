//! Turns a `LineStyle` into the uniform and shader defs for one camera.

use bevy::{prelude::*, render::render_resource::*};

use super::style::{LineStyle, WidthUnit};
use crate::render::{
    fog::{Fogs, ramp},
    graph::{Draw, Program, View},
};

/// Lines are drawn no wider than this, in logical pixels.
pub const WIDEST: f32 = 32.0;

/// Max blending, so that the joins where segments overlap are no darker than the line.
pub const STRONGER: Option<BlendState> = {
    let color = BlendComponent {
        src_factor: BlendFactor::One,
        dst_factor: BlendFactor::One,
        operation: BlendOperation::Max,
    };
    Some(BlendState {
        color,
        alpha: color,
    })
};

/// Line shaders output premultiplied alpha.
pub const OVER: Option<BlendState> = Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING);

/// As `line.wgsl` declares it. Lengths on screen are physical pixels.
#[derive(ShaderType)]
struct LineUniform {
    color: Vec4,
    fog: Fogs,
    pixel_width: f32,
    world_width: f32,
    widest: f32,
    fade: Vec2,
    wobble: f32,
    wobble_length: f32,
    wobble_seed: f32,
    clearance: f32,
    /// The strength and the brightness.
    tint: Vec2,
    sun: Vec3,
    /// The widest that a line of this draw can be.
    heaviest: f32,
    /// The width factors of inner, shadowed and distant lines.
    weight: Vec3,
    thinning: Vec2,
}

impl LineStyle {
    /// A draw whose shaders can use `line.wgsl`.
    pub(crate) fn draw(&self, view: &View, program: Program) -> Draw {
        self.draw_among(view, program, None)
    }

    /// Like `draw`, where some meshes override the width. `others` is the widest override.
    pub(super) fn draw_among(&self, view: &View, program: Program, others: Option<f32>) -> Draw {
        let scale_factor = view.main_pass_scale();
        let wobble = self.wobble.clone().unwrap_or_default();
        let in_pixels = self.unit == WidthUnit::Pixels;
        let (weight, tint) = (self.weight.as_ref(), self.tint.as_ref());
        let uniform = LineUniform {
            color: self.color.to_linear().to_vec4(),
            fog: if self.fog { view.fog } else { default() },
            pixel_width: self.width * scale_factor * f32::from(in_pixels),
            world_width: self.width * f32::from(!in_pixels),
            widest: WIDEST * scale_factor,
            fade: (self.fade.as_ref()).map_or(Vec2::ZERO, |it| ramp(it.start, it.end)),
            wobble: wobble.amount * scale_factor * f32::from(self.wobble.is_some()),
            wobble_length: wobble.length * scale_factor,
            wobble_seed: ((view.seconds * f64::from(wobble.boil_rate)).floor() % 1024.0) as f32,
            clearance: self.clearance,
            tint: tint.map_or(Vec2::ZERO, |it| vec2(it.strength, it.brightness)),
            sun: view.sun,
            heaviest: self.heaviest(others) * scale_factor,
            weight: weight.map_or(Vec3::ONE, |it| vec3(it.inner, it.shadow, it.distant)),
            thinning: weight.map_or(Vec2::ZERO, |it| ramp(it.near, it.far)),
        };
        Draw::new(program)
            .uniform(1, &uniform)
            .define("WOBBLE", self.wobble.is_some())
            .define("WEIGHTED", weight.is_some())
            .define("TINTED", tint.is_some())
    }

    /// The widest that a line can be in logical pixels, given that `others` is the widest per-mesh override.
    pub(super) fn heaviest(&self, others: Option<f32>) -> f32 {
        let width = self.width.max(others.unwrap_or(0.0));
        match self.unit {
            WidthUnit::Pixels => (width * self.most_weight()).min(WIDEST.max(width)),
            WidthUnit::World => WIDEST,
        }
    }
}
