//! Draws wires: geometry too thin to rasterise without gaps, which is found from the meshes' own edges.

use bevy::{
    prelude::*,
    render::render_resource::{BlendState, TextureFormat},
};

use super::owners::{EdgeOwners, OwnLine};
use crate::{
    geometry::{Cover, Details, Item, Meshes, Opacity, Primitives, Redraw, Redraws, Seen},
    lines::shared::{
        edge_detection::{EdgeDetector, Seeds},
        style::LineStyle,
        view::STRONGER,
    },
    render::{
        camera_needs::Needs,
        graph::{Draw, Graph, Graphs, Program, Texture, View, fullscreen},
    },
};

const SHADER: &str = "embedded://bevy_stylize/lines/edges/wires.wgsl";

const fn quads(fragment: &'static str, blend: Option<BlendState>) -> Program {
    fullscreen(SHADER, fragment, blend).with_vertex("vertex")
}

/// If one axis is scaled this much more than another, any mesh may have become a wire.
const STRETCHED: f32 = 4.0;

#[derive(Clone)]
pub struct Wired {
    own: OwnLine,
    has_edges: bool,
}

impl Redraw for Wired {
    type Param = EdgeOwners<'static, 'static>;
    const IS_TRACED: bool = false;

    fn is_used(owners: &Item<Self>, camera: Entity, needs: Needs) -> bool {
        owners.edges(camera).is_some_and(|it| it.wires) || needs.wires.is_some()
    }

    fn has_changed(owners: &Item<Self>) -> bool {
        owners.has_changed()
    }

    fn of(owners: &Item<Self>, seen: &Seen) -> Option<(Self, u64)> {
        let ((own, key), has_edges) = (owners.own_line(seen), owners.is_searched(seen));
        let style = (Self { own, has_edges }, key ^ u64::from(has_edges));
        // A cut-out's mesh edges are not its visible outline.
        (seen.opacity == Opacity::Solid).then_some(style)
    }

    fn details(&self) -> Details {
        Details {
            chains: true,
            ..default()
        }
    }
}

/// How many of the mesh's edges could belong to geometry thinner than `unit` pixels.
fn count_thin(meshes: Meshes, view: &View, unit: f32) -> u32 {
    let geometry = &meshes.geometry;
    let mut thickest = 0.0_f32;
    let mut is_stretched = false;
    for (center, scales) in meshes.places() {
        let (least, most) = (scales.min_element(), scales.max_element());
        let radius = unit * view.pixel_size(center, geometry.radius * most) / least;
        thickest = thickest.max(radius);
        is_stretched |= most > STRETCHED * least && radius > geometry.radius / STRETCHED;
    }
    match is_stretched {
        true => geometry.edge_count,
        false => geometry.wires.partition_point(|&radius| radius < thickest) as u32,
    }
}

/// The batches with edges of geometry thinner than `unit` pixels, and how many such edges. One batch of each other
/// shader variant is included with a count of 0, so that its pipeline is ready when the camera moves away.
fn thin<'a>(
    wired: &'a Redraws<Wired>,
    view: &View,
    unit: f32,
) -> Vec<(&'a Wired, Meshes<'a>, u32)> {
    let mut kinds = Vec::new();
    let solid = (wired.posed(view.camera)).filter(|it| it.1.cover == Cover::Solid);
    let counted = solid.map(|(wired, meshes)| (wired, meshes, count_thin(meshes, view, unit)));
    Vec::from_iter(counted.filter(|&(wired, meshes, edges)| {
        let kind = (meshes.geometry.deformations(), wired.has_edges);
        let is_new = !kinds.contains(&kind);
        kinds.extend(is_new.then_some(kind));
        edges > 0 || is_new
    }))
}

/// Adds a pass that draws the wires, and returns whether it draws anything.
fn pass<'a>(
    graph: &mut Graph,
    (target, unit): (Texture, f32),
    all: impl Iterator<Item = (Draw, Meshes<'a>, u32)>,
) -> bool {
    let mut draws = Vec::new();
    for (draw, meshes, edges) in all {
        let uniform = vec4(unit, meshes.culls_backs().into(), 0.0, 0.0);
        let draw = draw.uniform(2, &uniform).read(1, Texture::DEPTH);
        match meshes.draw(draw, Primitives::Edges(6)) {
            Some(draw) if edges > 0 => draws.push(draw.vertices(6 * edges)),
            Some(draw) => graph.precompile(target, &draw),
            None => {}
        }
    }
    let any = !draws.is_empty();
    graph.pass_if(any, "wires", target, draws);
    any
}

/// Replaces the seeds that edge detection found along each wire with one unbroken line of seeds.
pub fn plan_seeds(graph: &mut Graph, wired: &Redraws<Wired>, search: &EdgeDetector, seeds: Seeds) {
    let view = &search.view;
    let thin = thin(wired, view, 1.0);
    let draws = |program| {
        let inked = thin.iter().filter(|it| it.0.has_edges);
        inked.map(move |&(wired, meshes, edges)| {
            let style = wired.own.applied_to(search.style);
            (style.draw(view, program), meshes, edges)
        })
    };
    let both = draws(quads("erase", None)).chain(draws(quads("seed", STRONGER)));
    pass(graph, (seeds.places, 1.0), both);
    if let Some(inks) = seeds.inks {
        pass(graph, (inks, 1.0), draws(quads("ink", None)));
    }
}

pub fn plan_blocks(mut graphs: ResMut<Graphs>, wired: Res<Redraws<Wired>>) {
    for graph in graphs.in_3d() {
        let Some(block) = graph.view.needs.wires else {
            continue;
        };
        let unit = block as f32 * graph.view.resolution();
        let thin = thin(&wired, &graph.view, unit).into_iter();
        let draw = LineStyle::default().draw(&graph.view, quads("blocks", None));
        let draws = thin.map(|(_, meshes, edges)| (draw.clone(), meshes, edges));
        let layer = graph.layer(TextureFormat::Rg8Unorm, 1);
        graph.layers.wires = pass(graph, (layer, unit), draws).then_some(layer);
    }
}
