//! Extends the mask of pixels that post effects skip. It adds the lines of `Unfiltered` meshes, and the pixels of an
//! overlay camera that show the already filtered image below.

use bevy::{ecs::system::lifetimeless::SRes, math::FloatOrd, prelude::*};

use super::{
    feature_lines::FeatureLines,
    outline::{self, MeshOutline},
    shared::{
        edge_detection::{Placement, draw_traced},
        style::LineStyle,
        view::OVER,
    },
};
use crate::{
    geometry::{Item, Redraw, Redrawer, Redraws, Seen},
    render::{
        camera_needs::Needs,
        graph::{DepthTest, Draw, Graphs, Program, Texture, fullscreen},
    },
    style::{Inherited, Unfiltered},
};

/// A full-screen draw at the far plane, so the depth test passes only where nothing was drawn.
const UNDRAWN: Program = fullscreen(outline::SHADER, "black", OVER).testing(DepthTest::Again);

/// A black inverted hull for the mask, as wide as the part of a line that lies outside the mesh.
#[derive(Clone)]
pub(super) struct Spared(LineStyle);

impl Redraw for Spared {
    type Param = (
        SRes<Inherited<Unfiltered>>,
        SRes<Inherited<FeatureLines>>,
        SRes<Inherited<MeshOutline>>,
    );

    fn is_used((unfiltered, lines, outlines): &Item<Self>, camera: Entity, needs: Needs) -> bool {
        let has_lines = lines.is_used(camera) || outlines.is_used(camera);
        needs.mask && has_lines && unfiltered.is_used(camera)
    }

    fn has_changed((unfiltered, lines, outlines): &Item<Self>) -> bool {
        unfiltered.has_changed() || lines.has_changed() || outlines.has_changed()
    }

    fn of(
        (unfiltered, lines, outlines): &Item<Self>,
        seen @ &Seen { mesh, camera, .. }: &Seen,
    ) -> Option<(Self, u64)> {
        (unfiltered.get(mesh, camera)).filter(|_| seen.strength() > 0.0)?;
        let hull = (outlines.get(mesh, camera)).map(|it| (&it.style, 1.0, it.key));
        let centred = lines.get(mesh, camera).map(|it| (&it.style, 0.6, it.key));
        let shown = hull.into_iter().chain(centred).filter(|it| it.0.shows());
        let (style, share, key) = shown.max_by_key(|it| FloatOrd(it.0.usual_pixels() * it.1))?;
        let black = LineStyle {
            color: Color::BLACK,
            width: style.width * share,
            tint: None,
            ..style.clone()
        };
        Some((Self(black), key))
    }
}

pub(super) fn plan(
    mut graphs: ResMut<Graphs>,
    mut redrawer: Redrawer,
    spared: Res<Redraws<Spared>>,
) {
    for graph in graphs.in_3d() {
        let view = &graph.view.clone();
        let is_overlay = view.needs.is_overlay;
        let Some(mask) = (graph.layers.unfiltered).or_else(|| is_overlay.then(|| graph.mask()))
        else {
            continue;
        };
        graph.layers.unfiltered = Some(mask);
        let hulls = (spared.posed(view.camera)).filter_map(|(Spared(style), meshes)| {
            let shape = outline::HullMode::of(meshes, view);
            shape.draw(view, style, meshes, DepthTest::Again)
        });
        let draws = Vec::from_iter(hulls.chain(is_overlay.then(|| Draw::new(UNDRAWN))));
        if !draws.is_empty() {
            graph.pass("unfiltered_lines", (mask, Texture::DEPTH), draws);
        }
        for (Spared(style), trace) in spared.traced(view.camera) {
            draw_traced(
                (graph, &mut redrawer),
                (style, trace),
                Placement::Outside,
                mask,
            );
        }
    }
}
