//! Marks the pixels of `Unfiltered` meshes, and of their lines, for the post effects.

use bevy::{
    ecs::system::{SystemParamItem, lifetimeless::SRes},
    prelude::*,
    render::{Render, RenderApp, render_resource::TextureFormat},
    shader::load_shader_library,
};

use super::{
    feature_lines::FeatureLines,
    outline::{HULL, Outlines},
    shared::{style::LineStyle, view::LineViews},
};
use crate::{
    geometry::{BODY, Batches, Draw, PlanPasses, Planner, Program, Redraw, ViewTexture, redraw},
    render::camera_needs::{CameraNeeds, Masks, PrepareMasks},
    style::{Inherited, Unfiltered, inherited},
};

const FORMAT: TextureFormat = TextureFormat::R8Unorm;

const MESH: Program = Program {
    fragment: Some(("embedded://bevy_stylize/lines/mask/mask.wgsl", "fragment")),
    ..BODY
};

const LINE: Program = Program {
    vertex: HULL.vertex,
    ..MESH
};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "mask.wgsl");
    app.add_plugins((inherited::<Unfiltered>, redraw::<Masked>))
        .sub_app_mut(RenderApp)
        .configure_sets(Render, PlanPasses.in_set(PrepareMasks));
}

#[derive(Clone)]
pub(super) enum Masked {
    Mesh {
        is_cut_out: bool,
    },
    /// As wide as the part of a line that lies outside the mesh.
    Line(LineStyle),
}

impl Redraw for Masked {
    type Param = (
        SRes<Inherited<Unfiltered>>,
        SRes<Inherited<FeatureLines>>,
        Outlines<'static, 'static>,
    );
    const READS_DEPTH: bool = true;

    fn is_used(
        (unfiltered, ..): &SystemParamItem<Self::Param>,
        camera: Entity,
        needs: &CameraNeeds,
    ) -> bool {
        !unfiltered.is_empty() && needs.mask.contains(&camera)
    }

    fn has_changed((unfiltered, lines, outlines): &SystemParamItem<Self::Param>) -> bool {
        unfiltered.has_changed() || lines.has_changed() || outlines.styles.has_changed()
    }

    fn of(
        (unfiltered, lines, outlines): &SystemParamItem<Self::Param>,
        mesh: Entity,
    ) -> [Option<(Self, u64)>; 2] {
        if unfiltered.get(mesh).is_none() {
            return [None, None];
        }
        let is_cut_out = outlines.material(mesh).is_some_and(|material| {
            matches!(
                material.alpha_mode,
                AlphaMode::Mask(_) | AlphaMode::AlphaToCoverage
            )
        });
        let line = match (outlines.get(mesh), lines.get(mesh)) {
            (Some((hull, true)), _) => Some((Self::Line(hull.style.clone()), hull.key)),
            (_, Some(lines)) if lines.style.shows() => {
                let width = lines.style.width * 0.6;
                Some((
                    Self::Line(LineStyle {
                        width,
                        ..lines.style.clone()
                    }),
                    lines.key,
                ))
            }
            _ => None,
        };
        [Some((Self::Mesh { is_cut_out }, is_cut_out.into())), line]
    }
}

pub(super) fn plan(
    mut planner: Planner,
    batches: Res<Batches<Masked>>,
    lines: Res<LineViews>,
    mut masks: ResMut<Masks>,
) {
    masks.clear();
    for view in planner.views() {
        let draws = batches.of(view.camera).map(|(masked, meshes)| {
            let draw = match masked {
                &Masked::Mesh { is_cut_out } => Draw::new(&MESH).uniform(2, &u32::from(is_cut_out)),
                Masked::Line(style) => lines.draw(&view, &LINE, style),
            };
            draw.read(ViewTexture::Depth).meshes(meshes)
        });
        let mut draws = draws.peekable();
        if draws.peek().is_some() {
            let mask = planner.texture(&view, FORMAT, 1, true);
            let color = match view.samples {
                1 => ViewTexture::Own(mask.clone()),
                many => {
                    ViewTexture::Resolved(planner.texture(&view, FORMAT, many, false), mask.clone())
                }
            };
            planner.pass(&view, "unfiltered_mask", (Some(color), None), draws);
            masks.insert(view.entity, mask);
        }
    }
}
