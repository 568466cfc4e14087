use bevy::prelude::*;

use crate::{KeySetting, lines::shared::style::LineStyle};

/// A line round the outside of a mesh and of every mesh below this entity, whatever their
/// materials. On a camera, it applies to all that the camera sees. The nearest ancestor wins.
///
/// It is the mesh's back faces, pushed outwards: the cheapest line, for closed, solid shapes.
/// (`Outline` is taken: it is in the prelude of Bevy UI.)
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_stylize::prelude::*;
/// fn outline(mut commands: Commands, hero: Entity) {
///     let style = LineStyle { width: 3.0, ..default() };
///     commands.entity(hero).insert(MeshOutline { style, ..default() });
/// }
/// ```
#[derive(Component, Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_stylize::lines::outline"]
pub struct MeshOutline {
    /// Colour, width, fading and wobble.
    #[reflect(@KeySetting)]
    pub style: LineStyle,
    /// Shows the line even where other objects hide the mesh. Default false.
    pub see_through: bool,
}
