use bevy::prelude::*;
use smart_default::SmartDefault;

/// One line round this entity and all that is below it, taken together: meshes, or under a 2D camera
/// sprites, text and meshes. It is for what is selected, hovered or targeted. It needs no look, and is drawn over every effect. The nearest ancestor wins.
///
/// Equal highlights share one line. Where others overlap, the one with the higher `priority` is
/// on top, or else the one whose entity is nearer to the camera.
///
/// ```
/// # use bevy::{color::palettes::css::GOLD, prelude::*};
/// # use bevy_stylize::prelude::*;
/// fn select(mut commands: Commands, unit: Entity) {
///     commands.entity(unit).insert(Highlight::new(GOLD));
/// }
/// ```
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct Highlight {
    /// The colour on screen; its alpha is how much it covers. Default orange.
    #[default(Color::srgb(1.0, 0.6, 0.1))]
    pub color: Color,
    /// Of the line, outside the shape, in logical pixels. 0 to 64, default 4.
    #[reflect(@0.0..=64.0_f32)]
    #[default(4.0)]
    pub width: f32,
    /// How far a soft glow reaches beyond the line, in logical pixels. 0 to 64, default 0.
    #[reflect(@0.0..=64.0_f32)]
    pub glow: f32,
    /// How much the colour covers the shape itself. 0 to 1, default 0.
    #[reflect(@0.0..=1.0_f32)]
    pub fill: f32,
    /// What is drawn where something hides the shape. Default `Filled`.
    pub hidden: HiddenHighlight,
    /// The colour there, in the place of `color`. Default none.
    pub hidden_color: Option<Color>,
    /// How much it covers there. 0 to 1, default 0.5.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.5)]
    pub hidden_opacity: f32,
    /// Higher is drawn on top. -1000 to 1000, default 0.
    #[reflect(@-1000..=1000_i32)]
    pub priority: i32,
}

/// What a [`Highlight`] draws where something hides its shape.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum HiddenHighlight {
    /// Nothing.
    Omitted,
    /// The line.
    Line,
    /// The line, and the shape within it.
    #[default]
    Filled,
}

impl Highlight {
    /// The default highlight in this colour.
    pub fn new(color: impl Into<Color>) -> Self {
        Self {
            color: color.into(),
            ..default()
        }
    }
}
