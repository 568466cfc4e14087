//! Tells a styled material where its character stands and looks.
//!
//! Such a material belongs to one character. The pose is written into its uniform just before it
//! is drawn, so it is never a frame late, and the material is not prepared anew.

use bevy::{
    asset::UntypedAssetId,
    ecs::{
        entity::{EntityHashMap, MapEntities},
        system::SystemParam,
    },
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems,
        render_resource::{Buffer, ShaderType},
        renderer::RenderQueue,
    },
};

use crate::{render::resources::uniform_bytes, style::inherited_marker};

/// Marks the root of a character, for the meshes below it that are [`Toon`](crate::Toon): their
/// height gradient is measured from here, and their face shadow and hair band turn with the head.
///
/// A VRM avatar has one already. A mesh with none above it is its own root and head, facing +Z.
#[derive(Component, Reflect, Clone, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct ToonCharacter {
    /// The joint or mesh that is the head. Default `Root`.
    #[entities]
    pub head: ToonHead,
    /// Where the face looks, in the head's own space. Default +Z.
    pub forward: Dir3,
    /// Where the crown is, in the same space. Default +Y.
    pub up: Dir3,
}

/// The head of a [`ToonCharacter`].
#[derive(Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum ToonHead {
    /// It turns with the whole character.
    #[default]
    Root,
    /// This entity.
    Entity(Entity),
    /// The entity below the root that has this `Name`, such as a glTF's joint.
    Named(String),
}

impl MapEntities for ToonHead {
    fn map_entities<E: EntityMapper>(&mut self, mapper: &mut E) {
        if let Self::Entity(head) = self {
            *head = mapper.get_mapped(*head);
        }
    }
}

impl Default for ToonCharacter {
    fn default() -> Self {
        Self {
            head: default(),
            forward: Dir3::Z,
            up: Dir3::Y,
        }
    }
}

/// As `character.wgsl` declares it. All zero, it leaves the pose to the mesh.
#[derive(ShaderType, Clone, Copy, Default, PartialEq)]
pub(crate) struct CharacterPose {
    forward: Vec4,
    up: Vec4,
    /// Times a position in the world, this is its height in the root's space.
    height: Vec4,
}

/// By styled material.
#[derive(Resource, Default)]
pub(super) struct PosedMaterials {
    /// Those of this frame.
    pub poses: Vec<(UntypedAssetId, CharacterPose)>,
    /// Each with the pose that it holds.
    pub uniforms: HashMap<UntypedAssetId, (Buffer, CharacterPose)>,
}

/// What meshes inherit, since two characters may have equal settings.
#[derive(Component, Reflect, Clone)]
#[reflect(no_auto_register)]
pub(super) struct CharacterRoot(pub Entity);

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(inherited_marker::<CharacterRoot>)
        .add_observer(|added: On<Add, ToonCharacter>, mut commands: Commands| {
            commands
                .entity(added.entity)
                .try_insert(CharacterRoot(added.entity));
        })
        .add_observer(
            |removed: On<Remove, ToonCharacter>, mut commands: Commands| {
                commands
                    .entity(removed.entity)
                    .try_remove::<CharacterRoot>();
            },
        )
        .sub_app_mut(RenderApp)
        .init_resource::<PosedMaterials>()
        .add_systems(Render, write_poses.in_set(RenderSystems::PrepareResources));
}

fn write_poses(materials: ResMut<PosedMaterials>, queue: Res<RenderQueue>) {
    let PosedMaterials { poses, uniforms } = materials.into_inner();
    for (id, pose) in poses.drain(..) {
        if let Some((buffer, held)) = uniforms.get_mut(&id)
            && core::mem::replace(held, pose) != pose
        {
            queue.write_buffer(buffer, 0, &uniform_bytes(&pose));
        }
    }
}

#[derive(SystemParam)]
pub(super) struct Characters<'w, 's> {
    roots: Query<'w, 's, (NameOrEntity, &'static ToonCharacter)>,
    children: Query<'w, 's, &'static Children>,
    names: Query<'w, 's, &'static Name>,
    places: Query<'w, 's, &'static GlobalTransform>,
    /// The named heads that have been found, by root.
    heads: Local<'s, EntityHashMap<Entity>>,
}

impl Characters<'_, '_> {
    pub fn is_empty(&self) -> bool {
        self.roots.is_empty()
    }

    pub fn pose(&mut self, root: Entity) -> Option<CharacterPose> {
        let (owner, character) = self.roots.get(root).ok()?;
        let head = match &character.head {
            ToonHead::Root => Some(root),
            ToonHead::Entity(head) => Some(*head),
            ToonHead::Named(name) => {
                let is_it = |it: &Entity| self.names.get(*it).is_ok_and(|it| it.as_str() == name);
                let known = self.heads.get(&root).copied().filter(is_it);
                let head = known.or_else(|| self.children.iter_descendants(root).find(is_it));
                if known.is_none() {
                    self.heads.retain(|&root, _| self.roots.contains(root));
                    self.heads.extend(head.map(|head| (root, head)));
                }
                head
            }
        };
        let body = self.places.get(root).ok()?;
        let head = head.and_then(|it| self.places.get(it).ok());
        if head.is_none() {
            let head = &character.head;
            warn_once!("{owner} has no head {head:?}, so its face turns with its body");
        }
        let turn = head.unwrap_or(body).affine().matrix3;
        let axis = |own: Dir3| (turn * *own).normalize_or_zero().extend(1.0);
        Some(CharacterPose {
            forward: axis(character.forward),
            up: axis(character.up),
            height: Mat4::from(body.affine().inverse()).row(1),
        })
    }
}
