// Cloud shadows from a sum of sines, which needs no texture. The frequencies are integers, so the pattern tiles.

#import bevy_pbr::mesh_view_bindings::globals
#import bevy_render::maths::PI_2
#import bevy_stylize::model::parameter

// `globals.time` wraps after this many seconds.
const HOUR: f32 = 3600.0;

// The phases of four waves at `p`, in radians. Each wave's drift is rounded to whole cycles an hour, so none jumps.
fn phases(along: vec4<f32>, across: vec4<f32>, p: vec2<f32>, drift: f32) -> vec4<f32> {
    return PI_2 * (along * p.x + across * p.y - fract(round(along * drift * HOUR) * (globals.time / HOUR)));
}

fn modify_sunlight(share: f32, P: vec3<f32>, L: vec3<f32>, instance: u32, first: u32) -> f32 {
    let clouds = parameter(instance, first);
    // Project along the sun's rays, so that a shadow climbs a wall. The clamp limits the stretch under a low sun.
    let ground = P.xz - L.xz * (P.y / max(L.y, 0.3));
    let p = vec2(dot(ground, clouds.xy), dot(ground, vec2(-clouds.y, clouds.x)));
    let broad = sin(phases(vec4(5.0, -3.0, 8.0, 2.0), vec4(3.0, 7.0, -4.0, -11.0), p, clouds.z) + vec4(4.0, 5.1, 3.3, 0.7));
    let puffs = sin(phases(vec4(31.0, -23.0, 7.0, 0.0), vec4(13.0, 29.0, -37.0, 0.0), p, clouds.z).xyz + 1.5 * broad.yzx);
    let thickness = 0.3 * dot(broad, vec4(1.0)) + 0.07 * dot(abs(puffs), vec3(1.0)) - 0.134;
    // The sum is nearly normally distributed, so this logistic curve approximates its cumulative distribution.
    let rank = 1.0 / (1.0 + exp(-3.9 * thickness));
    return share * saturate((1.0 - 1.06 * clouds.w + 0.03 - rank) / 0.06 + 0.5);
}
