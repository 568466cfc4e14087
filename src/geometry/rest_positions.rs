//! Draws where on its mesh each point in view lies, for marks that stay on surfaces.

use bevy::{
    ecs::system::SystemParamItem,
    prelude::*,
    render::{Render, RenderApp, render_resource::TextureFormat},
    shader::load_shader_library,
};

use super::{
    batches::{BatchMeshes, Redraw, Seen, Tracing},
    draw::{BODY, DepthTest, Draw, Primitives, Program, ViewTexture, fill},
    planner::{PlanPasses, Planner},
    pose::{Seeds, add_seeds, drop_seed},
    redraws::{self, Redraws},
};
use crate::render::{
    anchor::rest_step,
    camera_needs::{CameraNeeds, REST_POSITIONS},
};

const SHADER: &str = "embedded://bevy_stylize/geometry/rest_positions.wgsl";
/// It lies at the far plane, and so fills what the meshes have left.
const FROM_DEPTH: Program = Program {
    depth: DepthTest::Again,
    ..fill(SHADER, "from_depth", None)
};
/// They write depth, since the scene's is too coarse to tell a poster from its wall.
const MESHES: Program = Program {
    vertex: Some((SHADER, "vertex", Primitives::Faces)),
    fragment: Some((SHADER, "fragment")),
    ..BODY
};

/// Lines read the layer, and must not be in it.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PlanRestPositions;

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "rest_positions.wgsl");
    let is_used = |needs: Res<CameraNeeds>| !needs.rest_positions.is_empty();
    app.add_plugins(redraws::plugin::<AtRest>)
        .init_resource::<Seeds>()
        .add_observer(drop_seed)
        .add_systems(Last, add_seeds.run_if(is_used).before(BatchMeshes))
        .sub_app_mut(RenderApp)
        .add_systems(Render, plan.in_set(PlanRestPositions).in_set(PlanPasses));
}

#[derive(Clone)]
struct AtRest;

impl Redraw for AtRest {
    type Param = ();
    const READS_DEPTH: bool = true;
    const TRACES: Tracing = Tracing::Nothing;

    fn is_used((): &SystemParamItem<Self::Param>, camera: Entity, needs: &CameraNeeds) -> bool {
        needs.rest_positions.contains(&camera)
    }

    fn has_changed((): &SystemParamItem<Self::Param>) -> bool {
        false
    }

    fn of((): &SystemParamItem<Self::Param>, seen: &Seen) -> [Option<(Self, u64)>; 2] {
        let leaves_depth = !seen.opacity.is_blended();
        [leaves_depth.then_some((Self, 0)), None]
    }
}

fn plan(mut planner: Planner, meshes: Res<Redraws<AtRest>>, needs: Res<CameraNeeds>) {
    for view in &planner.views() {
        if !needs.rest_positions.contains(&view.camera) {
            continue;
        }
        let step = rest_step(view.scale_factor);
        let draw = |program| {
            (Draw::new(program).uniform(2, &Vec4::splat(step as f32))).read(ViewTexture::Depth)
        };
        // A mesh takes the first binding, and depth must be at the second.
        let background = draw(&FROM_DEPTH).read(ViewTexture::Depth);
        let posed = (meshes.posed(view.camera)).map(|(_, meshes)| draw(&MESHES).meshes(meshes));
        let draws = posed.chain([background]);
        planner.reduced_pass(view, REST_POSITIONS, step, TextureFormat::Rgba32Uint, draws);
    }
}
