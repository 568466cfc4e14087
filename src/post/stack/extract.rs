//! Registers effect types, and extracts each camera's effects to the render world. Two systems serve all types.

use core::marker::PhantomData;

use bevy::{
    ecs::entity::EntityHashMap,
    prelude::*,
    reflect::Reflectable,
    render::{MainWorld, RenderApp},
};
use smart_default::SmartDefault;

use super::{
    effect::PostEffect,
    plan::{Effect, Reads},
};
use crate::{
    render::{
        camera_needs::{CameraNeeds, NoteNeeds},
        load_shader,
        resolution::{FullResolution, Resolution},
        strengths::Strengths,
    },
    settings::{Clamp, registry::*},
};

/// Draws the [`PostEffect`] `E` on the cameras that have it, and lets looks, look files and the
/// panel hold it, under its type's name in snake case. It needs [`NprPlugin`](crate::NprPlugin),
/// before or after it.
#[derive(SmartDefault)]
pub struct PostEffectPlugin<E>(PhantomData<E>);

impl<E: PostEffect + Reflectable + FromReflect + Default> Plugin for PostEffectPlugin<E> {
    fn build(&self, app: &mut App) {
        register_ordered::<E>(app, Scope::Camera, Some((!E::BENDS, E::ORDER)));
    }

    // Only in `finish` is it certain whether the app has an `NprPlugin`.
    fn finish(&self, app: &mut App) {
        add_effect::<E>(app);
    }
}

/// The effects of each camera that has any, in the order in which they apply.
#[derive(Resource, Default, Deref, DerefMut)]
pub(super) struct Stacks(EntityHashMap<Vec<Effect>>);

/// Each effect type's shader and the function that reads its component, in the order of their plugins.
#[derive(Resource, Default)]
struct EffectTypes(Vec<(Handle<Shader>, ReadEffect)>);

type ReadEffect = fn(&mut EntityMut, &Handle<Shader>, &Clamp) -> Option<Effect>;
type Cameras = QueryState<EntityMut<'static>, Or<(With<Camera2d>, With<Camera3d>)>>;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<EffectTypes>()
        .add_systems(PostUpdate, note_needs.in_set(NoteNeeds))
        .sub_app_mut(RenderApp)
        .init_resource::<Stacks>()
        .add_systems(ExtractSchedule, extract);
}

pub(crate) fn add_effect<E: PostEffect>(app: &mut App) {
    if let Some(shader) = load_shader::<E>(app, E::shader()) {
        let mut types = app.world_mut().resource_mut::<EffectTypes>();
        types.0.push((shader, read::<E>));
    }
}

fn read<E: PostEffect>(
    camera: &mut EntityMut,
    shader: &Handle<Shader>,
    clamp: &Clamp,
) -> Option<Effect> {
    // NaN could hang a shader.
    clamp.apply(camera.get_mut::<E>()?.bypass_change_detection());
    let settings = camera.get::<E>()?;
    let (view, place) = (camera.get()?, camera.get()?);
    Some(Effect {
        bends: E::BENDS,
        accepts_merged_steps: E::TAKES_POSITION_ONLY,
        order: E::ORDER,
        reads: settings.reads(),
        layers: settings.layers(view),
        resolution: match camera.contains::<FullResolution>() {
            true => Resolution::Full,
            false => settings.resolution(view, place),
        },
        strength: camera.get().map_or(1.0, Strengths::of::<E>),
        shader: shader.clone(),
        settings: Box::new(settings.clone()),
        plan: |settings, plan, picture| {
            (settings.downcast_ref::<E>()).map_or(picture, |it| it.plan(plan, picture))
        },
    })
}

fn stacks(world: &mut World, cameras: &mut Cameras) -> Stacks {
    let types = world.resource::<EffectTypes>().0.clone();
    let clamp = world.resource::<Clamp>().clone();
    let mut stacks = Stacks::default();
    for mut camera in cameras.iter_mut(world) {
        let read = |(shader, read): &(_, ReadEffect)| read(&mut camera, shader, &clamp);
        let mut effects = Vec::from_iter(types.iter().filter_map(read));
        effects.sort_by_key(|it| (!it.bends, it.order));
        if !effects.is_empty() {
            stacks.insert(camera.id(), effects);
        }
    }
    stacks
}

fn note_needs(world: &mut World, cameras: &mut Cameras) {
    for (camera, effects) in stacks(world, cameras).0 {
        let is_3d = world.entity(camera).contains::<Camera3d>();
        let all = world.resource_mut::<CameraNeeds>().into_inner();
        all.has_passes = true;
        let needs = all.of(camera);
        for effect in effects {
            needs.mask |= !effect.bends;
            needs.is_bent |= effect.bends;
            if is_3d {
                needs.depth |= effect.reads >= Reads::Depth;
                effect.layers.into_iter().for_each(|it| needs.add(it));
            }
        }
    }
}

/// Reads the effects again, since a game may have changed them after `note_needs` ran in `PostUpdate`.
fn extract(
    mut main: ResMut<MainWorld>,
    mut cameras: Local<Option<Cameras>>,
    mut all: ResMut<Stacks>,
) {
    let cameras = cameras.get_or_insert_with(|| main.query_filtered());
    *all = stacks(&mut main, cameras);
}
