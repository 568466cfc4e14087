// A uniform array of per-mesh styles, indexed by a value read from a layer. See `table.rs`.
#define_import_path bevy_stylize::internal::table

#import bevy_stylize::color::decode

@group(0) @binding(4) var<uniform> table: array<vec4<u32>, 1024>;

fn bytes_of(bits: u32) -> vec4<f32> {
    return vec4<f32>((vec4(bits) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u)) / 255.0;
}

fn color_of(bits: u32) -> vec4<f32> {
    let encoded = bytes_of(bits);
    return vec4(decode(encoded.rgb), encoded.a);
}
