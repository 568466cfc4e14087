//! Lines that are found in a depth buffer: the scene's, or that of the meshes in a [`Trace`].

use bevy::{
    prelude::*,
    render::render_resource::{ShaderType, TextureFormat},
};

use super::{
    style::{LineStyle, WidthUnit},
    view::{LineViews, OVER, heaviest},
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
const INKS: Program = fill(
    "embedded://bevy_stylize/lines/shared/inks.wgsl",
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
    /// Of the vertex colours in [`Sources::ids`].
    pub paint: Option<f32>,
}

/// What is searched beside the depth and the picture.
#[derive(Default)]
pub struct Sources {
    pub normals: Option<ViewTexture>,
    /// The depth of the meshes that own no lines.
    pub excluded: Option<ViewTexture>,
    /// As `ids.wgsl` reads it.
    pub ids: Option<ViewTexture>,
}

/// Where lines are, and where they differ in colour, which each has.
pub struct Seeds {
    pub places: ViewTexture,
    pub inks: Option<ViewTexture>,
}

#[derive(ShaderType)]
struct TestsUniform {
    /// One over the thresholds of depth, normals, colour and paint; 0 for a test that is off.
    sensitivity: Vec4,
    /// That of [`Search::own_width`], in physical pixels and in world units. One of the two is 0.
    own_width: Vec4,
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
    lines: &'a LineViews,
    pub style: &'a LineStyle,
    /// If meshes in [`Sources::ids`] have lines of their own, the widest of those.
    pub own_width: Option<f32>,
    /// Whether finer seeds are added for wires.
    pub has_wires: bool,
}

impl<'a> Search<'a> {
    pub fn new(view: &'a View, lines: &'a LineViews, style: &'a LineStyle) -> Self {
        Self {
            view,
            lines,
            style,
            own_width: None,
            has_wires: false,
        }
    }

    /// Draws the scene's seeds as lines. A `wobble`, with the side of its texels, takes the place of
    /// the one on the screen.
    pub fn draw_scene(
        &self,
        planner: &mut Planner,
        seeds: &Seeds,
        wobble: Option<(ViewTexture, f32)>,
    ) {
        let [thinned, spread] = self.spread(planner, &seeds.places);
        let (wobble, step) = wobble.unzip();
        let draw = |is_thin| {
            (self.step(if is_thin { &DRAW_THIN } else { &DRAW_WIDE }, &spread))
                .uniform(2, &Vec4::splat(step.unwrap_or(0.0)))
                .define("ANCHORED", wobble.is_some())
                .read_at(2, wobble.clone())
                .read_at(3, seeds.inks.clone())
                .read_at(4, Some(thinned.clone()))
        };
        let target = ViewTexture::Color;
        planner.precompile(self.view, (&target, None), &draw(!self.is_thin()));
        planner.pass(
            self.view,
            "edges_draw",
            (Some(target), None),
            [draw(self.is_thin())],
        );
        self.release(planner, [thinned, spread], seeds);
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
            ..default()
        };
        let seeds = search.find(planner, thresholds, depth.clone(), default());
        let [thinned, spread] = search.spread(planner, &seeds.places);
        let draw = |(program, hidden): (_, Option<Vec2>), is_thin| {
            (search.step(program, &spread).read(depth.clone()))
                .read_at(3, seeds.inks.clone())
                .read_at(4, Some(thinned.clone()))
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
        self.release(planner, [thinned, spread, depth], &seeds);
    }

    pub fn find(
        &self,
        planner: &mut Planner,
        thresholds: Thresholds,
        depth: ViewTexture,
        sources: Sources,
    ) -> Seeds {
        let Sources {
            normals,
            excluded,
            ids,
        } = sources;
        let scale = self.view.main_pass_scale();
        let gap = thresholds.depth.map(|gap| gap * scale);
        let chord = (thresholds.angle).map(|angle| 2.0 * (angle.to_radians() / 2.0).sin());
        let limits = [gap, chord, thresholds.color, thresholds.paint];
        let unit = match self.style.unit {
            WidthUnit::Pixels => Vec4::X * scale,
            WidthUnit::World => Vec4::Y,
        };
        let tests = TestsUniform {
            sensitivity: limits.map(|it| it.map_or(0.0, f32::recip)).into(),
            own_width: unit * self.own_width.unwrap_or(0.0),
        };
        let find = (self.step(&FIND, &ViewTexture::Color))
            .uniform(2, &tests)
            .define("EXCLUDES", excluded.is_some())
            .define("COLOR", thresholds.color.is_some())
            .define("PREPASS_NORMALS", normals.is_some())
            .define("IDS", ids.is_some())
            .read(depth)
            .read_at(2, normals)
            .read_at(3, excluded)
            .read_at(4, ids.clone());
        let places = self.draw_seeds(planner, "edges_find", find, None);
        let inks = self.has_inks().then(|| {
            let inks = planner.layer(self.view, self.view.format, 1);
            let draw = self
                .step(&INKS, &places)
                .read(ViewTexture::Color)
                .read_at(2, ids);
            planner.pass(self.view, "edges_inks", (Some(inks.clone()), None), [draw]);
            inks
        });
        Seeds { places, inks }
    }

    fn release<const N: usize>(
        &self,
        planner: &mut Planner,
        textures: [ViewTexture; N],
        seeds: &Seeds,
    ) {
        for texture in textures.iter().chain(&seeds.inks) {
            planner.release(self.view, texture);
        }
    }

    fn has_inks(&self) -> bool {
        self.style.tint.is_some() || self.own_width.is_some()
    }

    fn is_thin(&self) -> bool {
        heaviest(self.style, self.own_width) * self.view.main_pass_scale() <= THIN
    }

    fn is_uneven(&self) -> bool {
        self.style.weight.is_some() || self.own_width.is_some() || self.has_wires
    }

    /// The seeds thinned out where they crowd, and for a wide line those spread along the rows.
    fn spread(&self, planner: &mut Planner, seeds: &ViewTexture) -> [ViewTexture; 2] {
        let (spare, draw) = (planner.spare(self.view), self.step(&THIN_OUT, seeds));
        planner.precompile(self.view, (spare.as_ref().unwrap_or(seeds), None), &draw);
        let mut thinned = seeds.clone();
        if self.style.clearance > 0.0 {
            thinned = self.draw_seeds(planner, "edges_thin_out", draw, spare);
            planner.release(self.view, seeds);
        }

        let draw = self.step(&SPREAD, &thinned);
        planner.precompile(self.view, (seeds, None), &draw);
        let spread = match self.is_thin() {
            true => thinned.clone(),
            false => self.draw_seeds(planner, "edges_spread", draw, None),
        };
        [thinned, spread]
    }

    fn step<'d>(&self, program: &'static Program, input: &ViewTexture) -> Draw<'d> {
        (self
            .lines
            .draw_among(self.view, program, self.style, self.own_width))
        .define("OWN_LINES", self.own_width.is_some())
        .define("UNEVEN", self.is_uneven())
        .define("INKS", self.has_inks())
        .read(input.clone())
    }

    fn draw_seeds(
        &self,
        planner: &mut Planner,
        name: &'static str,
        draw: Draw,
        target: Option<ViewTexture>,
    ) -> ViewTexture {
        let seeds =
            target.unwrap_or_else(|| planner.layer(self.view, TextureFormat::Rgba8Unorm, 1));
        planner.pass(self.view, name, (Some(seeds.clone()), None), [draw]);
        seeds
    }
}
