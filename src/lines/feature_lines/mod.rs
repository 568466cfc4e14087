//! A mesh's own edges, as lines.

mod settings;

use bevy::{
    ecs::system::{SystemParamItem, lifetimeless::SRes},
    prelude::*,
    render::{
        Extract, RenderApp,
        render_resource::{BlendComponent, BlendFactor, BlendOperation, BlendState, ShaderType},
    },
    shader::load_shader_library,
};

pub use self::settings::{FeatureLines, HiddenLines};
use super::{
    edges::EdgeOwners,
    outline::{MeshOutline, is_hull},
    shared::{
        layer::{composite, layer_key, layers},
        search::{Placement, Search},
        view::LineViews,
    },
};
use crate::{
    geometry::{
        DepthTest, Opacities, Opacity, Planner, Primitives, Program, Redraw, Redraws, Seen,
        ViewTexture, redraw,
    },
    render::camera_needs::CameraNeeds,
    settings::fingerprint,
    style::{Inherited, inherited, tweakable},
};

const SHADER: &str = "embedded://bevy_stylize/lines/feature_lines/feature_lines.wgsl";

/// Where segments overlap, the stronger one counts, so joins are no darker than the line.
const STRONGER: BlendComponent = BlendComponent {
    src_factor: BlendFactor::One,
    dst_factor: BlendFactor::One,
    operation: BlendOperation::Max,
};

const SEGMENTS: Program = Program {
    vertex: Some((SHADER, "vertex", Primitives::Edges)),
    fragment: Some((SHADER, "fragment")),
    blend: Some(BlendState {
        color: STRONGER,
        alpha: STRONGER,
    }),
    depth: DepthTest::Only,
};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "feature_lines.wgsl");
    app.add_plugins((
        inherited::<FeatureLines>,
        tweakable::<FeatureLines>("feature_lines"),
        redraw::<Features>,
    ))
    .sub_app_mut(RenderApp)
    .add_systems(ExtractSchedule, warn_of_far_sides);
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
            let edges = edges.missed(seen)?;
            let is_opaque = !matches!(seen.opacity, Opacity::Blended(_));
            let lines = FeatureLines {
                style: edges.style.clone(),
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
            Some((Self(FeatureLines { style, ..lines }), key))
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
}

impl FeatureUniform {
    fn new(lines: &FeatureLines, scale_factor: f32) -> Self {
        let cos_crease = lines.crease_angle.to_radians().cos();
        let is = |hidden| f32::from(lines.hidden == hidden);
        Self {
            silhouettes: lines.silhouettes.into(),
            borders: lines.borders.into(),
            cos_crease: if lines.creases { cos_crease } else { -2.0 },
            hidden_opacity: lines.hidden_opacity * (1.0 - is(HiddenLines::Omitted)),
            dash_length: lines.dash_length * scale_factor * is(HiddenLines::Dashed),
        }
    }
}

pub(super) fn plan(mut planner: Planner, features: Res<Redraws<Features>>, lines: Res<LineViews>) {
    for view in &planner.views() {
        let posed = features.posed(view.camera);
        for first in layers(posed.clone().map(|(Features(own), _)| &own.style)) {
            let draws = (posed.clone())
                .filter(|(Features(own), _)| layer_key(&own.style) == layer_key(first))
                .map(|(Features(own), meshes)| {
                    (lines.draw(view, &SEGMENTS, &own.style))
                        .uniform(2, &FeatureUniform::new(own, view.main_pass_scale()))
                        .read(ViewTexture::Depth)
                        .meshes(meshes)
                });
            let layer = planner.layer(view, view.format, 1);
            planner.pass(view, "feature_lines", (Some(layer.clone()), None), draws);
            composite(&mut planner, view, &lines, first, Some(layer));
        }
        for (Features(own), trace) in features.traced(view.camera) {
            let (lines, style) = (&lines, &own.style);
            let uniform = FeatureUniform::new(own, view.main_pass_scale());
            let placement = Placement::Centred {
                angle: own.creases.then_some(own.crease_angle),
                hidden: (own.hidden != HiddenLines::Omitted)
                    .then_some(vec2(uniform.hidden_opacity, uniform.dash_length)),
            };
            Search { view, lines, style }.trace(
                &mut planner,
                trace,
                placement,
                &ViewTexture::Color,
            );
        }
    }
}

/// A trace holds only the nearest surface. A cut-out has no far side to miss.
fn warn_of_far_sides(
    features: Res<Redraws<Features>>,
    opacities: Extract<Opacities>,
    names: Extract<Query<NameOrEntity>>,
    mut has_warned: Local<bool>,
) {
    if *has_warned {
        return;
    }
    let shown =
        (features.traced_meshes()).filter(|(Features(own), _)| own.hidden != HiddenLines::Omitted);
    let mut meshes = shown.flat_map(|(_, meshes)| meshes);
    if let Some(&mesh) = meshes.find(|&&mesh| opacities.of(mesh) != Opacity::CutOut)
        && let Ok(name) = names.get(mesh)
    {
        *has_warned = true;
        warn_once!(
            "{name} has no hidden lines on its own far side, nor has any other mesh that a shader moves or that is kept only in the render world"
        );
    }
}
