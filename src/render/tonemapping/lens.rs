//! Bevy's depth of field, motion blur and lens distortion move colours before tonemapping. This pass moves the saved
//! alpha marks of styled pixels in the same way, so that the two still line up.

use bevy::{
    core_pipeline::core_3d::DEPTH_PREPASS_TEXTURE_SUPPORTED,
    ecs::entity::EntityHashMap,
    post_process::{
        dof::{DepthOfField, calculate_focal_length},
        effect_stack::LensDistortion,
        motion_blur::MotionBlur,
    },
    prelude::*,
    render::{Extract, RenderApp, render_resource::ShaderType},
    shader::load_shader_library,
};

use crate::render::graph::{Draw, Graph, Stage, Texture, fullscreen};

const SHADER: &str = "embedded://bevy_stylize/render/tonemapping/lens.wgsl";

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "lens.wgsl");
    (app.sub_app_mut(RenderApp).init_resource::<Lenses>()).add_systems(ExtractSchedule, extract);
}

/// Each camera's extracted lens effects.
#[derive(Resource, Default)]
pub(super) struct Lenses(EntityHashMap<Lens>);

struct Lens {
    /// Packed as `Lens::focus` in `lens.wgsl`.
    focus: Option<Vec4>,
    shutter: Option<f32>,
    distortion: Option<LensDistortion>,
}

#[derive(ShaderType)]
struct LensUniform {
    focus: Vec4,
    multiplier: Vec2,
    center: Vec2,
    intensity: f32,
    scale: f32,
    edge_curvature: f32,
    shutter: f32,
}

type Parts = (
    Option<&'static DepthOfField>,
    Option<&'static MotionBlur>,
    Option<&'static LensDistortion>,
);

fn extract(cameras: Extract<Query<(Entity, &Projection, Parts)>>, mut lenses: ResMut<Lenses>) {
    let all = (cameras.iter()).map(|(camera, projection, (focus, blur, distortion))| {
        let lens = Lens {
            focus: focus.and_then(|it| focus_of(it, projection)),
            shutter: blur.map(|it| it.shutter_angle * f32::from(it.samples > 0)),
            // Bevy skips distortion that is weaker than this.
            distortion: distortion.filter(|it| it.intensity.abs() > 1e-4).cloned(),
        };
        (camera, lens)
    });
    lenses.0 = all.collect();
}

/// The circle of confusion of a thin lens. `None` where Bevy draws no depth of field.
fn focus_of(it: &DepthOfField, projection: &Projection) -> Option<Vec4> {
    let Projection::Perspective(perspective) = projection else {
        return None;
    };
    let length = calculate_focal_length(it.sensor_height, perspective.fov);
    let beyond = (it.focal_distance - length).max(f32::EPSILON);
    DEPTH_PREPASS_TEXTURE_SUPPORTED.then_some(vec4(
        it.focal_distance,
        length * length / (it.sensor_height * it.aperture_f_stops * beyond),
        it.max_circle_of_confusion_diameter,
        it.max_depth.min(1e9),
    ))
}

impl Lenses {
    /// Returns the marks in `kinds`, blurred and distorted to match the image that reaches tonemapping.
    pub fn follow(&self, graph: &mut Graph, kinds: Texture) -> Texture {
        let Some(lens) = self.0.get(&graph.view.camera) else {
            return kinds;
        };
        let can_read = graph.view.samples == 1 || graph.view.can_read_samples;
        let focus = lens.focus.filter(|_| can_read);
        let shutter = lens.shutter.filter(|_| can_read);
        if focus.is_none() && shutter.is_none() && lens.distortion.is_none() {
            return kinds;
        }
        let distortion = lens.distortion.clone().unwrap_or_default();
        let uniform = LensUniform {
            focus: focus.unwrap_or_default(),
            multiplier: distortion.multiplier,
            center: distortion.center,
            intensity: distortion.intensity,
            scale: distortion.scale,
            edge_curvature: distortion.edge_curvature,
            shutter: shutter.unwrap_or_default(),
        };
        let draw = (Draw::new(fullscreen(SHADER, "follow", None)).uniform(1, &uniform))
            .define("FOCUS", focus.is_some())
            .define("MOTION", shutter.is_some())
            .define("DISTORTION", lens.distortion.is_some())
            .read(0, kinds)
            .read(1, focus.map(|_| Texture::DEPTH))
            .read(2, shutter.map(|_| Texture::MOTION));
        let moved = graph.sized(graph.view.size, graph.format_of(kinds).0, None);
        graph.pass_at(Stage::AfterMainPass, "follow_lens", moved, [draw]);
        moved
    }
}
