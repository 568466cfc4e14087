// Water as it is drawn in cartoons. It only paints the base colour, so any lighting model can light it.

#import bevy_pbr::{mesh_view_bindings::{globals, view}, pbr_types::PbrInput}
#import bevy_render::maths::PI_2
#import bevy_stylize::{
    model::parameter,
    modifier::{brightest_sun, scene_position},
    noise::{STRIDES, random},
    rounding::texel_of,
}

// An anti-aliased step at `inside` = 0. `steepest` limits the derivative, which spikes at depth discontinuities.
fn filled(inside: f32, steepest: f32) -> f32 {
    return saturate(inside / clamp(fwidth(inside), 1e-6, steepest) + 0.5);
}

// The distance from `P` to the scene at `pixel`. Height counts most, since foam lies where objects cross the surface.
fn to_scene(P: vec3<f32>, pixel: vec2<f32>, instance: u32) -> f32 {
    return length((scene_position(instance, pixel) - P) * vec3(1.0, 2.5, 1.0));
}

// The least distance to the scene at six samples round the point. This gives foam to objects with vertical sides, which
// have no shallow water beside them.
fn to_sides(P: vec3<f32>, pixel: vec2<f32>, reach: f32, instance: u32) -> f32 {
    let clip = view.clip_from_world * vec4(P, 1.0);
    let scale = reach * vec2(0.5, -0.5) * view.main_pass_viewport.zw / clip.w;
    let x = (view.clip_from_world[0].xy - clip.xy / clip.w * view.clip_from_world[0].w) * scale;
    let z = (view.clip_from_world[2].xy - clip.xy / clip.w * view.clip_from_world[2].w) * scale;
    var nearest = 1e9;
    var way = vec2(1.0, 0.0);
    for (var i = 0; i < 6; i++) {
        nearest = min(nearest, to_scene(P, pixel + way.x * x + way.y * z, instance));
        way = mat2x2(0.5, 0.866, -0.866, 0.5) * way;
    }
    return nearest;
}

// The cell of a grid whose rows are staggered: the place within it, from -0.5 to 0.5, and a seed.
struct Cell {
    place: vec2<f32>,
    seed: u32,
}

fn cell_at(p: vec2<f32>) -> Cell {
    let staggered = p + vec2(0.382 * floor(p.y), 0.0);
    return Cell(fract(staggered) - 0.5, dot(bitcast<vec2<u32>>(texel_of(staggered)), STRIDES.xy));
}

// One wavy stroke in some cells, which swells and dies away. `p` is in ripple sizes.
fn ripple(p: vec2<f32>, share: f32, time: f32) -> f32 {
    let grid = p * vec2(0.8, 1.3);
    let cell = cell_at(grid);
    let luck = random(cell.seed);
    let life = sin(PI_2 * (luck.x + time / 7.5));
    let along = cell.place.x / (0.3 + 0.15 * luck.y);
    let middle = 0.45 * (luck.z - 0.5) + 0.06 * sin(4.5 * along + 6.0 * luck.y + PI_2 * time / 7.5);
    let half_width = 0.055 * (saturate(0.65 + 0.7 * life) - along * along);
    let pixel = max(fwidth(grid.y), 1e-6);
    // Fade out distant ripples, which would alias.
    return min(saturate((half_width - abs(cell.place.y - middle)) / pixel + 0.5), saturate(2.0 * half_width / pixel))
        * f32(luck.w < share) * (1.0 - smoothstep(0.15, 0.4, pixel));
}

// Small diamonds where the water mirrors the sun. Their cells grow with the distance.
fn glint(p: vec2<f32>, share: f32, time: f32) -> f32 {
    let pixel = vec2(fwidth(p.x), fwidth(p.y)) + 1e-9;
    let scale = exp2(-ceil(log2(vec2(14.0, 7.0) * pixel)));
    let cell = cell_at(p * scale);
    let luck = random(cell.seed + 77u);
    let size = 0.3 * saturate(3.0 * sin(PI_2 * (luck.x + time / 1.5)) - 1.0) * saturate(4.0 * (share - luck.w));
    let off = abs(cell.place - 0.35 * (luck.yz - 0.5));
    return saturate((size - off.x - off.y) / dot(pixel, 0.5 * scale));
}

fn modify_material(given: PbrInput, instance: u32, first: u32) -> PbrInput {
    let shallow = parameter(instance, first);
    let foam = parameter(instance, first + 1u);
    let shore = parameter(instance, first + 2u);
    let marks = parameter(instance, first + 3u);
    // Every motion repeats within 15 seconds, and a whole number of those must pass before `globals.time` wraps.
    let time = 15.0 * fract(round(shore.w * 240.0) * (globals.time / 3600.0));
    let P = given.world_position.xyz;
    let p = P.xz / marks.y;
    let sway = 0.5 * sin(3.1 * p.x + 1.7 * p.y + PI_2 * time / 7.5) + 0.5 * sin(-2.3 * p.x + 4.3 * p.y - PI_2 * time / 5.0);

    let bottom = scene_position(instance, given.frag_coord.xy);
    // With nothing behind it, the water counts as deep even when seen from below.
    let depth = min(abs(P.y - bottom.y) + 0.02 * distance(P, bottom), 2.0 * shore.x + 4.0 * shore.z);
    let x = depth / shore.x * (1.0 + 0.08 * sway);
    let level = round(x * shore.y);
    let banded = (level - 1.0 + filled(x * shore.y - level, 0.25)) / max(shore.y, 1.0);
    var color = mix(shallow, vec4(given.material.base_color.rgb, 1.0), saturate(select(x, banded, shore.y > 0.5)));

    let width = shore.z * (1.0 + 0.3 * sway);
    let away = min(2.0 * depth, to_sides(P, given.frag_coord.xy, 0.6 * width, instance));
    let edge = filled(width - away, 0.5 * shore.z + 1e-6);
    // A second line rolls in towards the shore.
    let phase = fract(time / 5.0 + 0.1 * sway);
    let wave = filled(0.3 * shore.z * phase * (0.6 + sway) - abs(2.0 * depth - shore.z * (3.2 - 2.4 * phase)), 0.5 * shore.z + 1e-6);

    let sun = brightest_sun();
    let mirrored = dot(reflect(-given.V, given.world_normal), sun.xyz);
    let glints = glint(p, marks.z * smoothstep(0.75, 1.0, mirrored) * saturate(20.0 * sun.w), time);
    let white = max(max(edge, wave) * f32(shore.z > 0.0), max(ripple(p, marks.x, time), glints)) * foam.a;
    var pbr = given;
    pbr.material.base_color = mix(color, vec4(foam.rgb, 1.0), white);
    // Foam is rough and not metallic.
    pbr.material.perceptual_roughness = mix(pbr.material.perceptual_roughness, 1.0, white);
    pbr.material.metallic *= 1.0 - white;
    return pbr;
}
