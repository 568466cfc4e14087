//! Packs a user's six tones into one texture. Six more bindings would pass what many devices allow.

use bevy::{
    platform::collections::HashMap,
    prelude::*,
    render::extract_resource::{ExtractResource, ExtractResourcePlugin},
};

use super::settings::HatchingMaterial;
use crate::{
    shading::{
        restyle::{BuildMaterials, EditedMaterials},
        textures::{
            art_map,
            cache::{DerivedImages, ImageKey, ImageProcessor, ImageRequest},
            texels::Texels,
        },
    },
    style::StyleSystems,
};

type Tones = Vec<AssetId<Image>>;

/// The packed texture of each set of six images, once it is ready.
#[derive(Resource, ExtractResource, Clone, Default, PartialEq)]
pub struct PackedArtMaps(pub(super) HashMap<Tones, AssetId<Image>>);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<PackedArtMaps>()
        .add_plugins(ExtractResourcePlugin::<PackedArtMaps>::default())
        .add_systems(
            PostUpdate,
            pack_art_maps
                .in_set(StyleSystems::Restyle)
                .after(BuildMaterials),
        );
}

fn pack_art_maps(
    mut materials: ResMut<Assets<HatchingMaterial>>,
    mut keys: Local<Vec<ImageKey>>,
    mut derived: ResMut<DerivedImages>,
    mut packed: ResMut<PackedArtMaps>,
    mut edited: ResMut<EditedMaterials>,
) {
    let users: Vec<_> = materials
        .iter()
        .filter_map(|(id, material)| Some((id, material.extension.own_tones()?)))
        .collect();
    keys.clear();
    let mut ready = PackedArtMaps::default();
    for (material, tones) in users {
        let key = derived.request(ImageRequest {
            sources: tones.clone(),
            setting: 0,
            processor: &PackTones,
        });
        let image = derived.image(&key).map(Handle::id);
        keys.push(key);
        if image.as_ref() != packed.0.get(&tones) {
            // Marking it as changed makes Bevy bind its textures anew.
            if let Some(material) = materials.get_mut(material) {
                material.into_inner();
            }
            edited.insert(material.untyped());
        }
        ready.0.extend(image.map(|image| (tones, image)));
    }
    packed.set_if_neq(ready);
}

struct PackTones;

impl ImageProcessor for PackTones {
    fn name(&self) -> &'static str {
        "a tonal art map"
    }

    /// The tones take the size of the first. What is transparent is paper.
    fn process(&self, tones: Vec<Texels>, _: u32) -> Image {
        let size = tones[0].size;
        let bare = |tone: &Texels, index: u32| {
            let [red, green, blue, alpha] = tone
                .at(uvec2(index % size.x, index / size.x) * tone.size / size)
                .map(f32::from);
            255.0
                .lerp(0.299 * red + 0.587 * green + 0.114 * blue, alpha / 255.0)
                .round() as u8
        };
        let tone = |which: usize| {
            (0..size.element_product())
                .map(|index| bare(&tones[which], index))
                .collect()
        };
        art_map::pack(size, &core::array::from_fn(tone))
    }
}
