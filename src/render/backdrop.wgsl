// Helpers for the shader of a `Backdrop`.
#define_import_path bevy_stylize::backdrop

// The world-space view direction at `uv`. The first three arguments are fields of Bevy's `View`.
fn sky_direction(view_from_clip: mat4x4<f32>, world_from_view: mat4x4<f32>, viewport: vec4<f32>, uv: vec2<f32>) -> vec3<f32> {
    let near = view_from_clip * vec4((uv - 0.5) * vec2(2.0, -2.0), 1.0, 1.0);
    // An orthographic camera would see one point of the sky, so it gets a fixed perspective instead.
    let lens = vec3((uv - 0.5) * vec2(0.8, -0.8) * viewport.zw / viewport.w, -1.0);
    return normalize((world_from_view * vec4(select(near.xyz / near.w, lens, view_from_clip[2].w == 0.0), 0.0)).xyz);
}
