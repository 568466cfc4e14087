// Cloud shadows from a sum of sines, which needs no texture. The frequencies are integers, so the pattern tiles.

#import bevy_pbr::mesh_view_bindings::globals
#import bevy_render::maths::PI_2
#import bevy_stylize::model::parameter

fn modify_sunlight(share: f32, P: vec3<f32>, L: vec3<f32>, instance: u32, first: u32) -> f32 {
    let clouds = parameter(instance, first);
    // Project along the sun's rays, so that a shadow climbs a wall. The clamp limits the stretch under a low sun.
    let ground = P.xz - L.xz * (P.y / max(L.y, 0.3));
    let p = PI_2 * vec2(dot(ground, clouds.xy) - fract(globals.time * clouds.z), dot(ground, vec2(-clouds.y, clouds.x)));
    let broad = sin(vec4(5.0, -3.0, 8.0, 2.0) * p.x + vec4(3.0, 7.0, -4.0, -11.0) * p.y + vec4(4.0, 5.1, 3.3, 0.7));
    let puffs = sin(vec3(31.0, -23.0, 7.0) * p.x + vec3(13.0, 29.0, -37.0) * p.y + 1.5 * broad.yzx);
    let thickness = 0.3 * dot(broad, vec4(1.0)) + 0.07 * dot(abs(puffs), vec3(1.0)) - 0.134;
    // The sum is nearly normally distributed, so this logistic curve approximates its cumulative distribution.
    let rank = 1.0 / (1.0 + exp(-3.9 * thickness));
    return share * saturate((1.0 - 1.06 * clouds.w + 0.03 - rank) / 0.06 + 0.5);
}
