//! Makes lines blur with their meshes. Depth of field and motion blur go by each pixel's depth and
//! motion, and the outer half of a line lies on what is behind. So each shape gets a margin of its own.

use bevy::{
    ecs::entity::EntityHashMap,
    post_process::{dof::DepthOfField, motion_blur::MotionBlur},
    prelude::*,
    render::{
        extract_resource::{ExtractResource, ExtractResourcePlugin},
        render_resource::TextureFormat,
    },
    shader::load_shader_library,
};

use super::{
    edges::{Edges, ExtractedEdges},
    feature_lines::{FeatureLines, Features},
    outline::{Hull, MeshOutline},
    shared::style::{LineStyle, WidthUnit},
};
use crate::{
    geometry::{DepthTest, Draw, Planner, Program, Redraws, Stage, ViewTexture, fill},
    render::camera_needs::{CameraNeeds, NoteNeeds},
    style::{Inherited, StyleSystems},
};

const SHADER: &str = "embedded://bevy_stylize/lines/margin/margin.wgsl";
const ROWS: Program = fill(SHADER, "rows", None);
const COLUMNS: Program = Program {
    depth: DepthTest::AndWrite,
    ..fill(SHADER, "columns", None)
};

/// In logical pixels, for a line whose width depends on its distance.
const USUAL_WIDTH: f32 = 4.0;

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "margin.wgsl");
    app.init_resource::<Blurred>()
        .add_plugins(ExtractResourcePlugin::<Blurred>::default())
        .add_systems(
            PostUpdate,
            note_needs.in_set(NoteNeeds).in_set(StyleSystems::Inherit),
        );
    app.sub_app_mut(bevy::render::RenderApp)
        .init_resource::<Blurred>();
}

/// The cameras that blur lines, and whether by motion.
#[derive(Resource, ExtractResource, Clone, Default, PartialEq, Deref)]
pub(super) struct Blurred(EntityHashMap<bool>);

fn note_needs(
    cameras: Query<
        (Entity, Has<Edges>, Has<MotionBlur>),
        Or<(With<DepthOfField>, With<MotionBlur>)>,
    >,
    outlines: Res<Inherited<MeshOutline>>,
    features: Res<Inherited<FeatureLines>>,
    mut blurred: ResMut<Blurred>,
    mut needs: ResMut<CameraNeeds>,
) {
    let lined = (cameras.iter()).filter(|&(camera, has_edges, _)| {
        has_edges || outlines.is_used(camera) || features.is_used(camera)
    });
    blurred.set_if_neq(Blurred(
        lined.map(|(camera, _, moves)| (camera, moves)).collect(),
    ));
    needs.depth.extend(blurred.0.keys());
}

pub(super) fn plan(
    mut planner: Planner,
    blurred: Res<Blurred>,
    (edges, hulls, features): (
        Res<ExtractedEdges>,
        Res<Redraws<Hull>>,
        Res<Redraws<Features>>,
    ),
) {
    for view in planner.views() {
        let view = &view.at(Stage::AfterTransparent);
        let Some(&moves) = blurred.0.get(&view.camera) else {
            continue;
        };
        let outside = |style: &LineStyle, share: f32| {
            let width = if style.unit == WidthUnit::World {
                USUAL_WIDTH
            } else {
                style.heaviest()
            };
            width * share + style.wobble.as_ref().map_or(0.0, |wobble| wobble.amount)
        };
        let hulls = hulls
            .styles(view.camera)
            .map(|hull| outside(&hull.style, 1.0));
        let centred = (features.styles(view.camera).map(|it| &it.0.style))
            .chain(edges.get(&view.camera).map(|it| &it.style));
        let Some(widest) = hulls
            .chain(centred.map(|style| outside(style, 0.5)))
            .reduce(f32::max)
        else {
            continue;
        };
        // One more, since a pixel on the edge may have the depth of what is behind.
        let reach = (widest * view.main_pass_scale()).ceil() as i32 + 1;
        let draw = |program| {
            Draw::new(program)
                .uniform(2, &IVec4::splat(reach))
                .define("MOVES", moves)
        };

        let rows = planner.layer(view, TextureFormat::Rgba32Uint, 1);
        let motion = moves.then_some(ViewTexture::Motion);
        let find = draw(&ROWS)
            .read(motion.clone().unwrap_or(ViewTexture::Depth))
            .read(ViewTexture::Depth);
        planner.pass(view, "line_margin_rows", (Some(rows.clone()), None), [find]);
        let targets = (motion, Some(ViewTexture::Depth));
        planner.pass(view, "line_margin", targets, [draw(&COLUMNS).read(rows)]);
    }
}
