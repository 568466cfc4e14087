//! A mesh's own edges, as lines.

mod settings;
mod strokes;

use bevy::{
    ecs::system::{SystemParamItem, lifetimeless::SRes},
    prelude::*,
    render::{
        Extract, RenderApp, render_asset::RenderAssets, render_resource::ShaderType,
        texture::GpuImage,
    },
    shader::load_shader_library,
};

pub use self::{
    settings::{FeatureLines, HiddenLines},
    strokes::{LineStrokes, StrokeTool},
};
use super::{
    edges::EdgeOwners,
    outline::{MeshOutline, is_hull},
    shared::{
        layer::{composite, layer_key, layers},
        search::{Placement, Search},
        style::LineStyle,
        view::{LineViews, STRONGER},
    },
};
use crate::{
    geometry::{
        DepthTest, Details, Draw, Meshes, Opacities, Opacity, Planner, Primitives, Program, Redraw,
        Redraws, Seen, View, ViewTexture, redraw,
    },
    render::{camera_needs::CameraNeeds, resources::flat_view},
    settings::fingerprint,
    style::{Inherited, inherited, tweakable},
};

const SEGMENTS: Program = quads("embedded://bevy_stylize/lines/feature_lines/feature_lines.wgsl");
const STROKES: Program = quads("embedded://bevy_stylize/lines/feature_lines/strokes.wgsl");

const fn quads(shader: &'static str) -> Program {
    Program {
        vertex: Some((shader, "vertex", Primitives::Edges)),
        fragment: Some((shader, "fragment")),
        blend: STRONGER,
        depth: DepthTest::Only,
    }
}

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "feature_lines.wgsl");
    load_shader_library!(app, "features.wgsl");
    load_shader_library!(app, "pens.wgsl");
    load_shader_library!(app, "strokes.wgsl");
    app.add_plugins((
        inherited::<FeatureLines>,
        tweakable::<FeatureLines>("feature_lines"),
        redraw::<Features>,
    ))
    .sub_app_mut(RenderApp)
    .add_systems(ExtractSchedule, warn_of_traces);
}

#[derive(Clone)]
pub(super) struct Features(pub FeatureLines);

impl Redraw for Features {
    type Param = (
        SRes<Inherited<FeatureLines>>,
        SRes<Inherited<MeshOutline>>,
        EdgeOwners<'static, 'static>,
    );
    const READS_DEPTH: bool = true;

    fn is_used(
        (lines, outlines, edges): &SystemParamItem<Self::Param>,
        camera: Entity,
        _: &CameraNeeds,
    ) -> bool {
        lines.is_used(camera) || outlines.is_used(camera) || edges.can_miss(camera)
    }

    fn has_changed((lines, outlines, edges): &SystemParamItem<Self::Param>) -> bool {
        lines.has_changed() || outlines.has_changed() || edges.has_changed()
    }

    fn details(&self) -> Details {
        let chains = self.0.strokes.is_some();
        Details {
            chains,
            ..default()
        }
    }

    /// They also stand in where a hull or `Edges` cannot draw.
    fn of(
        (lines, outlines, edges): &SystemParamItem<Self::Param>,
        seen: &Seen,
    ) -> [Option<(Self, u64)>; 2] {
        let own =
            (lines.get(seen.mesh, seen.camera)).map(|own| (FeatureLines::clone(own), own.key));
        let silhouette = FeatureLines {
            borders: false,
            creases: false,
            ..default()
        };
        let for_edges = || {
            let (edges, style) = edges.missed(seen)?;
            let is_opaque = !seen.opacity.is_blended();
            let lines = FeatureLines {
                style,
                silhouettes: edges.depth,
                borders: is_opaque && edges.depth,
                creases: is_opaque && edges.normals,
                crease_angle: edges.normal_threshold,
                ..default()
            };
            let key = fingerprint(&lines);
            Some((lines, key))
        };
        let outline = outlines.get(seen.mesh, seen.camera);
        let for_hull = outline.filter(|it| !is_hull(it, seen)).map(|outline| {
            let style = outline.style.clone();
            (
                FeatureLines {
                    style,
                    ..silhouette
                },
                outline.key,
            )
        });
        [for_hull, own.or_else(for_edges)].map(|lines| {
            let (lines, key) = lines?;
            let (style, key) = lines.style.on(seen, key)?;
            let is_veil = matches!(seen.opacity, Opacity::Veil(_));
            let borders = lines.borders && !is_veil;
            Some((
                Self(FeatureLines {
                    style,
                    borders,
                    ..lines
                }),
                key ^ u64::from(is_veil),
            ))
        })
    }
}

#[derive(ShaderType)]
struct FeatureUniform {
    silhouettes: u32,
    borders: u32,
    cos_crease: f32,
    hidden_opacity: f32,
    dash_length: f32,
    count: u32,
    taper: f32,
    overshoot: f32,
    scatter: f32,
    pressure: f32,
    period: f32,
    scale_factor: f32,
}

impl FeatureUniform {
    fn new(lines: &FeatureLines, scale_factor: f32) -> Self {
        let cos_crease = lines.crease_angle.to_radians().cos();
        let is = |hidden| f32::from(lines.hidden == hidden);
        let strokes = lines.strokes.clone().unwrap_or_default();
        Self {
            silhouettes: lines.silhouettes.into(),
            borders: lines.borders.into(),
            cos_crease: if lines.creases { cos_crease } else { -2.0 },
            hidden_opacity: lines.hidden_opacity * (1.0 - is(HiddenLines::Omitted)),
            dash_length: lines.dash_length * scale_factor * is(HiddenLines::Dashed),
            count: strokes.count,
            taper: strokes.taper * scale_factor,
            overshoot: strokes.overshoot * scale_factor,
            scatter: strokes.scatter * scale_factor,
            pressure: strokes.pressure,
            period: strokes.period * scale_factor,
            scale_factor,
        }
    }
}

fn draw<'a>(
    own: &FeatureLines,
    meshes: Meshes<'a>,
    (view, lines): (&View, &LineViews),
    images: &RenderAssets<GpuImage>,
) -> Draw<'a> {
    let program = if own.strokes.is_some() {
        &STROKES
    } else {
        &SEGMENTS
    };
    let draw = (lines.draw(view, program, &own.style))
        .uniform(2, &FeatureUniform::new(own, view.main_pass_scale()))
        .read(ViewTexture::Depth)
        .read_at(1, own.style.tint.is_some().then_some(ViewTexture::Color))
        .meshes(meshes);
    let Some(strokes) = &own.strokes else {
        return draw;
    };
    let image = strokes.image.as_ref().and_then(|image| images.get(image));
    let ignore = |why: &_| warn_once!("LineStrokes::image is ignored: {why}");
    let image = image.and_then(|image| flat_view(image).inspect_err(ignore).ok());
    draw.vertices(meshes.geometry().edge_count * 6 * strokes.count)
        .define("PENCIL", strokes.tool == StrokeTool::Pencil)
        .define("BRUSH", strokes.tool == StrokeTool::Brush)
        .define("IMAGE", image.is_some())
        .read_at(2, image.cloned().map(ViewTexture::Own))
}

pub(super) fn plan(
    mut planner: Planner,
    features: Res<Redraws<Features>>,
    lines: Res<LineViews>,
    images: Res<RenderAssets<GpuImage>>,
) {
    for view in &planner.views() {
        let posed = features.posed(view.camera);
        for first in layers(posed.clone().map(|(Features(own), _)| &own.style)) {
            let draws = (posed.clone())
                .filter(|(Features(own), _)| layer_key(&own.style) == layer_key(first))
                .map(|(Features(own), meshes)| draw(own, meshes, (view, &lines), &images));
            let layer =
                (planner.spare(view)).unwrap_or_else(|| planner.layer(view, view.format, 1));
            planner.pass(view, "feature_lines", (Some(layer.clone()), None), draws);
            // Strokes that are drawn over each other are one broad line, and no crowd.
            let strokes = posed
                .clone()
                .filter_map(|(Features(own), _)| own.strokes.as_ref());
            let width = first.width
                + strokes
                    .map(|it| it.scatter * (it.count - 1) as f32)
                    .fold(0.0, f32::max);
            composite(
                &mut planner,
                view,
                &lines,
                &LineStyle {
                    width,
                    ..first.clone()
                },
                Some(layer),
            );
        }
        for (Features(own), trace) in features.traced(view.camera) {
            let uniform = FeatureUniform::new(own, view.main_pass_scale());
            let placement = Placement::Centred {
                angle: own.creases.then_some(own.crease_angle),
                hidden: (own.hidden != HiddenLines::Omitted)
                    .then_some(vec2(uniform.hidden_opacity, uniform.dash_length)),
            };
            Search::new(view, &lines, &own.style).trace(
                &mut planner,
                trace,
                placement,
                &ViewTexture::Color,
            );
        }
    }
}

/// A trace holds only the nearest surface, and no edges. A cut-out has no far side or corner to miss.
fn warn_of_traces(
    features: Res<Redraws<Features>>,
    opacities: Extract<Opacities>,
    names: Extract<Query<NameOrEntity>>,
    mut has_warned: Local<[bool; 2]>,
) {
    for (Features(own), meshes) in features.traced_meshes() {
        let lacks = [
            (
                own.hidden != HiddenLines::Omitted,
                "hidden lines on its own far side",
            ),
            (own.strokes.is_some(), "strokes along its lines"),
        ];
        for ((is_wanted, what), has_warned) in lacks.into_iter().zip(&mut *has_warned) {
            if is_wanted
                && !*has_warned
                && let Some(&mesh) = meshes
                    .iter()
                    .find(|&&it| opacities.of(it) != Opacity::CutOut)
                && let Ok(name) = names.get(mesh)
            {
                *has_warned = true;
                warn!(
                    "{name} has no {what}, nor has any other mesh that a shader moves or that is kept only in the render world"
                );
            }
        }
    }
}
