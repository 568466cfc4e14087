use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::{KeySetting, Medium};

/// Draws light and shade as strokes, which stay on the surface and keep their size on screen.
/// Darker tones add crossing layers.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct Hatching {
    /// Where the strokes come from. Default `Procedural`.
    pub strokes: Strokes,
    /// The distance between the strokes of a full layer, in logical pixels. 2 to 40, default 3.5.
    #[reflect(@2.0..=40.0_f32, @KeySetting)]
    #[default(3.5)]
    pub spacing: f32,
    /// The width of a procedural stroke, in logical pixels. A broader pen needs fewer strokes
    /// for the same tone. 0.3 to 12, default 1.5.
    #[reflect(@0.3..=12.0_f32, @KeySetting)]
    #[default(1.5)]
    pub thickness: f32,
    /// The slope of the first layer, in degrees. -180 to 180, default 50.
    #[reflect(@-180.0..=180.0_f32)]
    #[default(50.0)]
    pub angle: f32,
    /// From ruled, unbroken lines at 0 to a loose sketch at 1. 0 to 1, default 0.5.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.5)]
    pub wobble: f32,
    /// Scales the amount of ink. 0 to 3, default 1.
    #[reflect(@0.0..=3.0_f32, @KeySetting)]
    #[default(1.0)]
    pub density: f32,
    /// How strongly the small dark parts of a texture are inked, so that eyes and signs can be
    /// read. 0 to 4, default 1.
    #[reflect(@0.0..=4.0_f32)]
    #[default(1.0)]
    pub detail: f32,
    /// Ink, paper and tone.
    #[reflect(@KeySetting)]
    pub medium: Medium,
}

/// Where the strokes of [`Hatching`] come from.
#[derive(Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum Strokes {
    /// Crisp pen lines that curve with the form.
    #[default]
    Procedural,
    /// Softer, pencil-like strokes from six textures.
    ArtMap(TonalArtMap),
}

/// Six tiling images of dark strokes on white, from the lightest tone to the darkest. Each
/// should hold every stroke of the one before.
///
/// Unless all six are set, the crate's own are used.
#[derive(Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct TonalArtMap {
    /// The lightest strokes: about 1/6 ink.
    pub tone_0: Option<Handle<Image>>,
    /// About 2/6 ink.
    pub tone_1: Option<Handle<Image>>,
    /// About 3/6 ink.
    pub tone_2: Option<Handle<Image>>,
    /// About 4/6 ink.
    pub tone_3: Option<Handle<Image>>,
    /// About 5/6 ink.
    pub tone_4: Option<Handle<Image>>,
    /// The darkest strokes: nearly all ink.
    pub tone_5: Option<Handle<Image>>,
}

impl From<[Handle<Image>; 6]> for TonalArtMap {
    fn from(tones: [Handle<Image>; 6]) -> Self {
        let [tone_0, tone_1, tone_2, tone_3, tone_4, tone_5] = tones.map(Some);
        Self {
            tone_0,
            tone_1,
            tone_2,
            tone_3,
            tone_4,
            tone_5,
        }
    }
}

impl Hatching {
    /// The user's own art map, if it is complete.
    pub(super) fn own_tones(&self) -> Option<Vec<AssetId<Image>>> {
        let Strokes::ArtMap(map) = &self.strokes else {
            return None;
        };
        let tones = [
            &map.tone_0,
            &map.tone_1,
            &map.tone_2,
            &map.tone_3,
            &map.tone_4,
            &map.tone_5,
        ];
        (tones.into_iter().map(|it| it.as_ref().map(Handle::id))).collect()
    }
}
