// Cel shading. The lights are summed first and the sum is cut into bands, so that more lights
// do not make more bands. The ramp follows Lake et al., "Stylized Rendering Techniques for
// Scalable Real-Time 3D Animation" (2000); shade colour and shift follow VRM's MToon. The
// hair band is Kajiya and Kay's (1989), shifted as in Scheuermann's "Hair Rendering and Shading" (2004).

#import bevy_pbr::forward_io::{Vertex, VertexOutput}
#import bevy_render::maths::PI
#import bevy_stylize::{
    balance::{Balance, balance_of, night_light, with_lamps},
    color::{luminance, max_channel},
    gloss::with_gloss,
    indirect::{probe_light, sky_at},
    character::{CharacterPose, pose_of},
    maps::{base_uv, matcap_uv, uvs_of},
    material_outline::{finish_outlined, hull, read_outline, read_outlined, vertex_uvs},
    vertex::Varyings,
    light::{Light, safe_normalize, lit_side_power},
    lights::{Lights, has_next, lights_at, next_light},
    model::{as_painted, map_size, parameter, sample_map, sample_map_level},
    surface::{Surface, has_soft_shadows, has_true_derivatives, radius_of, smoothing},
}

#ifdef MARKS
#import bevy_stylize::{
    anchor::{anchor_at, anchor_to_transform, place_anchored},
    internal::toon_marks::{read_marks, with_marks},
}
#endif

// Each line is one `vec4` parameter.
struct Toon {
    dark: vec3<f32>, bands: f32,
    lit: vec3<f32>, shift: f32,
    highlight: vec3<f32>, highlight_steps: f32,
    rim: vec3<f32>, rim_start: f32,
    softness: f32, shininess: f32, flatten_ambient: f32, light_limit: f32,
    rounds_up: f32, is_blinn: f32, rim_lit_side_only: f32, shade_floor: f32,
    second_dark: vec3<f32>, second_start: f32,
    matcap_color: vec3<f32>, face_side: f32,
    hair_color: vec3<f32>, hair_width: f32,
    hair_offset: f32, hair_jaggedness: f32, hair_strands: f32, gradient_bottom: f32,
    gradient_color: vec3<f32>, gradient_top: f32,
    adaptation: f32, rim_width: f32, flatten_lamps: f32,
}

var<private> toon: Toon;

const FIRST_OF_OUTLINE: u32 = 12u;
const FIRST_OF_MARKS: u32 = 14u;
const FIRST_OF_RAMP: u32 = 18u;
const DIM_POOLS: f32 = 2.0;
// `flatten_lamps` replaces N·L with a step. Its height is the mean of N·L over a lit sphere, as the lamp sees it.
const FLAT_START: f32 = 0.15;
const FLAT_HEIGHT: f32 = 2.0 / 3.0;

fn read_toon(instance: u32) -> Toon {
    let a = parameter(instance, 0u);
    let b = parameter(instance, 1u);
    let c = parameter(instance, 2u);
    let d = parameter(instance, 3u);
    let e = parameter(instance, 4u);
    let f = parameter(instance, 5u);
    let g = parameter(instance, 6u);
    let h = parameter(instance, 7u);
    let i = parameter(instance, 8u);
    let j = parameter(instance, 9u);
    let k = parameter(instance, 10u);
    let l = parameter(instance, 11u);
    return Toon(
        a.rgb, a.w, b.rgb, b.w, c.rgb, c.w, d.rgb, d.w, e.x, e.y, e.z, e.w, f.x, f.y, f.z, f.w,
        g.rgb, g.w, h.rgb, h.w, i.rgb, i.w, j.x, j.y, j.z, j.w, k.rgb, k.w, l.x, l.y, l.z,
    );
}

// The sums from the light loop. A shadow's penumbra would pass through every band, so the light is quantised twice,
// once for each side of the shadow edge, and the two results are joined along the penumbra's centre line.
struct Sum {
    // Σ E·d and Σ E·highlight of the suns (xy) and of the lamps (zw), over the lights that are...
    // ...not shadowed at all,
    inside: vec4<f32>,
    // ...not wholly in shadow,
    outside: vec4<f32>,
    // ...in range, ignoring shadows.
    unshadowed: vec4<f32>,
    // Lamps that cast no shadows are quantised separately, or their light could hide another lamp's shadow entirely.
    shadowless: f32,
    // The shadow term of the lights in whose penumbra this fragment is: x is Σ weight·s and y is Σ weight.
    edge: vec2<f32>,
    // Σ E·s·d of the suns and of the lamps, in colour. `lamps.a` sums each lamp's largest channel.
    sun: vec3<f32>,
    lamps: vec4<f32>,
    // Σ E·L: how the diffuse sum changes as the normal turns.
    flow: vec3<f32>,
    lights: Lights,
}

// This fragment's values from the artist's maps, and the character's pose.
struct Paint {
    uvs: vec4<f32>,
    pose: CharacterPose,
    // Added to N·L.
    shift: f32,
    // The face map's value for a light on the left (x) and on the right (y), and the width of its edge (z).
    face: vec3<f32>,
}

fn painted_red(instance: u32, map: u32, uv: vec2<f32>) -> f32 {
    return as_painted(map, sample_map(instance, map, uv)).r;
}

fn read_paint(in: VertexOutput) -> Paint {
    let instance = in.instance_index;
    let uv = base_uv(instance, uvs_of(in));
    var paint = Paint(uvs_of(in), pose_of(instance), 0.0, vec3(0.0));
#ifdef SHIFT_MAP
    paint.shift = 2.0 * painted_red(instance, #{SHIFT_MAP}u, uv) - 1.0;
#endif
#ifdef FACE_MAP
    let sides = vec2(painted_red(instance, #{FACE_MAP}u, uv), painted_red(instance, #{FACE_MAP}u, vec2(1.0 - uv.x, uv.y)));
    let change = fwidth(sides);
    paint.face = vec3(sides, clamp(3.0 * max(change.x, change.y), 0.03, 0.2));
#endif
    return paint;
}

// The face map's shade is treated as a cast shadow, which gives it the same anti-aliased edge.
fn face_shadow(paint: Paint, L: vec3<f32>) -> f32 {
    let left = dot(L, cross(paint.pose.up, paint.pose.forward)) * toon.face_side;
    let angle = atan2(max(abs(left), 1e-6), dot(L, paint.pose.forward)) / PI;
    return saturate(0.5 + (select(paint.face.y, paint.face.x, left >= 0.0) - angle) / paint.face.z);
}

// The most that the shifted N·L can change from one pixel to the next, for anti-aliasing a step in it.
fn cosine_slope(surface: Surface, paint: Paint) -> f32 {
    return (length(fwidth(surface.normal)) + fwidth(paint.shift)) * smoothing();
}

fn sum_lights(surface: Surface, paint: Paint) -> Sum {
    var sum: Sum;
    let step_width = max(2.0 * cosine_slope(surface, paint), 1e-3) + 0.3 * toon.softness;
    var lights = lights_at(surface, toon.light_limit);
    while has_next(lights) {
        let casters = lights.next_caster;
        var light = next_light(&lights, surface);
#ifdef FACE_MAP
        light.shadow = min(light.shadow, face_shadow(paint, light.direction));
        var d = saturate(1.0 + paint.shift);
#else
        var d = max(dot(surface.normal, light.direction) + paint.shift, 0.0);
#endif
#ifdef ATMOSPHERE
        // Red has little luminance, and a setting sun would leave everything in the darkest band.
        let strength = luminance(lights.emitted) * max_channel(light.sun) / max(max_channel(lights.emitted), 1e-9);
#else
        let strength = luminance(light.sun);
#endif
        let peak = max_channel(light.lamp);
        d = mix(d, FLAT_HEIGHT * saturate((d - FLAT_START) / step_width), toon.flatten_lamps * sign(peak));
        let is_free = f32(lights.next_caster == casters && light.shadow == 1.0);
        let terms = vec4(strength, strength, peak * (1.0 - is_free), peak) * vec2(d, specular(surface, light)).xyxy;
        sum.shadowless += peak * is_free * d;
        let is_clear = step(0.99, light.shadow);
        let is_reached = step(0.01, light.shadow);
        sum.inside += terms * is_clear;
        sum.outside += terms * is_reached;
        sum.unshadowed += terms;
        sum.edge += (terms.x + terms.z) * (is_reached - is_clear) * vec2(light.shadow, 1.0);
        sum.sun += light.sun * light.shadow * d;
        sum.lamps += vec4(light.lamp, peak) * (saturate(4.0 * light.shadow - 1.5) + 1e-3) * d;
        sum.flow += (strength + peak) * light.direction * sign(d);
    }
    sum.lights = lights;
    return sum;
}

fn specular(surface: Surface, light: Light) -> f32 {
    let phong = dot(reflect(-light.direction, surface.normal), surface.view_direction);
    let blinn = dot(surface.normal, safe_normalize(light.direction + surface.view_direction));
    return lit_side_power(select(phong, blinn, toon.is_blinn != 0.0), toon.shininess, dot(surface.normal, light.direction));
}

// The relative change of each sum from one pixel to the next, for anti-aliasing the band edges.
fn slopes(surface: Surface, sum: Sum) -> vec4<f32> {
    let N = surface.normal * sign(dot(surface.normal, surface.view_direction));
    let estimate = vec2(
        (abs(dot(sum.flow, dpdx(N))) + abs(dot(sum.flow, dpdy(N)))) / max(sum.unshadowed.x + sum.unshadowed.z + sum.shadowless, 1e-6),
        sqrt(toon.shininess) * length(fwidth(N)),
    );
    return select(estimate.xyxy, fwidth(sum.unshadowed) / max(sum.unshadowed, vec4(1e-6)), has_true_derivatives(surface));
}

// An anti-aliased floor(x): each step is spread over `width`, and the result is clamped to `top`.
fn steps(x: f32, width: f32, top: f32) -> f32 {
    let nearest = round(x);
    return clamp(nearest - 1.0 + saturate((x - nearest) / clamp(width, 1e-5, 1.0) + 0.5), 0.0, top);
}

fn shifted(light: f32) -> f32 {
    return (light + min(toon.shift, 0.0)) / (1.0 - abs(toon.shift));
}

// The level from shade (0) to lit (1). `slope` is the change in `light` from pixel to pixel.
fn band(light: f32, slope: f32) -> f32 {
    let n = toon.bands;
    let x = shifted(light) * n;
    let width = min(slope * n / (1.0 - abs(toon.shift)) + toon.softness, 1.0);
    // Rounding up starts each step at its threshold, so that no light at all is always pure shade.
    let up = toon.rounds_up;
    let top = n - 1.0 + up;
    return select(steps(x + up * (1.0 - 0.5 * max(width, 1e-4)), width, top) / max(top, 1.0), 1.0, top < 0.5);
}

// Quantises lamp light into bands, and returns the banded light and the band's index. The bands are evenly
// spaced in stops above `other`, the surrounding light, so both a candle and a floodlight show bands.
fn band_lamp_light(light: f32, relative_slope: f32, other: f32) -> vec2<f32> {
    let stops = 0.5 + 3.3 / (toon.bands + 1.0);
    let x = log2(1.0 + light / other) / stops;
    let width = min(1.44 / stops * relative_slope * light / (light + other) + toon.softness, 1.0);
    let level = steps(x + 0.5, width, 64.0);
    return vec2(other * (exp2(level * stops) - 1.0), level);
}

// The ambient light that replaces the shade colour at night, in two bands: a brighter side and a cooler one.
fn night_fill(surface: Surface, balance: Balance, turn: mat2x3<f32>) -> vec3<f32> {
    let sky = sky_at(surface);
    var side = clamp((dot(surface.normal, sky.direction) - 0.1) / max(0.5 * dot(abs(sky.direction * turn), vec2(1.0)) + toon.softness, 1e-5), -1.0, 1.0);
#ifdef LIGHTMAP
    side = 0.0;
#endif
    let flat = night_light(balance.shade, max(sky.mean + 0.45 * side * sky.swing, 0.4 * sky.mean)) * (0.95 + 0.25 * side);
    let tint = (toon.dark + 0.02) / (luminance(toon.dark) + 0.02);
    return mix(balance.night * surface.pbr.diffuse_occlusion, flat, toon.flatten_ambient) * mix(vec3(1.0), tint, 0.6 - 0.25 * side);
}

// Brightens dim light, like eye adaptation. Above an `adaptation` of 0.5, even total darkness gets some light.
fn adapted(light: vec3<f32>) -> vec3<f32> {
    let dim = light + 0.02 * max(toon.adaptation - 0.5, 0.0);
    return dim * (1.0 + 2.0 * toon.adaptation) * pow(max_channel(dim) + 1e-6, -0.6 * toon.adaptation);
}

fn ramp(instance: u32, map: u32, light: f32) -> vec3<f32> {
    let half_texel = 0.5 / map_size(instance, map).x;
    let u = clamp(shifted(light), half_texel, 1.0 - half_texel);
    return sample_map_level(instance, map, vec2(u, 0.5), 0.0).rgb;
}

// One of `ramp_colors`, or a mix of two across a band's edge.
fn ramp_color(instance: u32, band: f32) -> vec3<f32> {
    return mix(parameter(instance, FIRST_OF_RAMP + u32(band)), parameter(instance, FIRST_OF_RAMP + u32(ceil(band))), fract(band)).rgb;
}

fn highlight(term: f32, slope: f32) -> f32 {
    let n = toon.highlight_steps;
    return steps(term * n, slope * n + toon.softness, n - 1.0) / n;
}

// Estimates the distance in pixels to the silhouette. On a round form, N·V grows as the square root of
// that distance, so the distance follows from N·V and its screen-space derivative.
fn pixels_from_outline(surface: Surface) -> f32 {
    let facing = dot(safe_normalize(surface.pbr.world_normal), surface.view_direction);
    return max(facing, 0.0) / (2.0 * length(vec2(dpdx(facing), dpdy(facing))) + 1e-6);
}

fn rim(surface: Surface, level: f32, radius: f32, inset: f32) -> f32 {
    let edge_on = 1.0 - max(dot(surface.normal, surface.view_direction), 0.0);
    let side = select(1.0, saturate(level * toon.bands), toon.rim_lit_side_only != 0.0);
    // Flat ground and walls get no rim, since a grazing angle there is no silhouette. Ground may roll a little.
    let widest = mix(12.0, 1.5, smoothstep(0.85, 0.95, normalize(surface.pbr.world_normal).y));
    // Require a grazing angle too, or an object barely wider than the rim would be covered by it.
    let even = saturate(toon.rim_width + 0.5 - inset) * smoothstep(0.3, 0.4, edge_on);
    return select(smoothstep(toon.rim_start, toon.rim_start + 0.1, edge_on), even, toon.rim_width > 0.0) * side * (1.0 - smoothstep(widest, 2.0 * widest, radius));
}

// 0 on the dark side of a cast shadow's centre line and 1 on the light side.
fn shadow_side(edge: vec2<f32>) -> f32 {
    let s = select(0.5, edge.x / max(edge.y, 1e-12), edge.y > 1e-12);
    return saturate((s - 0.5) / clamp(fwidth(s) * smoothing() + toon.softness, 1e-3, 1.0) + 0.5);
}

fn shade_color(surface: Surface, paint: Paint, sum: Sum) -> vec3<f32> {
#ifdef SECOND_SHADE
    let x = dot(surface.normal, safe_normalize(sum.lights.towards)) + paint.shift;
    let width = cosine_slope(surface, paint) + toon.softness / toon.bands;
    return mix(toon.second_dark, toon.dark, saturate((x - toon.second_start) / max(width, 1e-5) + 0.5));
#else
    return toon.dark;
#endif
}

fn strand_sine(N: vec3<f32>, up: vec3<f32>, H: vec3<f32>, shift: f32) -> f32 {
    return dot(safe_normalize(safe_normalize(up - N * dot(N, up)) + N * shift), H);
}

// The hair highlight: 1 where the strands are perpendicular to the half vector.
fn hair_band(surface: Surface, paint: Paint, sum: Sum) -> f32 {
    // A zigzag, each of whose teeth has its own height.
    let across = paint.uvs.x * toon.hair_strands;
    let tooth = 0.35 + 0.65 * fract(floor(across) * 0.618034);
    let noise = toon.hair_jaggedness * (0.5 - tooth * (1.0 - abs(2.0 * fract(across) - 1.0)) * 1.5);
    let N = surface.normal;
    let up = paint.pose.up;
    let H = safe_normalize(safe_normalize(sum.lights.towards) + surface.view_direction);
    let shift = toon.hair_offset + noise;
    let sine = strand_sine(N, up, H, shift);
    // Unlike `fwidth(sine)`, this does not need `has_true_derivatives`.
    let beside = vec2(strand_sine(N + dpdx(N), up, H, shift), strand_sine(N + dpdy(N), up, H, shift));
    let width = length(beside - sine) + 2.0 * toon.hair_jaggedness * toon.hair_strands * fwidth(paint.uvs.x) + toon.softness * toon.hair_width;
    return saturate((toon.hair_width - abs(sine)) / max(width, 1e-5) + 0.5) * saturate(toon.hair_width * 1e3);
}

struct Cel {
    color: vec3<f32>,
    // Input to `with_marks`. x is 1 in the darkest band, y is 1 where the surface faces a sun (shadowed
    // or not), and z is the brightness in stops that metal or a glint adds.
    darkness: vec3<f32>,
}

fn cel_of(in: VertexOutput, seen: Surface) -> Cel {
    let instance = in.instance_index;
    toon = read_toon(instance);
    has_soft_shadows = toon.softness > 0.35;
    var surface = seen;
#ifdef NO_SHADOWS
    surface.receives_shadows = false;
#endif
    let paint = read_paint(in);
    let sum = sum_lights(surface, paint);
    let side = shadow_side(sum.edge);
    let relative_slope = slopes(surface, sum) * smoothing();
    let inside_slope = relative_slope * sum.inside;
    let outside_slope = relative_slope * sum.outside;
    let shadowless_slope = select(relative_slope.z, fwidth(sum.shadowless) * smoothing() / max(sum.shadowless, 1e-6), has_true_derivatives(surface));
    let turn = mat2x3(dpdx(surface.normal), dpdy(surface.normal)) * smoothing();
    let probe = mix(probe_light(surface, surface.normal), probe_light(surface, vec3(0.0, 1.0, 0.0)), toon.flatten_ambient);
    let balance = balance_of(sum.lights, probe, toon.shade_floor);

    // Normalise by the sun's strength before quantising, so that dusk keeps all the bands.
    let gain = 1.0 / max(balance.sun, 1e-6);
    var level = mix(band(sum.inside.x * gain, inside_slope.x * gain), band(sum.outside.x * gain, outside_slope.x * gain), side);
    let shine = mix(highlight(sum.inside.y, inside_slope.y), highlight(sum.outside.y, outside_slope.y), side);
    let hue = (sum.sun + 1e-9) / (max_channel(sum.sun) + 1e-9);
#ifdef RAMP
    let t = mix(sum.inside.x, sum.outside.x, side) * gain;
    var light = ramp(instance, #{RAMP}u, t) * mix(vec3(balance.shade), balance.sun * hue, saturate(t));
    let lit = ramp(instance, #{RAMP}u, 1.0);
#else ifdef RAMP_COLORS
    var light = ramp_color(instance, level * (toon.bands - 1.0)) * mix(vec3(balance.shade), balance.sun * hue, level);
    let lit = toon.lit;
#else
    var light = mix(balance.shade * shade_color(surface, paint, sum), balance.sun * toon.lit * hue, level);
    let lit = toon.lit;
#endif
    // Ambient light lifts the shade towards white, and cannot wash out what is already lit.
    light += balance.lift * mix(surface.pbr.diffuse_occlusion, vec3(1.0), toon.flatten_ambient) * saturate(1.0 - light);
    var glow = max(balance.shade, balance.sun * level) * hue;

    var lamps = vec3(0.0);
    var lamp_shine = vec3(0.0);
    // How many bands above the darkest this is.
    var brightness_band = level * max(toon.bands - 1.0, 1.0);
    if sum.lamps.a + 1.0 - balance.shade > 0.0 {
        let other = 0.012 + max_channel(balance.night) + 0.2 * balance.shade;
        let pooled = mix(band_lamp_light(sum.inside.z, relative_slope.z, other), band_lamp_light(sum.outside.z, relative_slope.z, other), side)
            + band_lamp_light(sum.shadowless, shadowless_slope, other);
        var tint = lit;
#ifdef RAMP
#else ifdef RAMP_COLORS
        // A lamp's rings take the ramp's hues in turn. Their brightness stays the lamp's.
        let ring = ramp_color(instance, min(pooled.y, toon.bands - 1.0)) + 1e-4;
        tint = ring * (max_channel(lit) / max_channel(ring));
#endif
        lamps = tint * pooled.x * sum.lamps.rgb / max(sum.lamps.a, 1e-12);
        level = max(level, saturate(pooled.y));
        // Indoors almost every surface gets some lamp light, so the dimmest lamp bands count as shade.
        brightness_band = max(brightness_band, pooled.y - round(DIM_POOLS * (1.0 - balance.shade)));
        // Rough surfaces get no lamp highlights, or a floor would have a blot under every lamp.
        let spot = mix(sum.inside.w, sum.outside.w, side) / (max_channel(sum.lights.around) + 1e-6);
        lamp_shine = toon.highlight * lamps * highlight(spot, spot * relative_slope.w) * (1.0 - smoothstep(0.5, 0.7, surface.pbr.material.perceptual_roughness));
        lamps += night_fill(surface, balance, turn);
        lamps = mix(adapted(lamps), lamps, balance.shade);
        glow = with_lamps(glow, lamps);
        // Mimic colour constancy: a blue coat stays blue by torchlight, while grey stone takes the lamp's hue.
        let B = surface.base_color;
        let vividness = 1.0 - min(B.r, min(B.g, B.b)) / max(max_channel(B), 1e-4);
        lamps = mix(lamps, vec3(0.8 * max_channel(lamps)), 0.45 * vividness * vividness);
    }

#ifdef SHADE_TEXTURE
    let base = mix(sample_map(instance, #{SHADE_TEXTURE}u, base_uv(instance, paint.uvs)).rgb, surface.base_color, level);
#else
    let base = surface.base_color;
#endif
    let matte = with_lamps(base * light + toon.highlight * hue * shine, base * lamps + lamp_shine);
    var color = with_gloss(matte, surface, sum.lights, balance, 0.5 * toon.softness);
    var darkness = vec3(0.0);
#ifdef MARKS
    let unshadowed = band(sum.unshadowed.x * gain, relative_slope.x * sum.unshadowed.x * gain) * balance.shade;
    let gloss_stops = log2((luminance(color) + 1e-4) / (luminance(matte) + 1e-4));
    let shown = mix(parameter(instance, FIRST_OF_MARKS + 3u).w, 1.0, balance.shade);
    darkness = vec3(saturate(1.0 - brightness_band) * shown, saturate(unshadowed * max(toon.bands - 1.0, 1.0)), gloss_stops);
#endif
    let brightness = max_channel(glow);
    let radius = radius_of(surface);
    let inset = pixels_from_outline(surface);
    if brightness * max_channel(toon.rim) > 0.0 {
        color += toon.rim * brightness * rim(surface, level, radius, inset);
    }
#ifdef MATCAP
    color += toon.matcap_color * brightness * sample_map(instance, #{MATCAP}u, matcap_uv(surface.normal, surface.view_direction)).rgb;
#endif
#ifdef HAIR
    color += toon.hair_color * glow * level * hair_band(surface, paint, sum);
#endif
#ifdef GRADIENT
    let height = dot(paint.pose.height, vec4(surface.pbr.world_position.xyz, 1.0));
    let span = toon.gradient_top - toon.gradient_bottom;
    color *= mix(toon.gradient_color, vec3(1.0), saturate((height - toon.gradient_bottom) / select(span, 1e-6, span == 0.0)));
#endif
    return Cel(color, darkness);
}

fn shade(in: VertexOutput, surface: Surface) -> vec3<f32> {
    let cel = cel_of(in, surface);
#ifdef MARKS
    let marks = read_marks(in.instance_index, FIRST_OF_MARKS);
    return with_marks(cel.color, cel.darkness, surface, marks, anchor_to_transform(in, marks.scale_factor));
#else
    return cel.color;
#endif
}

#ifdef OUTLINE
@vertex
fn vertex(in: Vertex) -> Varyings {
    var painted = 1.0;
#ifdef WIDTH_TEXTURE
    let uv = base_uv(in.instance_index, vertex_uvs(in));
    painted = as_painted(#{WIDTH_TEXTURE}u, sample_map_level(in.instance_index, #{WIDTH_TEXTURE}u, uv, 0.0)).g;
#endif
    return hull(in, read_outline(in.instance_index, FIRST_OF_OUTLINE), painted);
}
#else ifdef MARKS
@vertex
fn vertex(in: Vertex) -> Varyings {
    return place_anchored(in);
}
#endif

@fragment
fn fragment(
    given: VertexOutput,
#ifdef MARKS
    @location(8) rest_position: vec3<f32>,
    @location(9) rest_normal: vec3<f32>,
#endif
    @builtin(front_facing) is_front: bool,
) -> @location(0) vec4<f32> {
    var in = given;
#ifdef WIDTH_FROM_VERTICES
#ifdef VERTEX_COLORS
    in.color = vec4(1.0);
#endif
#endif
    let surface = read_outlined(in, is_front);
    let cel = cel_of(in, surface);
    var color = cel.color;
#ifdef MARKS
#ifndef OUTLINE
    let marks = read_marks(in.instance_index, FIRST_OF_MARKS);
    color = with_marks(color, cel.darkness, surface, marks, anchor_at(in, rest_position, rest_normal, marks.scale_factor));
#endif
#endif
    return finish_outlined(in, is_front, surface, color, read_outline(in.instance_index, FIRST_OF_OUTLINE));
}
