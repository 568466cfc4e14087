//! Keeps one styled material for each pair of a source `StandardMaterial` and a style.

use bevy::{
    asset::{AssetEventSystems, UntypedAssetId},
    ecs::{
        entity::{EntityHashMap, EntityHashSet},
        message::MessageCursor,
        system::SystemParam,
    },
    mesh::mark_3d_meshes_as_changed_if_their_assets_changed,
    platform::collections::{HashMap, HashSet},
    prelude::*,
};

use super::{
    bakery::{Bakery, Ticket},
    models::{Shading, StyledAssets},
    texture_filter::TextureFilter,
};
use crate::{
    inherit::{Inherited, Style, StyleSystems, inherited},
    params::walk,
};

type Source = AssetId<StandardMaterial>;
type SourceSlot = MeshMaterial3d<StandardMaterial>;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((inherited::<Shading>, inherited::<TextureFilter>))
        .init_resource::<Restyled>()
        .add_systems(
            PostUpdate,
            (
                (assign_styles, build_materials)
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
    shading: Option<Style<Shading>>,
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
    /// The order for its filtered texture, and the image that it has from that so far.
    filtered: Option<(Ticket, Option<AssetId<Image>>)>,
    users: EntityHashSet,
}

/// The styled materials, and the meshes that use them.
#[derive(Resource, Default)]
pub(super) struct Restyled {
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
pub(super) struct Requeue<'w, 's> {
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

fn assign_styles(
    mut restyled: ResMut<Restyled>,
    shadings: Res<Inherited<Shading>>,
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
                .filter(|style| ****style != Shading::Standard)
                .cloned(),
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
pub(super) struct Builder<'w, 's> {
    bakery: ResMut<'w, Bakery>,
    assets: StyledAssets<'w>,
    images: Res<'w, Assets<Image>>,
    meshes: Query<'w, 's, (&'static mut SourceSlot, &'static ViewVisibility)>,
}

impl Builder<'_, '_> {
    /// What `material` is made of just now, if its source has loaded.
    fn ingredients(
        &mut self,
        source: Source,
        material: &mut StyledMaterial,
    ) -> Option<(StandardMaterial, Shading)> {
        let mut base = self.assets.standard.assets.get(source)?.clone();
        let Styles { shading, filter } = &material.styles;
        material.filtered = base.base_color_texture.as_mut().and_then(|texture| {
            let ticket = self.bakery.order(filter.as_ref()?.order(texture.id())?);
            let image = self
                .bakery
                .image(&ticket)
                .inspect(|&image| *texture = image.clone())
                .map(Handle::id);
            Some((ticket, image))
        });

        let mut shading = shading
            .as_ref()
            .map_or(Shading::Standard, |style| Shading::clone(style));
        // Bevy draws nothing with a material whose image is missing.
        material.awaited.clear();
        walk(&mut shading, &mut |field| {
            if let Some(image) = field.value.try_downcast_mut::<Option<Handle<Image>>>()
                && let Some(missing) = image.take_if(|image| !self.images.contains(&*image))
            {
                material.awaited.push(missing.id());
            }
        });
        Some((base, shading))
    }

    /// Returns whether any is on screen.
    fn requeue_users(&mut self, material: &StyledMaterial) -> bool {
        (material.users.iter()).fold(false, |any, &mesh| any | requeue(&mut self.meshes, mesh))
    }
}

pub(super) fn build_materials(restyled: ResMut<Restyled>, mut builder: Builder) {
    let Restyled {
        materials,
        unfinished,
        switched_on_screen,
        ..
    } = restyled.into_inner();
    if builder.bakery.has_news {
        for (&source, of_source) in materials.iter_mut() {
            for (&style, material) in of_source {
                if let Some((ticket, image)) = &material.filtered
                    && builder.bakery.image(ticket).map(Handle::id) != *image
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
        if (material.handle.is_none() || image_arrived)
            && let Some((base, shading)) = builder.ingredients(key.source, material)
        {
            material.handle = Some(builder.assets.add(base, shading));
            // An image can bring another shader with it.
            *switched_on_screen |= builder.requeue_users(material) && image_arrived;
        }
        material.handle.is_none() || !material.awaited.is_empty()
    });
}

fn follow_source_edits(
    mut restyled: ResMut<Restyled>,
    mut cursor: Local<MessageCursor<AssetEvent<StandardMaterial>>>,
    mut builder: Builder,
) {
    let edited: HashSet<Source> = cursor
        .read(&builder.assets.standard.events)
        .filter_map(|event| match *event {
            AssetEvent::Added { id } | AssetEvent::Modified { id } => Some(id),
            _ => None,
        })
        .collect();
    for source in edited {
        let styles = restyled.materials.get_mut(&source);
        for material in styles.into_iter().flat_map(HashMap::values_mut) {
            if let Some(id) = material.handle.as_ref().map(UntypedHandle::id)
                && let Some((base, shading)) = builder.ingredients(source, material)
            {
                builder.assets.rewrite(id, base, shading);
                builder.requeue_users(material);
            }
        }
    }
}
