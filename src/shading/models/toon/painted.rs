//! The parts of [`Toon`](crate::Toon) that an artist sets for one material of a character.

use bevy::prelude::*;
use smart_default::SmartDefault;

/// A deeper shade, where a form turns furthest from the light.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct ToonSecondShade {
    /// Takes the place of `shade` there. Default a deep violet.
    #[default(Color::srgb(0.33, 0.3, 0.48))]
    pub color: Color,
    /// It begins where N·L falls below this: at 0 the light grazes the surface, and at -1 it is
    /// right behind. -1 to 1, default -0.45.
    #[reflect(@-1.0..=1.0_f32)]
    #[default(-0.45)]
    pub start: f32,
}

/// The anisotropic highlight on hair. This ring crosses strands that run down from the crown, and
/// slides along them as the light and the viewer move.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct ToonHair {
    /// Added to the lit side. Default linear 0.25.
    #[default(Color::linear_rgb(0.25, 0.25, 0.25))]
    pub color: Color,
    /// Half of the band's width, as the sine of an angle round the head. 0 to 1, default 0.07.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.07)]
    pub width: f32,
    /// Above 0 it lies nearer the crown. -1 to 1, default 0.
    #[reflect(@-1.0..=1.0_f32)]
    pub offset: f32,
    /// How far each strand moves its part of the band. 0 to 1, default 0.1.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.1)]
    pub jaggedness: f32,
    /// The number of strands to one unit of the mesh's U. 1 to 512, default 48.
    #[reflect(@1.0..=512.0_f32)]
    #[default(48.0)]
    pub strands: f32,
}

/// A painted face shadow map, which replaces the shading from the face's normals. It turns with the
/// head of the mesh's [`ToonCharacter`](crate::ToonCharacter).
#[derive(Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct ToonFace {
    /// Its red tells when each texel falls into shade, as a light circles from the front (0) past
    /// the character's left (0.5) to the back (1). For the right, it is read mirrored. Default none.
    pub map: Option<Handle<Image>>,
    /// Whether it was painted for a light on the character's right instead. Default false.
    pub mirrored: bool,
}

/// Darkens a figure towards its feet, which draws the eye to its face. Heights are in the space of
/// the mesh's [`ToonCharacter`](crate::ToonCharacter).
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct ToonGradient {
    /// Multiplies the colour at `bottom` and below. Default a cool grey.
    #[default(Color::srgb(0.62, 0.62, 0.75))]
    pub color: Color,
    /// -100 to 100, default 0.
    #[reflect(@-100.0..=100.0_f32)]
    pub bottom: f32,
    /// From here up, the colour is unchanged. -100 to 100, default 1.2.
    #[reflect(@-100.0..=100.0_f32)]
    #[default(1.2)]
    pub top: f32,
}
