//! Tracks each mesh's opacity in the main world, from its material and its `VisibilityRange`.

use core::any::TypeId;

use bevy::{
    asset::{AssetEventSystems, UntypedAssetId},
    camera::visibility::VisibilityRange,
    ecs::{entity::EntityHashMap, system::SystemParam},
    platform::collections::HashMap,
    prelude::*,
    render::render_resource::Face,
};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Opacity {
    Solid,
    /// Alpha-masked by a texture, so the mesh's edges are not its visible outline.
    CutOut,
    /// Blended with this alpha. The mesh writes no depth for edge detection to use.
    Blended(f32),
    /// Blended and textured, like smoke. The mesh's rim is probably invisible.
    Veil(f32),
}

impl Opacity {
    pub fn is_blended(self) -> bool {
        matches!(self, Self::Blended(_) | Self::Veil(_))
    }

    fn new(material: &StandardMaterial, mode: AlphaMode) -> Self {
        let alpha = material.base_color.alpha().clamp(0.0, 1.0);
        let has_texture = material.base_color_texture.is_some();
        match mode {
            AlphaMode::Mask(_) | AlphaMode::AlphaToCoverage if has_texture => Self::CutOut,
            AlphaMode::Mask(cutoff) if alpha >= cutoff => Self::Solid,
            AlphaMode::Mask(_) => Self::Blended(0.0),
            AlphaMode::Opaque if material.specular_transmission > 0.0 => Self::Blended(1.0),
            AlphaMode::Opaque => Self::Solid,
            _ if has_texture => Self::Veil(alpha),
            _ => Self::Blended(alpha),
        }
    }
}

/// The faces that a material draws.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Sides {
    Front,
    Back,
    Both,
    /// The material is not a `StandardMaterial`.
    Unknown,
}

#[derive(Resource, Default)]
struct Known {
    /// Only the materials that are not solid.
    materials: HashMap<UntypedAssetId, Opacity>,
    /// The material of each mesh that does not use a `StandardMaterial`.
    meshes: EntityHashMap<UntypedAssetId>,
}

/// Tracks the opacity of materials of type `M`. For untracked types, only the render world knows if they are blended.
pub(crate) fn follow_opacity<M: Material>(app: &mut App, base: fn(&M) -> &StandardMaterial) {
    let follow_assets = move |mut events: MessageReader<AssetEvent<M>>,
                              assets: Res<Assets<M>>,
                              mut known: ResMut<Known>| {
        for event in events.read() {
            let (AssetEvent::Added { id }
            | AssetEvent::Modified { id }
            | AssetEvent::Removed { id }) = *event
            else {
                continue;
            };
            let opacity = |it: &M| Opacity::new(base(it), it.alpha_mode());
            match assets.get(id).map(opacity) {
                None | Some(Opacity::Solid) => known.materials.remove(&id.untyped()),
                Some(opacity) => known.materials.insert(id.untyped(), opacity),
            };
        }
    };
    let follow_assets = follow_assets.run_if(resource_exists::<Assets<M>>);
    (app.init_resource::<Known>()).add_systems(PostUpdate, follow_assets.after(AssetEventSystems));
    if TypeId::of::<M>() != TypeId::of::<StandardMaterial>() {
        app.add_systems(PostUpdate, follow_meshes::<M>);
    }
}

fn follow_meshes<M: Material>(
    changed: Query<(Entity, &MeshMaterial3d<M>), Changed<MeshMaterial3d<M>>>,
    mut removed: RemovedComponents<MeshMaterial3d<M>>,
    mut known: ResMut<Known>,
) {
    for mesh in removed.read() {
        if (known.meshes.get(&mesh)).is_some_and(|id| id.type_id() == TypeId::of::<M>()) {
            known.meshes.remove(&mesh);
        }
    }
    (known.meshes).extend(changed.iter().map(|it| (it.0, it.1.id().untyped())));
}

#[derive(SystemParam)]
pub(crate) struct Opacities<'w, 's> {
    known: Res<'w, Known>,
    standard: Query<'w, 's, &'static MeshMaterial3d<StandardMaterial>>,
    ranges: Query<'w, 's, (&'static VisibilityRange, &'static GlobalTransform)>,
    cameras: Query<'w, 's, &'static GlobalTransform>,
    materials: Res<'w, Assets<StandardMaterial>>,
}

impl Opacities<'_, '_> {
    pub fn any_blended(&self) -> bool {
        (self.known.materials.values()).any(|opacity| opacity.is_blended())
    }

    pub fn any_ranges(&self) -> bool {
        !self.ranges.is_empty()
    }

    pub(super) fn sides(&self, mesh: Entity) -> Sides {
        let Ok(slot) = self.standard.get(mesh) else {
            return Sides::Unknown;
        };
        match self.materials.get(slot).map(|it| it.cull_mode) {
            Some(None) => Sides::Both,
            Some(Some(Face::Front)) => Sides::Back,
            _ => Sides::Front,
        }
    }

    pub fn of(&self, mesh: Entity) -> Opacity {
        let standard = self.standard.get(mesh).ok().map(|slot| slot.id().untyped());
        let material = standard.or_else(|| self.known.meshes.get(&mesh).copied());
        let known = material.and_then(|id| self.known.materials.get(&id));
        known.copied().unwrap_or(Opacity::Solid)
    }

    /// The fraction of pixels that `VisibilityRange` dithering keeps, in Bevy's 16 steps. `None` without a range.
    pub fn fade(&self, mesh: Entity, camera: Entity) -> Option<f32> {
        let (range, place) = self.ranges.get(mesh).ok()?;
        let eye = self.cameras.get(camera).ok()?.translation();
        let distance = eye.distance(place.translation());
        let past = |margin: &core::ops::Range<f32>| {
            let share = (distance - margin.start) / (margin.end - margin.start).max(1e-9);
            (share.clamp(0.0, 1.0) * 16.0).round() / 16.0
        };
        Some(match range.is_abrupt() && range.use_aabb {
            true => 1.0,
            false => past(&range.start_margin) - past(&range.end_margin),
        })
    }
}
