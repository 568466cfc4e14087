//! The mask of a highlight's meshes.

use bevy::render::render_resource::{BlendOperation, TextureFormat};

use crate::{
    geometry::{DepthTest, Draw, Meshes, Planner, Primitives, Program, Trace, View, ViewTexture},
    lines::{outline::HULL, shared::view::blend_both},
};

const SHADER: &str = "embedded://bevy_stylize/lines/highlight/shape.wgsl";

/// Two parts that each cover half of a pixel cover all of it.
const WHOLE: Program = Program {
    vertex: Some((SHADER, "vertex", Primitives::Faces)),
    fragment: Some((SHADER, "posed_part")),
    blend: blend_both(BlendOperation::Add),
    depth: DepthTest::Off,
};
const SEEN: Program = Program {
    depth: DepthTest::Again,
    ..WHOLE
};
pub const SEEN_HULL: Program = Program {
    vertex: HULL.vertex,
    ..SEEN
};
const WHOLE_TRACE: Program = Program {
    vertex: None,
    fragment: Some((SHADER, "traced_part")),
    ..WHOLE
};
const SEEN_TRACE: Program = Program {
    depth: DepthTest::Again,
    ..WHOLE_TRACE
};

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
        (posed, trace): (impl Iterator<Item = Meshes<'a>> + Clone, Option<Trace>),
        hulls: impl Iterator<Item = Draw<'a>>,
    ) {
        let samples = planner.readable_samples();
        let depth = trace.and_then(|trace| planner.depth_of(view, ([], trace), samples, true));
        let draws = |of_meshes, of_trace, def| {
            let posed = posed.clone().map(move |it| Draw::new(of_meshes).meshes(it));
            let traced = depth.clone().map(|depth| Draw::new(of_trace).read(depth));
            posed.chain(traced).map(move |draw| draw.define(def, true))
        };
        let both = draws(&WHOLE, &WHOLE_TRACE, "WHOLE").chain(draws(&SEEN, &SEEN_TRACE, "SEEN"));
        let both = both.chain(hulls.map(|hull| hull.define("SEEN", true)));
        let targets = (Some(self.seen.clone()), Some(ViewTexture::Depth));
        planner.fresh_pass(view, "highlight_shape", targets, both);
        if self.smooth.is_some() {
            let draws = draws(&WHOLE, &WHOLE_TRACE, "STEADY");
            planner.fresh_pass(
                view,
                "highlight_smooth_shape",
                (self.smooth.clone(), None),
                draws,
            );
        }
    }
}
