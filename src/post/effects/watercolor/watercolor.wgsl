// Pigment is colour to the power of its density, which rises at the edge of a wash and in the
// paper's valleys. After Bousseau, Kaplan, Thollot and Sillion, "Interactive watercolor rendering
// with temporal coherence and abstraction" (2006), and Montesdeoca and others, "MNPR" (2018).

#import bevy_stylize::{
    color::{luma, max_channel},
    rounding::texel_of,
    picture::{blended, pixel, straight, tiled, with_alpha},
}

struct Watercolor {
    dilution: f32,
    layering: f32,
    edge_darkening: f32,
    turbulence: f32,
    granulation: f32,
    bleed: f32,
    tremor: f32,
    scale_factor: f32,
    bump_step: f32,
    blur_step: f32,
    noise_step: f32,
    padding: f32,
}

@group(0) @binding(0) var<uniform> paint: Watercolor;
@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var clouds: texture_2d<f32>;
@group(0) @binding(3) var bumps: texture_2d<f32>;
@group(0) @binding(4) var blurred: texture_2d<f32>;
@group(0) @binding(5) var fine_clouds: texture_2d<f32>;

// The number of coats from bare paper to black.
const COATS: f32 = 5.0;

fn on_surface(noise: texture_2d<f32>, p: vec2<f32>) -> vec2<f32> {
    return clamp(p / max(paint.noise_step, 1.0), vec2(0.5), vec2<f32>(textureDimensions(noise)) - 0.5);
}

// Four channels of noise from about -1 to 1, with features of about `size` logical pixels.
fn cloud(noise: texture_2d<f32>, p: vec2<f32>, size: f32) -> vec4<f32> {
    // Rotate the tile, so that noises of different sizes do not repeat together.
    let turn = vec2(cos(size), sin(size));
    let in_tile = mat2x2(turn, vec2(-turn.y, turn.x)) * p * (50.0 / (size * paint.scale_factor));
    return tiled(noise, select(in_tile, on_surface(noise, p), paint.noise_step > 0.0)) * 2.0 - 1.0;
}

fn paper_at(p: vec2<f32>) -> vec4<f32> {
    let has_sheet = paint.bump_step > 0.0;
    let found = tiled(bumps, select(on_surface(bumps, p), p / paint.bump_step, has_sheet)) * 2.0 - 1.0;
    return select(0.6 * found.wzyx, found, has_sheet);
}

fn pigment(color: vec3<f32>, density: f32) -> vec3<f32> {
    return pow(max(color, vec3(0.01)), vec3(max(density, 0.0)));
}

// Water lightens the darks most. They keep their hue, and black thins to a blue grey.
fn diluted(color: vec3<f32>) -> vec3<f32> {
    let tone = luma(color);
    let lifted = mix(tone, 0.36 + 0.7 * pow(max(tone, 1e-4), 0.7), paint.dilution);
    let shadow = pow(saturate(1.0 - max_channel(color)), 2.0) * paint.dilution;
    let chroma = (color - tone) * (1.0 + paint.dilution * max(0.5 - 1.5 * tone, -0.1));
    return saturate(lifted + chroma + shadow * vec3(-0.03, 0.0, 0.13));
}

@fragment
fn wash(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = position.xy;
    let unsteady = cloud(clouds, p, 38.0);
    let surface = paper_at(p);
    let own = pixel(picture, texel_of(p));
    let strayed = blended(picture, p + (1.6 * unsteady.xy + 0.6 * surface.yz) * paint.tremor);
    let color = diluted(straight(strayed + own * (1.0 - strayed.a)));

    // Each coat ends along a ragged line of equal tone. The lightest leaves bare paper.
    let depth = 1.0 - mix(luma(color), min(color.r, min(color.g, color.b)), 0.35);
    let coats = depth * COATS + 0.2 + 0.03 * unsteady.z + 0.04 * surface.x;
    let soft = max(0.7 * fwidth(coats), 0.04);
    let whole = floor(coats) + smoothstep(0.5 - soft, 0.5 + soft, fract(coats));
    let layered = mix(1.0, min(whole / max(depth * COATS + 0.2, 1e-3), 1.4), paint.layering);
    return with_alpha(saturate(mix(vec3(1.0), pigment(color, sqrt(layered)), sqrt(layered))), own.a);
}

@fragment
fn shrink(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return blended(picture, position.xy * paint.blur_step);
}

@fragment
fn dry(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = position.xy;
    let broad = cloud(clouds, p, 230.0);
    let fine = cloud(fine_clouds, p, 21.0);
    let surface = paper_at(p);
    let own = pixel(picture, texel_of(p));

    // Where the sheet is wet, the darker colour creeps into the lighter one.
    let wet = smoothstep(0.0, 0.3, broad.x + 1.2 * paint.bleed - 0.6) * saturate(8.0 * paint.bleed);
    let creep = (fine.xy * 9.0 + surface.yz * 3.0) * wet * paint.scale_factor;
    let around = straight(blended(blurred, (p + creep) / paint.blur_step) + own * 0.01);
    let sharp = straight(own);
    let color = mix(sharp, mix(min(sharp, around), around, 0.25), wet);

    let rim = max(max_channel(around - sharp), 0.0) * (1.0 - wet);
    let edge = paint.edge_darkening * 2.2 * rim / (0.1 + rim);
    // Water that runs back into a drying wash leaves a pale bloom with a dark, frilled front.
    let bloom = broad.w + 0.07 * fine.w - 0.2;
    let backrun = select(0.45 * exp(35.0 * min(bloom, 0.0)), -0.35 * saturate(25.0 * bloom), bloom > 0.0) * saturate(0.5 + 3.0 * broad.x);
    // A dark wash would change so much that its blooms outshone the lights.
    let pooling = paint.turbulence * min(0.1 + 1.2 * luma(color), 1.0) * (1.1 * broad.y + 0.12 * fine.z + backrun);
    let settling = -paint.granulation * (0.4 * surface.x + 0.25 * surface.w) * (1.0 + 1.5 * broad.z);
    return with_alpha(pigment(color, (1.0 + edge) * (1.0 + pooling + settling)), own.a);
}
