//! A line's style as one camera draws it.

use bevy::{
    camera::visibility::RenderLayers,
    ecs::entity::EntityHashMap,
    prelude::*,
    render::{
        Extract, RenderApp,
        render_resource::{BlendComponent, BlendFactor, BlendOperation, BlendState, ShaderType},
    },
};

use super::style::{LineStyle, WidthUnit};
use crate::render::{
    fog::{Fog, ramp},
    graph::{Draw, Program, View},
};

/// Lines are drawn no wider than this, in logical pixels.
pub const WIDEST: f32 = 32.0;

/// Where light is taken to come from if there is no sun, in view space.
const OVER_THE_SHOULDER: Vec3 = vec3(-1.0, 1.0, 0.5);

/// Where segments overlap, the stronger one counts, so joins are no darker than the line.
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

/// For a line's colour, which is multiplied by how much it covers.
pub const OVER: Option<BlendState> = Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING);

pub(super) fn plugin(app: &mut App) {
    (app.sub_app_mut(RenderApp).init_resource::<LineViews>()).add_systems(ExtractSchedule, extract);
}

/// What each camera does to a line.
#[derive(Resource, Default)]
pub struct LineViews {
    /// The direction towards the brightest sun that it sees.
    suns: EntityHashMap<Vec3>,
    seconds: f64,
}

type Placed<'a> = (&'a GlobalTransform, Option<&'a RenderLayers>);

fn extract(
    cameras: Extract<Query<(Entity, Placed), With<Camera3d>>>,
    suns: Extract<Query<(&DirectionalLight, &InheritedVisibility, Placed)>>,
    time: Extract<Res<Time>>,
    mut views: ResMut<LineViews>,
) {
    views.seconds = time.elapsed_secs_f64();
    views.suns.clear();
    for (camera, (eye, sees)) in &cameras {
        let is_seen = |it: Option<_>| sees.unwrap_or_default().intersects(it.unwrap_or_default());
        let seen = suns.iter().filter(|it| it.1.get() && is_seen(it.2.1));
        let brightest = seen.max_by(|a, b| a.0.illuminance.total_cmp(&b.0.illuminance));
        let towards = brightest.map_or(eye.rotation() * OVER_THE_SHOULDER, |sun| {
            sun.2.0.affine().matrix3.z_axis.into()
        });
        views.suns.insert(camera, towards.normalize_or_zero());
    }
}

/// As `line.wgsl` declares it. Lengths on screen are physical pixels.
#[derive(ShaderType)]
struct LineUniform {
    color: Vec4,
    fog: Fog,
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
    /// The shares of inner, shadowed and distant lines.
    weight: Vec3,
    thinning: Vec2,
}

impl LineViews {
    /// A draw whose shaders can use `line.wgsl`.
    pub fn draw(&self, view: &View, program: Program, style: &LineStyle) -> Draw {
        self.draw_among(view, program, style, None)
    }

    /// The same, if some meshes have lines of their own, as wide as `others`.
    pub fn draw_among(
        &self,
        view: &View,
        program: Program,
        style: &LineStyle,
        others: Option<f32>,
    ) -> Draw {
        let scale_factor = view.main_pass_scale();
        let wobble = style.wobble.clone().unwrap_or_default();
        let in_pixels = style.unit == WidthUnit::Pixels;
        let (weight, tint) = (style.weight.as_ref(), style.tint.as_ref());
        let uniform = LineUniform {
            color: style.color.to_linear().to_vec4(),
            fog: if style.fog { view.fog } else { default() },
            pixel_width: style.width * scale_factor * f32::from(in_pixels),
            world_width: style.width * f32::from(!in_pixels),
            widest: WIDEST * scale_factor,
            fade: (style.fade.as_ref()).map_or(Vec2::ZERO, |it| ramp(it.start, it.end)),
            wobble: wobble.amount * scale_factor * f32::from(style.wobble.is_some()),
            wobble_length: wobble.length * scale_factor,
            wobble_seed: ((self.seconds * f64::from(wobble.boil_rate)).floor() % 1024.0) as f32,
            clearance: style.clearance,
            tint: tint.map_or(Vec2::ZERO, |it| vec2(it.strength, it.brightness)),
            sun: self.suns.get(&view.camera).copied().unwrap_or_default(),
            heaviest: heaviest(style, others) * scale_factor,
            weight: weight.map_or(Vec3::ONE, |it| vec3(it.inner, it.shadow, it.distant)),
            thinning: weight.map_or(Vec2::ZERO, |it| ramp(it.near, it.far)),
        };
        Draw::new(program)
            .uniform(1, &uniform)
            .define("WOBBLE", style.wobble.is_some())
            .define("WEIGHTED", weight.is_some())
            .define("TINTED", tint.is_some())
    }
}

/// In logical pixels, of this style and of `others` that differ from it in width.
pub fn heaviest(style: &LineStyle, others: Option<f32>) -> f32 {
    let width = style.width.max(others.unwrap_or(0.0));
    match style.unit {
        WidthUnit::Pixels => (width * style.most_weight()).min(WIDEST.max(width)),
        WidthUnit::World => WIDEST,
    }
}
