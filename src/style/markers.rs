use bevy::prelude::*;

/// Stops this entity and its descendants from inheriting the shading and lines of its ancestors and of
/// the camera. A style on the entity itself, or further down, still applies.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default, Clone, Debug)]
#[type_path = "bevy_stylize::inherit"]
pub struct Unstyled;

/// Keeps this mesh, sprite or gizmo, and every one below this entity, out of the cameras' post effects: a crisp
/// hero in a painted world. It is hidden behind other things as before, and a
/// [`Fisheye`](crate::Fisheye) still bends it.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default, Clone, Debug)]
#[type_path = "bevy_stylize::camera_needs"]
pub struct Unfiltered;

/// Leaves this mesh, and every mesh below this entity, out of the cameras' [`Edges`](crate::Edges).
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default, Clone, Debug)]
#[type_path = "bevy_stylize::lines::edges"]
pub struct NoEdges;

/// Limits the cameras' [`Edges`](crate::Edges) to the silhouette of this mesh and those below this entity, as
/// for leaves or hair. No line is drawn between two such meshes, unless one is far behind the other.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default, Clone, Debug)]
pub struct NoInnerEdges;
