//! The mask of a highlight's meshes.

use bevy::render::render_resource::{BlendOperation, BlendState, TextureFormat};

use crate::{
    geometry::{
        DepthTest, Draw, Faces, Meshes, Planner, Primitives, Program, Trace, View, ViewTexture,
    },
    lines::{outline::HULL, shared::view::blend_both},
};

const SHADER: &str = "embedded://bevy_stylize/lines/highlight/shape.wgsl";

/// What is hidden is drawn first, and what shows replaces it. Each of the three is for front faces
/// alone, for all faces, and for a trace.
const HIDDEN: [Program; 3] = parts(DepthTest::Inverted);
const SEEN: [Program; 3] = parts(DepthTest::Again);
const WHOLE: [Program; 3] = parts(DepthTest::Off);

pub const SEEN_HULL: Program = Program {
    vertex: HULL.vertex,
    fragment: Some((SHADER, "hull_part")),
    blend: ADD,
    depth: DepthTest::Again,
};

/// Two parts that each cover half of a pixel cover all of it.
const ADD: Option<BlendState> = blend_both(BlendOperation::Add);

const fn parts(depth: DepthTest) -> [Program; 3] {
    let front = Program {
        vertex: Some((SHADER, "vertex", Primitives::FrontFaces)),
        fragment: Some((SHADER, "posed_part")),
        blend: None,
        depth,
    };
    let all = Program {
        vertex: Some((SHADER, "vertex", Primitives::Faces)),
        ..front
    };
    let traced = Program {
        vertex: None,
        fragment: Some((SHADER, "traced_part")),
        blend: ADD,
        depth,
    };
    [front, all, traced]
}

pub struct Shape {
    /// In red how much of a pixel it covers, and in green how much of that shows. It is drawn with
    /// the camera's depth buffer, which WebGL2 could not read with MSAA, and so with its samples.
    pub seen: ViewTexture,
    /// For a camera with no MSAA, the red of that with it.
    smooth: Option<ViewTexture>,
}

impl Shape {
    pub fn new(planner: &mut Planner, view: &View) -> Self {
        Self {
            seen: planner.layer(view, TextureFormat::Rg8Unorm, view.samples),
            smooth: (view.samples == 1).then(|| planner.layer(view, TextureFormat::R8Unorm, 4)),
        }
    }

    pub fn coverage(&self) -> &ViewTexture {
        self.smooth.as_ref().unwrap_or(&self.seen)
    }

    pub fn draw<'a>(
        &self,
        planner: &mut Planner,
        view: &View,
        (posed, trace): (impl Iterator<Item = (Faces, Meshes<'a>)> + Clone, Trace),
        hulls: impl Iterator<Item = Draw<'a>>,
    ) {
        let samples = planner.readable_samples();
        let depth = planner.depth_of(view, ([], trace), samples, true);
        let posed = |[front, all, _]: &'static [Program; 3], def| {
            posed.clone().map(move |(faces, meshes)| {
                let program = if faces == Faces::Front { front } else { all };
                Draw::new(program).meshes(meshes).define(def, true)
            })
        };
        let traced = |[.., program]: &'static [Program; 3], def| {
            (depth.clone()).map(|depth| Draw::new(program).read(depth).define(def, true))
        };
        let draws = (posed(&HIDDEN, "HIDDEN").chain(posed(&SEEN, "SEEN")))
            .chain(traced(&HIDDEN, "HIDDEN"))
            .chain(traced(&SEEN, "SEEN"))
            .chain(hulls);
        let targets = (Some(self.seen.clone()), Some(ViewTexture::Depth));
        planner.fresh_pass(view, "highlight_shape", targets, draws);
        if self.smooth.is_some() {
            let draws = posed(&WHOLE, "STEADY").chain(traced(&WHOLE, "STEADY"));
            planner.fresh_pass(
                view,
                "highlight_smooth_shape",
                (self.smooth.clone(), None),
                draws,
            );
        }
        depth.inspect(|depth| planner.release(view, depth));
    }
}
