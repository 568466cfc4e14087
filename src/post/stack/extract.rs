//! The effects that each camera has, in the order in which they apply.

use core::any::{TypeId, type_name};

use bevy::{
    camera::CompositingSpace,
    ecs::entity::EntityHashMap,
    prelude::*,
    render::{Extract, RenderApp, sync_world::RenderEntity},
    shader::ShaderRef,
};

use super::{
    effect::PostEffect,
    fade::Strengths,
    plan::{Effect, Reads, Stack},
};
use crate::{
    render::camera_needs::{CameraNeeds, NoteNeeds},
    settings::{Clamp, clamp_components},
    style::StyleSystems,
};

/// The stack of each view that has an effect.
#[derive(Resource, Default, Deref, DerefMut)]
pub(super) struct Stacks(EntityHashMap<Stack>);

/// Each effect's shader, in the order of their plugins.
#[derive(Resource, Default)]
pub(super) struct Shaders(pub Vec<(TypeId, Handle<Shader>)>);

pub(super) fn plugin(app: &mut App) {
    app.sub_app_mut(RenderApp)
        .init_resource::<Stacks>()
        .init_resource::<Shaders>()
        .add_systems(ExtractSchedule, clear);
}

pub(super) fn add_effect<E: PostEffect>(app: &mut App) {
    let name = type_name::<E>();
    let Some(render_app) = app.get_sub_app_mut(RenderApp) else {
        return;
    };
    let world = render_app.world_mut();
    let shader = match E::shader() {
        ShaderRef::Handle(handle) => handle,
        ShaderRef::Path(path) => world.load_asset(path),
        ShaderRef::Default => return error!("{name} is not drawn: it names no shader"),
    };
    let Some(Shaders(shaders)) = world.get_resource_mut().map(Mut::into_inner) else {
        return error!("{name} is not drawn: add NprPlugin, after DefaultPlugins");
    };
    shaders.push((TypeId::of::<E>(), shader));
    let is_used = |users: Extract<Query<(), With<E>>>| !users.is_empty();
    render_app.add_systems(ExtractSchedule, extract::<E>.after(clear).run_if(is_used));
    app.add_observer(|_: On<Add, E>, mut needs: ResMut<CameraNeeds>| needs.has_passes = true);
    let systems = (clamp_components::<E>, note_needs::<E>.in_set(NoteNeeds));
    app.add_systems(
        PostUpdate,
        systems
            .in_set(StyleSystems::Inherit)
            .run_if(any_with_component::<E>),
    );
}

type Drawing = Or<(With<Camera2d>, With<Camera3d>)>;

fn note_needs<E: PostEffect>(
    cameras: Query<(Entity, &Camera, &E, Has<Camera2d>), Drawing>,
    mut needs: ResMut<CameraNeeds>,
) {
    for (camera, target, effect, is_2d) in &cameras {
        needs.mask.extend((!E::BENDS).then_some(camera));
        needs.bent.extend(E::BENDS.then_some(camera));
        if is_2d {
            continue;
        }
        (needs.depth).extend((effect.reads() >= Reads::Depth).then_some(camera));
        for layer in effect.layers(target.target_scaling_factor().unwrap_or(1.0)) {
            needs.add(camera, layer);
        }
    }
}

/// Stacks are made anew each frame, so a removed effect leaves nothing behind.
fn clear(mut stacks: ResMut<Stacks>) {
    stacks.0.clear();
}

fn extract<E: PostEffect>(
    cameras: Extract<
        Query<
            (
                Entity,
                RenderEntity,
                &Camera,
                &E,
                Option<&Strengths>,
                Option<&CompositingSpace>,
            ),
            Drawing,
        >,
    >,
    needs: Extract<Res<CameraNeeds>>,
    clamp: Extract<Res<Clamp>>,
    shaders: Res<Shaders>,
    mut stacks: ResMut<Stacks>,
) {
    for (entity, view, camera, effect, strengths, space) in &cameras {
        // What is below an overlay must not be bent twice.
        if camera.is_active
            && !(E::BENDS && needs.overlays.contains(&entity))
            && camera.target_scaling_factor().is_some_and(f32::is_normal)
            && let Some(turn) = shaders
                .0
                .iter()
                .position(|&(id, _)| id == TypeId::of::<E>())
        {
            let stack = stacks.0.entry(view).or_insert(Stack {
                space: space.copied().unwrap_or(CompositingSpace::Linear),
                has_depth: needs.depth.contains(&entity),
                effects: Vec::new(),
            });
            // A game may have written to it since it was checked, and NaN could hang a shader.
            let mut settings = effect.clone();
            clamp.apply(&mut settings);
            stack.effects.push(Effect {
                bends: E::BENDS,
                can_lead: E::TAKES_POSITION_ONLY,
                order: (E::ORDER, turn),
                reads: settings.reads(),
                strength: strengths.map_or(1.0, Strengths::of::<E>),
                shader: shaders.0[turn].1.clone(),
                settings: Box::new(settings),
                plan: |settings, plan, picture| match settings.downcast_ref::<E>() {
                    Some(settings) => settings.plan(plan, picture),
                    None => picture,
                },
            });
            stack
                .effects
                .sort_by_key(|effect| (!effect.bends, effect.order));
        }
    }
}
