//! Plans the passes of edge detection and line drawing, on the scene's depth buffer or that of a [`Trace`].

use bevy::{
    core_pipeline::core_3d::CORE_3D_DEPTH_FORMAT,
    prelude::*,
    render::render_resource::{ShaderType, TextureFormat},
};

use super::{
    layer::{CROWDING, draw_ink},
    style::{LineStyle, WidthUnit},
    view::OVER,
};
use crate::{
    geometry::{Output, Redrawer, Trace},
    render::graph::{DepthTest, Draw, Graph, Program, Texture, View, fullscreen},
};

/// Up to this many physical pixels, a line needs no pass that widens it.
const THIN: f32 = 2.0;

/// The depth threshold for traced meshes, in widths of a logical pixel.
const TRACED_GAP: f32 = 3.0;

const SEEDS: TextureFormat = TextureFormat::Rgba8Unorm;

const DRAW: &str = "embedded://bevy_stylize/lines/shared/draw.wgsl";
const FIND: &str = "embedded://bevy_stylize/lines/shared/find.wgsl";
const INKS: &str = "embedded://bevy_stylize/lines/shared/inks.wgsl";

/// The thresholds of edge detection, and its inputs other than depth and scene colour. A threshold is `None` if its
/// test is off.
#[derive(Default)]
pub struct EdgeTests {
    /// In widths of a logical pixel at the edge's depth.
    pub depth: Option<f32>,
    /// In degrees.
    pub angle: Option<f32>,
    pub color: Option<f32>,
    /// The threshold for the vertex colours in `painted`.
    pub paint: Option<f32>,
    pub objects: bool,
    pub materials: bool,
    /// Normals are reconstructed from depth where they are missing, or `depth_of_normals` differs from the scene's.
    pub normals: Option<Texture>,
    pub depth_of_normals: Option<Texture>,
    pub ids: Option<Texture>,
    pub painted: Option<Texture>,
}

/// The output of edge detection: the seed texture, and each seed's colour if lines differ in colour.
#[derive(Clone, Copy)]
pub struct Seeds {
    pub places: Texture,
    pub inks: Option<Texture>,
}

#[derive(ShaderType)]
struct TestsUniform {
    /// One over the thresholds of depth, normals, colour and paint; 0 for a test that is off.
    sensitivity: Vec4,
    /// Converts a per-mesh width to physical pixels (x) or to world units (y). The other component is 0.
    unit: Vec2,
    objects: u32,
    materials: u32,
}

/// The per-mesh line styles that [`EdgeTests::ids`] indexes.
pub struct OwnLines {
    pub widest: f32,
    /// Each style's colour and width, packed for `table.wgsl`.
    pub table: Vec<u8>,
}

/// Where a traced line lies.
#[derive(Clone, Copy, PartialEq)]
pub enum Placement {
    /// Centred on the edge, like feature lines.
    Centred {
        /// The crease angle in degrees, if creases are drawn.
        angle: Option<f32>,
        /// The opacity of occluded lines, and their dash length or 0.
        hidden: Option<Vec2>,
    },
    /// Outside the edge, like an inverted hull.
    Outside,
    /// Outside the edge, and never occluded.
    SeeThrough,
}

pub struct EdgeDetector<'a> {
    pub view: View,
    pub style: &'a LineStyle,
    pub own_lines: Option<&'a OwnLines>,
}

impl<'a> EdgeDetector<'a> {
    /// Draws the scene's seeds as lines. `wobble` is a texture of offsets and its texel width, and replaces the
    /// screen-space wobble.
    pub fn draw_scene(&self, graph: &mut Graph, seeds: Seeds, wobble: Option<(Texture, f32)>) {
        let (wobble, step) = wobble.unzip();
        let draw = self.spread(graph, seeds);
        let both = ["thin_edges", "wide_edges"].map(|entry| {
            (draw(fullscreen(DRAW, entry, OVER)).uniform(2, &Vec4::splat(step.unwrap_or(0.0))))
                .define("ANCHORED", wobble.is_some())
                .read(2, wobble)
        });
        draw_ink(graph, "edges_draw", &both, !self.is_thin());
    }

    pub fn find(&self, graph: &mut Graph, tests: EdgeTests, depth: Texture) -> Seeds {
        let scale = self.view.main_pass_scale();
        let gap = tests.depth.map(|gap| gap * scale);
        let chord = tests.angle.map(|it| 2.0 * (it.to_radians() / 2.0).sin());
        let limits = [gap, chord, tests.color, tests.paint];
        let uniform = TestsUniform {
            sensitivity: limits.map(|it| it.map_or(0.0, f32::recip)).into(),
            unit: match self.style.unit {
                WidthUnit::Pixels => Vec2::X * scale,
                WidthUnit::World => Vec2::Y,
            },
            objects: tests.objects.into(),
            materials: tests.materials.into(),
        };
        let with_table = |draw: Draw| match self.own_lines {
            Some(own) => draw.bytes(4, own.table.clone()),
            None => draw,
        };
        let inputs = [
            ("COLOR", tests.color.map(|_| Texture::COLOR)),
            ("DEPTH", Some(depth)),
            ("NORMALS", tests.normals),
            ("DEPTH_OF_NORMALS", tests.depth_of_normals),
            ("IDS", tests.ids),
            ("PAINT", tests.painted),
        ];
        let mut find = with_table(
            self.step(fullscreen(FIND, "fragment", None))
                .uniform(2, &uniform),
        );
        for (binding, (name, input)) in (0..).zip(inputs) {
            find = find.define(name, input.is_some()).read(binding, input);
        }
        let places = graph.layer(SEEDS, 1);
        graph.pass("edges_find", places, [find]);
        let inks = self.has_inks().then(|| {
            let inks = graph.layer(self.view.format, 1);
            let draw = with_table(self.step(fullscreen(INKS, "fragment", None))).read(0, places);
            let draw = draw.read(1, Texture::COLOR).read(2, tests.ids);
            graph.pass("edges_inks", inks, [draw]);
            inks
        });
        Seeds { places, inks }
    }

    fn own_width(&self) -> Option<f32> {
        self.own_lines.map(|it| it.widest)
    }

    fn has_inks(&self) -> bool {
        self.style.tint.is_some() || self.own_lines.is_some()
    }

    fn is_thin(&self) -> bool {
        self.style.heaviest(self.own_width()) * self.view.main_pass_scale() <= THIN
    }

    /// Thins out crowded seeds, and for a wide line runs the row pass of the distance transform. Returns a function
    /// that makes a draw with the results bound.
    fn spread(&self, graph: &mut Graph, seeds: Seeds) -> impl Fn(Program) -> Draw + use<'_, 'a> {
        let (spare, rows) = (graph.spare(SEEDS), graph.layer(SEEDS, 1));
        let mut only_if = |is_on, shader, name, input, output| {
            let draw = self.step(fullscreen(shader, name, None)).read(0, input);
            graph.pass_if(is_on, name, output, [draw]);
            if is_on { output } else { input }
        };
        let is_crowded = self.style.clearance > 0.0 || !self.is_thin();
        let thinned = only_if(is_crowded, CROWDING, "thin_out_seeds", seeds.places, spare);
        let spread = only_if(!self.is_thin(), DRAW, "spread_edges", thinned, rows);
        move |program| (self.step(program).read(0, spread).read(3, seeds.inks)).read(4, thinned)
    }

    fn step(&self, program: Program) -> Draw {
        let draw = self.style.draw_among(&self.view, program, self.own_width());
        draw.define("OWN_LINES", self.own_lines.is_some())
            .define("INKS", self.has_inks())
    }
}

/// Draws a trace's meshes into a separate depth buffer, detects their edges, and draws the lines into `target`.
pub fn draw_traced(
    (graph, redrawer): (&mut Graph, &mut Redrawer),
    (style, trace): (&LineStyle, Trace),
    placement: Placement,
    target: Texture,
) {
    let depth = graph.samples(CORE_3D_DEPTH_FORMAT, 1);
    let meshes = redrawer.draw(graph, Output::Depth, (None, depth), |it| {
        it.role.traces.intersects(trace)
    });
    graph.pass("traced_shapes", (None, depth), meshes);

    let (angle, hidden, is_outside) = match placement {
        Placement::Centred { angle, hidden } => (angle, hidden, false),
        _ => (None, None, true),
    };
    // An outside line is the outer half of a centred line that is twice as wide.
    let width = style.width * if is_outside { 2.0 } else { 1.0 };
    let style = &LineStyle {
        width,
        clearance: style.clearance * style.width / width,
        ..style.clone()
    };
    let search = EdgeDetector {
        view: graph.view,
        style,
        own_lines: None,
    };
    let tests = EdgeTests {
        depth: Some(TRACED_GAP),
        angle,
        ..default()
    };
    let seeds = search.find(graph, tests, depth);
    let spread = search.spread(graph, seeds);
    // The opaque part of a line writes its edge's depth, so that water behind it does not cover it.
    let holds_off = target == Texture::COLOR && placement != Placement::SeeThrough;
    let parts = [
        hidden.map(|it| (DepthTest::Inverted, it, true)),
        Some((DepthTest::Only, Vec2::X, true)),
        holds_off.then_some((DepthTest::AndWrite, Vec2::X, graph.layers.ink.is_some())),
    ];
    let mut draws = Vec::new();
    for (test, stroke, is_drawn) in parts.into_iter().flatten() {
        let program = fullscreen(DRAW, "traced_edges", OVER).testing(test);
        for is_thin in [false, true] {
            let draw = (spread(program).read(1, depth).uniform(2, &stroke.xyxy()))
                .define("THIN", is_thin)
                .define("OUTSIDE", is_outside)
                .define("SEE_THROUGH", placement == Placement::SeeThrough)
                .define("DEPTH_ONLY", test == DepthTest::AndWrite);
            graph.precompile((target, Texture::DEPTH), &draw);
            draws.extend((is_drawn && is_thin == search.is_thin()).then_some(draw));
        }
    }
    graph.pass("traced_lines", (target, Texture::DEPTH), draws);
}
