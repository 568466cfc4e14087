use bevy::{
    ecs::system::{SystemParamItem, lifetimeless::SRes},
    pbr::ExtendedMaterial,
    prelude::*,
    render::{
        render_asset::RenderAssets, render_resource::*, renderer::RenderDevice, texture::GpuImage,
    },
};

use super::{
    medium::{Medium, MediumUniform},
    pattern_textures::{self, PatternTextures},
    pixel_scale::PixelScales,
    user_art_maps::PackedArtMaps,
};
use crate::{
    params::NonExhaustive,
    shading::models::{ShaderVariant, material_extension},
};

/// [`Hatching`] as an ordinary Bevy material.
pub type HatchingMaterial = ExtendedMaterial<StandardMaterial, Hatching>;

/// Draws light and shade as strokes, which stay on the surface and keep their size on screen.
/// Darker tones add crossing layers.
#[derive(Asset, Reflect, Clone, Debug, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct Hatching {
    /// Where the strokes come from. Default `Procedural`.
    pub strokes: Strokes,
    /// The distance between the strokes of a full layer, in logical pixels. 2 to 40, default 3.5.
    #[reflect(@2.0..=40.0_f32)]
    pub spacing: f32,
    /// The width of a procedural stroke, in logical pixels. A broader pen needs fewer strokes
    /// for the same tone. 0.3 to 12, default 1.5.
    #[reflect(@0.3..=12.0_f32)]
    pub thickness: f32,
    /// The slope of the first layer, in degrees. -180 to 180, default 50.
    #[reflect(@-180.0..=180.0_f32)]
    pub angle: f32,
    /// From ruled, unbroken lines at 0 to a loose sketch at 1. 0 to 1, default 0.5.
    #[reflect(@0.0..=1.0_f32)]
    pub wobble: f32,
    /// Scales the amount of ink. 0 to 3, default 1.
    #[reflect(@0.0..=3.0_f32)]
    pub density: f32,
    /// Ink, paper and tone.
    pub medium: Medium,
    #[doc(hidden)]
    #[reflect(ignore, clone)]
    pub _non_exhaustive: NonExhaustive,
}

/// Where the strokes of [`Hatching`] come from.
#[derive(Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[non_exhaustive]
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
    #[doc(hidden)]
    #[reflect(ignore, clone)]
    pub _non_exhaustive: NonExhaustive,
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
            ..default()
        }
    }
}

impl Default for Hatching {
    fn default() -> Self {
        Self {
            strokes: default(),
            spacing: 3.5,
            thickness: 1.5,
            angle: 50.0,
            wobble: 0.5,
            density: 1.0,
            medium: default(),
            _non_exhaustive: default(),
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
        tones
            .into_iter()
            .map(|tone| tone.as_ref().map(Handle::id))
            .collect()
    }
}

material_extension!(
    Hatching,
    "drawing/hatching.wgsl",
    [vertex_shader, fragment_shader]
);

#[derive(ShaderType)]
struct HatchingUniform {
    pixel_scales: Mat4,
    medium: MediumUniform,
    pen: Vec4,
    density: f32,
}

impl AsBindGroup for Hatching {
    type Data = ShaderVariant;
    type Param = (
        SRes<PatternTextures>,
        SRes<PixelScales>,
        SRes<PackedArtMaps>,
        SRes<RenderAssets<GpuImage>>,
    );

    fn label() -> &'static str {
        "hatching"
    }

    fn bind_group_data(&self) -> ShaderVariant {
        self.medium
            .variant((self.strokes != Strokes::Procedural).then_some("ART_MAP"))
    }

    fn unprepared_bind_group(
        &self,
        _: &BindGroupLayout,
        _: &RenderDevice,
        (patterns, pixel_scales, packed, images): &mut SystemParamItem<Self::Param>,
        _: bool,
    ) -> Result<UnpreparedBindGroup, AsBindGroupError> {
        let own = self
            .own_tones()
            .and_then(|tones| images.get(*packed.0.get(&tones)?));
        let texture = match (&self.strokes, own) {
            (Strokes::Procedural, _) => patterns.blank(),
            (_, Some(image)) => &image.texture_view,
            (_, None) => patterns.art_map(),
        };
        let uniform = HatchingUniform {
            pixel_scales: pixel_scales.0,
            medium: (&self.medium).into(),
            pen: vec4(
                self.spacing,
                self.thickness,
                self.angle.to_radians(),
                self.wobble,
            ),
            density: self.density,
        };
        Ok(patterns.bind(&uniform, texture))
    }

    fn bind_group_layout_entries(_: &RenderDevice, _: bool) -> Vec<BindGroupLayoutEntry> {
        pattern_textures::layout::<HatchingUniform>()
    }
}
