// How thick fog is. Meshes, the sky and lines all go by this, so they vanish together.
#define_import_path bevy_stylize::fog

// See `fog.rs`.
struct FogShape {
    span: vec4<f32>,
    layer: vec4<f32>,
}

struct Fogs {
    falloff: vec4<f32>,
    opacity: vec4<f32>,
    // A `FogShape`, spelt out: WebGL2 allows only three levels of structs in a uniform.
    span: vec4<f32>,
    layer: vec4<f32>,
    height: vec4<f32>,
}

// The integral of the fog's density from the top of its layer to a height. The density is 1 within the
// layer, and falls exponentially above it.
fn fog_below(shape: FogShape, height: f32) -> f32 {
    let above = height - shape.layer.x;
    let thinning = max(shape.layer.y, 1e-3);
    return min(above, 0.0) + thinning * (1.0 - exp(-max(above, 0.0) / thinning));
}

// From 0 to 1, for a ray of this length between two heights.
fn fog_along(shape: FogShape, ray_length: f32, heights: vec2<f32>) -> f32 {
    let low = min(heights.x, heights.y);
    // A level ray has the density of its height.
    let rise = max(abs(heights.x - heights.y), 0.05);
    let density = (fog_below(shape, low + rise) - fog_below(shape, low)) / rise;
    return saturate(ray_length * mix(1.0, density, shape.layer.z) * shape.span.x + shape.span.y);
}

// `change` is by how much `thickness` differs from pixel to pixel.
fn in_steps(shape: FogShape, thickness: f32, change: f32) -> f32 {
    let steps = shape.span.z;
    let x = thickness * steps;
    let stepped = floor(x) + saturate((fract(x) - 0.5) / clamp(change * steps, 1e-4, 1.0) + 0.5);
    return select(thickness, stepped / max(steps, 1.0), steps > 0.5);
}

// The share of a line that both fogs leave, at a point in view space.
fn left_by_fog(fogs: Fogs, point: vec3<f32>) -> f32 {
    let away = length(point);
    let it = fogs.falloff;
    let bevys = mix(1.0, saturate(1.0 - away * it.x - it.y) * exp(-away * (it.z + away * it.w)), fogs.opacity.x);
    let painted = FogShape(fogs.span, fogs.layer);
    let thickness = fog_along(painted, away, vec2(fogs.height.w, dot(fogs.height, vec4(point, 1.0))));
    return bevys * (1.0 - in_steps(painted, thickness, 0.0) * fogs.span.w);
}
