//! Writes a mesh's depth under the outer half of its line (the margin), which lies over the background. Otherwise water
//! behind the mesh would cover the line, and depth of field and motion blur would leave it sharp.

use bevy::{
    core_pipeline::core_3d::Transparent3d,
    pbr::Transmissive3d,
    post_process::{dof::DepthOfField, motion_blur::MotionBlur},
    prelude::*,
    render::{render_phase::ViewSortedRenderPhases, render_resource::TextureFormat},
    shader::load_shader_library,
};

use super::{
    edges::{Edges, ExtractedEdges},
    feature_lines::FeatureLines,
    outline::MeshOutline,
    shared::{
        style::{LineStyle, WidthUnit},
        view::OVER,
    },
};
use crate::{
    geometry::Redraws,
    render::{
        camera_needs::{CameraNeeds, NoteNeeds},
        graph::{DepthTest, Draw, Graphs, Program, Stage, Texture, View, fullscreen},
    },
    style::Inherited,
};

const SHADER: &str = "embedded://bevy_stylize/lines/margin/margin.wgsl";
const FIND: Program = fullscreen(SHADER, "find", None);
const MOVE: Program = fullscreen(SHADER, "apply", None).testing(DepthTest::AndWrite);
const LAY: Program = fullscreen(SHADER, "lay", OVER).testing(DepthTest::Off);
const HOLD_OFF: Program = fullscreen(SHADER, "hold_off", OVER).testing(DepthTest::Overwrite);

/// The width assumed for a line that is measured in world units, in logical pixels.
const USUAL_WIDTH: f32 = 4.0;

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "margin.wgsl");
    app.add_systems(PostUpdate, note_needs.in_set(NoteNeeds));
}

type Blurring = Or<(With<DepthOfField>, With<MotionBlur>)>;

fn note_needs(
    cameras: Query<(Entity, Has<Edges>, Has<MotionBlur>), Blurring>,
    outlines: Res<Inherited<MeshOutline>>,
    features: Res<Inherited<FeatureLines>>,
    mut needs: ResMut<CameraNeeds>,
) {
    for (camera, has_edges, moves) in cameras {
        if has_edges || outlines.is_used(camera) || features.is_used(camera) {
            let needs = needs.of(camera);
            (needs.blurs, needs.depth) = (Some(moves), true);
        }
    }
}

/// While something transparent is in view, lines go into a layer first.
pub(super) fn begin(
    mut graphs: ResMut<Graphs>,
    blended: Res<ViewSortedRenderPhases<Transparent3d>>,
    glass: Res<ViewSortedRenderPhases<Transmissive3d>>,
) {
    for graph in graphs.in_3d() {
        let id = &graph.view.id;
        if blended.get(id).is_some_and(|it| !it.items.is_empty())
            || glass.get(id).is_some_and(|it| !it.items.is_empty())
        {
            graph.layers.ink = Some(graph.layer(graph.view.format, 1));
        }
    }
}

/// A draw that finds the nearest depth within the lines' reach, or `None` if there are no lines. Each style comes with
/// the fraction of its width that lies outside the mesh.
fn find<'a>(view: &View, lines: impl Iterator<Item = (&'a LineStyle, f32)>) -> Option<Draw> {
    let outside = lines.map(|(style, share)| {
        let width = match style.unit {
            WidthUnit::World => USUAL_WIDTH,
            WidthUnit::Pixels => style.width * style.most_weight(),
        };
        width * share + style.wobble.as_ref().map_or(0.0, |wobble| wobble.amount)
    });
    // Add a pixel, since a pixel on the edge may have the background's depth.
    let reach = (outside.reduce(f32::max)? * view.main_pass_scale()).ceil() as i32 + 1;
    Some((Draw::new(FIND).uniform(2, &IVec4::splat(reach))).read(1, Texture::DEPTH))
}

pub(super) fn plan(
    mut graphs: ResMut<Graphs>,
    edges: Res<ExtractedEdges>,
    (hulls, features): (Res<Redraws<MeshOutline>>, Res<Redraws<FeatureLines>>),
) {
    for graph in graphs.in_3d() {
        let view = &graph.view.clone();
        let edges = edges.get(&view.camera).map(|(edges, own_lines)| LineStyle {
            width: (own_lines.iter()).fold(edges.style.width, |width, it| width.max(it.widest)),
            ..edges.style.clone()
        });
        let centred = || {
            let features = features.styles(view.camera).map(|it| &it.style);
            (features.chain(&edges)).map(|it| (it, 0.5))
        };
        if let Some(find) = find(view, centred()) {
            let layer = graph.layers.ink.filter(|&it| graph.is_drawn(it));
            let ink = layer.unwrap_or_else(|| graph.layer(view.format, 1));
            let margin = graph.layer(TextureFormat::R32Uint, 1);
            let find = find.define("INKED", true).read(2, ink);
            graph.pass_if(layer.is_some(), "line_margin", margin, [find]);
            let draws = [LAY, HOLD_OFF].map(|it| {
                let draw = Draw::new(it).number("INKED", view.samples);
                (draw.define("SAMPLED", view.samples > 1).read(2, ink)).read(3, margin)
            });
            let targets = (Texture::COLOR, Texture::DEPTH);
            graph.pass_if(layer.is_some(), "lines", targets, draws);
        }

        let hulls = hulls.styles(view.camera).map(|it| (&it.style, 1.0));
        if let Some(moves) = view.needs.blurs
            && let Some(find) = find(view, centred().chain(hulls))
        {
            let (stage, motion) = (Stage::AfterTransparent, moves.then_some(Texture::MOTION));
            let margin = graph.layer(TextureFormat::Rgba32Uint, 1);
            let find = find.define("MOVES", moves).read(0, motion);
            graph.pass_at(stage, "blur_margin", margin, [find]);
            let apply = Draw::new(MOVE).define("MOVES", moves).read(3, margin);
            graph.pass_at(stage, "blur_depth", (motion, Texture::DEPTH), [apply]);
        }
    }
}
