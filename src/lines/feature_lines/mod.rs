//! A mesh's own edges, as lines.

mod settings;

use bevy::{
    ecs::system::{SystemParamItem, lifetimeless::SRes},
    prelude::*,
    render::render_resource::{
        BlendComponent, BlendFactor, BlendOperation, BlendState, ShaderType,
    },
    shader::load_shader_library,
};

pub use self::settings::{FeatureLines, HiddenLines};
use super::{
    outline::Outlines,
    shared::view::{LineViews, OVER},
};
use crate::{
    geometry::{Batches, Draw, Planner, Primitives, Program, Redraw, ViewTexture, redraw},
    render::camera_needs::CameraNeeds,
    style::{Inherited, inherited},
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
};

const COMPOSITE: Program = Program {
    vertex: None,
    fragment: Some((
        "embedded://bevy_stylize/lines/feature_lines/composite.wgsl",
        "fragment",
    )),
    blend: OVER,
};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "composite.wgsl");
    load_shader_library!(app, "feature_lines.wgsl");
    app.add_plugins((inherited::<FeatureLines>, redraw::<Features>));
}

#[derive(Clone)]
pub(super) struct Features(FeatureLines);

impl Redraw for Features {
    type Param = (SRes<Inherited<FeatureLines>>, Outlines<'static, 'static>);
    const READS_DEPTH: bool = true;

    fn is_used(
        (lines, outlines): &SystemParamItem<Self::Param>,
        _: Entity,
        _: &CameraNeeds,
    ) -> bool {
        !lines.is_empty() || !outlines.styles.is_empty()
    }

    fn has_changed((lines, outlines): &SystemParamItem<Self::Param>) -> bool {
        lines.has_changed() || outlines.styles.has_changed()
    }

    fn of(
        (lines, outlines): &SystemParamItem<Self::Param>,
        mesh: Entity,
    ) -> [Option<(Self, u64)>; 2] {
        let own = lines.get(mesh).filter(|lines| lines.style.shows());
        let outline = outlines.get(mesh).filter(|&(_, is_hull)| !is_hull);
        let silhouette = outline.map(|(outline, _)| {
            let (style, borders, creases) = (outline.style.clone(), false, false);
            (
                Self(FeatureLines {
                    style,
                    borders,
                    creases,
                    ..default()
                }),
                outline.key,
            )
        });
        [
            silhouette,
            own.map(|own| (Self(FeatureLines::clone(own)), own.key)),
        ]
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

pub(super) fn plan(mut planner: Planner, batches: Res<Batches<Features>>, lines: Res<LineViews>) {
    for view in planner.views() {
        let mut draws = (batches.of(view.camera))
            .map(|(Features(own), meshes)| {
                (lines.draw(&view, &SEGMENTS, &own.style))
                    .uniform(2, &FeatureUniform::new(own, lines.scale_factor(&view)))
                    .read(ViewTexture::Depth)
                    .meshes(meshes)
            })
            .peekable();
        if draws.peek().is_some() {
            let layer = ViewTexture::Own(planner.texture(&view, view.format, 1, true));
            planner.pass(&view, "feature_lines", (Some(layer.clone()), None), draws);
            let composite = [Draw::new(&COMPOSITE).read(layer)];
            planner.pass(
                &view,
                "feature_lines_draw",
                (Some(ViewTexture::Color), None),
                composite,
            );
        }
    }
}
