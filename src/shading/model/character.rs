//! Uploads each character's head orientation and root transform, for lighting models to read.

use bevy::{
    asset::uuid_handle,
    ecs::entity::{EntityHashMap, MapEntities},
    prelude::*,
};
use smart_default::SmartDefault;

use super::tables::Tables;
use crate::{render::sets::NprSystems, style::inherited_marker};

/// A data texture with three vectors for each character, in the layout that `character.wgsl` reads.
pub(crate) const POSES: Handle<Image> = uuid_handle!("c41f7a08-2e6b-4d95-8b13-f5a90d27e6c4");
const MAX_CHARACTERS: usize = 8192;

/// Marks the root of a character, for the meshes below it that are [`Toon`](crate::Toon): their
/// height gradient is measured from here, and their face shadow and hair band turn with the head.
///
/// A VRM avatar already has this component. A mesh with no such ancestor is its own root and head, facing +Z.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct ToonCharacter {
    /// The joint or mesh that is the head. Default `Root`.
    #[entities]
    pub head: ToonHead,
    /// Where the face looks, in the head's own space. Default +Z.
    #[default(Dir3::Z)]
    pub forward: Dir3,
    /// Where the crown is, in the same space. Default +Y.
    #[default(Dir3::Y)]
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

/// A character's index in the pose table. Its meshes inherit the index.
#[derive(Component, Reflect, Clone)]
#[reflect(no_auto_register)]
pub(crate) struct CharacterIndex(pub u32);

/// The root of each character.
#[derive(Resource, Default, Deref, DerefMut)]
struct Roots(Vec<Option<Entity>>);

pub(super) fn plugin(app: &mut App) {
    Tables::add(app, &POSES, 3 * MAX_CHARACTERS);
    let write = write_poses.run_if(any_with_component::<ToonCharacter>);
    app.init_resource::<Roots>()
        .add_plugins(inherited_marker::<CharacterIndex>)
        .add_systems(Last, write.in_set(NprSystems::ReadTransforms))
        .add_observer(add)
        .add_observer(remove);
}

fn add(on: On<Add, ToonCharacter>, mut roots: ResMut<Roots>, mut commands: Commands) {
    let free = roots.iter().position(Option::is_none);
    let index = free.unwrap_or(roots.len());
    if index == MAX_CHARACTERS {
        return warn_once!(
            "there are more than {MAX_CHARACTERS} ToonCharacters, and each mesh of the later ones is its own root and head"
        );
    } else if free.is_none() {
        roots.push(None);
    }
    roots[index] = Some(on.entity);
    let index = CharacterIndex(index as u32);
    commands.entity(on.entity).try_insert(index);
}

fn remove(on: On<Remove, ToonCharacter>, mut roots: ResMut<Roots>, mut commands: Commands) {
    if let Some(slot) = roots.iter_mut().find(|it| **it == Some(on.entity)) {
        *slot = None;
    }
    commands.entity(on.entity).try_remove::<CharacterIndex>();
}

fn write_poses(
    roots: Res<Roots>,
    characters: Query<(NameOrEntity, &ToonCharacter, &GlobalTransform)>,
    (children, names, places): (Query<&Children>, Query<&Name>, Query<&GlobalTransform>),
    mut named_heads: Local<EntityHashMap<Entity>>,
    mut tables: ResMut<Tables>,
) {
    named_heads.retain(|&root, _| characters.contains(root));
    let mut pose = |root: Entity| {
        let (owner, character, body) = characters.get(root).ok()?;
        let head = match &character.head {
            ToonHead::Root => Some(root),
            ToonHead::Entity(head) => Some(*head),
            ToonHead::Named(name) => {
                let is_it = |it: &Entity| names.get(*it).is_ok_and(|it| it.as_str() == name);
                let known = named_heads.get(&root).copied().filter(is_it);
                let head = known.or_else(|| children.iter_descendants(root).find(is_it));
                head.inspect(|&head| _ = named_heads.insert(root, head))
            }
        };
        let head = head.and_then(|it| places.get(it).ok());
        // A scene that is still loading has no children yet.
        if head.is_none() && children.contains(root) {
            let head = &character.head;
            warn_once!("{owner} has no head {head:?}, so its face turns with its body");
        }
        let turn = head.unwrap_or(body).affine().matrix3;
        let axis = |own: Dir3| (turn * *own).normalize_or_zero().extend(0.0);
        let height = Mat4::from(body.affine().inverse()).row(1);
        Some([axis(character.forward), axis(character.up), height])
    };
    let poses = (roots.iter()).flat_map(|root| root.and_then(&mut pose).unwrap_or_default());
    tables.insert(POSES.id(), poses.collect());
}
