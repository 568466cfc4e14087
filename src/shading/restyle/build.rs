//! Makes the styled materials, and keeps them in step with their sources and images.

use bevy::{
    asset::{AssetEventSystems, UntypedAssetId},
    ecs::system::SystemParam,
    mesh::mark_3d_meshes_as_changed_if_their_assets_changed,
    platform::collections::HashSet,
    prelude::*,
};

use super::{
    extension::Source,
    fit::Fitter,
    materials::{Restyled, Slots, StyleKey, StyledMaterial, Styles, requeue},
    stores::{Parts, Stores},
};
use crate::{settings::walk, shading::textures::cache::DerivedImages, style::StyleSystems};

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BuildMaterials;

/// The styled materials that a system changed by itself this frame, in `StyleSystems::Restyle`.
#[derive(Resource, Default, Deref, DerefMut)]
pub(crate) struct EditedMaterials(HashSet<UntypedAssetId>);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<EditedMaterials>()
        .configure_sets(PostUpdate, BuildMaterials.in_set(StyleSystems::Restyle))
        .add_systems(First, |mut edited: ResMut<EditedMaterials>| edited.clear());
}

pub(super) fn add_source<M: Source>(app: &mut App) {
    let follow = follow_edits::<M>
        .after(AssetEventSystems)
        .before(mark_3d_meshes_as_changed_if_their_assets_changed);
    let systems = (build_materials::<M>.in_set(BuildMaterials), follow);
    app.add_systems(PostUpdate, systems.run_if(resource_exists::<Assets<M>>));
}

#[derive(SystemParam)]
struct Builder<'w, 's, M: Source> {
    derived: ResMut<'w, DerivedImages>,
    sources: Res<'w, Assets<M>>,
    stores: Res<'w, Stores>,
    fitter: Fitter<'w, 's>,
    commands: Commands<'w, 's>,
    images: Res<'w, Assets<Image>>,
    slots: Slots<'w, 's, M>,
}

impl<M: Source> Builder<'_, '_, M> {
    /// Makes or rewrites `material`, if what it needs has loaded.
    fn build(
        &mut self,
        (source, key): (UntypedAssetId, StyleKey),
        material: &mut StyledMaterial,
    ) -> Option<()> {
        let (mut base, extension) = self.sources.get(source.try_typed::<M>().ok()?)?.split();
        let Styles {
            shading, filter, ..
        } = &material.styles;
        let mut shading = shading.as_ref().map(|style| (***style).clone_box());
        if let Some(extension) = extension {
            let model = shading.as_mut().and_then(|it| self.stores.model(&mut **it));
            let user = *material.users.iter().next()?;
            let joined = self.fitter.join(extension, model, user)?;
            shading = shading.filter(|_| joined.stages.has_model);
            material.joined = Some(joined);
        }

        let unfiltered = base.base_color_texture.clone();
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

        // Bevy draws nothing with a material whose image is missing.
        material.awaited.clear();
        if let Some(shading) = &mut shading {
            walk(shading.as_partial_reflect_mut(), &mut |field| {
                let Some(image) = field.value.try_downcast_mut::<Option<Handle<Image>>>() else {
                    return;
                };
                // A shade texture is often the base colour's own.
                if *image == unfiltered {
                    image.clone_from(&base.base_color_texture);
                }
                if let Some(missing) = image.take_if(|image| !self.images.contains(&*image)) {
                    material.awaited.push(missing.id());
                }
            });
        }
        let parts = Parts {
            base,
            shading,
            is_extended: key.cameras.is_some() || material.joined.is_some(),
        };
        (self.stores).write(&mut material.handle, parts, &mut self.commands);
        Some(())
    }

    /// Returns whether any is on screen.
    fn requeue_users(&mut self, material: &StyledMaterial) -> bool {
        (material.users.iter()).fold(false, |any, &mesh| any | requeue(&mut self.slots, mesh))
    }
}

fn build_materials<M: Source>(
    restyled: ResMut<Restyled<M>>,
    mut builder: Builder<M>,
    mut spare_uniforms: Local<usize>,
) {
    let restyled = restyled.into_inner();
    let spare = builder.fitter.spare_uniforms();
    let must_refit = core::mem::replace(&mut *spare_uniforms, spare) != spare;
    if builder.derived.has_changed || must_refit {
        for (&source, of_source) in restyled.materials.iter_mut() {
            for (&key, material) in of_source {
                let has_old_image = (material.filtered.as_ref()).is_some_and(|(key, image)| {
                    builder.derived.image(key).map(Handle::id) != *image
                });
                if has_old_image || must_refit && material.joined.is_some() {
                    material.handle = None;
                    restyled.unfinished.insert((source, key));
                }
            }
        }
    }
    restyled.unfinished.retain(|&(source, key)| {
        let of_source = restyled.materials.get_mut(&source);
        let Some(material) = of_source.and_then(|all| all.get_mut(&key)) else {
            return false;
        };
        let image_arrived = (material.awaited.iter()).any(|&id| builder.images.contains(id));
        if image_arrived {
            material.handle = None;
        }
        if material.handle.is_none() && builder.build((source, key), material).is_some() {
            // An image can bring another shader with it.
            if builder.requeue_users(material) && image_arrived {
                restyled.switched_on_screen.extend(&material.users);
            }
        }
        material.handle.is_none() || !material.awaited.is_empty()
    });
}

fn follow_edits<M: Source>(
    mut restyled: ResMut<Restyled<M>>,
    mut events: MessageReader<AssetEvent<M>>,
    edited: Res<EditedMaterials>,
    mut builder: Builder<M>,
) {
    let sources: HashSet<_> = events
        .read()
        .filter_map(|event| match *event {
            AssetEvent::Added { id } | AssetEvent::Modified { id } => Some(id.untyped()),
            _ => None,
        })
        .collect();
    for source in sources {
        for (&key, material) in restyled.materials.get_mut(&source).into_iter().flatten() {
            if material.handle.is_some() && builder.build((source, key), material).is_some() {
                builder.requeue_users(material);
            }
        }
    }
    if !edited.is_empty() {
        let is_edited = |handle: &UntypedHandle| edited.contains(&handle.id());
        for material in restyled.iter() {
            if material.handle.as_ref().is_some_and(is_edited) {
                builder.requeue_users(material);
            }
        }
    }
}
