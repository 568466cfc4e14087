//! Keeps one styled material for each pair of a source `StandardMaterial` and a style.

use bevy::{
    asset::{AssetEventSystems, UntypedAssetId},
    ecs::{
        component::Mutable,
        entity::{EntityHashMap, EntityHashSet},
        system::SystemParam,
    },
    mesh::mark_3d_meshes_as_changed_if_their_assets_changed,
    platform::collections::{HashMap, HashSet},
    prelude::*,
};

use super::stores::{Parts, Stores};
use crate::{
    settings::{registry::Settings, walk},
    shading::textures::{
        cache::{DerivedImages, ImageKey},
        filters::TextureFilter,
    },
    style::{Inherited, Style, StyleSystems, inherited},
};

type Source = AssetId<StandardMaterial>;
type SourceSlot = MeshMaterial3d<StandardMaterial>;

pub(super) fn plugin<S: Component<Mutability = Mutable> + Reflect + Clone>(app: &mut App) {
    app.add_plugins((inherited::<S>, inherited::<TextureFilter>))
        .init_resource::<Restyled>()
        .add_systems(
            PostUpdate,
            (
                (assign_styles::<S>, build_materials)
                    .chain()
                    .in_set(StyleSystems::Restyle),
                follow_source_edits
                    .after(AssetEventSystems)
                    .before(mark_3d_meshes_as_changed_if_their_assets_changed),
            ),
        );
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    source: Source,
    style: StyleKey,
}

type StyleKey = [Option<u64>; 2];

/// All that makes a styled material differ from its source.
#[derive(Clone)]
struct Styles {
    shading: Option<Style<dyn Settings>>,
    filter: Option<Style<TextureFilter>>,
}

impl Styles {
    fn key(&self) -> Option<StyleKey> {
        let key = [
            self.shading.as_ref().map(|style| style.key),
            self.filter.as_ref().map(|style| style.key),
        ];
        (key != [None, None]).then_some(key)
    }
}

struct StyledMaterial {
    styles: Styles,
    /// Empty until the source has loaded.
    handle: Option<UntypedHandle>,
    /// Images that the material goes without until they load.
    awaited: Vec<AssetId<Image>>,
    /// The request for its filtered texture, and the image that it has from that so far.
    filtered: Option<(ImageKey, Option<AssetId<Image>>)>,
    users: EntityHashSet,
}

/// The styled materials, and the meshes that use them.
#[derive(Resource, Default)]
pub(crate) struct Restyled {
    meshes: EntityHashMap<Key>,
    materials: HashMap<Source, HashMap<StyleKey, StyledMaterial>>,
    /// Materials that wait for their source or for an image.
    unfinished: HashSet<Key>,
    /// Whether a mesh that was on screen changed its material this frame.
    pub switched_on_screen: bool,
}

impl Restyled {
    pub fn is_empty(&self) -> bool {
        self.meshes.is_empty()
    }

    pub fn material_of(&self, mesh: Entity) -> Option<UntypedAssetId> {
        let key = self.meshes.get(&mesh)?;
        let material = self.materials.get(&key.source)?.get(&key.style)?;
        Some(material.handle.as_ref()?.id())
    }

    fn join(&mut self, mesh: Entity, key: Key, styles: Styles) {
        self.meshes.insert(mesh, key);
        let of_source = self.materials.entry(key.source).or_default();
        let material = of_source.entry(key.style).or_insert_with(|| {
            self.unfinished.insert(key);
            StyledMaterial {
                styles,
                handle: None,
                filtered: None,
                awaited: default(),
                users: default(),
            }
        });
        material.users.insert(mesh);
    }

    /// The last mesh to leave a material drops it.
    fn leave(&mut self, mesh: Entity) -> Option<()> {
        let key = self.meshes.remove(&mesh)?;
        let styles = self.materials.get_mut(&key.source)?;
        let users = &mut styles.get_mut(&key.style)?.users;
        users.remove(&mesh);
        if users.is_empty() {
            styles.remove(&key.style);
        }
        if styles.is_empty() {
            self.materials.remove(&key.source);
        }
        Some(())
    }
}

/// Marks a mesh's material as changed, which makes Bevy look it up and pick a pipeline anew.
/// Returns whether the mesh is on screen.
fn requeue(meshes: &mut Query<(&mut SourceSlot, &ViewVisibility)>, mesh: Entity) -> bool {
    meshes.get_mut(mesh).is_ok_and(|(mut slot, visibility)| {
        slot.set_changed();
        visibility.get()
    })
}

/// For a system that changes a styled material itself.
#[derive(SystemParam)]
pub(crate) struct Requeue<'w, 's> {
    restyled: Res<'w, Restyled>,
    meshes: Query<'w, 's, (&'static mut SourceSlot, &'static ViewVisibility)>,
}

impl Requeue<'_, '_> {
    pub fn users_of(&mut self, is_changed: impl Fn(UntypedAssetId) -> bool) {
        let materials = self.restyled.materials.values().flat_map(HashMap::values);
        for material in materials.filter(|material| {
            (material.handle.as_ref()).is_some_and(|handle| is_changed(handle.id()))
        }) {
            for &mesh in &material.users {
                requeue(&mut self.meshes, mesh);
            }
        }
    }
}

fn holds_model(shading: &dyn PartialReflect) -> bool {
    (shading.reflect_ref().as_enum()).is_ok_and(|variant| variant.field_len() > 0)
}

fn assign_styles<S: Component + Reflect + Clone>(
    mut restyled: ResMut<Restyled>,
    shadings: Res<Inherited<S>>,
    filters: Res<Inherited<TextureFilter>>,
    mut meshes: ParamSet<(
        Query<Entity, Changed<SourceSlot>>,
        Query<(&mut SourceSlot, &ViewVisibility)>,
    )>,
    mut removed: RemovedComponents<SourceSlot>,
) {
    restyled.switched_on_screen = false;
    let mut stale: Vec<Entity> = shadings
        .changed()
        .chain(filters.changed())
        .chain(removed.read())
        .collect();
    if !shadings.is_empty() || !filters.is_empty() {
        stale.extend(&meshes.p0());
    }

    let mut meshes = meshes.p1();
    for mesh in stale {
        let styles = Styles {
            shading: shadings
                .get(mesh)
                .filter(|style| holds_model(&****style))
                .map(Style::erased),
            filter: filters
                .get(mesh)
                .filter(|style| ****style != TextureFilter::Original)
                .cloned(),
        };
        let source = meshes.get(mesh).ok().map(|(slot, _)| slot.id());
        let key = source
            .zip(styles.key())
            .map(|(source, style)| Key { source, style });
        if key.as_ref() == restyled.meshes.get(&mesh) {
            continue;
        }
        restyled.leave(mesh);
        if let Some(key) = key {
            restyled.join(mesh, key, styles);
        }
        restyled.switched_on_screen |= requeue(&mut meshes, mesh);
    }
}

#[derive(SystemParam)]
pub(crate) struct Builder<'w, 's> {
    derived: ResMut<'w, DerivedImages>,
    sources: Res<'w, Assets<StandardMaterial>>,
    stores: Res<'w, Stores>,
    commands: Commands<'w, 's>,
    images: Res<'w, Assets<Image>>,
    meshes: Query<'w, 's, (&'static mut SourceSlot, &'static ViewVisibility)>,
}

impl Builder<'_, '_> {
    /// Makes or rewrites `material`, if its source has loaded.
    fn build(&mut self, source: Source, material: &mut StyledMaterial) -> Option<()> {
        let mut base = self.sources.get(source)?.clone();
        let Styles { shading, filter } = &material.styles;
        material.filtered = base.base_color_texture.as_mut().and_then(|texture| {
            let image_key = self
                .derived
                .request(filter.as_ref()?.request(texture.id())?);
            let image = self
                .derived
                .image(&image_key)
                .inspect(|&image| *texture = image.clone())
                .map(Handle::id);
            Some((image_key, image))
        });

        let mut shading = shading.as_ref().map(|style| (***style).clone_box());
        // Bevy draws nothing with a material whose image is missing.
        material.awaited.clear();
        if let Some(shading) = &mut shading {
            walk(shading.as_partial_reflect_mut(), &mut |field| {
                if let Some(image) = field.value.try_downcast_mut::<Option<Handle<Image>>>()
                    && let Some(missing) = image.take_if(|image| !self.images.contains(&*image))
                {
                    material.awaited.push(missing.id());
                }
            });
        }
        (self.stores).write(
            &mut material.handle,
            Parts { base, shading },
            &mut self.commands,
        );
        Some(())
    }

    /// Returns whether any is on screen.
    fn requeue_users(&mut self, material: &StyledMaterial) -> bool {
        (material.users.iter()).fold(false, |any, &mesh| any | requeue(&mut self.meshes, mesh))
    }
}

pub(crate) fn build_materials(restyled: ResMut<Restyled>, mut builder: Builder) {
    let Restyled {
        materials,
        unfinished,
        switched_on_screen,
        ..
    } = restyled.into_inner();
    if builder.derived.has_changed {
        for (&source, of_source) in materials.iter_mut() {
            for (&style, material) in of_source {
                if let Some((image_key, image)) = &material.filtered
                    && builder.derived.image(image_key).map(Handle::id) != *image
                {
                    material.handle = None;
                    unfinished.insert(Key { source, style });
                }
            }
        }
    }
    unfinished.retain(|key| {
        let styles = materials.get_mut(&key.source);
        let Some(material) = styles.and_then(|styles| styles.get_mut(&key.style)) else {
            return false;
        };
        let image_arrived = material
            .awaited
            .iter()
            .any(|&id| builder.images.contains(id));
        if image_arrived {
            material.handle = None;
        }
        if material.handle.is_none() && builder.build(key.source, material).is_some() {
            // An image can bring another shader with it.
            *switched_on_screen |= builder.requeue_users(material) && image_arrived;
        }
        material.handle.is_none() || !material.awaited.is_empty()
    });
}

fn follow_source_edits(
    mut restyled: ResMut<Restyled>,
    mut events: MessageReader<AssetEvent<StandardMaterial>>,
    mut builder: Builder,
) {
    let edited: HashSet<Source> = events
        .read()
        .filter_map(|event| match *event {
            AssetEvent::Added { id } | AssetEvent::Modified { id } => Some(id),
            _ => None,
        })
        .collect();
    for source in edited {
        let styles = restyled.materials.get_mut(&source);
        for material in styles.into_iter().flat_map(HashMap::values_mut) {
            if material.handle.is_some() && builder.build(source, material).is_some() {
                builder.requeue_users(material);
            }
        }
    }
}
