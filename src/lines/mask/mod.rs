//! Marks the pixels that the post effects leave alone: those of `Unfiltered` meshes and their lines,
//! and those of an overlay that show the filtered picture below.

use bevy::{
    ecs::system::{SystemParamItem, lifetimeless::SRes},
    prelude::*,
    render::render_resource::TextureFormat,
    shader::load_shader_library,
};

use super::{
    feature_lines::FeatureLines,
    outline::{HULL, MeshOutline},
    shared::{
        search::{Placement, Search},
        style::LineStyle,
        view::LineViews,
    },
};
use crate::{
    geometry::{BODY, Draw, Planner, Program, Redraw, Redraws, Seen, ViewTexture, fill, redraw},
    render::camera_needs::{CameraNeeds, UNFILTERED},
    style::{Inherited, Unfiltered, inherited_marker},
};

const SHADER: &str = "embedded://bevy_stylize/lines/mask/mask.wgsl";

const MESH: Program = Program {
    fragment: Some((SHADER, "posed")),
    ..BODY
};
const LINE: Program = Program {
    vertex: HULL.vertex,
    ..MESH
};
const TRACED: Program = fill(SHADER, "traced", None);
const UNDRAWN: Program = fill(SHADER, "undrawn", None);

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "mask.wgsl");
    app.add_plugins((inherited_marker::<Unfiltered>, redraw::<Masked>));
}

#[derive(Clone)]
pub(super) enum Masked {
    Mesh,
    /// As wide as the part of a line that lies outside the mesh.
    Line(LineStyle),
}

impl Redraw for Masked {
    type Param = (
        SRes<Inherited<Unfiltered>>,
        SRes<Inherited<FeatureLines>>,
        SRes<Inherited<MeshOutline>>,
    );
    const READS_DEPTH: bool = true;
    const COVERS_OUTLINE: bool = true;

    fn is_used(
        (unfiltered, ..): &SystemParamItem<Self::Param>,
        camera: Entity,
        needs: &CameraNeeds,
    ) -> bool {
        unfiltered.is_used(camera) && needs.mask.contains(&camera)
    }

    fn has_changed((unfiltered, lines, outlines): &SystemParamItem<Self::Param>) -> bool {
        unfiltered.has_changed() || lines.has_changed() || outlines.has_changed()
    }

    fn of(
        (unfiltered, lines, outlines): &SystemParamItem<Self::Param>,
        seen @ &Seen { mesh, camera, .. }: &Seen,
    ) -> [Option<(Self, u64)>; 2] {
        if unfiltered.get(mesh, camera).is_none() || seen.strength() == 0.0 {
            return [None, None];
        }
        let hull = outlines
            .get(mesh, camera)
            .map(|it| (&it.style, 1.0, it.key));
        let centred = lines.get(mesh, camera).map(|it| (&it.style, 0.6, it.key));
        let mut lines = hull.into_iter().chain(centred);
        let line = lines.find(|it| it.0.shows()).map(|(style, share, key)| {
            let (color, width) = (Color::WHITE, style.width * share);
            (
                Self::Line(LineStyle {
                    color,
                    width,
                    tint: None,
                    ..style.clone()
                }),
                key,
            )
        });
        [Some((Self::Mesh, 0)), line]
    }
}

pub(super) fn plan(
    mut planner: Planner,
    masked: Res<Redraws<Masked>>,
    lines: Res<LineViews>,
    needs: Res<CameraNeeds>,
) {
    for view in &planner.views() {
        let posed = masked.posed(view.camera).map(|(masked, meshes)| {
            let draw = match masked {
                Masked::Mesh => Draw::new(&MESH),
                Masked::Line(style) => lines.draw(view, &LINE, style),
            };
            draw.read(ViewTexture::Depth).meshes(meshes)
        });
        let mut draws: Vec<_> = posed.collect();
        let fill = |program, first| Draw::new(program).read(first).read(ViewTexture::Depth);
        for (_, trace) in (masked.traced(view.camera)).filter(|it| matches!(it.0, Masked::Mesh)) {
            let depth = planner.depth_of(view, ([], trace), view.samples, true);
            draws.extend(depth.map(|depth| fill(&TRACED, depth)));
        }
        if needs.overlays.contains(&view.camera) {
            draws.push(fill(&UNDRAWN, ViewTexture::Depth));
        }
        if draws.is_empty() {
            continue;
        }
        let mask = planner.layer(view, TextureFormat::R8Unorm, view.samples);
        planner.pass(view, UNFILTERED, (Some(mask.clone()), None), draws);
        for (masked, trace) in masked.traced(view.camera) {
            if let Masked::Line(style) = masked {
                Search::new(view, &lines, style).trace(
                    &mut planner,
                    trace,
                    Placement::Outside,
                    &mask,
                );
            }
        }
        planner.publish(view, UNFILTERED, &mask);
    }
}
