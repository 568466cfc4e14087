//! The settings of one draw, as `pen.wgsl` declares them.

use bevy::{prelude::*, render::render_resource::ShaderType};

use super::{api::*, geometry::Geometry};

/// Lines are drawn no wider than this, in logical pixels.
const WIDEST: f32 = 32.0;

/// Lengths on screen are physical pixels.
#[derive(ShaderType, Clone, Default)]
pub(super) struct Pen {
    color: Vec4,
    /// x and y give the share that linear fog takes at a distance; z and w the optical depth of
    /// exponential and squared fog.
    fog: Vec4,
    fog_opacity: f32,
    pub pixel_width: f32,
    pub world_width: f32,
    widest: f32,
    fade: Vec2,
    scale_factor: f32,
    pub wobbles: u32,
    wobble: f32,
    wobble_length: f32,
    wobble_seed: f32,

    vertex_stride: u32,
    morph_count: u32,
    first_edge: u32,

    silhouettes: u32,
    borders: u32,
    cos_crease: f32,
    hidden_opacity: f32,
    dash_length: f32,

    is_cut_out: u32,

    /// One over the thresholds of depth, normals and colour; 0 for a test that is off.
    pub sensitivity: Vec3,
}

/// What a camera contributes to a [`Pen`].
pub(super) struct Viewing<'a> {
    pub scale_factor: f32,
    pub fog: Option<&'a DistanceFog>,
    pub seconds: f64,
}

impl Pen {
    pub fn new(style: &LineStyle, viewing: &Viewing) -> Self {
        let scale_factor = viewing.scale_factor;
        let fog = viewing.fog.filter(|_| style.fog);
        let wobble = style.wobble.clone().unwrap_or(Wobble {
            amount: 0.0,
            ..default()
        });
        let in_pixels = style.unit == WidthUnit::Pixels;
        Self {
            color: style.color.to_linear().to_vec4(),
            fog: fog.map_or(Vec4::ZERO, |fog| match fog.falloff {
                FogFalloff::Linear { start, end } => ramp(start, end).extend(0.0).extend(0.0),
                FogFalloff::Exponential { density } => Vec4::Z * density,
                FogFalloff::ExponentialSquared { density } => Vec4::W * density * density,
                FogFalloff::Atmospheric { extinction, .. } => {
                    Vec4::Z * extinction.element_sum() / 3.0
                }
            }),
            fog_opacity: fog.map_or(0.0, |fog| fog.color.alpha()),
            pixel_width: if in_pixels {
                style.width * scale_factor
            } else {
                0.0
            },
            world_width: if in_pixels { 0.0 } else { style.width },
            widest: WIDEST * scale_factor,
            fade: style
                .fade
                .as_ref()
                .map_or(Vec2::ZERO, |fade| ramp(fade.start, fade.end)),
            scale_factor,
            wobbles: style.wobble.is_some().into(),
            wobble: wobble.amount * scale_factor,
            wobble_length: wobble.length * scale_factor,
            wobble_seed: ((viewing.seconds * f64::from(wobble.boil_rate)).floor() % 1024.0) as f32,
            ..default()
        }
    }

    pub fn on(self, geometry: &Geometry) -> Self {
        Self {
            vertex_stride: 1 + u32::from(geometry.is_skinned) + geometry.morph_count,
            morph_count: geometry.morph_count,
            first_edge: geometry.first_edge,
            ..self
        }
    }

    pub fn for_features(lines: &FeatureLines, viewing: &Viewing) -> Self {
        Self {
            silhouettes: lines.silhouettes.into(),
            borders: lines.borders.into(),
            cos_crease: if lines.creases {
                lines.crease_angle.to_radians().cos()
            } else {
                -2.0
            },
            hidden_opacity: if lines.hidden == HiddenLines::Omitted {
                0.0
            } else {
                lines.hidden_opacity
            },
            dash_length: if lines.hidden == HiddenLines::Dashed {
                lines.dash_length * viewing.scale_factor
            } else {
                0.0
            },
            ..Self::new(&lines.style, viewing)
        }
    }

    pub fn for_mask(is_cut_out: bool) -> Self {
        Self {
            is_cut_out: is_cut_out.into(),
            ..default()
        }
    }

    pub fn for_edges(edges: &Edges, viewing: &Viewing) -> Self {
        let chord = 2.0 * (edges.normal_threshold.to_radians() / 2.0).sin();
        Self {
            sensitivity: Vec3::from(BVec3::new(edges.depth, edges.normals, edges.color))
                / vec3(
                    edges.depth_threshold * viewing.scale_factor,
                    chord,
                    edges.color_threshold,
                ),
            ..Self::new(&edges.style, viewing)
        }
    }
}

/// The slope and offset of a line that rises from 0 at `start` to 1 at `end`.
fn ramp(start: f32, end: f32) -> Vec2 {
    vec2(1.0, -start) / (end - start).max(1e-3)
}
