use bevy::prelude::*;
use smart_default::SmartDefault;

/// Draws [`FeatureLines`](crate::FeatureLines) as a hand does: in strokes that run from corner to
/// corner, over any number of the mesh's edges.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct LineStrokes {
    /// The length over which a stroke narrows to its tip, in logical pixels. 0 to 200, default 24.
    #[reflect(@0.0..=200.0_f32)]
    #[default(24.0)]
    pub taper: f32,
    /// The furthest that a stroke runs on past a corner, in logical pixels. 0 to 64, default 8.
    #[reflect(@0.0..=64.0_f32)]
    #[default(8.0)]
    pub overshoot: f32,
    /// How often each line is drawn. After the first, it is finer. 1 to 3, default 1.
    #[reflect(@1..=3_u32)]
    #[default(1)]
    pub count: u32,
    /// The furthest that a stroke strays from its edge, in logical pixels. 0 to 16, default 1.5.
    #[reflect(@0.0..=16.0_f32)]
    #[default(1.5)]
    pub scatter: f32,
    /// How much the width swells and thins along a stroke. 0 to 1, default 0.4.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.4)]
    pub pressure: f32,
    /// The length in which a stroke strays and swells once, or `image` repeats, in logical pixels.
    /// 8 to 1000, default 160.
    #[reflect(@8.0..=1000.0_f32)]
    #[default(160.0)]
    pub period: f32,
    /// What it is drawn with. Default `Pen`.
    pub tool: StrokeTool,
    /// Your own stroke, running from left to right, in the place of `tool`. If its top left corner
    /// is transparent, it is ink where it is opaque, and otherwise where it is dark. Default none.
    pub image: Option<Handle<Image>>,
}

/// What [`LineStrokes`] are drawn with.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum StrokeTool {
    /// Solid ink.
    #[default]
    Pen,
    /// Grainy, and darker where it is pressed.
    Pencil,
    /// Solid where it is wet, and streaked where it runs dry. It needs a width of 4 or more.
    Brush,
}
