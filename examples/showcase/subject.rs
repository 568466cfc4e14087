//! What is on show: a stage, the gallery or a user's model.

use std::path::Path;

use bevy::{
    app::Propagate, camera::visibility::RenderLayers, math::bounding::BoundingVolume, prelude::*,
};

use crate::{
    camera::Framing,
    common::{
        Fallible, diorama,
        model::{self, Model, Playback, Status},
        scenery::{Plan, Scenery},
    },
    controls::{Notices, Topic},
    gallery, looks,
    split::{self, Split},
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        PreUpdate,
        (
            open_dropped,
            show_when_loaded.run_if(resource_exists::<Loading>),
            stage,
        )
            .chain(),
    )
    .add_systems(Last, frame_model);
}

#[derive(Resource, Clone, Copy, PartialEq)]
pub enum Subject {
    Stage(Scenery),
    Gallery,
    Model,
}

/// The model that was last opened.
#[derive(Resource)]
pub struct Opened(pub Model);

/// Until it has loaded, whatever is on show stays.
#[derive(Resource)]
pub struct Loading(pub Model);

/// The root of what is on show, or of its unstyled twin.
#[derive(Component)]
struct Staged;

#[derive(Component)]
struct Unframed;

pub fn open_model(world: &mut World, path: &Path) -> Fallible {
    let model = Model::load(path, Playback::Loop, world.resource())?;
    world.insert_resource(Loading(model));
    Ok(())
}

fn open_dropped(mut drops: MessageReader<FileDragAndDrop>, mut commands: Commands) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop.clone() {
            commands.queue(move |world: &mut World| {
                if model::has_extension(&path_buf, &["ron"]) {
                    looks::watch(world, &path_buf);
                } else if let Err(error) = open_model(world, &path_buf) {
                    world
                        .resource_mut::<Notices>()
                        .tell(Topic::Model, Err(error));
                }
            });
        }
    }
}

fn show_when_loaded(
    loading: Res<Loading>,
    assets: Res<AssetServer>,
    files: Res<Assets<Gltf>>,
    mut subject: ResMut<Subject>,
    mut notices: ResMut<Notices>,
    mut commands: Commands,
) {
    match loading.0.scene(&assets, &files) {
        Ok(None) => return,
        Ok(Some(_)) => {
            commands.insert_resource(Opened(loading.0.clone()));
            *subject = Subject::Model;
            notices.tell(
                Topic::Model,
                Ok(format!("Opened {}", loading.0.path.display())),
            );
        }
        Err(error) => notices.tell(Topic::Model, Err(error)),
    }
    commands.remove_resource::<Loading>();
}

/// A mesh has one style whichever camera sees it, so the split needs everything twice.
fn stage(
    world: &mut World,
    staged: &mut QueryState<Entity, With<Staged>>,
    mut was_split: Local<bool>,
) {
    let is_split = world.resource::<Split>().left == split::Left::Before;
    let is_new = world.is_resource_changed::<Subject>();
    if !is_new && is_split == *was_split {
        return;
    }
    *was_split = is_split;
    for root in staged.iter(world).collect::<Vec<_>>() {
        world.despawn(root);
    }

    let subject = *world.resource::<Subject>();
    let root = spawn(world, subject);
    if is_split {
        let twin = spawn(world, subject);
        world
            .entity_mut(twin)
            .insert(Propagate(RenderLayers::layer(split::LAYER)));
    }
    if is_new {
        world.insert_resource(ClearColor(if matches!(subject, Subject::Stage(_)) {
            diorama::SKY
        } else {
            model::BACKGROUND
        }));
        match subject {
            Subject::Stage(stage) => world.insert_resource(Framing(stage.plan())),
            Subject::Gallery => world.insert_resource(gallery::framing()),
            Subject::Model => _ = world.entity_mut(root).insert(Unframed),
        }
    }
}

fn spawn(world: &mut World, subject: Subject) -> Entity {
    let root = match (subject, world.get_resource::<Opened>()) {
        (Subject::Model, Some(Opened(model))) => {
            let model = model.clone();
            world.spawn(model).id()
        }
        (Subject::Gallery, _) => gallery::spawn(world),
        (Subject::Stage(stage), _) => stage.spawn(world),
        (Subject::Model, None) => diorama::spawn(world),
    };
    world.entity_mut(root).insert(Staged).id()
}

fn frame_model(
    models: Query<(Entity, &Status), With<Unframed>>,
    window: Single<&Window>,
    mut commands: Commands,
) {
    // The panels take up the sides.
    let aspect = 0.65 * window.width() / window.height().max(1.0);
    for (root, _) in models
        .iter()
        .filter(|(_, status)| **status == Status::Ready)
    {
        commands.entity(root).remove::<Unframed>();
        commands.queue(move |world: &mut World| {
            match world.run_system_cached_with(model::bounds, root) {
                Ok(Some(bounds)) => {
                    let target = Vec3::from(bounds.center());
                    let eye = target.lerp(model::framing_eye(bounds, target, aspect), 1.15);
                    world.insert_resource(Framing(Plan::daylit(bounds, eye, target)));
                }
                _ => world
                    .resource_mut::<Notices>()
                    .tell(Topic::Model, Err("the model holds no mesh".into())),
            }
        });
    }
}
