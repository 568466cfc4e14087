//! Keeps a moving object's blocks, by drawing it a whole number of blocks from where it first was.
//!
//! Its `GlobalTransform`s are shifted at the end of the frame, and put back early in the next. So
//! shadows, joints and lines need to know nothing of it. The idea is ProPixelizer's.

use bevy::{
    camera::visibility::VisibilityClass,
    ecs::entity::{EntityHashMap, EntityHashSet},
    pbr::{update_mesh_previous_global_transforms, update_previous_view_data},
    prelude::*,
};

use super::{grid::PATTERN, settings::Pixelate};
use crate::{NprSystems, effect::EffectTags};

/// Snaps this entity, and what is below it, to the blocks of [`Pixelate`] on its own.
///
/// With [`Pixelate::snap_objects`], the topmost entity whose translation changes needs no mark.
/// This is for one that moves within such an entity, as a sailor walks on a ship, or that moves
/// because its parent turns.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default, Clone, Debug)]
pub struct SnapRoot;

pub(super) fn plugin(app: &mut App) {
    // Motion vectors compare with what was drawn.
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
    /// Those whose local one has changed since.
    movers: EntityHashSet,
}

/// The entities that are drawn in another place in this frame.
#[derive(Resource, Default)]
struct Snapped(EntityHashMap<Shift>);

struct Shift {
    /// Where the game has it.
    own: GlobalTransform,
    offset: Vec3,
    /// How far to the right and down it is from where it first was.
    blocks: IVec2,
}

impl Shift {
    /// How far it has carried the dither pattern, as `palette.wgsl` reads it. It is never 0.
    fn tag(&self) -> u8 {
        let phase = (-self.blocks).rem_euclid(IVec2::splat(PATTERN));
        0x80 | (phase.x + PATTERN * phase.y) as u8
    }

    fn drawn(&self) -> GlobalTransform {
        GlobalTransform::from_translation(self.offset) * self.own
    }
}

/// A camera's blocks in the world.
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

    /// What to add to a way for it to be whole blocks on screen, and how many those are.
    fn round(&self, way: Vec3) -> (Vec3, IVec2) {
        let blocks = Vec2::from(self.steps.map(|step| way.dot(step) / step.length_squared()));
        let rest = blocks.round() - blocks;
        let mut offset = self.steps[0] * rest.x + self.steps[1] * rest.y;
        // Along the view nothing shows, so that can keep feet on the ground.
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
        // A camera's rig must move as smoothly as the game has it.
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
