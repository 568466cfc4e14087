//! Lines that are found in the picture's depth, normals and colour.

mod settings;

use bevy::{
    ecs::{
        entity::EntityHashMap,
        system::{
            SystemParamItem,
            lifetimeless::{Read, SQuery, SRes},
        },
    },
    prelude::*,
    render::{
        Extract, RenderApp,
        render_resource::{BlendState, TextureFormat},
    },
    shader::load_shader_library,
};

pub use self::settings::Edges;
use super::shared::{
    style::WidthUnit,
    view::{LineViews, OVER},
};
use crate::{
    geometry::{Batches, Planner, Program, Redraw, ViewTexture, redraw},
    render::camera_needs::{CameraNeeds, NoteNeeds},
    settings::clamp_components,
    style::{Inherited, NoEdges, StyleSystems, Unstyled, inherited},
};

/// Up to this many physical pixels, a line needs no pass that widens it.
const THIN: f32 = 2.0;

const DRAW: &str = "embedded://bevy_stylize/lines/edges/draw.wgsl";
const FIND: Program = fill(
    "embedded://bevy_stylize/lines/edges/find.wgsl",
    "fragment",
    None,
);
const SPREAD: Program = fill(DRAW, "spread_edges", None);
const DRAW_THIN: Program = fill(DRAW, "thin_edges", OVER);
const DRAW_WIDE: Program = fill(DRAW, "wide_edges", OVER);

const fn fill(shader: &'static str, entry: &'static str, blend: Option<BlendState>) -> Program {
    let (vertex, fragment) = (None, Some((shader, entry)));
    Program {
        vertex,
        fragment,
        blend,
    }
}

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "draw.wgsl");
    load_shader_library!(app, "find.wgsl");
    app.add_plugins((
        inherited::<NoEdges>,
        inherited::<Unstyled>,
        redraw::<Excluded>,
    ))
    .add_systems(
        PostUpdate,
        (clamp_components::<Edges>, note_needs.in_set(NoteNeeds)).in_set(StyleSystems::Inherit),
    )
    .sub_app_mut(RenderApp)
    .init_resource::<ExtractedEdges>()
    .add_systems(ExtractSchedule, extract);
}

/// Even with no line to draw, so that dragging the width from 0 compiles no prepass.
fn note_needs(
    cameras: Query<Entity, (With<Edges>, With<Camera3d>)>,
    mut needs: ResMut<CameraNeeds>,
) {
    needs.depth.extend(&cameras);
    needs.normals.extend(&cameras);
}

#[derive(Resource, Default)]
pub(super) struct ExtractedEdges(EntityHashMap<Edges>);

fn extract(
    cameras: Extract<Query<(Entity, &Edges)>>,
    needs: Extract<Res<CameraNeeds>>,
    mut extracted: ResMut<ExtractedEdges>,
) {
    let drawn = (cameras.iter())
        .filter(|(camera, edges)| edges.style.shows() && needs.normals.contains(camera));
    extracted.0 = drawn
        .map(|(camera, edges)| (camera, edges.clone()))
        .collect();
}

/// A mesh that has no edges.
#[derive(Clone)]
pub(super) struct Excluded;

impl Redraw for Excluded {
    type Param = (
        SRes<Inherited<NoEdges>>,
        SRes<Inherited<Unstyled>>,
        SQuery<Read<Edges>>,
    );
    const READS_DEPTH: bool = false;

    fn is_used(
        (own, unstyled, edges): &SystemParamItem<Self::Param>,
        camera: Entity,
        _: &CameraNeeds,
    ) -> bool {
        edges.contains(camera) && !(own.is_empty() && unstyled.is_empty())
    }

    fn has_changed((own, unstyled, _): &SystemParamItem<Self::Param>) -> bool {
        own.has_changed() || unstyled.has_changed()
    }

    fn of(
        (own, unstyled, _): &SystemParamItem<Self::Param>,
        mesh: Entity,
    ) -> [Option<(Self, u64)>; 2] {
        let is_excluded = own.get(mesh).is_some() || unstyled.get(mesh).is_some();
        [is_excluded.then_some((Self, 0)), None]
    }
}

pub(super) fn plan(
    mut planner: Planner,
    cameras: Res<ExtractedEdges>,
    excluded: Res<Batches<Excluded>>,
    lines: Res<LineViews>,
) {
    for view in planner.views() {
        let Some(edges @ Edges { style, .. }) = cameras.0.get(&view.camera) else {
            continue;
        };
        let scale_factor = lines.scale_factor(&view);
        let chord = 2.0 * (edges.normal_threshold.to_radians() / 2.0).sin();
        let sensitivity = Vec3::from(BVec3::new(edges.depth, edges.normals, edges.color))
            / vec3(
                edges.depth_threshold * scale_factor,
                chord,
                edges.color_threshold,
            );
        let excluded = planner.depth_of(&view, excluded.of(view.camera).map(|it| it.1), true);
        let find = (lines.draw(&view, &FIND, style))
            .uniform(2, &sensitivity.extend(0.0))
            .define("EXCLUDES", excluded.is_some())
            .define("COLOR", edges.color)
            .read(ViewTexture::Color)
            .read(ViewTexture::Depth)
            .read(ViewTexture::Normals)
            .read(excluded.unwrap_or(ViewTexture::Depth));
        let new_seeds = |planner: &mut Planner| {
            ViewTexture::Own(planner.texture(&view, TextureFormat::Rgba8Unorm, 1, true))
        };
        let mut seeds = new_seeds(&mut planner);
        planner.pass(&view, "edges_find", (Some(seeds.clone()), None), [find]);

        let step =
            |program, seeds: &ViewTexture| lines.draw(&view, program, style).read(seeds.clone());
        planner.precompile(&view, &seeds, &step(&SPREAD, &seeds));
        for program in [&DRAW_THIN, &DRAW_WIDE] {
            planner.precompile(&view, &ViewTexture::Color, &step(program, &seeds));
        }
        let mut last = &DRAW_THIN;
        if style.unit == WidthUnit::World || style.width * scale_factor > THIN {
            let spread = new_seeds(&mut planner);
            planner.pass(
                &view,
                "edges_spread",
                (Some(spread.clone()), None),
                [step(&SPREAD, &seeds)],
            );
            (last, seeds) = (&DRAW_WIDE, spread);
        }
        planner.pass(
            &view,
            "edges_draw",
            (Some(ViewTexture::Color), None),
            [step(last, &seeds)],
        );
    }
}
