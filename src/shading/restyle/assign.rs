//! Decides which styled materials each mesh needs, for the cameras that can see it.

use core::hash::BuildHasher;

use bevy::{
    asset::UntypedAssetId, camera::visibility::RenderLayers, platform::hash::FixedHasher,
    prelude::*, reflect::Reflectable,
};

use super::{
    build::BuildMaterials,
    character::CharacterRoot,
    materials::{Assignment, Restyled, Slots, StyleKey, Styles, requeue},
};
use crate::{
    shading::textures::filters::TextureFilter,
    style::{Inherited, Style, StyleSystems},
};

/// The component that holds a mesh's model, as an enum's variant.
pub(crate) trait Models: Component + Reflectable + FromReflect + Clone {
    /// Whether its materials need the pose of the mesh's character.
    fn reads_pose(&self) -> bool;
}

pub(super) fn add_source<S: Models, M: Material>(app: &mut App) {
    app.init_resource::<Restyled<M>>().add_systems(
        PostUpdate,
        assign_styles::<S, M>
            .in_set(StyleSystems::Restyle)
            .before(BuildMaterials),
    );
}

fn assign_styles<S: Models, M: Material>(
    mut restyled: ResMut<Restyled<M>>,
    shadings: Res<Inherited<S>>,
    filters: Res<Inherited<TextureFilter>>,
    characters: Res<Inherited<CharacterRoot>>,
    cameras: Query<(Entity, &Camera), With<Camera3d>>,
    layers: Query<&RenderLayers>,
    moved: Query<Entity, Changed<RenderLayers>>,
    all: Query<Entity, With<MeshMaterial3d<M>>>,
    mut meshes: ParamSet<(Query<Entity, Changed<MeshMaterial3d<M>>>, Slots<M>)>,
    mut removed: (
        RemovedComponents<MeshMaterial3d<M>>,
        RemovedComponents<RenderLayers>,
    ),
    mut known_cameras: Local<Vec<(Entity, RenderLayers)>>,
) {
    restyled.switched_on_screen.clear();
    let mut stale: Vec<Entity> = removed.0.read().chain(removed.1.read()).collect();
    if shadings.is_empty() && filters.is_empty() && restyled.meshes.is_empty() {
        return;
    }
    let layers_of = |entity| layers.get(entity).ok().unwrap_or_default();
    let mut cameras: Vec<_> = (cameras.iter())
        .filter(|(_, camera)| camera.is_active)
        .map(|(entity, _)| (entity, layers_of(entity).clone()))
        .collect();
    cameras.sort_by_key(|&(entity, _)| entity);
    if shadings.cameras_changed() || filters.cameras_changed() || cameras != *known_cameras {
        *known_cameras = cameras;
        stale.extend(&all);
    } else {
        stale.extend(shadings.changed().chain(filters.changed()).chain(&moved));
        stale.extend(characters.changed().chain(&meshes.p0()));
    }

    let (mut slots, mut seen) = (meshes.p1(), Vec::new());
    for mesh in stale {
        let styles_under = |camera| {
            let shading = shadings.get(mesh, camera);
            let filter = filters.get(mesh, camera);
            let styles = Styles {
                character: shading
                    .filter(|it| it.reads_pose())
                    .and_then(|_| characters.get(mesh, camera).map(|root| root.0)),
                shading: shading.filter(|it| holds_model(&****it)).map(Style::erased),
                filter: filter
                    .filter(|it| ****it != TextureFilter::Original)
                    .cloned(),
            };
            (camera, styles)
        };
        let viewers = (known_cameras.iter()).filter(|(_, sees)| sees.intersects(layers_of(mesh)));
        seen.clear();
        seen.extend(viewers.map(|&(camera, _)| styles_under(camera)));
        let source = slots.get(mesh).ok().map(|(slot, _)| slot.id().untyped());
        let new = source.and_then(|source| assignment(source, &seen));
        if new.as_ref() == restyled.meshes.get(&mesh) {
            continue;
        }
        restyled.leave(mesh);
        if let Some(new) = new {
            let cameras = new.main.cameras;
            restyled.join(mesh, new, |key| {
                let mut styles = seen.iter().map(|(_, styles)| styles);
                let found = styles.find(|styles| key_of(styles, cameras) == key);
                found.cloned().unwrap_or_default()
            });
        }
        (restyled.switched_on_screen).extend(requeue(&mut slots, mesh).then_some(mesh));
    }
}

fn holds_model(shading: &dyn PartialReflect) -> bool {
    (shading.reflect_ref().as_enum()).is_ok_and(|variant| variant.field_len() > 0)
}

fn key_of(styles: &Styles, cameras: Option<u64>) -> StyleKey {
    StyleKey {
        shading: styles.shading.as_ref().map(|style| style.key),
        filter: styles.filter.as_ref().map(|style| style.key),
        character: styles.character,
        cameras,
    }
}

/// `None` if the source serves every camera as it is.
fn assignment(source: UntypedAssetId, seen: &[(Entity, Styles)]) -> Option<Assignment> {
    let keys = |cameras| (seen.iter()).map(move |(camera, it)| (*camera, key_of(it, cameras)));
    let (_, first) = keys(None).next()?;
    let cameras = (keys(None).any(|(_, key)| key != first))
        .then(|| FixedHasher.hash_one(Vec::from_iter(keys(None))));
    // The main one decides the pass, and only Bevy's own shading needs that of transmission.
    let (_, main) = keys(cameras).min_by_key(|(_, key)| key.shading.is_some())?;
    (main != default()).then(|| Assignment {
        source,
        main,
        others: keys(cameras).filter(|&(_, key)| key != main).collect(),
    })
}
