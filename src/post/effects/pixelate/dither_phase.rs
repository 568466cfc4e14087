//! Draws how far each moving object has carried the dither pattern along.

use bevy::{
    ecs::system::{
        SystemParamItem,
        lifetimeless::{Read, SQuery, SRes},
    },
    prelude::*,
    render::{Render, RenderApp, render_resource::TextureFormat},
    shader::load_shader_library,
};

use super::{grid::PATTERN, moving::Snapped, settings::Pixelate};
use crate::{
    geometry::{
        DepthTest, Draw, PlanPasses, Planner, Primitives, Program, Redraw, Redraws, Seen, Tracing,
        ViewTexture, redraw,
    },
    render::camera_needs::CameraNeeds,
};

/// The layer, which is there while such an object is in view.
pub(super) const DITHER_PHASE: &str = "dither_phase";

const SHADER: &str = "embedded://bevy_stylize/post/effects/pixelate/dither_phase.wgsl";
const MESHES: Program = Program {
    vertex: Some((SHADER, "vertex", Primitives::Faces)),
    fragment: Some((SHADER, "fragment")),
    blend: None,
    depth: DepthTest::Off,
};
const FORMAT: TextureFormat = TextureFormat::Rg8Unorm;

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "dither_phase.wgsl");
    app.add_plugins(redraw::<Phase>)
        .sub_app_mut(RenderApp)
        .add_systems(Render, plan.in_set(PlanPasses));
}

/// In blocks.
#[derive(Clone)]
struct Phase(UVec2);

impl Redraw for Phase {
    type Param = (SRes<Snapped>, SQuery<Read<Pixelate>>);
    const READS_DEPTH: bool = true;
    const TRACES: Tracing = Tracing::Nothing;

    fn is_used(
        (snapped, cameras): &SystemParamItem<Self::Param>,
        camera: Entity,
        _: &CameraNeeds,
    ) -> bool {
        snapped.camera == Some(camera)
            && !snapped.is_empty()
            && cameras.get(camera).is_ok_and(Pixelate::carries_dither)
    }

    fn has_changed((snapped, _): &SystemParamItem<Self::Param>) -> bool {
        snapped.has_stepped
    }

    fn of((snapped, _): &SystemParamItem<Self::Param>, seen: &Seen) -> [Option<(Self, u64)>; 2] {
        let blocks = snapped.blocks(seen.mesh);
        let blocks = blocks.filter(|_| !seen.opacity.is_blended());
        let phase = blocks.map(|it| (-it).rem_euclid(IVec2::splat(PATTERN)).as_uvec2());
        [
            phase.map(|it| (Self(it), u64::from(it.x << 8 | it.y))),
            None,
        ]
    }
}

fn plan(mut planner: Planner, moving: Res<Redraws<Phase>>) {
    for view in &planner.views() {
        let draws = moving.posed(view.camera).map(|(Phase(phase), meshes)| {
            let texel = (phase.as_vec2() / 255.0).extend(0.0).extend(0.0);
            (Draw::new(&MESHES)
                .uniform(2, &texel)
                .read(ViewTexture::Depth))
            .meshes(meshes)
        });
        if draws.clone().next().is_some() {
            planner.reduced_pass(view, DITHER_PHASE, 1, FORMAT, draws);
        }
    }
}
