use bevy::{
    pbr::ExtendedMaterial,
    prelude::*,
    render::render_resource::{AsBindGroup, ShaderType},
};

use super::painted::{ToonFace, ToonGradient, ToonHair, ToonSecondShade};
use crate::{
    render::resources::uniform_bytes,
    shading::{
        restyle::{CharacterPose, ShaderVariant},
        shared::material_outline::{MaterialOutline, OutlineUniform},
    },
};

/// [`Toon`] as an ordinary Bevy material.
pub type ToonMaterial = ExtendedMaterial<StandardMaterial, Toon>;

/// Cel shading: the lights are summed, and the sum is cut into flat bands.
#[derive(Asset, AsBindGroup, Reflect, Clone, Debug, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[uniform(600, ToonUniform)]
#[bind_group_data(ShaderVariant)]
pub struct Toon {
    /// The number of flat levels from shade to light. 1 to 16, default 3.
    #[reflect(@1..=16_u32)]
    pub bands: u32,
    /// Which level the light between two steps gets. Default `Down`.
    pub rounding: BandRounding,
    /// Multiplies the base colour in the darkest band. Default a cool grey.
    pub shade: Color,
    /// Multiplies the base colour in the brightest band, with the lights' hue. Default white.
    pub lit: Color,
    /// Above 0 the light reaches further round a form, below 0 the shade does.
    /// -0.95 to 0.95, default 0.
    #[reflect(@-0.95..=0.95_f32)]
    pub shift: f32,
    /// Blurs each step, as a share of a band's width. 0 to 1, default 0.
    #[reflect(@0.0..=1.0_f32)]
    pub softness: f32,
    /// Replaces `bands`, `shade` and `lit`: an image read from left (no light) to right (full
    /// light) along its middle row. Its sampler decides whether it is smooth. Default none.
    #[texture(601)]
    #[sampler(602)]
    #[dependency]
    pub ramp: Option<Handle<Image>>,
    /// At 1, an environment map lights all sides alike and occlusion is ignored, so that
    /// bands stay flat. 0 to 1, default 1.
    #[reflect(@0.0..=1.0_f32)]
    pub flatten_ambient: f32,
    /// The most that one light can give; 1 is full brightness. 0.01 to 100, default 1.
    #[reflect(@0.01..=100.0_f32)]
    pub light_limit: f32,
    /// Whether the shade fades with the sun, so that night is dark and a lamp makes a pool.
    /// The built-in looks set it. Default false: it is the same by night as by day.
    pub follow_daylight: bool,
    /// The flat spot of reflected light.
    pub highlight: ToonHighlight,
    /// The light along the edges of forms.
    pub rim: ToonRim,
    /// Takes the place of the base colour in the shade, where `shade` multiplies it. Default none.
    pub shade_texture: Option<Handle<Image>>,
    /// A deeper shade within the first. Default none.
    pub second_shade: Option<ToonSecondShade>,
    /// Painted shade, as under a chin or in a fold. Its red is added to N·L: black is -1, middle
    /// grey 0 and white 1. Default none.
    pub shift_map: Option<Handle<Image>>,
    /// A picture of a lit ball, which is added to the surface, as for metal. Default none.
    pub matcap: Option<Handle<Image>>,
    /// Multiplies `matcap`. Default white.
    pub matcap_color: Color,
    /// The ring of light on hair. Default none.
    pub hair: Option<ToonHair>,
    /// A face's shade, from a map. Default none.
    pub face: Option<ToonFace>,
    /// Darkens a figure towards its feet. Default none.
    pub gradient: Option<ToonGradient>,
    /// Whether shadows fall on it. A face is often better without. Default true.
    pub receives_shadows: bool,
    /// A line whose width can be painted, and whose colour can follow the surface. Default none.
    pub outline: Option<MaterialOutline>,
}

/// How [`Toon`] maps the summed light t to a level between shade (0) and lit (1).
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum BandRounding {
    /// `floor(t · bands) / (bands − 1)`: dim light counts as shade.
    #[default]
    Down,
    /// `ceil(t · bands) / bands`: only what gets no light is shade, and adds one level.
    Up,
}

/// The highlight of [`Toon`].
#[derive(Reflect, Clone, Debug, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct ToonHighlight {
    /// Added to the surface, times the stepped term; black is no highlight. Default linear 0.3.
    pub color: Color,
    /// The term is cut as `floor(term · steps) / steps`, so 2 is one flat spot.
    /// 2 to 16, default 2.
    #[reflect(@2..=16_u32)]
    pub steps: u32,
    /// Higher gives a smaller highlight. 1 to 512, default 96.
    #[reflect(@1.0..=512.0_f32)]
    pub shininess: f32,
    /// Which specular term is cut into steps. Default `BlinnPhong`.
    pub shape: HighlightShape,
}

/// A specular term.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum HighlightShape {
    /// `(R·V)^n`, as in [`Phong`](crate::Phong).
    Phong,
    /// `(N·H)^n`, as in [`BlinnPhong`](crate::BlinnPhong).
    #[default]
    BlinnPhong,
}

/// The rim light of [`Toon`].
#[derive(Reflect, Clone, Debug, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct ToonRim {
    /// Added to the surface; black is no rim. Default black, since a floor that is seen at a
    /// low angle counts as rim too.
    pub color: Color,
    /// Where the rim begins, from 0 (facing the viewer) to 1 (edge-on). 0 to 1, default 0.65.
    #[reflect(@0.0..=1.0_f32)]
    pub start: f32,
    /// Whether the rim keeps to the side that light reaches. Default true.
    pub lit_side_only: bool,
}

impl Default for Toon {
    fn default() -> Self {
        Self {
            bands: 3,
            rounding: default(),
            shade: Color::srgb(0.45, 0.45, 0.6),
            lit: Color::WHITE,
            shift: 0.0,
            softness: 0.0,
            ramp: None,
            flatten_ambient: 1.0,
            light_limit: 1.0,
            follow_daylight: false,
            highlight: default(),
            rim: default(),
            shade_texture: None,
            second_shade: None,
            shift_map: None,
            matcap: None,
            matcap_color: Color::WHITE,
            hair: None,
            face: None,
            gradient: None,
            receives_shadows: true,
            outline: None,
        }
    }
}

impl Default for ToonHighlight {
    fn default() -> Self {
        Self {
            color: Color::linear_rgb(0.3, 0.3, 0.3),
            steps: 2,
            shininess: 96.0,
            shape: default(),
        }
    }
}

impl Default for ToonRim {
    fn default() -> Self {
        Self {
            color: Color::BLACK,
            start: 0.65,
            lit_side_only: true,
        }
    }
}

impl Toon {
    pub(crate) fn reads_pose(&self) -> bool {
        self.hair.is_some() || self.face.is_some() || self.gradient.is_some()
    }

    pub(super) fn uniform(&self) -> Vec<u8> {
        uniform_bytes(&ToonUniform::from(self))
    }
}

impl From<&Toon> for ShaderVariant {
    fn from(toon: &Toon) -> Self {
        Self::new([
            toon.ramp.is_some().then_some("RAMP"),
            toon.second_shade.is_some().then_some("SECOND_SHADE"),
            toon.hair.is_some().then_some("HAIR"),
            toon.gradient.is_some().then_some("GRADIENT"),
            (!toon.receives_shadows).then_some("NO_SHADOWS"),
            MaterialOutline::def(toon.outline.as_ref()),
        ])
    }
}

#[derive(ShaderType)]
struct ToonUniform {
    pose: CharacterPose,
    shade: Vec3,
    bands: f32,
    lit: Vec3,
    shift: f32,
    highlight: Vec3,
    highlight_steps: f32,
    rim: Vec3,
    rim_start: f32,
    softness: f32,
    shininess: f32,
    flatten_ambient: f32,
    light_limit: f32,
    rounds_up: u32,
    is_blinn: u32,
    rim_lit_side_only: u32,
    follows_daylight: f32,
    second_shade: Vec3,
    second_start: f32,
    matcap_color: Vec3,
    face_side: f32,
    hair_color: Vec3,
    hair_width: f32,
    hair_offset: f32,
    hair_jaggedness: f32,
    hair_strands: f32,
    gradient_bottom: f32,
    gradient_color: Vec3,
    gradient_top: f32,
    outline: OutlineUniform,
}

impl From<&Toon> for ToonUniform {
    fn from(toon: &Toon) -> Self {
        let second = toon.second_shade.clone().unwrap_or_default();
        let hair = toon.hair.clone().unwrap_or_default();
        let gradient = toon.gradient.clone().unwrap_or_default();
        let is_mirrored = toon.face.as_ref().is_some_and(|face| face.mirrored);
        Self {
            pose: default(),
            shade: toon.shade.to_linear().to_vec3(),
            bands: toon.bands as f32,
            lit: toon.lit.to_linear().to_vec3(),
            shift: toon.shift,
            highlight: toon.highlight.color.to_linear().to_vec3(),
            highlight_steps: toon.highlight.steps as f32,
            rim: toon.rim.color.to_linear().to_vec3(),
            rim_start: toon.rim.start,
            softness: toon.softness,
            shininess: toon.highlight.shininess,
            flatten_ambient: toon.flatten_ambient,
            light_limit: toon.light_limit,
            rounds_up: (toon.rounding == BandRounding::Up).into(),
            is_blinn: (toon.highlight.shape == HighlightShape::BlinnPhong).into(),
            rim_lit_side_only: toon.rim.lit_side_only.into(),
            follows_daylight: toon.follow_daylight.into(),
            second_shade: second.color.to_linear().to_vec3(),
            second_start: second.start,
            matcap_color: toon.matcap_color.to_linear().to_vec3(),
            face_side: if is_mirrored { -1.0 } else { 1.0 },
            hair_color: hair.color.to_linear().to_vec3(),
            hair_width: hair.width,
            hair_offset: hair.offset,
            hair_jaggedness: hair.jaggedness,
            hair_strands: hair.strands,
            gradient_bottom: gradient.bottom,
            gradient_color: gradient.color.to_linear().to_vec3(),
            gradient_top: gradient.top,
            outline: toon.outline.as_ref().map_or(default(), Into::into),
        }
    }
}
