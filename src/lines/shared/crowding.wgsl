// Fades lines out where they crowd. A line stays if it has clear space on one side. So a tree or a distant town keeps
// its outline, and keeps its inner lines only where there is room for them.

#import bevy_stylize::{internal::line::style, internal::screen::view, picture::blended}
#import bevy_stylize::rounding::texel_of

@group(1) @binding(0) var source: texture_2d<f32>;

// Sums the ink in a fan from `pixel` along `way`, up to `enough`. `channel` selects the ink; `thickness` is its width.
fn clutter(pixel: vec2<f32>, way: vec2<f32>, channel: vec4<f32>, thickness: f32, reach: f32, enough: f32) -> f32 {
    let viewport = view.main_pass_viewport;
    let steps = clamp(ceil(reach / 2.0), 1.0, 12.0);
    let weight = reach / (steps * 3.0 * thickness);
    var sum = 0.0;
    for (var i = 0.0; i < steps && sum < enough; i += 1.0) {
        let along = reach * i / steps;
        for (var lane = -1.0; lane <= 1.0; lane += 1.0) {
            let at = pixel + way * (thickness + 1.0 + along) + vec2(-way.y, way.x) * lane * (0.5 + 0.6 * along);
            let inside = clamp(at, viewport.xy + 0.5, viewport.xy + viewport.zw - 0.5);
            // Distant lines count for less, so that none pops as it comes into reach.
            sum += dot(blended(source, inside), channel) * (1.0 - i / steps) * weight;
        }
    }
    return min(sum, enough);
}

// The fraction of the line at `pixel` that is kept. A discarded fragment may keep running as a helper invocation, so
// the search must end at once where there is no `ink`.
fn kept(pixel: vec2<f32>, ink: f32, channel: vec4<f32>, thickness: f32, width: f32) -> f32 {
    const CLEAR = 0.08;
    const CROWDED = 0.3;
    var least = CROWDED * f32(ink > 0.0);
    // Opposite directions are tried in pairs, since one of the first two is often clear.
    for (var i = 0; i < 8 && least > CLEAR; i++) {
        let angle = 0.785398 * f32((0x73516240 >> u32(4 * i)) & 7);
        least = clutter(pixel, vec2(cos(angle), sin(angle)), channel, thickness, style.clearance * width, least);
    }
    return 1.0 - smoothstep(CLEAR, CROWDED, least);
}

// Whether seeds continue from `pixel` for `run` pixels in any direction. With fewer directions, a line that lies
// between two of them would break into beads.
fn has_run(pixel: vec2<f32>, run: f32) -> bool {
    const TURN = mat2x2(0.99518, 0.09802, -0.09802, 0.99518);
    var way = vec2(run / 3.0, 0.0);
    var is_found = run <= 0.0;
    for (var i = 0; i < 64 && !is_found; i++) {
        let along = vec3(blended(source, pixel + way).g, blended(source, pixel + 2.0 * way).g, blended(source, pixel + 3.0 * way).g);
        is_found = all(along > vec3(0.15 * textureLoad(source, texel_of(pixel), 0).g));
        way = TURN * way;
    }
    return is_found;
}

// Thins out the seeds of `find.wgsl`, and narrows small inner details such as buttons, which would become blobs.
@fragment
fn thin_out_seeds(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let seed = textureLoad(source, texel_of(position.xy), 0);
    if seed.r <= 0.0 {
        discard;
    }
    let width = seed.b * style.widest;
    let share = kept(position.xy, seed.r * sign(style.clearance), vec4(1.0, 0.0, 0.0, 0.0), 1.5, max(width, 2.0));
    let is_line = has_run(position.xy, min(2.0 * width, 9.0) * f32(width > 2.2 && seed.a < 0.5));
    return vec4(seed.r * share, seed.g * share * share * select(0.6, 1.0, is_line), select(2.0 / style.widest, seed.b, is_line), seed.a);
}

// Composites a layer of lines onto the scene.
@fragment
fn composite(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let ink = textureLoad(source, texel_of(position.xy), 0);
#ifdef THINS_OUT
    if ink.a <= 0.0 {
        discard;
    }
    let width = max(style.pixel_width, 2.0);
    return ink * kept(position.xy, ink.a, vec4(0.0, 0.0, 0.0, 1.0 / max(style.color.a, 0.05)), width, width);
#else
    return ink;
#endif
}
