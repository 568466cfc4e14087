//! The inverted hull.

mod settings;

use bevy::{
    ecs::system::{SystemParamItem, lifetimeless::SRes},
    prelude::*,
    shader::load_shader_library,
};

pub use self::settings::MeshOutline;
use super::shared::{
    layer::{composite, layer_key, layers},
    search::{Placement, Search},
    style::LineStyle,
    view::{LineViews, OVER},
};
use crate::{
    geometry::{
        DepthTest, Opacity, Planner, Primitives, Program, Redraw, Redraws, Seen, Trace, View,
        ViewTexture, redraw,
    },
    render::camera_needs::CameraNeeds,
    style::{Inherited, inherited, tweakable},
};

const SHADER: &str = "embedded://bevy_stylize/lines/outline/outline.wgsl";

pub(super) const HULL: Program = Program {
    vertex: Some((SHADER, "vertex", Primitives::BackFaces)),
    fragment: Some((SHADER, "fragment")),
    blend: OVER,
    depth: DepthTest::AndWrite,
};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "outline.wgsl");
    app.add_plugins((
        inherited::<MeshOutline>,
        tweakable::<MeshOutline>("outline"),
        redraw::<Hull>,
    ));
}

/// Whether a hull can draw a mesh's outline. Back faces would show through one that is blended or
/// dithered, so feature lines draw its silhouette instead.
pub(super) fn is_hull(outline: &MeshOutline, seen: &Seen) -> bool {
    match seen.opacity {
        Opacity::Solid if seen.fade == 1.0 => true,
        Opacity::CutOut => true,
        _ => outline.see_through,
    }
}

#[derive(Clone)]
pub(super) struct Hull {
    pub style: LineStyle,
    see_through: bool,
}

impl Redraw for Hull {
    type Param = SRes<Inherited<MeshOutline>>;
    const READS_DEPTH: bool = false;

    fn is_used(outlines: &SystemParamItem<Self::Param>, camera: Entity, _: &CameraNeeds) -> bool {
        outlines.is_used(camera)
    }

    fn has_changed(outlines: &SystemParamItem<Self::Param>) -> bool {
        outlines.has_changed()
    }

    fn of(outlines: &SystemParamItem<Self::Param>, seen: &Seen) -> [Option<(Self, u64)>; 2] {
        let outline = outlines.get(seen.mesh, seen.camera);
        let hull = outline.filter(|it| is_hull(it, seen)).and_then(|outline| {
            let ((style, key), see_through) =
                (outline.style.on(seen, outline.key)?, outline.see_through);
            Some((Self { style, see_through }, key))
        });
        [hull, None]
    }
}

pub(super) fn plan<const SEE_THROUGH: bool>(
    mut planner: Planner,
    hulls: Res<Redraws<Hull>>,
    lines: Res<LineViews>,
) {
    for view in &planner.views() {
        let posed = (hulls.posed(view.camera)).filter(|(hull, _)| hull.see_through == SEE_THROUGH);
        // In a depth buffer of their own, only the outlined meshes can hide the hulls.
        let bodies = (posed.clone().map(|(_, meshes)| meshes), Trace::default());
        let depth = match SEE_THROUGH {
            true => planner.depth_of(view, bodies, view.samples, false),
            false => Some(ViewTexture::Depth),
        };
        for first in layers(posed.clone().map(|(hull, _)| &hull.style)) {
            let draws = (posed.clone())
                .filter(|(hull, _)| layer_key(&hull.style) == layer_key(first))
                .map(|(Hull { style, .. }, meshes)| {
                    let picture = style.tint.is_some().then_some(ViewTexture::Color);
                    lines
                        .draw(view, &HULL, style)
                        .read_at(0, picture)
                        .meshes(meshes)
                });
            let layer = layer_key(first).map(|_| planner.layer(view, view.format, view.samples));
            let color = layer.clone().unwrap_or(ViewTexture::Color);
            planner.pass(view, "outlines", (Some(color), depth.clone()), draws);
            composite(&mut planner, view, &lines, first, layer);
        }
        trace(&mut planner, view, &hulls, &lines, SEE_THROUGH);
    }
}

fn trace(
    planner: &mut Planner,
    view: &View,
    hulls: &Redraws<Hull>,
    lines: &LineViews,
    see_through: bool,
) {
    let placement = if see_through {
        Placement::SeeThrough
    } else {
        Placement::Outside
    };
    for (hull @ Hull { style, .. }, trace) in hulls.traced(view.camera) {
        if hull.see_through == see_through {
            Search::new(view, lines, style).trace(planner, trace, placement, &ViewTexture::Color);
        }
    }
}
