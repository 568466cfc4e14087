// Fragment shaders that output a blended material's coverage of a pixel, for masks.

#ifdef READS_MATERIAL
#import bevy_pbr::{
    forward_io::VertexOutput,
    pbr_fragment::pbr_input_from_standard_material,
    pbr_types::{
        STANDARD_MATERIAL_FLAGS_ALPHA_MODE_ADD,
        STANDARD_MATERIAL_FLAGS_ALPHA_MODE_MULTIPLY,
        STANDARD_MATERIAL_FLAGS_ALPHA_MODE_RESERVED_BITS,
        STANDARD_MATERIAL_FLAGS_BASE_COLOR_TEXTURE_BIT,
    },
}
#import bevy_stylize::color::max_channel

// Returns how much the material hides the background (x), and how much of the pixel counts as the material's (y).
fn shares(in: VertexOutput, is_front: bool) -> vec2<f32> {
    let material = pbr_input_from_standard_material(in, is_front).material;
    let color = material.base_color;
    var both = color.aa;
    let mode = material.flags & STANDARD_MATERIAL_FLAGS_ALPHA_MODE_RESERVED_BITS;
    if mode == STANDARD_MATERIAL_FLAGS_ALPHA_MODE_ADD {
        both *= vec2(0.0, max_channel(color.rgb + material.emissive.rgb));
    } else if mode == STANDARD_MATERIAL_FLAGS_ALPHA_MODE_MULTIPLY {
        both *= vec2(0.0, max_channel(1.0 - color.rgb));
    }
#ifdef STANDARD_MATERIAL_SPECULAR_TRANSMISSION
    both.x *= 0.3;
#endif
    // Even faint glass counts as full coverage: effects cannot filter the background separately from the glass.
    let has_texture = (material.flags & STANDARD_MATERIAL_FLAGS_BASE_COLOR_TEXTURE_BIT) != 0u;
    return saturate(both * vec2(1.0, select(64.0, 8.0, has_texture)));
}

@fragment
fn veil(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    return vec4(shares(in, is_front).x);
}

@fragment
fn cover(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    return vec4(shares(in, is_front).y);
}

@fragment
fn cut(in: VertexOutput, @builtin(front_facing) is_front: bool) {
    if shares(in, is_front).y < 1.0 {
        discard;
    }
}
#else
@fragment
fn whole() -> @location(0) vec4<f32> {
    return vec4(1.0);
}
#endif
