//! A line's style as one camera draws it.

use bevy::{
    ecs::entity::EntityHashMap,
    prelude::*,
    render::{
        Extract, RenderApp,
        render_resource::{BlendState, ShaderType},
    },
};

use super::style::{LineStyle, WidthUnit, Wobble};
use crate::geometry::{Draw, Program, View};

/// Lines are drawn no wider than this, in logical pixels.
const WIDEST: f32 = 32.0;

/// For a line's colour, which is multiplied by how much it covers.
pub const OVER: Option<BlendState> = Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING);

pub(super) fn plugin(app: &mut App) {
    (app.sub_app_mut(RenderApp).init_resource::<LineViews>()).add_systems(ExtractSchedule, extract);
}

/// What each camera does to a line.
#[derive(Resource, Default)]
pub struct LineViews {
    fogs: EntityHashMap<DistanceFog>,
    seconds: f64,
}

fn extract(
    cameras: Extract<Query<(Entity, &DistanceFog)>>,
    time: Extract<Res<Time>>,
    mut views: ResMut<LineViews>,
) {
    views.seconds = time.elapsed_secs_f64();
    views.fogs.clear();
    (views.fogs).extend(cameras.iter().map(|(camera, fog)| (camera, fog.clone())));
}

/// As `line.wgsl` declares it. Lengths on screen are physical pixels.
#[derive(ShaderType)]
struct LineUniform {
    color: Vec4,
    /// x and y give the share that linear fog takes at a distance; z and w the optical depth of
    /// exponential and squared fog.
    fog: Vec4,
    fog_opacity: f32,
    pixel_width: f32,
    world_width: f32,
    widest: f32,
    fade: Vec2,
    wobble: f32,
    wobble_length: f32,
    wobble_seed: f32,
    clearance: f32,
}

impl LineViews {
    /// A draw whose shaders can use `line.wgsl`.
    pub fn draw<'a>(&self, view: &View, program: &'static Program, style: &LineStyle) -> Draw<'a> {
        Draw::new(program)
            .uniform(1, &self.uniform(view, style))
            .define("WOBBLE", style.wobble.is_some())
    }

    fn uniform(&self, view: &View, style: &LineStyle) -> LineUniform {
        let scale_factor = view.main_pass_scale();
        let fog = self.fogs.get(&view.camera).filter(|_| style.fog);
        let wobble = style.wobble.clone().unwrap_or(Wobble {
            amount: 0.0,
            ..default()
        });
        let in_pixels = style.unit == WidthUnit::Pixels;
        LineUniform {
            color: style.color.to_linear().to_vec4(),
            fog: fog.map_or(Vec4::ZERO, |fog| match fog.falloff {
                FogFalloff::Linear { start, end } => ramp(start, end).extend(0.0).extend(0.0),
                FogFalloff::Exponential { density } => Vec4::Z * density,
                FogFalloff::ExponentialSquared { density } => Vec4::W * density * density,
                FogFalloff::Atmospheric { extinction, .. } => {
                    Vec4::Z * extinction.element_sum() / 3.0
                }
            }),
            fog_opacity: fog.map_or(0.0, |fog| fog.color.alpha()),
            pixel_width: if in_pixels {
                style.width * scale_factor
            } else {
                0.0
            },
            world_width: if in_pixels { 0.0 } else { style.width },
            widest: WIDEST * scale_factor,
            fade: style
                .fade
                .as_ref()
                .map_or(Vec2::ZERO, |fade| ramp(fade.start, fade.end)),
            wobble: wobble.amount * scale_factor,
            wobble_length: wobble.length * scale_factor,
            wobble_seed: ((self.seconds * f64::from(wobble.boil_rate)).floor() % 1024.0) as f32,
            clearance: style.clearance,
        }
    }
}

/// The slope and offset of a line that rises from 0 at `start` to 1 at `end`.
fn ramp(start: f32, end: f32) -> Vec2 {
    vec2(1.0, -start) / (end - start).max(1e-3)
}
