use bevy::{prelude::*, reflect::serde::ReflectDeserializeWithRegistry};
use smart_default::SmartDefault;

use crate::{
    KeySetting, lines::shared::style::LineStyle, render::anchor::MarkAnchor,
    settings::migrate::changed_since_version_1,
};

/// Lines wherever depth, normals or colour jump from one pixel to the next. Put it on a camera.
///
/// It follows what is really on screen, so it suits cut-out foliage, shapes that intersect, and
/// vertices that a shader moves. By default it draws no mesh again, so its cost does not depend on their
/// number. A [`StyleTweak`](crate::StyleTweak) gives the lines of some meshes another width or colour.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq, DeserializeWithRegistry)]
#[type_path = "bevy_stylize::lines::edges"]
pub struct Edges {
    /// Colour, width, fading and wobble.
    #[reflect(@KeySetting)]
    pub style: LineStyle,
    /// Draws where one surface ends in front of another. Default true.
    #[default(true)]
    pub depth: bool,
    /// How far apart they must be, in the size that a logical pixel has there. 1 to 200, default 3.
    #[reflect(@1.0..=200.0_f32, @KeySetting)]
    #[default(3.0)]
    pub depth_threshold: f32,
    /// Draws where the surface folds. Default true.
    #[default(true)]
    pub normals: bool,
    /// How sharp the fold must be, in degrees. 1 to 179, default 50.
    #[reflect(@1.0..=179.0_f32, @KeySetting)]
    #[default(50.0)]
    pub normal_threshold: f32,
    /// Whether folds in normal maps count, and a smooth mesh's flat faces do not. The meshes are drawn
    /// once more for that. It is so anyway under a camera with a `NormalPrepass`. Default false.
    pub normal_maps: bool,
    /// Draws where the colour changes, as at a pattern or a shadow. Default false.
    pub color: bool,
    /// How much any sRGB channel must change, for `color` and for `vertex_colors`.
    /// 0.01 to 1, default 0.2.
    #[reflect(@0.01..=1.0_f32)]
    #[default(0.2)]
    pub color_threshold: f32,
    /// Draws where one object meets another, unless they are flush and share a material. See
    /// [`EdgeGroup`]. Default false.
    pub objects: bool,
    /// Draws where one material meets another. Default false.
    pub materials: bool,
    /// Draws where a mesh's vertex colours change from one vertex to the next. Default false.
    pub vertex_colors: bool,
    /// Draws what is thinner than a pixel, such as a far rope, as one fine line and not as dashes.
    /// Default false.
    pub wires: bool,
    /// Draws round blended and transmissive meshes too, as strongly as their alpha. They leave no
    /// depth, so they get a silhouette from their own edges. Default false.
    pub blended: bool,
    /// Where the wobble stays while the picture moves. Default `Screen`.
    pub anchor: MarkAnchor,
}

changed_since_version_1!(Edges);

/// Makes one object, for [`Edges::objects`], of all the meshes that have the same number, on
/// themselves or on an ancestor: tiles of several materials get no seams, and a door of its wall's
/// material gets a line. The nearest ancestor wins.
///
/// Without it, each mesh is an object, and so are the primitives of one glTF mesh together.
#[derive(Component, Reflect, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct EdgeGroup(pub u32);
