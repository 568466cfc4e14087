use bevy::{mesh::UvChannel, prelude::*};
use smart_default::SmartDefault;

use crate::{KeySetting, MaterialOutline};

/// MToon 1.0, the material of VRM avatars: a lit colour and a shade colour, with one edge between
/// them for each light.
///
/// The lit colour, normal map, emission and alpha are the `StandardMaterial`'s. Vertex colours are
/// ignored. A VRM file brings its own settings, as an [`AuthoredShading`](crate::AuthoredShading).
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct MToon {
    /// The colour of the side that a light does not reach. Default a pale violet.
    #[default(Color::srgb(0.68, 0.64, 0.8))]
    #[reflect(@KeySetting)]
    pub shade: Color,
    /// Multiplies `shade`. Default none.
    pub shade_texture: Option<Handle<Image>>,
    /// Whether the base colour stands in for a missing `shade_texture`, so that one setting suits
    /// many materials. In a file it does not. Default true.
    #[default(true)]
    pub shade_follows_base: bool,
    /// Above 0 the light reaches further round a form, below 0 the shade does.
    /// -2 to 2, default 0.
    #[reflect(@-2.0..=2.0_f32, @KeySetting)]
    pub shift: f32,
    /// Its red, times `shift_scale`, is added to `shift`. Default none.
    pub shift_texture: Option<Handle<Image>>,
    /// -4 to 4, default 1.
    #[reflect(@-4.0..=4.0_f32)]
    #[default(1.0)]
    pub shift_scale: f32,
    /// How sharp the edge of the shade is. 0 to 1, default 0.9.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    #[default(0.9)]
    pub toony: f32,
    /// At 1, an environment map lights all sides alike. 0 to 1, default 0.9.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.9)]
    pub flatten_ambient: f32,
    /// Multiplies the slopes of the normal map. -10 to 10, default 1.
    #[reflect(@-10.0..=10.0_f32)]
    #[default(1.0)]
    pub normal_scale: f32,
    /// A picture of a lit ball, which is added to the rim light. Default none.
    pub matcap: Option<Handle<Image>>,
    /// Multiplies `matcap`. Default white.
    #[default(Color::WHITE)]
    pub matcap_color: Color,
    /// The light along the edges of forms.
    pub rim: MToonRim,
    /// Default none.
    pub outline: Option<MaterialOutline>,
    /// Moves every texture but the matcap. Default none.
    pub uv_animation: Option<UvAnimation>,
    /// Where the textures lie that are not placed as the base colour's is.
    pub placements: MToonPlacements,
    /// Whether a blended material hides what is drawn after it. It is then drawn before those that
    /// do not. Default false.
    pub writes_depth: bool,
    /// Of two blended materials, the higher is drawn later, whichever is nearer. -9 to 9, default 0.
    #[reflect(@-9..=9_i32)]
    pub render_order: i32,
    /// Whether shadows fall on it. Default true.
    #[default(true)]
    pub receives_shadows: bool,
    /// The most that one light can give; 1 is full brightness. 0.01 to 100, default 1.
    #[reflect(@0.01..=100.0_f32)]
    #[default(1.0)]
    pub light_limit: f32,
    /// Whether it shows the base colour alone, as a VRM's unlit materials do. Default false.
    pub unlit: bool,
    /// Whether the camera's tonemapping changes its colours, which no VRM viewer's does.
    /// Default false.
    pub tonemapped: bool,
}

/// The rim light of [`MToon`].
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct MToonRim {
    /// Added where the surface turns away. Default black.
    #[default(Color::BLACK)]
    pub color: Color,
    /// Higher gives a thinner rim. 0 to 100, default 5.
    #[reflect(@0.0..=100.0_f32)]
    #[default(5.0)]
    pub power: f32,
    /// Above 0 the rim reaches further in. -10 to 10, default 0.
    #[reflect(@-10.0..=10.0_f32)]
    pub lift: f32,
    /// Multiplies the rim and the matcap. Default none.
    pub texture: Option<Handle<Image>>,
    /// At 1 both are as bright as the lights, and at 0 they glow. 0 to 1, default 1.
    #[reflect(@0.0..=1.0_f32)]
    #[default(1.0)]
    pub follow_light: f32,
}

/// Rotates and scrolls the textures of [`MToon`].
#[derive(Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct UvAnimation {
    /// In UV units a second. Default zero.
    pub scroll: Vec2,
    /// About the texture's middle, in radians a second. -100 to 100, default 0.
    #[reflect(@-100.0..=100.0_f32)]
    pub rotation: f32,
    /// Its blue multiplies both speeds. Default none.
    pub mask: Option<Handle<Image>>,
}

/// The UV channel and transform of each texture of [`MToon`]. A texture with `None` uses the UV channel
/// and the `uv_transform` of the base colour.
#[derive(Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct MToonPlacements {
    /// Of the shade texture.
    pub shade: Option<TexturePlacement>,
    /// Of the shift texture.
    pub shift: Option<TexturePlacement>,
    /// Of the rim's texture.
    pub rim: Option<TexturePlacement>,
    /// Of the material's emissive texture.
    pub emissive: Option<TexturePlacement>,
    /// Of its normal map.
    pub normal: Option<TexturePlacement>,
    /// Of the outline's width texture.
    pub width: Option<TexturePlacement>,
    /// Of the UV animation's mask.
    pub mask: Option<TexturePlacement>,
}

/// A texture's UV transform, as in glTF's `KHR_texture_transform`: scale, then rotation, then offset.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct TexturePlacement {
    /// Default `Uv0`.
    pub channel: UvChannel,
    /// Default one.
    #[default(Vec2::ONE)]
    pub scale: Vec2,
    /// In radians. -100 to 100, default 0.
    #[reflect(@-100.0..=100.0_f32)]
    pub rotation: f32,
    /// Default zero.
    pub offset: Vec2,
}
