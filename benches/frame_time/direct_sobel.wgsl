@group(0) @binding(0) var colors: texture_2d<f32>;
#ifdef MULTISAMPLED
@group(0) @binding(1) var depths: texture_multisampled_2d<f32>;
@group(0) @binding(2) var normals: texture_multisampled_2d<f32>;
#else
@group(0) @binding(1) var depths: texture_2d<f32>;
@group(0) @binding(2) var normals: texture_2d<f32>;
#endif

// The normal, and the distance.
fn at(p: vec2<i32>, x: i32, y: i32) -> vec4<f32> {
    let q = clamp(p + vec2(x, y), vec2(0), vec2<i32>(textureDimensions(colors)) - 1);
    return vec4(textureLoad(normals, q, 0).xyz * 2.0 - 1.0, 0.1 / max(textureLoad(depths, q, 0).x, 1e-6));
}

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let p = vec2<i32>(position.xy);
    let falling = at(p, 1, 1) - at(p, -1, -1);
    let rising = at(p, 1, -1) - at(p, -1, 1);
    let Gx = falling + rising + 2.0 * (at(p, 1, 0) - at(p, -1, 0));
    let Gy = falling - rising + 2.0 * (at(p, 0, 1) - at(p, 0, -1));
    let G = sqrt(Gx * Gx + Gy * Gy);
    let color = textureLoad(colors, p, 0);
    return vec4(color.rgb * f32(length(G.xyz) < 2.0 && G.w < 1.0), color.a);
}
