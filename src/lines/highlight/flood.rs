//! Finds each pixel's distance from a shape, and draws the highlight from that.
//!
//! `Edges` searches rows and columns, which suits a few pixels. A glow reaches hundreds, so this is
//! the jump flood of Rong and Tan (2006), as in Ben Golus's "The Quest for Very Wide Outlines"
//! (2020). Only the tiles near the shape's boundary take part.

use bevy::{
    prelude::*,
    render::render_resource::{ShaderType, TextureFormat},
};

use super::{
    settings::{HiddenHighlight, Highlight},
    shape::Shape,
};
use crate::{
    geometry::{DepthTest, Draw, Planner, Primitives, Program, View, ViewTexture, fill},
    lines::shared::view::OVER,
};

const SHADER: &str = "embedded://bevy_stylize/lines/highlight/flood.wgsl";
const CLASSIFY: Program = fill(SHADER, "classify", None);
const WIDEN: Program = fill(SHADER, "widen", None);
const SOW: Program = on_tiles("sow");
const JUMP: Program = on_tiles("jump");
const PAINT: Program = Program {
    blend: OVER,
    ..on_tiles("paint")
};

const fn on_tiles(fragment: &'static str) -> Program {
    Program {
        vertex: Some((SHADER, "tile", Primitives::Generated)),
        fragment: Some((SHADER, fragment)),
        blend: None,
        depth: DepthTest::Off,
    }
}

/// The side of a tile in pixels, as in the shader.
const TILE: u32 = 16;
/// In physical pixels. The way to a seed that is further would not fit in its bits.
const FURTHEST: f32 = 500.0;

/// Lengths are pixels of the main pass.
#[derive(ShaderType, Clone, Copy)]
struct FloodUniform {
    /// Multiplied by alpha.
    seen: Vec4,
    hidden: Vec4,
    /// How much of each covers the shape.
    fill: Vec2,
    width: f32,
    glow: f32,
    /// Pixels of the main pass to one of the target.
    scale: f32,
    step: i32,
    /// In tiles.
    reach: i32,
    /// 1 if the tiles within the shape are drawn too.
    is_filled: f32,
}

pub struct Flood([ViewTexture; 2]);

impl Flood {
    pub fn new(planner: &mut Planner, view: &View) -> Self {
        Self([(); 2].map(|()| planner.layer(view, TextureFormat::R32Uint, 1)))
    }

    pub fn draw(
        &self,
        planner: &mut Planner,
        view: &View,
        highlight: &Highlight,
        shape: &Shape,
        target: &ViewTexture,
    ) {
        let pixels = |logical: f32| (logical * view.main_pass_scale()).min(FURTHEST / 2.0);
        let (width, glow) = (pixels(highlight.width), pixels(highlight.glow));
        let reach = (width + glow).ceil().max(1.0) as u32;
        let premultiplied = |color: Color| color.to_linear().to_vec4().with_w(1.0) * color.alpha();
        let is = |hidden| f32::from(highlight.hidden == hidden);
        let fill = vec2(highlight.fill, is(HiddenHighlight::Filled));
        let uniform = FloodUniform {
            seen: premultiplied(highlight.color),
            hidden: premultiplied(highlight.hidden_color.unwrap_or(highlight.color))
                * highlight.hidden_opacity
                * (1.0 - is(HiddenHighlight::Omitted)),
            fill,
            width,
            glow,
            scale: if matches!(target, ViewTexture::Picture) {
                view.resolution
            } else {
                1.0
            },
            step: 1,
            reach: reach.div_ceil(TILE) as i32,
            is_filled: 0.0,
        };
        let draw = |program, tiles: &ViewTexture, uniform: FloodUniform| {
            (Draw::new(program).uniform(2, &uniform).read(tiles.clone()))
                .read(shape.coverage().clone())
                .read(shape.seen.clone())
        };
        let mut reduced = |name, program, tiles| {
            planner.reduced_pass(
                view,
                name,
                TILE,
                TextureFormat::Rg8Unorm,
                [draw(program, tiles, uniform)],
            )
        };
        let boundary = reduced("highlight_tiles", &CLASSIFY, shape.coverage());
        let near = reduced("highlight_near_tiles", &WIDEN, &boundary);

        let vertices = 6 * view.reduced_size(TILE).element_product();
        let [mut seeds, mut spare] = self.0.clone();
        let sow = draw(&SOW, &boundary, uniform).vertices(vertices);
        planner.fresh_pass(view, "highlight_seeds", (Some(seeds.clone()), None), [sow]);
        let jump = |seeds: &ViewTexture, step| {
            (draw(&JUMP, &near, FloodUniform { step, ..uniform }).read(seeds.clone()))
                .vertices(vertices)
        };
        planner.precompile(view, (&spare, None), &jump(&seeds, 1));
        for step in steps(reach) {
            let targets = (Some(spare.clone()), None);
            planner.fresh_pass(
                view,
                "highlight_flood",
                targets,
                [jump(&seeds, step as i32)],
            );
            core::mem::swap(&mut seeds, &mut spare);
        }
        let is_filled = fill.max_element().ceil();
        let paint = draw(
            &PAINT,
            &near,
            FloodUniform {
                is_filled,
                ..uniform
            },
        )
        .read(seeds);
        planner.release(view, &boundary);
        planner.release(view, &near);
        planner.pass(
            view,
            "highlight",
            (Some(target.clone()), None),
            [paint.vertices(vertices)],
        );
    }
}

/// Jumps that add up to `reach`, but for the last one of a pixel, which `paint` makes. Those that
/// follow a jump must reach at least half as far as it does, and reach a little more.
fn steps(mut reach: u32) -> impl Iterator<Item = u32> {
    core::iter::from_fn(move || {
        let rest = ((reach as f32 * 0.37).round() as u32).max(1);
        Some(core::mem::replace(&mut reach, rest) - rest).filter(|&step| step > 0)
    })
}
