//! Loading a user's model from any path, playing its animation, and framing it.

use std::path::{Path, PathBuf};

use bevy::{
    asset::{AssetMetaCheck, AssetPath, RecursiveDependencyLoadState, UnapprovedPathMode},
    camera::primitives::Aabb,
    light::{CascadeShadowConfig, CascadeShadowConfigBuilder},
    math::bounding::{Aabb3d, BoundingVolume},
    prelude::*,
    world_serialization::WorldInstanceReady,
};

use super::Fallible;

/// From a model towards the camera, unless the user says otherwise.
pub const VIEW_DIRECTION: Vec3 = Vec3::new(0.6, 0.4, 1.0);

pub const BACKGROUND: Color = Color::srgb(0.85, 0.87, 0.9);

/// Lets paths mean what they do on a command line.
pub fn assets_anywhere() -> AssetPlugin {
    AssetPlugin {
        file_path: std::env::current_dir()
            .unwrap_or_default()
            .display()
            .to_string(),
        unapproved_path_mode: UnapprovedPathMode::Allow,
        meta_check: AssetMetaCheck::Never,
        watch_for_changes_override: Some(false),
        ..default()
    }
}

pub fn plugin(app: &mut App) {
    app.add_systems(Update, spawn_when_loaded);
}

#[derive(Component, Clone)]
#[require(Transform, Visibility, Status)]
pub struct Model {
    pub path: PathBuf,
    file: File,
    playback: Playback,
}

#[derive(Clone)]
enum File {
    Gltf(Handle<Gltf>),
    Obj(Handle<WorldAsset>),
}

#[derive(Clone, Copy)]
pub enum Playback {
    Rest,
    /// The first animation, held at this many seconds.
    At(f32),
    Loop,
}

#[derive(Component, Clone, Default, PartialEq)]
pub enum Status {
    #[default]
    Loading,
    Ready,
    Failed(String),
}

impl Model {
    pub fn load(path: &Path, playback: Playback, assets: &AssetServer) -> Fallible<Self> {
        let name = path.display();
        let absolute = path
            .canonicalize()
            .map_err(|error| format!("cannot open {name}: {error}"))?;
        let absolute = AssetPath::from_path_buf(absolute);
        let file = if has_extension(path, &["gltf", "glb", "vrm"]) {
            File::Gltf(assets.load(absolute))
        } else if has_extension(path, &["obj"]) && cfg!(feature = "obj") {
            File::Obj(assets.load(absolute))
        } else {
            return Err(format!(
                "{name} is not a model: expected a .gltf, .glb, .vrm or .obj file"
            ));
        };
        Ok(Self {
            path: path.into(),
            file,
            playback,
        })
    }

    /// The model's scene, or `None` while it loads.
    pub fn scene(
        &self,
        assets: &AssetServer,
        files: &Assets<Gltf>,
    ) -> Fallible<Option<WorldAssetRoot>> {
        let name = self.path.display();
        let state = match &self.file {
            File::Gltf(file) => assets.recursive_dependency_load_state(file),
            File::Obj(scene) => assets.recursive_dependency_load_state(scene),
        };
        if let RecursiveDependencyLoadState::Failed(error) = state {
            return Err(format!("cannot load {name}: {error}"));
        }
        let scene = match &self.file {
            _ if !state.is_loaded() => return Ok(None),
            File::Gltf(file) => files
                .get(file)
                .and_then(|file| file.default_scene.as_ref().or(file.scenes.first())),
            File::Obj(scene) => Some(scene),
        };
        let scene = scene.ok_or_else(|| format!("{name} holds no scene"))?;
        Ok(Some(WorldAssetRoot(scene.clone())))
    }
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions
        .iter()
        .any(|extension| own.eq_ignore_ascii_case(extension))
}

fn spawn_when_loaded(
    mut models: Query<(Entity, &Model, &mut Status), Without<WorldAssetRoot>>,
    assets: Res<AssetServer>,
    files: Res<Assets<Gltf>>,
    mut commands: Commands,
) {
    for (entity, model, mut status) in &mut models {
        match model.scene(&assets, &files) {
            Ok(Some(scene)) => _ = commands.entity(entity).insert(scene).observe(start),
            Ok(None) => {}
            Err(message) => _ = status.set_if_neq(Status::Failed(message)),
        }
    }
}

fn start(
    ready: On<WorldInstanceReady>,
    mut models: Query<(&Model, &mut Status)>,
    children: Query<&Children>,
    mut players: Query<&mut AnimationPlayer>,
    mut cameras: Query<&mut Camera>,
    files: Res<Assets<Gltf>>,
    clips: Res<Assets<AnimationClip>>,
    mut graphs: ResMut<Assets<AnimationGraph>>,
    mut commands: Commands,
) {
    let Ok((model, mut status)) = models.get_mut(ready.entity) else {
        return;
    };
    *status = Status::Ready;
    let mut own_cameras = cameras.iter_many_mut(children.iter_descendants(ready.entity));
    while let Some(mut camera) = own_cameras.fetch_next() {
        camera.is_active = false;
    }
    let File::Gltf(file) = &model.file else {
        return;
    };
    let clip = files.get(file).and_then(|file| file.animations.first());
    let Some(clip) = clip.filter(|_| !matches!(model.playback, Playback::Rest)) else {
        return;
    };
    let duration = clips.get(clip).map_or(0.0, AnimationClip::duration);
    let (graph, node) = AnimationGraph::from_clip(clip.clone());
    let graph = AnimationGraphHandle(graphs.add(graph));
    for entity in children.iter_descendants(ready.entity) {
        if let Ok(mut player) = players.get_mut(entity) {
            let animation = player.play(node).repeat();
            if let Playback::At(seconds) = model.playback {
                let wraps = seconds > duration && duration > 0.0;
                animation
                    .set_seek_time(if wraps { seconds % duration } else { seconds })
                    .pause();
            }
            commands.entity(entity).insert(graph.clone());
        }
    }
}

/// The box round every mesh below `root`, as it is posed now.
pub fn bounds(
    In(root): In<Entity>,
    children: Query<&Children>,
    meshes: Query<(&Aabb, &GlobalTransform), With<Mesh3d>>,
) -> Option<Aabb3d> {
    let boxes = meshes
        .iter_many(children.iter_descendants(root))
        .map(|(local, place)| {
            let corners = corners(Aabb3d::new(local.center, local.half_extents));
            Aabb3d::from_point_cloud(
                Isometry3d::IDENTITY,
                corners.map(|corner| place.transform_point(corner)),
            )
        });
    boxes.reduce(|all, next| all.merge(&next))
}

fn corners(bounds: Aabb3d) -> impl Iterator<Item = Vec3> {
    (0..8).map(move |i| {
        let is_max = BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0);
        Vec3::select(is_max, bounds.max.into(), bounds.min.into())
    })
}

pub fn radius(bounds: Aabb3d) -> f32 {
    bounds.half_size().length().max(1e-6)
}

/// The nearest eye along [`VIEW_DIRECTION`] from which a default camera sees all of `bounds`.
pub fn framing_eye(bounds: Aabb3d, target: Vec3, aspect: f32) -> Vec3 {
    const MARGIN: f32 = 1.04;
    let half_height = (PerspectiveProjection::default().fov / 2.0).tan() / MARGIN;
    let view = Transform::IDENTITY.looking_to(-VIEW_DIRECTION, Vec3::Y);
    let distances = corners(bounds).map(|corner| {
        let seen = view.rotation.inverse() * (corner - target);
        seen.z + (seen.x.abs() / aspect).max(seen.y.abs()) / half_height
    });
    target + view.back() * distances.fold(radius(bounds), f32::max)
}

/// Bevy's shadows are set up for a scene measured in metres; these fit one of any size.
pub fn fit_shadows(
    sun: &mut DirectionalLight,
    radius: f32,
    depths: std::ops::Range<f32>,
) -> CascadeShadowConfig {
    sun.shadow_depth_bias = radius * 0.005;
    let nearest = depths.start.max(0.0);
    CascadeShadowConfigBuilder {
        num_cascades: 1,
        minimum_distance: nearest,
        maximum_distance: depths.end.max(nearest + radius),
        ..default()
    }
    .build()
}

/// A default camera's projection, with a near plane that spares a small model.
pub fn perspective(radius: f32, far: f32) -> Projection {
    let near = (radius * 0.01).min(PerspectiveProjection::default().near);
    Projection::from(PerspectiveProjection {
        near,
        near_clip_plane: Vec4::new(0.0, 0.0, -1.0, -near),
        far,
        ..default()
    })
}
