//! Draws a picture wherever a 3D camera's clear colour would show.

use core::marker::PhantomData;

use bevy::{
    ecs::{component::Mutable, entity::EntityHashMap},
    light::Skybox,
    pbr::AtmosphereSettings,
    prelude::*,
    reflect::Reflectable,
    render::{
        Extract, Render, RenderApp,
        render_resource::{BlendState, ShaderType, encase::internal::WriteInto},
    },
    shader::ShaderRef,
};
use smart_default::SmartDefault;

use crate::{
    render::{
        camera_needs::{CameraNeeds, NoteNeeds},
        fog::FogShape,
        graph::{DepthTest, Draw, Graphs, PlanPasses, Program, Texture, fullscreen},
        load_shader,
        strengths::Strengths,
    },
    settings::{
        clamp_components,
        registry::{Scope, register_component},
    },
};

/// It lies at the far plane, and so fills what the opaque meshes have left.
const FILL: Program = fullscreen(
    "",
    "fragment",
    Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
)
.testing(DepthTest::Again);

/// A picture behind the scene, such as [`Sky`](crate::Sky): a component on a 3D camera, and a shader.
/// Register yours with [`BackdropPlugin`].
///
/// It shows wherever the clear colour would, behind lines and glass, and no tonemapper changes it.
/// A camera with a `Skybox`, an atmosphere or a transparent clear colour has none.
///
/// The shader's entry point is `fragment`, which takes Bevy's `FullscreenVertexOutput`. In group 0,
/// binding 0 is Bevy's `View` and binding 1 the uniform. It returns linear colour, multiplied by alpha.
pub trait Backdrop:
    Component<Mutability = Mutable> + Reflectable + FromReflect + Clone + Default
{
    /// For WebGL2, make its size a multiple of 16 bytes.
    type Uniform: ShaderType + WriteInto;

    /// Whether it lies over the other backdrops, and over a `Skybox` or an atmosphere, as haze does.
    const IS_OVERLAY: bool = false;

    /// The shader.
    fn shader() -> ShaderRef;

    /// This frame's uniform.
    fn uniform(&self, view: &BackdropView) -> Self::Uniform;

    /// The fog in which the camera's lines fade out, if this is one. `strength` is below 1 while a look fades.
    fn fog(&self, _strength: f32) -> Option<FogShape> {
        None
    }
}

/// What a [`Backdrop`] knows of its camera.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct BackdropView {
    /// The direction towards the brightest `DirectionalLight`, and its strength: 1 is full daylight.
    pub sun: Option<(Vec3, f32)>,
    /// Whether the camera has an `EnvironmentMapLight`.
    pub has_environment_map: bool,
    /// The colour of the camera's `DistanceFog`.
    pub fog: Option<Color>,
    /// The game's time.
    pub seconds: f64,
    /// The pixels that are drawn to a logical one.
    pub scale_factor: f32,
    /// Below 1 while a look fades in or out. Multiply the whole result by it.
    pub strength: f32,
}

/// Draws the [`Backdrop`] `B` on the cameras that have it, and lets looks, look files and the panel
/// hold it, under its type's name in snake case. It needs [`NprPlugin`](crate::NprPlugin).
#[derive(SmartDefault)]
pub struct BackdropPlugin<B>(PhantomData<B>);

impl<B: Backdrop> Plugin for BackdropPlugin<B> {
    fn build(&self, app: &mut App) {
        register_component::<B>(app, Scope::Camera);
    }

    // Only now is it certain whether there is an `NprPlugin`.
    fn finish(&self, app: &mut App) {
        let Some(shader) = load_shader::<B>(app, B::shader()) else {
            return;
        };
        let cameras = default();
        let order = match B::IS_OVERLAY {
            true => PlanPasses::OverBackdrop,
            false => PlanPasses::Backdrop,
        };
        let note = (clamp_components::<B>, note_needs::<B>).chain();
        app.add_systems(PostUpdate, note.in_set(NoteNeeds))
            .sub_app_mut(RenderApp)
            .insert_resource(Extracted::<B> { shader, cameras })
            .add_systems(ExtractSchedule, extract::<B>)
            .add_systems(Render, plan::<B>.in_set(order));
    }
}

fn note_needs<B: Backdrop>(
    cameras: Query<(Entity, &B, Option<&Strengths>)>,
    mut needs: ResMut<CameraNeeds>,
) {
    for (camera, backdrop, strengths) in cameras {
        needs.has_passes = true;
        if let Some(fog) = backdrop.fog(strengths.map_or(1.0, Strengths::of::<B>)) {
            needs.of(camera).fog = fog;
        }
    }
}

#[derive(Resource)]
struct Extracted<B: Backdrop> {
    shader: Handle<Shader>,
    cameras: EntityHashMap<(B, BackdropView)>,
}

fn extract<B: Backdrop>(
    cameras: Extract<
        Query<(
            (Entity, &Camera, &B),
            Option<&Strengths>,
            (Option<&DistanceFog>, Has<EnvironmentMapLight>),
        )>,
    >,
    has_sky: Extract<Query<(), Or<(With<Skybox>, With<AtmosphereSettings>)>>>,
    clear_color: Extract<Res<ClearColor>>,
    mut extracted: ResMut<Extracted<B>>,
) {
    extracted.cameras.clear();
    for ((entity, camera, backdrop), strengths, (fog, has_environment_map)) in &cameras {
        let behind = match camera.clear_color {
            ClearColorConfig::Custom(own) => own,
            _ => clear_color.0,
        };
        let view = BackdropView {
            has_environment_map,
            fog: fog.map(|it| it.color),
            strength: strengths.map_or(1.0, Strengths::of::<B>),
            ..default()
        };
        if behind.is_fully_opaque() && (B::IS_OVERLAY || !has_sky.contains(entity)) {
            extracted.cameras.insert(entity, (backdrop.clone(), view));
        }
    }
}

fn plan<B: Backdrop>(extracted: Res<Extracted<B>>, mut graphs: ResMut<Graphs>) {
    for graph in graphs.in_3d().filter(|it| !it.view.needs.is_over_another) {
        let Some((backdrop, known)) = extracted.cameras.get(&graph.view.camera) else {
            continue;
        };
        let view = BackdropView {
            sun: (graph.view.sunlight).map(|strength| (graph.view.sun, strength)),
            seconds: graph.view.seconds,
            scale_factor: graph.view.main_pass_scale(),
            ..*known
        };
        let draw = Draw::new(FILL).with_shader(extracted.shader.clone());
        let draw = draw.uniform(1, &backdrop.uniform(&view));
        graph.pass("backdrop", (Texture::COLOR, Texture::DEPTH), [draw]);
    }
}
