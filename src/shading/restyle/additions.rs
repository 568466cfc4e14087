//! What a built-in model needs of its material, beyond what a `MaterialExtension` can say.

use bevy::{prelude::*, render::RenderApp};

#[derive(Default)]
pub(crate) struct Additions {
    /// Its optional textures, each with the shader def that gives its slot to `maps.wgsl`. Where
    /// a device cannot hold them all, the first ones stay.
    pub maps: Vec<(&'static str, AssetId<Image>)>,
    /// Whether its shader has a second pass, under the def `OUTLINE`.
    pub has_outline: bool,
    /// Among blended meshes, a higher one is drawn later, however far away it is.
    pub order: i32,
    /// Whether Bevy's prepass would cut out another shape than the model does.
    pub skips_prepass: bool,
    /// Its uniform, if that begins with a [`CharacterPose`](super::CharacterPose).
    pub posed_uniform: Option<Vec<u8>>,
}

impl Additions {
    pub fn with_maps<'a>(
        maps: impl IntoIterator<Item = (&'static str, Option<&'a Handle<Image>>)>,
    ) -> Self {
        let set = (maps.into_iter()).filter_map(|(name, image)| Some((name, image?.id())));
        Self {
            maps: set.collect(),
            ..default()
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.maps.is_empty()
            && !self.has_outline
            && self.order == 0
            && !self.skips_prepass
            && self.posed_uniform.is_none()
    }
}

#[derive(Resource)]
pub(super) struct AdditionsOf<Model>(pub fn(&Model, &StandardMaterial) -> Additions);

pub(crate) fn add_additions<Model: 'static>(
    app: &mut App,
    additions: fn(&Model, &StandardMaterial) -> Additions,
) {
    (app.sub_app_mut(RenderApp)).insert_resource(AdditionsOf(additions));
}
