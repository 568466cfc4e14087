//! Stops a moving object's blocks from crawling, by drawing it a whole number of blocks from where it started.
//!
//! The object's `GlobalTransform`s are shifted at the end of the frame, and restored early in the next, so shadows,
//! joints and lines need no special handling. The idea is ProPixelizer's.

use bevy::{
    camera::visibility::VisibilityClass,
    ecs::entity::{EntityHashMap, EntityHashSet},
    pbr::{update_mesh_previous_global_transforms, update_previous_view_data},
    prelude::*,
};

use super::{grid::PATTERN, settings::Pixelate};
use crate::{NprSystems, effect::EffectTags};

/// Snaps this entity and its descendants to the blocks of [`Pixelate`], independently of its ancestors.
///
/// With [`Pixelate::snap_objects`], the topmost entity whose translation changes is snapped without this marker. Use
/// the marker for an entity that moves within such an entity, as a sailor walks on a ship, or that moves because its
/// parent turns.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default, Clone, Debug)]
pub struct SnapRoot;

pub(super) fn plugin(app: &mut App) {
    // Motion vectors must compare with the snapped transforms, so restore after Bevy has saved those.
    let put_back = put_back
        .after(update_mesh_previous_global_transforms)
        .after(update_previous_view_data);
    let is_used = |users: Query<(), With<Pixelate>>, starts: Res<Starts>| {
        !users.is_empty() || !starts.places.is_empty()
    };
    let snap = ((find_movers, snap).chain()).before(NprSystems::ReadTransforms);
    (app.init_resource::<Starts>().init_resource::<Snapped>())
        .add_systems(PreUpdate, put_back)
        .add_systems(Last, snap.run_if(is_used));
}

#[derive(Resource, Default)]
struct Starts {
    /// The local and the global translation that each entity had at first.
    places: EntityHashMap<(Vec3, Vec3)>,
    /// The entities whose local translation has changed since.
    movers: EntityHashSet,
}

/// The entities that are drawn in another place in this frame.
#[derive(Resource, Default)]
struct Snapped(EntityHashMap<Shift>);

struct Shift {
    /// The transform before snapping.
    own: GlobalTransform,
    offset: Vec3,
    /// How many blocks right and down the entity is from where it started.
    blocks: IVec2,
}

impl Shift {
    /// Encodes the entity's offset in the dither pattern, for `palette.wgsl`. The tag is never 0.
    fn tag(&self) -> u8 {
        let phase = (-self.blocks).rem_euclid(IVec2::splat(PATTERN));
        0x80 | (phase.x + PATTERN * phase.y) as u8
    }

    fn drawn(&self) -> GlobalTransform {
        GlobalTransform::from_translation(self.offset) * self.own
    }
}

/// A camera's grid of blocks, in world space.
struct Lattice {
    /// One block to the right, and one down.
    steps: [Vec3; 2],
    forward: Vec3,
}

impl Lattice {
    fn new(camera: &Camera, place: &GlobalTransform, settings: &Pixelate) -> Option<Self> {
        let projection = camera.clip_from_view();
        let pixels = camera.physical_viewport_size()?.as_vec2();
        let size = settings.size_under(camera)?;
        let block = 2.0 * size / (vec2(projection.x_axis.x, -projection.y_axis.y) * pixels);
        let axes = Mat3::from(place.affine().matrix3);
        let steps = [axes.x_axis * block.x, axes.y_axis * block.y];
        let is_orthographic = projection.w_axis.w == 1.0;
        (is_orthographic && steps.iter().all(|step| step.length().is_normal())).then(|| Self {
            steps,
            forward: place.forward().into(),
        })
    }

    /// Returns the offset that rounds a displacement to whole blocks on screen, and that number of blocks.
    fn round(&self, way: Vec3) -> (Vec3, IVec2) {
        let blocks = Vec2::from(self.steps.map(|step| way.dot(step) / step.length_squared()));
        let rest = blocks.round() - blocks;
        let mut offset = self.steps[0] * rest.x + self.steps[1] * rest.y;
        // Movement along the view direction is invisible, so use it to keep feet on the ground.
        if self.forward.y.abs() > 0.25 {
            offset -= self.forward * offset.y / self.forward.y;
        }
        (offset, blocks.round().as_ivec2())
    }
}

fn find_movers(
    settings: Query<&Pixelate>,
    all: Query<(Entity, &Transform, &GlobalTransform)>,
    changed: Query<(Entity, &Transform, &GlobalTransform), Changed<Transform>>,
    cameras: Query<(), With<Camera>>,
    mut removed: RemovedComponents<Transform>,
    starts: ResMut<Starts>,
) {
    let Starts { places, movers } = starts.into_inner();
    if !settings.iter().any(|it| it.snap_objects) {
        removed.clear();
        (*places, *movers) = default();
        return;
    }
    for entity in removed.read() {
        places.remove(&entity);
        movers.remove(&entity);
    }
    let unseen = places.is_empty().then_some(&all).into_iter().flatten();
    for (entity, local, global) in unseen.chain(&changed) {
        let now = (local.translation, global.translation());
        let (start, _) = *places.entry(entity).or_insert(now);
        if start != local.translation && !cameras.contains(entity) {
            movers.insert(entity);
        }
    }
}

fn snap(
    cameras: Query<(Entity, &Camera, &Pixelate, Has<Camera2d>)>,
    (parents, children): (Query<&ChildOf>, Query<&Children>),
    marked: Query<Entity, With<SnapRoot>>,
    drawn: Query<Has<Mesh3d>, With<VisibilityClass>>,
    starts: Res<Starts>,
    mut places: Query<&mut GlobalTransform>,
    (snapped, mut tags): (ResMut<Snapped>, ResMut<EffectTags>),
) {
    let lattices = cameras.iter().filter_map(|(entity, camera, it, is_2d)| {
        let lattice = Lattice::new(camera, places.get(entity).ok()?, it)?;
        (camera.is_active && it.snap_objects).then_some(((camera.order, entity), lattice, is_2d))
    });
    let first = lattices.min_by_key(|&(order, ..)| order);
    let snapped = snapped.into_inner();
    let earlier = core::mem::take(&mut snapped.0);

    let is_mover = |entity| starts.movers.contains(&entity) || marked.contains(entity);
    let topmost = (starts.movers.iter().copied())
        .filter(|&it| !marked.contains(it) && !parents.iter_ancestors(it).any(is_mover));
    for root in topmost.chain(&marked) {
        let (Some((_, lattice, is_2d)), Some((_, start)), Ok(place)) =
            (&first, starts.places.get(&root), places.get(root))
        else {
            continue;
        };
        let (offset, blocks) = lattice.round(place.translation() - start);
        let (mut family, mut open) = (Vec::new(), vec![root]);
        while let Some(parent) = open.pop() {
            let below = children.get(parent).into_iter().flatten();
            open.extend(below.filter(|&&child| !marked.contains(child)));
            family.push(parent);
        }
        let shows = |&entity: &Entity| drawn.get(entity).is_ok_and(|is_mesh| is_mesh != *is_2d);
        // A hierarchy that draws nothing, such as a camera rig, must keep moving smoothly.
        if offset.is_finite() && family.iter().any(shows) {
            let shift = |&own| Shift {
                own,
                offset,
                blocks,
            };
            let shifts = (family.iter()).filter_map(|&it| Some((it, shift(places.get(it).ok()?))));
            snapped.0.extend(shifts);
        }
    }

    for &entity in snapped.0.keys().chain(earlier.keys()) {
        let (old, new) = (earlier.get(&entity), snapped.0.get(&entity));
        match new {
            Some(new) => tags.insert(entity, new.tag()),
            None => tags.remove(&entity),
        };
        if let Ok(mut place) = places.get_mut(entity) {
            if let Some(new) = new {
                *place.bypass_change_detection() = new.drawn();
            }
            if old.map(|it| it.offset) != new.map(|it| it.offset) {
                place.set_changed();
            }
        }
    }
}

fn put_back(snapped: Res<Snapped>, mut places: Query<&mut GlobalTransform>) {
    for (&entity, shift) in &snapped.0 {
        if let Ok(mut place) = places.get_mut(entity)
            && *place == shift.drawn()
        {
            *place.bypass_change_detection() = shift.own;
        }
    }
}
