//! Finds what is too thin for the picture to show unbroken, from the meshes' own edges.

use bevy::{
    ecs::system::SystemParamItem,
    prelude::*,
    render::{Render, RenderApp, render_resource::TextureFormat},
    shader::load_shader_library,
};

use super::owners::{EdgeOwners, OwnLine};
use crate::{
    geometry::{
        DepthTest, Details, Draw, Meshes, Opacity, PlanPasses, Planner, Primitives, Program,
        Redraw, Redraws, Seen, Tracing, View, ViewTexture, redraw,
    },
    lines::shared::{
        search::{Search, Seeds},
        view::{LineViews, STRONGER},
    },
    render::camera_needs::{CameraNeeds, WIRES},
};

const SHADER: &str = "embedded://bevy_stylize/lines/edges/wires.wgsl";
const ERASE: Program = quads("erase");
const SEED: Program = Program {
    blend: STRONGER,
    ..quads("seed")
};
const INK: Program = quads("ink");
const BLOCKS: Program = quads("blocks");

const fn quads(fragment: &'static str) -> Program {
    Program {
        vertex: Some((SHADER, "vertex", Primitives::Edges)),
        fragment: Some((SHADER, fragment)),
        blend: None,
        depth: DepthTest::Off,
    }
}

/// One axis that is scaled this much more than another can make a wire of any shape.
const STRETCHED: f32 = 4.0;

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "wires.wgsl");
    app.add_plugins(redraw::<Wired>)
        .sub_app_mut(RenderApp)
        .add_systems(Render, plan_blocks.in_set(PlanPasses));
}

#[derive(Clone)]
pub struct Wired {
    own: Option<OwnLine>,
    has_edges: bool,
}

impl Redraw for Wired {
    type Param = EdgeOwners<'static, 'static>;
    const READS_DEPTH: bool = false;
    const TRACES: Tracing = Tracing::Nothing;

    fn is_used(owners: &SystemParamItem<Self::Param>, camera: Entity, needs: &CameraNeeds) -> bool {
        owners.edges(camera).is_some_and(|it| it.wires) || needs.block_wires.contains_key(&camera)
    }

    fn has_changed(owners: &SystemParamItem<Self::Param>) -> bool {
        owners.has_changed()
    }

    fn of(owners: &SystemParamItem<Self::Param>, seen: &Seen) -> [Option<(Self, u64)>; 2] {
        let ((own, key), has_edges) = (owners.own_line(seen), owners.is_searched(seen));
        let style = (Self { own, has_edges }, key ^ u64::from(has_edges));
        // The edges of a cut-out are not where it ends.
        [(seen.opacity == Opacity::Solid).then_some(style), None]
    }

    fn details(&self) -> Details {
        Details {
            chains: true,
            ..default()
        }
    }
}

/// How many edges may be those of something thinner than `unit` pixels.
fn count_thin(meshes: Meshes, view: &View, unit: f32) -> u32 {
    let geometry = meshes.geometry();
    let mut thickest = 0.0_f32;
    let mut is_stretched = false;
    for (origin, scales) in meshes.places() {
        let (least, most) = (scales.min_element(), scales.max_element());
        let radius = unit * view.pixel_size(origin, geometry.radius * most) / least;
        thickest = thickest.max(radius);
        is_stretched |= most > STRETCHED * least && radius > geometry.radius / STRETCHED;
    }
    match is_stretched {
        true => geometry.edge_count,
        false => geometry.wires.partition_point(|&radius| radius < thickest) as u32,
    }
}

/// Also tells whether it has anything to draw.
fn thin_edges<'a>(draw: Draw<'a>, meshes: Meshes<'a>, edges: u32, unit: f32) -> (Draw<'a>, bool) {
    let draw = draw.uniform(2, &Vec4::splat(unit)).read(ViewTexture::Depth);
    (draw.meshes(meshes).vertices(6 * edges), edges > 0)
}

/// Draws those that have thin edges. The others are compiled, for when they are further away.
fn pass<'a>(
    planner: &mut Planner,
    view: &View,
    target: &ViewTexture,
    draws: impl Iterator<Item = (Draw<'a>, bool)>,
) -> bool {
    let (thin, thick): (Vec<_>, Vec<_>) = draws.partition(|it| it.1);
    for (draw, _) in &thick {
        planner.precompile(view, (target, None), draw);
    }
    let any = !thin.is_empty();
    if any {
        planner.pass(
            view,
            "wires",
            (Some(target.clone()), None),
            thin.into_iter().map(|it| it.0),
        );
    }
    any
}

/// Replaces what was found along each wire with one row of seeds.
pub fn plan_seeds(
    planner: &mut Planner,
    wired: &Redraws<Wired>,
    (search, lines): (&Search, &LineViews),
    seeds: &Seeds,
) {
    let view = search.view;
    let lined = wired.posed(view.camera).filter(|it| it.0.has_edges);
    let lined = Vec::from_iter(lined.map(|(wired, meshes)| {
        let own = wired.own.clone().unwrap_or_default();
        (
            own.applied_to(search.style),
            meshes,
            count_thin(meshes, view, 1.0),
        )
    }));
    let draws = |program| {
        (lined.iter()).map(move |&(ref style, meshes, edges)| {
            thin_edges(lines.draw(view, program, style), meshes, edges, 1.0)
        })
    };
    pass(
        planner,
        view,
        &seeds.places,
        draws(&ERASE).chain(draws(&SEED)),
    );
    if let Some(inks) = &seeds.inks {
        pass(planner, view, inks, draws(&INK));
    }
}

fn plan_blocks(mut planner: Planner, wired: Res<Redraws<Wired>>, needs: Res<CameraNeeds>) {
    for view in &planner.views() {
        let Some(&block) = needs.block_wires.get(&view.camera) else {
            continue;
        };
        let unit = block as f32 * view.resolution;
        let draws = (wired.posed(view.camera)).map(|(_, meshes)| {
            thin_edges(
                Draw::new(&BLOCKS),
                meshes,
                count_thin(meshes, view, unit),
                unit,
            )
        });
        let layer = planner.layer(view, TextureFormat::Rg8Unorm, 1);
        if pass(&mut planner, view, &layer, draws) {
            planner.publish(view, WIRES, &layer);
        }
    }
}
