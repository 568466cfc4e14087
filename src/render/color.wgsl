// Colour conversions. "Encoded" means sRGB-encoded, the value that a PNG holds.
#define_import_path bevy_stylize::color

fn encode(linear: vec3<f32>) -> vec3<f32> {
    let c = max(linear, vec3(0.0));
    return select(1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, 12.92 * c, c <= vec3(0.0031308));
}

fn decode(encoded: vec3<f32>) -> vec3<f32> {
    let c = max(encoded, vec3(0.0));
    return select(pow((c + 0.055) * (1.0 / 1.055), vec3(2.4)), c * (1.0 / 12.92), c <= vec3(0.04045));
}

// The brightness of a linear colour (Rec. 709).
fn luminance(linear: vec3<f32>) -> f32 {
    return dot(linear, vec3(0.2126, 0.7152, 0.0722));
}

// The brightness of an encoded colour (Rec. 601).
fn luma(encoded: vec3<f32>) -> f32 {
    return dot(encoded, vec3(0.299, 0.587, 0.114));
}

fn max_channel(color: vec3<f32>) -> f32 {
    return max(color.r, max(color.g, color.b));
}
