//! Draws each sample's nearest vertex colour, for edge detection. The shader needs all three corners of a face.

use bevy::{prelude::*, render::render_resource::TextureFormat};

use super::{owners::EdgeOwners, settings::Edges};
use crate::{
    geometry::{Details, Item, Primitives, Redraw, Redraws, Seen},
    render::{
        camera_needs::Needs,
        graph::{DepthTest, Draw, Graph, Texture, fullscreen},
    },
};

const SHADER: &str = "embedded://bevy_stylize/lines/edges/paint.wgsl";

#[derive(Clone)]
pub struct VertexColorEdges;

impl Redraw for VertexColorEdges {
    type Param = EdgeOwners<'static, 'static>;
    const IS_TRACED: bool = false;

    fn is_used(owners: &Item<Self>, camera: Entity, _: Needs) -> bool {
        owners.edges(camera).is_some_and(|it| it.vertex_colors)
    }

    fn has_changed(owners: &Item<Self>) -> bool {
        owners.has_changed()
    }

    fn of(owners: &Item<Self>, seen: &Seen) -> Option<(Self, u64)> {
        owners.is_searched(seen).then_some((Self, 0))
    }

    fn details(&self) -> Details {
        Details {
            paint: true,
            ..default()
        }
    }
}

pub fn plan(
    graph: &mut Graph,
    painted: &Redraws<VertexColorEdges>,
    edges: &Edges,
) -> Option<Texture> {
    let program = fullscreen(SHADER, "fragment", None).with_vertex("vertex");
    let draw = Draw::new(program.testing(DepthTest::Again))
        .uniform(2, &Vec4::splat(edges.color_threshold));
    let painted = (painted.posed(graph.view.camera)).filter(|it| it.1.geometry.is_painted);
    let draws = painted.filter_map(|it| it.1.draw(draw.clone(), Primitives::Corners));
    let draws = Some(Vec::from_iter(draws)).filter(|it| !it.is_empty())?;
    let layer = graph.samples(TextureFormat::Rgba8Unorm, graph.view.samples);
    graph.pass("edges_paint", (layer, Texture::DEPTH), draws);
    Some(graph.clear_to(layer, LinearRgba::WHITE))
}
