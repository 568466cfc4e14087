//! Finds the leaf meshes of each plant, and their combined bounds: the *mass* that they are shaded as.

use bevy::{
    camera::{
        primitives::{Aabb, MeshAabb},
        visibility::VisibilitySystems,
    },
    ecs::{entity::EntityHashSet, system::SystemParam},
    math::{
        Affine3A,
        bounding::{Aabb3d, BoundingVolume},
    },
    prelude::*,
};

use crate::style::{Inherited, NoInnerEdges, StyleSystems};

/// Shades the leaves of this entity and its descendants as one mass: they cast no shadows on each other, have no lines
/// between them, and let light through. [`FoliageStyle`](crate::FoliageStyle) says how much.
///
/// The leaves are the meshes whose material is alpha-masked or blended; failing that, the
/// double-sided meshes; failing that, all meshes.
#[derive(Component, Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub enum Foliage {
    /// One rounded form that fills their bounds. Give each tree or bush its own.
    #[default]
    Crown,
    /// Lit as the ground beneath, which is level in this entity's space.
    Field,
}

/// Marks a leaf mesh. Its value is the same for all copies of a plant, so the copies share their materials.
#[derive(Component, Reflect, Clone, PartialEq)]
#[reflect(no_auto_register)]
pub struct Leaves {
    pub(super) foliage: Foliage,
    /// From the mesh's space to the space in which the mass spans -1 to 1.
    pub(super) mass_from_mesh: Mat4,
}

/// The plants whose leaves must be found again. A plant stays here until its meshes and materials have loaded.
#[derive(Resource, Default)]
struct Stale(EntityHashSet);

pub(crate) fn plugin(app: &mut App) {
    let has_any = any_with_component::<Foliage>.or_else(any_with_component::<Leaves>);
    let find = (find_leaves.after(VisibilitySystems::CalculateBounds)).run_if(has_any);
    let hide = hide_inner_edges.in_set(StyleSystems::Author);
    (app.init_resource::<Stale>()).add_systems(PostUpdate, (find, hide));
}

#[derive(SystemParam)]
struct Plants<'w, 's> {
    roots: Query<'w, 's, &'static Foliage>,
    tree: Query<'w, 's, (&'static Transform, Option<&'static Children>)>,
    meshes: Query<
        'w,
        's,
        (
            &'static Mesh3d,
            Option<&'static MeshMaterial3d<StandardMaterial>>,
        ),
    >,
    bounds: Query<'w, 's, &'static Aabb>,
    assets: (Res<'w, Assets<Mesh>>, Res<'w, Assets<StandardMaterial>>),
}

struct Part {
    mesh: Entity,
    plant_from_mesh: Affine3A,
    bounds: Aabb3d,
    own_bounds: Aabb,
    leafiness: Leafiness,
}

/// How likely a mesh is to be leaves. Double-sided ranks below cut-out, since exporters often set it on trunks too.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Leafiness {
    Solid,
    DoubleSided,
    CutOut,
}

impl Part {
    /// A matrix whose y row gives the height within a tuft of grass, from -1 to 1. It uses the mesh's own bounds and a
    /// quantised up vector, so that ten thousand tufts still share a few materials.
    fn height_in_tuft(&self) -> Mat4 {
        let up = (self.plant_from_mesh.matrix3.row(1).normalize_or(Vec3A::Y) * 4.0).round() + 0.0;
        let up = up / (up.abs().dot(self.own_bounds.half_extents) + 1e-6);
        let row = up.extend(-up.dot(self.own_bounds.center));
        Mat4::from_cols(Vec4::ZERO, row, Vec4::ZERO, Vec4::W).transpose()
    }
}

impl Plants<'_, '_> {
    /// Returns the plant's meshes, except those of nested plants. `None` while any is loading.
    fn parts(&self, plant: Entity) -> Option<Vec<Part>> {
        let (mut parts, mut open) = (Vec::new(), vec![(plant, Affine3A::IDENTITY)]);
        while let Some((entity, place)) = open.pop() {
            let children = self.tree.get(entity).ok().and_then(|it| it.1);
            let children = (children.into_iter().flatten()).filter(|&&it| !self.roots.contains(it));
            let placed = |&it| Some((it, place * self.tree.get(it).ok()?.0.compute_affine()));
            open.extend(children.filter_map(placed));
            let Ok((mesh, material)) = self.meshes.get(entity) else {
                continue;
            };
            // Bevy gives no bounds to a mesh that is never culled.
            let own = self.bounds.get(entity).ok().copied();
            let own = own.or_else(|| self.assets.0.get(mesh)?.compute_aabb())?;
            let leafiness = match material {
                Some(material) => match self.assets.1.get(material)? {
                    it if it.alpha_mode != AlphaMode::Opaque => Leafiness::CutOut,
                    it if it.cull_mode.is_none() => Leafiness::DoubleSided,
                    _ => Leafiness::Solid,
                },
                // A game's own material on a plant is most likely there for the wind.
                None => Leafiness::CutOut,
            };
            let center = place.transform_point3a(own.center);
            parts.push(Part {
                mesh: entity,
                plant_from_mesh: place,
                bounds: Aabb3d::new(center, place.matrix3.abs() * own.half_extents),
                own_bounds: own,
                leafiness,
            });
        }
        Some(parts)
    }
}

fn find_leaves(
    edited: Query<Entity, Or<(Changed<Foliage>, Changed<Mesh3d>, Changed<ChildOf>)>>,
    mut removed: RemovedComponents<Foliage>,
    (plants, parents, children): (Plants, Query<&ChildOf>, Query<&Children>),
    leaves: Query<&Leaves>,
    mut stale: ResMut<Stale>,
    mut commands: Commands,
) {
    let below = |it| children.iter_descendants(it).chain([it]);
    for entity in edited.iter().chain(removed.read().flat_map(below)) {
        let mut upwards = [entity].into_iter().chain(parents.iter_ancestors(entity));
        match upwards.find(|&it| plants.roots.contains(it)) {
            Some(plant) => _ = stale.0.insert(plant),
            None if leaves.contains(entity) => _ = commands.entity(entity).try_remove::<Leaves>(),
            None => {}
        }
    }
    stale.0.retain(|&plant| {
        let (Ok(&foliage), Some(parts)) = (plants.roots.get(plant), plants.parts(plant)) else {
            return plants.roots.contains(plant);
        };
        let leafiest = parts.iter().map(|it| it.leafiness).max();
        let (green, wood): (Vec<_>, _) =
            parts.iter().partition(|it| Some(it.leafiness) == leafiest);
        for part in wood.iter().filter(|it| leaves.contains(it.mesh)) {
            commands.entity(part.mesh).try_remove::<Leaves>();
        }
        let Some(mass) = green.iter().map(|it| it.bounds).reduce(|a, b| a.merge(&b)) else {
            return false;
        };
        // A flat crown still has an upper and a lower side.
        let radii = mass
            .half_size()
            .max(Vec3A::splat(0.05 * mass.half_size().max_element() + 1e-6));
        let mass_from_plant = Affine3A::from_scale(radii.recip().into())
            * Affine3A::from_translation((-mass.center()).into());
        for part in green {
            let mass_from_mesh = match foliage {
                Foliage::Crown => (mass_from_plant * part.plant_from_mesh).into(),
                Foliage::Field => part.height_in_tuft(),
            };
            let new = Leaves {
                foliage,
                mass_from_mesh,
            };
            if leaves.get(part.mesh).ok() != Some(&new) {
                commands.entity(part.mesh).try_insert(new);
            }
        }
        false
    });
}

/// Gives leaves the effect of [`NoInnerEdges`] without the component, which is the game's to add and remove.
fn hide_inner_edges(
    added: Query<Entity, Added<Leaves>>,
    mut removed: RemovedComponents<Leaves>,
    mut markers: ResMut<Inherited<NoInnerEdges>>,
) {
    for leaf in removed.read() {
        markers.set_authored(leaf, None);
    }
    for leaf in &added {
        markers.set_authored(leaf, Some(&NoInnerEdges));
    }
}
