//! Extends the mask of pixels that post effects skip. It adds the lines of `Unfiltered` meshes, and the pixels of an
//! overlay camera that show the already filtered image below.

use core::hash::BuildHasher;

use bevy::{ecs::system::lifetimeless::SRes, platform::hash::FixedHasher, prelude::*};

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

/// A black inverted hull for each kind of line on a mesh, as wide as the part of that line outside the mesh.
#[derive(Clone)]
pub(super) struct Spared(Vec<LineStyle>);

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
        let (hull, centred) = (outlines.get(mesh, camera), lines.get(mesh, camera));
        let key = FixedHasher.hash_one((hull.map(|it| it.key), centred.map(|it| it.key)));
        let both = [
            hull.map(|it| (&it.style, 1.0)),
            centred.map(|it| (&it.style, 0.6)),
        ];
        let shown = both.into_iter().flatten().filter(|it| it.0.shows());
        let styles = Vec::from_iter(shown.map(|(style, share)| LineStyle {
            color: Color::BLACK,
            width: style.width * share,
            tint: None,
            ..style.clone()
        }));
        (!styles.is_empty()).then_some((Self(styles), key))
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
        let hulls = (spared.posed(view.camera)).flat_map(|(Spared(styles), meshes)| {
            let shape = outline::HullMode::of(meshes, view);
            (styles.iter()).filter_map(move |it| shape.draw(view, it, meshes, DepthTest::Again))
        });
        let draws = Vec::from_iter(hulls.chain(is_overlay.then(|| Draw::new(UNDRAWN))));
        if !draws.is_empty() {
            graph.pass("unfiltered_lines", (mask, Texture::DEPTH), draws);
        }
        for (Spared(styles), trace) in spared.traced(view.camera) {
            for style in styles {
                let drawer = (&mut *graph, &mut redrawer);
                draw_traced(drawer, (style, trace), Placement::Outside, mask);
            }
        }
    }
}
