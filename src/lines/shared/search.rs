//! Lines that are found in a depth buffer: the scene's, or that of the meshes in a [`Trace`].

use bevy::{prelude::*, render::render_resource::TextureFormat};

use super::{
    style::{LineStyle, WidthUnit},
    view::{LineViews, OVER},
};
use crate::geometry::{DepthTest, Draw, Planner, Program, Trace, View, ViewTexture, fill};

/// Up to this many physical pixels, a line needs no pass that widens it.
const THIN: f32 = 2.0;

/// In logical pixels' widths: how far apart two surfaces of a traced mesh must be for a line.
const TRACED_GAP: f32 = 3.0;

pub(super) const CROWDING: &str = "embedded://bevy_stylize/lines/shared/crowding.wgsl";
const DRAW: &str = "embedded://bevy_stylize/lines/shared/draw.wgsl";
const FIND: Program = fill(
    "embedded://bevy_stylize/lines/shared/find.wgsl",
    "fragment",
    None,
);
const THIN_OUT: Program = fill(CROWDING, "thin_out_seeds", None);
const SPREAD: Program = fill(DRAW, "spread_edges", None);
const DRAW_THIN: Program = fill(DRAW, "thin_edges", OVER);
const DRAW_WIDE: Program = fill(DRAW, "wide_edges", OVER);
const DRAW_TRACED: Program = fill(DRAW, "traced_edges", OVER);
const DRAW_HIDDEN: Program = Program {
    depth: DepthTest::Inverted,
    ..DRAW_TRACED
};

/// What counts as an edge. Each is `None` if its test is off.
#[derive(Default)]
pub struct Thresholds {
    /// In the size that a logical pixel has there.
    pub depth: Option<f32>,
    /// In degrees.
    pub angle: Option<f32>,
    pub color: Option<f32>,
}

/// Where a traced line lies.
#[derive(Clone, Copy, PartialEq)]
pub enum Placement {
    /// On the edge, as feature lines do.
    Centred {
        /// Folds that are sharper than this count.
        angle: Option<f32>,
        /// Behind other meshes: its opacity, and the length of a dash or 0.
        hidden: Option<Vec2>,
    },
    /// Outside it, as a hull does.
    Outside,
    /// The same, in front of everything.
    SeeThrough,
}

pub struct Search<'a> {
    pub view: &'a View,
    pub lines: &'a LineViews,
    pub style: &'a LineStyle,
}

impl Search<'_> {
    /// Draws the scene's edges, but for those of the meshes whose depth is `excluded`. A `wobble`,
    /// with the side of its texels, takes the place of the one on the screen.
    pub fn scene(
        &self,
        planner: &mut Planner,
        thresholds: Thresholds,
        excluded: Option<ViewTexture>,
        wobble: Option<(ViewTexture, f32)>,
    ) {
        let normals = self.view.has_normals.then_some(ViewTexture::Normals);
        let seeds = self.find(planner, thresholds, ViewTexture::Depth, normals, excluded);
        let spread = self.spread(planner, seeds);
        let draw = |is_thin| {
            let draw = self.step(if is_thin { &DRAW_THIN } else { &DRAW_WIDE }, &spread);
            match wobble.clone() {
                Some((wobble, step)) => (draw.read(spread.clone()).read(wobble))
                    .uniform(2, &Vec4::splat(step))
                    .define("ANCHORED", true),
                None => draw,
            }
        };
        let target = ViewTexture::Color;
        planner.precompile(self.view, (&target, None), &draw(!self.is_thin()));
        planner.pass(
            self.view,
            "edges_draw",
            (Some(target), None),
            [draw(self.is_thin())],
        );
    }

    /// Draws the edges of some meshes into `target`, where the scene does not hide them.
    pub fn trace(
        &self,
        planner: &mut Planner,
        trace: Trace,
        placement: Placement,
        target: &ViewTexture,
    ) {
        let Some(depth) = planner.depth_of(self.view, ([], trace), 1, true) else {
            return;
        };
        let (angle, hidden, is_outside) = match placement {
            Placement::Centred { angle, hidden } => (angle, hidden, false),
            _ => (None, None, true),
        };
        // Half of a line that is twice as wide.
        let width = self.style.width * if is_outside { 2.0 } else { 1.0 };
        let style = &LineStyle {
            width,
            clearance: self.style.clearance * self.style.width / width,
            ..self.style.clone()
        };
        let search = Search { style, ..*self };
        let thresholds = Thresholds {
            depth: Some(TRACED_GAP),
            angle,
            color: None,
        };
        let seeds = search.find(planner, thresholds, depth.clone(), None, None);
        let spread = search.spread(planner, seeds);
        let draw = |(program, hidden): (_, Option<Vec2>), is_thin| {
            (search.step(program, &spread).read(depth.clone()))
                .uniform(2, &hidden.unwrap_or(Vec2::X).extend(0.0).extend(0.0))
                .define("THIN", is_thin)
                .define("OUTSIDE", is_outside)
                .define("SEE_THROUGH", placement == Placement::SeeThrough)
        };
        let parts = [(&DRAW_TRACED, None)]
            .into_iter()
            .chain(hidden.map(|_| (&DRAW_HIDDEN, hidden)));
        for part in parts.clone() {
            let targets = (target, Some(&ViewTexture::Depth));
            planner.precompile(self.view, targets, &draw(part, !search.is_thin()));
        }
        let targets = (Some(target.clone()), Some(ViewTexture::Depth));
        let draws = parts.map(|part| draw(part, search.is_thin()));
        planner.pass(self.view, "traced_lines", targets, draws);
    }

    fn find(
        &self,
        planner: &mut Planner,
        Thresholds {
            depth: gap,
            angle,
            color,
        }: Thresholds,
        depth: ViewTexture,
        normals: Option<ViewTexture>,
        excluded: Option<ViewTexture>,
    ) -> ViewTexture {
        let gap = gap.map(|gap| gap * self.view.main_pass_scale());
        let chord = angle.map(|angle| 2.0 * (angle.to_radians() / 2.0).sin());
        let sensitivity = [gap, chord, color, None].map(|it| it.map_or(0.0, f32::recip));
        let find = (self.lines.draw(self.view, &FIND, self.style))
            .uniform(2, &Vec4::from(sensitivity))
            .define("EXCLUDES", excluded.is_some())
            .define("COLOR", color.is_some())
            .define("PREPASS_NORMALS", normals.is_some())
            .read(ViewTexture::Color)
            .read(depth.clone())
            .read(normals.unwrap_or(depth.clone()))
            .read(excluded.unwrap_or(depth));
        let seeds = self.draw_seeds(planner, "edges_find", find);
        for program in [&THIN_OUT, &SPREAD] {
            planner.precompile(self.view, (&seeds, None), &self.step(program, &seeds));
        }
        match self.style.clearance > 0.0 {
            true => self.refine(planner, "edges_thin_out", &THIN_OUT, &seeds),
            false => seeds,
        }
    }

    fn is_thin(&self) -> bool {
        let width = self.style.width * self.view.main_pass_scale();
        self.style.unit == WidthUnit::Pixels && width <= THIN
    }

    fn spread(&self, planner: &mut Planner, seeds: ViewTexture) -> ViewTexture {
        match self.is_thin() {
            true => seeds,
            false => self.refine(planner, "edges_spread", &SPREAD, &seeds),
        }
    }

    fn step<'a>(&self, program: &'static Program, seeds: &ViewTexture) -> Draw<'a> {
        (self.lines.draw(self.view, program, self.style)).read(seeds.clone())
    }

    fn refine(
        &self,
        planner: &mut Planner,
        name: &'static str,
        program: &'static Program,
        seeds: &ViewTexture,
    ) -> ViewTexture {
        self.draw_seeds(planner, name, self.step(program, seeds))
    }

    fn draw_seeds(&self, planner: &mut Planner, name: &'static str, draw: Draw) -> ViewTexture {
        let seeds = planner.layer(self.view, TextureFormat::Rgba8Unorm, 1);
        planner.pass(self.view, name, (Some(seeds.clone()), None), [draw]);
        seeds
    }
}
