//! Computes a distance field round the highlighted shapes, and draws the highlights from it.
//!
//! `Edges` searches rows and columns, which suits a few pixels. A glow reaches hundreds, so this is
//! the jump flood of Rong and Tan (2006), as in Ben Golus's "The Quest for Very Wide Outlines"
//! (2020). Only the tiles near a boundary take part.

use bevy::{
    prelude::*,
    render::render_resource::{ShaderType, TextureFormat},
};

use super::settings::{HiddenHighlight, Highlight};
use crate::{
    geometry::pack_color,
    lines::shared::{table::table, view::OVER},
    render::graph::{Draw, Graph, Program, Stage, Texture, View, fullscreen},
    style::Style,
};

const SHADER: &str = "embedded://bevy_stylize/lines/highlight/flood.wgsl";

/// The side of a tile in pixels, as in the shader.
const TILE: u32 = 16;
/// The limit on a line's width and on its glow, in physical pixels. More would not fit in a seed's bits.
const WIDEST: f32 = 250.0;

#[derive(ShaderType)]
struct FloodUniform {
    /// The origin and size of the target's viewport, and of the matching area in the main pass.
    shown: Vec4,
    drawn: Vec4,
    /// The origin and block size of the pixel-art grid to snap to, or 0.
    blocks: Vec3,
    step: i32,
    /// How far the highlights reach, in tiles.
    reach: i32,
    /// 1 if the tiles within the shapes are drawn too.
    is_filled: f32,
}

impl Highlight {
    /// The line's width and glow, in main-pass pixels. On a pixel-art grid, the width is a whole number of blocks.
    fn lengths(&self, view: &View) -> Vec2 {
        let mut lengths = vec2(self.width, self.glow) * view.scale_factor;
        if let Some(blocks) = view.needs.blocks.filter(|_| self.width > 0.0) {
            lengths.x = (lengths.x / blocks.size).round().max(1.0) * blocks.size;
        }
        (lengths * view.resolution()).min(Vec2::splat(WIDEST))
    }

    /// The highlight's table entry: visible and hidden colours, their fill amounts, and lengths in quarter pixels.
    fn entry(&self, view: &View) -> [u32; 4] {
        let is = |hidden| f32::from(self.hidden == hidden);
        let hidden = self.hidden_color.unwrap_or(self.color);
        let opacity = hidden.alpha() * self.hidden_opacity * (1.0 - is(HiddenHighlight::Omitted));
        let fills = LinearRgba::rgb(self.fill, is(HiddenHighlight::Filled), 0.0);
        let quarters = (4.0 * self.lengths(view)).round().as_uvec2();
        [
            pack_color(self.color),
            pack_color(hidden.with_alpha(opacity)),
            fills.as_u32(),
            quarters.x | quarters.y << 10,
        ]
    }
}

/// Resolves a depth buffer of ranks into a texture of coverage and rank.
pub fn resolve(graph: &mut Graph, stage: Stage, ranks: Texture) -> Texture {
    let shapes = graph.layer(TextureFormat::Rgba8Unorm, 1);
    let resolve = (Draw::new(fullscreen(SHADER, "resolve", None)).read(4, ranks))
        .define("DOUBLED", graph.size_of(ranks) != graph.view.size);
    graph.pass_at(stage, "highlight_shapes", shapes, [resolve]);
    shapes
}

/// The stage and render target for a camera's highlights. They go into a layer if an effect must distort them.
pub fn destination(graph: &mut Graph) -> (Stage, Texture) {
    let is_bent = graph.view.needs.is_bent && !graph.view.needs.is_overlay;
    graph.layers.highlights = is_bent.then(|| graph.layer(graph.view.format, 1));
    match graph.layers.highlights {
        Some(layer) => (Stage::AfterTransparent, layer),
        None => (Stage::AfterEffects, graph.view.output()),
    }
}

/// Adds the jump flood's passes. `seen` is an inverted mask: 0 where the shapes are visible.
pub fn plan(
    graph: &mut Graph,
    stage: Stage,
    highlights: &[Style<Highlight>],
    [shapes, seen]: [Texture; 2],
    target: Texture,
) {
    let view = graph.view;
    let reaches = highlights.iter().map(|it| it.lengths(&view).element_sum());
    let reach = reaches.fold(1.0, f32::max).ceil() as u32;
    // A pixel-art block extends half its size beyond its centre.
    let spill = (view.needs.blocks).map_or(0, |it| (it.size * view.resolution() / 2.0) as u32);
    let table = table(highlights.iter().map(|it| it.entry(&view)));

    let main_pass = UVec4::from((view.viewport.xy(), view.main_pass_size)).as_vec4();
    let blocks = (view.needs.blocks).map_or(Vec3::ZERO, |it| it.origin.extend(it.size));
    let draw = |program: Program, tiles, step: u32, is_filled: bool| {
        let is_shown = program.blend.is_some() && target == view.output();
        let (shown, drawn, blocks) = match is_shown {
            true => (view.shown.as_vec4(), view.drawn, blocks),
            false => (main_pass, main_pass, Vec3::ZERO),
        };
        let uniform = FloodUniform {
            shown,
            drawn,
            blocks,
            step: step as i32,
            reach: (reach + spill).div_ceil(TILE) as i32,
            is_filled: is_filled.into(),
        };
        (Draw::new(program).uniform(2, &uniform).read(0, tiles)).read(1, shapes)
    };
    let count = view.main_pass_size.map(|it| it.div_ceil(TILE));
    let [boundary, near] = [(); 2].map(|_| graph.sized(count, TextureFormat::Rg8Unorm, None));
    let classify = draw(fullscreen(SHADER, "classify", None), shapes, 1, false);
    graph.pass_at(stage, "highlight_tiles", boundary, [classify]);
    let widen = draw(fullscreen(SHADER, "widen", None), boundary, 1, false);
    graph.pass_at(stage, "highlight_near_tiles", near, [widen]);

    let on_tiles = |(entry, blend), tiles, step, is_filled| {
        let program = fullscreen(SHADER, entry, blend).with_vertex("tile");
        (draw(program, tiles, step, is_filled).read(2, seen)).vertices(6 * count.element_product())
    };
    let mut seeds = graph.layer(TextureFormat::Rg32Uint, 1);
    let sow = on_tiles(("sow", None), boundary, 1, false).bytes(4, table.clone());
    graph.pass_at(stage, "highlight_seeds", seeds, [sow]);
    let jump = |seeds, step| on_tiles(("jump", None), near, step, false).read(3, seeds);
    graph.precompile(seeds, &jump(seeds, 1));
    for step in steps(reach) {
        let next = graph.layer(TextureFormat::Rg32Uint, 1);
        graph.pass_at(stage, "highlight_flood", next, [jump(seeds, step)]);
        seeds = next;
    }
    let is_filled =
        (highlights.iter()).any(|it| it.fill > 0.0 || it.hidden == HiddenHighlight::Filled);
    let paint = on_tiles(("paint", OVER), near, 1, is_filled).read(3, seeds);
    graph.pass_at(stage, "highlight", target, [paint.bytes(4, table)]);
}

/// The jump flood's step sizes. They sum to `reach`, less a final one-pixel step that `paint` makes. The steps after a
/// jump must sum to at least half of it, and here sum to a little more.
fn steps(mut reach: u32) -> impl Iterator<Item = u32> {
    core::iter::from_fn(move || {
        let rest = ((reach as f32 * 0.37).round() as u32).max(1);
        Some(core::mem::replace(&mut reach, rest) - rest).filter(|&step| step > 0)
    })
}
