//! Draws which vertex colour each sample is nearest to. That takes all three corners of a face.

use bevy::{ecs::system::SystemParamItem, prelude::*, render::render_resource::TextureFormat};

use super::{owners::EdgeOwners, settings::Edges};
use crate::{
    geometry::{Details, Primitives, Redraw, Redraws, Seen},
    render::{
        camera_needs::CameraNeeds,
        graph::{DepthTest, Draw, Graph, Program, Texture, fill},
    },
};

const PAINT: Program = Program {
    vertex: Some("vertex"),
    depth: DepthTest::Again,
    ..fill(
        "embedded://bevy_stylize/lines/edges/paint.wgsl",
        "fragment",
        None,
    )
};

#[derive(Clone)]
pub struct Painted;

impl Redraw for Painted {
    type Param = EdgeOwners<'static, 'static>;
    const READS_DEPTH: bool = false;
    const IS_TRACED: bool = false;

    fn is_used(owners: &SystemParamItem<Self::Param>, camera: Entity, _: &CameraNeeds) -> bool {
        owners.edges(camera).is_some_and(|it| it.vertex_colors)
    }

    fn has_changed(owners: &SystemParamItem<Self::Param>) -> bool {
        owners.has_changed()
    }

    fn of(owners: &SystemParamItem<Self::Param>, seen: &Seen) -> Option<(Self, u64)> {
        owners.is_searched(seen).then_some((Self, 0))
    }

    fn details(&self) -> Details {
        Details {
            paint: true,
            ..default()
        }
    }
}

pub fn plan(graph: &mut Graph, painted: &Redraws<Painted>, edges: &Edges) -> Option<Texture> {
    let draws = (painted
        .posed(graph.view.camera)
        .filter(|it| it.1.geometry().is_painted))
    .filter_map(|(_, meshes)| {
        let draw = Draw::new(PAINT).uniform(2, &Vec4::splat(edges.color_threshold));
        meshes.draw(draw, Primitives::Corners)
    });
    let draws = Some(Vec::from_iter(draws)).filter(|it| !it.is_empty())?;
    let layer = graph.samples(TextureFormat::Rgba8Unorm, graph.view.samples);
    graph.pass("edges_paint", (layer, Texture::DEPTH), draws);
    Some(graph.clear_to(layer, LinearRgba::WHITE))
}
