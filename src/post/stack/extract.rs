//! The effects that each camera has. Two systems serve all their types.

use core::any::type_name;

use bevy::{
    camera::CompositingSpace,
    ecs::entity::EntityHashMap,
    prelude::*,
    render::{MainWorld, RenderApp},
    shader::ShaderRef,
};

use super::{
    effect::PostEffect,
    fade::Strengths,
    plan::{Effect, Reads, Stack},
};
use crate::{
    render::{
        camera_needs::{CameraNeeds, NoteNeeds},
        has_renderer,
    },
    settings::Clamp,
};

/// The stack of each camera that has an effect. They are made anew in each frame.
#[derive(Resource, Default, Deref, DerefMut)]
pub(super) struct Stacks(EntityHashMap<Stack>);

/// Each effect's shader and the way to read it, in the order of their plugins.
#[derive(Resource, Default)]
struct EffectTypes(Vec<(Handle<Shader>, ReadEffect)>);

type ReadEffect = fn(&mut EntityWorldMut, &Handle<Shader>, &Clamp) -> Option<Effect>;
type Cameras = QueryState<Entity, Or<(With<Camera2d>, With<Camera3d>)>>;

pub(super) fn plugin(app: &mut App) {
    (app.init_resource::<EffectTypes>())
        .add_systems(PostUpdate, note_needs.in_set(NoteNeeds))
        .sub_app_mut(RenderApp)
        .init_resource::<Stacks>()
        .add_systems(ExtractSchedule, extract);
}

pub(super) fn add_effect<E: PostEffect>(app: &mut App) {
    let name = type_name::<E>();
    let shader = match E::shader() {
        _ if !has_renderer(app) => return,
        ShaderRef::Handle(handle) => handle,
        ShaderRef::Path(path) => app.world().load_asset(path),
        ShaderRef::Default => return error!("{name} is not drawn: it names no shader"),
    };
    match app.world_mut().get_resource_mut::<EffectTypes>() {
        Some(mut types) => types.0.push((shader, read::<E>)),
        None => error!("{name} is not drawn: add NprPlugin, after DefaultPlugins"),
    }
}

fn read<E: PostEffect>(
    camera: &mut EntityWorldMut,
    shader: &Handle<Shader>,
    clamp: &Clamp,
) -> Option<Effect> {
    // NaN could hang a shader.
    clamp.apply(camera.get_mut::<E>()?.bypass_change_detection());
    let settings = camera.get::<E>()?;
    let scale_factor = camera.get::<Camera>()?.target_scaling_factor();
    Some(Effect {
        bends: E::BENDS,
        can_lead: E::TAKES_POSITION_ONLY,
        order: E::ORDER,
        reads: settings.reads(),
        layers: settings.layers(scale_factor.unwrap_or(1.0)),
        strength: camera.get().map_or(1.0, Strengths::of::<E>),
        shader: shader.clone(),
        settings: Box::new(settings.clone()),
        plan: |settings, plan, picture| {
            (settings.downcast_ref::<E>()).map_or(picture, |it| it.plan(plan, picture))
        },
    })
}

fn stacks(world: &mut World, cameras: &mut Cameras) -> EntityHashMap<Stack> {
    let (types, clamp) = (
        world.resource::<EffectTypes>().0.clone(),
        world.resource::<Clamp>().clone(),
    );
    let stacks = Vec::from_iter(cameras.iter(world)).into_iter().map(|id| {
        let camera = &mut world.entity_mut(id);
        let mut effects = Vec::from_iter(
            types
                .iter()
                .filter_map(|(shader, read)| read(camera, shader, &clamp)),
        );
        effects.sort_by_key(|it| (!it.bends, it.order));
        let space = camera.get().copied().unwrap_or(CompositingSpace::Linear);
        (id, Stack { space, effects })
    });
    stacks.filter(|it| !it.1.effects.is_empty()).collect()
}

fn note_needs(world: &mut World, cameras: &mut Cameras) {
    for (camera, stack) in stacks(world, cameras) {
        let is_3d = world.entity(camera).contains::<Camera3d>();
        let all = world.resource_mut::<CameraNeeds>().into_inner();
        all.has_passes = true;
        let needs = all.of(camera);
        for effect in stack.effects {
            needs.mask |= !effect.bends;
            needs.is_bent |= effect.bends;
            needs.depth |= is_3d && effect.reads >= Reads::Depth;
            (effect.layers.into_iter().filter(|_| is_3d)).for_each(|it| needs.add(it));
        }
    }
}

/// A game may have changed its effects since their needs were noted.
fn extract(
    mut main: ResMut<MainWorld>,
    mut cameras: Local<Option<Cameras>>,
    mut all: ResMut<Stacks>,
) {
    let cameras = cameras.get_or_insert_with(|| main.query_filtered());
    all.0 = stacks(&mut main, cameras);
}
