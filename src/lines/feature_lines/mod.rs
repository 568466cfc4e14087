//! Object-space feature lines: draws a mesh's silhouette, crease and border edges as screen-space quads.

mod settings;
mod specks;
mod strokes;

use bevy::{
    ecs::system::lifetimeless::SRes,
    prelude::*,
    render::{render_asset::RenderAssets, render_resource::ShaderType, texture::GpuImage},
    shader::load_shader_library,
};

pub use self::{
    settings::{FeatureLines, HiddenLines},
    strokes::{LineStrokes, StrokeTool},
};
use super::{
    edges::EdgeOwners,
    shared::{
        edge_detection::{Placement, draw_traced},
        layer::{composite, draw_ink, layers},
        view::STRONGER,
    },
};
use crate::{
    geometry::{Cover, Details, Item, Meshes, Primitives, Redraw, Redrawer, Redraws, Seen, redraw},
    render::{
        camera_needs::Needs,
        graph::{Draw, Graphs, Texture, View, fullscreen},
        resources::flat_view,
    },
    settings::fingerprint,
    style::{Inherited, inherited, tweakable},
};

const SEGMENTS: &str = "embedded://bevy_stylize/lines/feature_lines/feature_lines.wgsl";
const STROKES: &str = "embedded://bevy_stylize/lines/feature_lines/strokes.wgsl";

const ON_SCENE: (Texture, Texture) = (Texture::COLOR, Texture::DEPTH);

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "feature_lines.wgsl");
    load_shader_library!(app, "features.wgsl");
    load_shader_library!(app, "pens.wgsl");
    load_shader_library!(app, "strokes.wgsl");
    app.add_plugins((
        inherited::<FeatureLines>,
        tweakable::<FeatureLines>("feature_lines"),
        redraw::<FeatureLines>,
    ));
}

impl Redraw for FeatureLines {
    type Param = (SRes<Inherited<Self>>, EdgeOwners<'static, 'static>);
    const READS_DEPTH: bool = true;
    const IS_SORTED: bool = true;

    fn is_used((lines, edges): &Item<Self>, camera: Entity, _: Needs) -> bool {
        lines.is_used(camera) || edges.can_miss(camera)
    }

    fn has_changed((lines, edges): &Item<Self>) -> bool {
        lines.has_changed() || edges.has_changed()
    }

    fn shows_hidden(&self) -> bool {
        self.hidden != HiddenLines::Omitted
    }

    fn details(&self) -> Details {
        Details {
            chains: self.strokes.is_some(),
            ..default()
        }
    }

    /// Feature lines are also the fallback for the meshes that `Edges` cannot handle.
    fn of((lines, edges): &Item<Self>, seen: &Seen) -> Option<(Self, u64)> {
        let own = (lines.get(seen.mesh, seen.camera)).map(|own| (Self::clone(own), own.key));
        let (lines, key) = own.or_else(|| {
            let (edges, style) = edges.missed(seen)?;
            let is_opaque = !seen.opacity.is_blended();
            let lines = Self {
                style,
                silhouettes: edges.depth,
                borders: is_opaque && edges.depth,
                creases: is_opaque && edges.normals,
                crease_angle: edges.normal_threshold,
                ..default()
            };
            let key = fingerprint(&lines);
            Some((lines, key))
        })?;
        let (style, key) = lines.style.on(seen, key)?;
        Some((Self { style, ..lines }, key))
    }
}

impl FeatureLines {
    /// The opacity of hidden lines, and the length of a dash or 0.
    fn hidden_stroke(&self, scale_factor: f32) -> Option<Vec2> {
        let dash = self.dash_length * scale_factor * f32::from(self.hidden == HiddenLines::Dashed);
        (self.shows_hidden()).then_some(vec2(self.hidden_opacity, dash))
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
    surface: Vec4,
}

fn draw(
    own: &FeatureLines,
    meshes: Meshes,
    view: &View,
    images: &RenderAssets<GpuImage>,
) -> Option<Draw> {
    let scale_factor = view.main_pass_scale();
    let is_solid = meshes.cover == Cover::Solid;
    let is_culled = is_solid && meshes.culls_backs() && !own.shows_hidden();
    let cos_crease = own.crease_angle.to_radians().cos();
    let strokes = own.strokes.clone().unwrap_or_default();
    let hidden = own.hidden_stroke(scale_factor).unwrap_or_default();
    let uniform = FeatureUniform {
        silhouettes: own.silhouettes.into(),
        borders: (own.borders && meshes.cover != Cover::Uneven).into(),
        cos_crease: if own.creases { cos_crease } else { -2.0 },
        hidden_opacity: hidden.x,
        dash_length: hidden.y,
        count: strokes.count,
        taper: strokes.taper * scale_factor,
        overshoot: strokes.overshoot * scale_factor,
        scatter: strokes.scatter * scale_factor,
        pressure: strokes.pressure,
        period: strokes.period * scale_factor,
        scale_factor,
        surface: vec4(is_solid.into(), is_culled.into(), 0.0, 0.0),
    };
    let shader = own.strokes.as_ref().map_or(SEGMENTS, |_| STROKES);
    let program = fullscreen(shader, "fragment", STRONGER).with_vertex("vertex");
    let draw = (own.style.draw(view, program))
        .uniform(2, &uniform)
        .read(1, Texture::DEPTH)
        .read(2, own.style.tint.is_some().then_some(Texture::COLOR));
    if own.strokes.is_none() {
        return meshes.draw(draw, Primitives::Edges(6));
    }
    let image = strokes.image.as_ref().and_then(|image| images.get(image));
    let ignore = |why: &_| warn_once!("LineStrokes::image is ignored: {why}");
    let image = image.and_then(|image| flat_view(image).inspect_err(ignore).ok());
    let draw = (draw.define("PENCIL", strokes.tool == StrokeTool::Pencil))
        .define("BRUSH", strokes.tool == StrokeTool::Brush)
        .define("IMAGE", image.is_some())
        .read_given(3, image);
    meshes.draw(draw, Primitives::Edges(6 * strokes.count))
}

pub(super) fn plan(
    mut graphs: ResMut<Graphs>,
    mut redrawer: Redrawer,
    features: Res<Redraws<FeatureLines>>,
    images: Res<RenderAssets<GpuImage>>,
) {
    for graph in graphs.in_3d() {
        let view = &graph.view.clone();
        let posed = features.posed(view.camera);
        // Repeated strokes of one edge count as one broad line, so that they are not thinned out as crowded.
        let strokes = posed.clone().filter_map(|it| it.0.strokes.as_ref());
        let scatters = strokes.map(|it| it.scatter * (it.count - 1) as f32);
        let scatter = scatters.fold(0.0, f32::max);
        let mut hulls = Vec::new();
        for mut layer in layers(posed.map(|it| (&it.0.style, it))) {
            let texture = graph.spare(view.format);
            let (mut draws, mut kinds) = (Vec::new(), Vec::new());
            for (own, meshes) in layer.members {
                for (is_speck, part) in specks::split(own, meshes, view) {
                    match is_speck {
                        true => hulls.extend(specks::draw(own, part, view)),
                        false => draws.extend(draw(own, part, view, &images)),
                    }
                }
                // Precompile both forms, since the camera may move nearer or further away.
                let kind = meshes.geometry.deformations();
                if specks::may_be_speck(own, meshes) && !kinds.contains(&kind) {
                    kinds.push(kind);
                    graph.pass_if(false, "", texture, draw(own, meshes, view, &images));
                    graph.pass_if(false, "", ON_SCENE, specks::draw(own, meshes, view));
                }
            }
            graph.pass("feature_lines", texture, draws);
            layer.style.width += scatter;
            let ways = composite(view, &layer.style, texture);
            draw_ink(graph, "line_layer", &ways, layer.style.clearance > 0.0);
        }
        graph.pass_if(!hulls.is_empty(), "specks", ON_SCENE, hulls);
        for (own, trace) in features.traced(view.camera) {
            let placement = Placement::Centred {
                angle: own.creases.then_some(own.crease_angle),
                hidden: own.hidden_stroke(view.main_pass_scale()),
            };
            draw_traced(
                (graph, &mut redrawer),
                (&own.style, trace),
                placement,
                Texture::COLOR,
            );
        }
    }
}
