//! Draws looks ahead of time, so that their shaders are compiled when a game switches to them.

use core::time::Duration;
use std::sync::Arc;

use bevy::{asset::LoadState, camera::visibility::NoFrustumCulling, prelude::*};

use super::{
    apply::{StandIn, apply},
    definition::Look,
};
use crate::{
    post::stack::Dissolve,
    render::{
        background::NprProgress, compiling::QuietFrames, sets::once_used, strengths::Strengths,
    },
    settings::{registry::components, walk},
    shading::{DerivedImages, ImageKey},
    style::StyleSystems,
};

/// Precompiles looks for this camera, so that switching or fading to them compiles nothing.
///
/// The camera draws each look for a few frames, so insert this behind a loading screen, once the level has spawned. It
/// covers every kind of mesh and material that is not hidden, in view or not, with the camera's current MSAA and other
/// features. [`NprProgress`] is busy until this component has removed itself.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_stylize::prelude::*;
/// fn warm_up(mut commands: Commands, camera: Single<Entity, With<Camera3d>>) {
///     commands.entity(*camera).insert(WarmLooks(vec![Look::oil(), Look::pencil()]));
/// }
///
/// fn is_ready(progress: Res<NprProgress>) -> bool {
///     !progress.is_busy()
/// }
/// ```
#[derive(Component, Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct WarmLooks(pub Vec<Look>);

/// The timeout for each step, since a missing shader never compiles.
const PATIENCE: Duration = Duration::from_secs(60);

pub(super) fn plugin(app: &mut App) {
    let steps = (step, suspend_culling).run_if(once_used::<With<WarmLooks>>);
    app.add_systems(PostUpdate, steps.before(StyleSystems::ApplyLooks))
        .add_observer(begin)
        .add_observer(|removed: On<Remove, WarmLooks>, mut commands: Commands| {
            (commands.entity(removed.entity))
                .try_remove::<(Warming, StandIn, Dissolve, Strengths)>()
                .queue_silenced(apply);
        });
}

#[derive(Component)]
struct Warming {
    /// Each look has two steps: as it is, and as in a fade. The camera's own look comes last.
    next_step: usize,
    waited: Duration,
    _counted: Arc<()>,
}

/// Keeps the textures that were generated for the looks in the cache.
#[derive(Component, Default)]
struct WarmImages(Vec<ImageKey>);

/// Marks a mesh whose `NoFrustumCulling` was added by the warm-up, and not by the game.
#[derive(Component)]
struct Unculled;

fn begin(inserted: On<Insert, WarmLooks>, progress: Res<NprProgress>, mut commands: Commands) {
    let warming = Warming {
        next_step: 0,
        waited: Duration::ZERO,
        _counted: progress.begin_warm_up(),
    };
    (commands.entity(inserted.entity)).try_insert((warming, WarmImages::default()));
}

fn step(
    mut cameras: Query<(
        NameOrEntity,
        &WarmLooks,
        &mut Warming,
        &mut WarmImages,
        Option<&StandIn>,
    )>,
    drawing: Query<&Camera>,
    (progress, quiet): (Res<NprProgress>, Res<QuietFrames>),
    (assets, images): (Res<AssetServer>, Res<DerivedImages>),
    (time, types): (Res<Time<Real>>, Res<AppTypeRegistry>),
    mut commands: Commands,
) {
    let is_quiet = quiet.is_settled();
    for (name, WarmLooks(looks), mut warming, mut kept, shown) in &mut cameras {
        let mut camera = commands.entity(name.entity);
        if !drawing.get(name.entity).is_ok_and(|it| it.is_active) {
            warn!("the looks of {name} are not warmed up: WarmLooks needs an active camera");
            camera.try_remove::<WarmLooks>();
            continue;
        }
        let is_busy = progress.has_jobs() || shown.is_some_and(|it| is_loading(&it.0, &assets));
        if is_busy {
            quiet.reset();
        }
        warming.waited += time.delta().min(Duration::from_secs(1));
        if warming.waited > PATIENCE {
            warn!("gave up warming a look of {name}: a shader or an image is still not ready");
        } else if warming.next_step > 0 && (is_busy || !is_quiet) {
            continue;
        }

        quiet.reset();
        kept.0.extend(images.keys());
        let (index, is_fade) = (warming.next_step / 2, warming.next_step % 2 == 1);
        (warming.next_step, warming.waited) = (warming.next_step + 1, Duration::ZERO);
        match (looks.get(index), is_fade) {
            (Some(_), true) => {
                let all = components(&types.read());
                let halves = Strengths(all.iter().map(|&(id, _)| (id, 0.5)).collect());
                camera.try_insert((halves, Dissolve { id: 0, share: 0.0 }))
            }
            (Some(look), false) => camera.try_insert(StandIn(look.clone())),
            (None, false) => camera.try_remove::<StandIn>(),
            (None, true) => camera.try_remove::<WarmLooks>(),
        };
        if !is_fade {
            camera
                .try_remove::<(Dissolve, Strengths)>()
                .queue_silenced(apply);
        }
    }
}

fn is_loading(look: &Look, assets: &AssetServer) -> bool {
    let mut is_loading = false;
    walk(&mut look.clone(), &mut |field| {
        let optional = field.value.try_downcast_ref::<Option<Handle<Image>>>();
        let image = optional.map_or(field.value.try_downcast_ref(), Option::as_ref);
        is_loading |= image.is_some_and(|it| matches!(assets.load_state(it), LoadState::Loading));
    });
    is_loading
}

/// Disables frustum culling, since Bevy specialises pipelines only for meshes that a camera or a light can see.
fn suspend_culling(
    progress: Res<NprProgress>,
    culled: Query<Entity, (With<Mesh3d>, Without<NoFrustumCulling>)>,
    unculled: Query<Entity, With<Unculled>>,
    mut commands: Commands,
) {
    if progress.is_warming_up() {
        for mesh in &culled {
            commands
                .entity(mesh)
                .try_insert((NoFrustumCulling, Unculled));
        }
    } else {
        for mesh in &unculled {
            commands
                .entity(mesh)
                .try_remove::<(NoFrustumCulling, Unculled)>();
        }
    }
}
