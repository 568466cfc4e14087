// Derives the flow direction and anisotropy from the structure tensor, stored as (E − G, 2F, E + G).
#define_import_path bevy_stylize::flow

// Keeps the faintest gradients within the range of a 16-bit float.
const TENSOR_SCALE: f32 = 1024.0;

// Gradients weaker than about one level in 255 count as flat.
const FLAT: f32 = TENSOR_SCALE / 65536.0;

// The tensor's minor eigenvector: the unit direction in which the picture changes least.
fn along(tensor: vec4<f32>) -> vec2<f32> {
    // The first two components point at twice the gradient's angle.
    let doubled = tensor.xy - vec2(1e-6, 0.0);
    let size = length(doubled) + abs(doubled.x) + 1e-12;
    return normalize(select(vec2(size, -doubled.y), vec2(-doubled.y, size), doubled.x > 0.0));
}

// From 0, where no direction stands out, to 1 along a straight edge.
fn anisotropy(tensor: vec4<f32>) -> f32 {
    return min(length(tensor.xy) / (tensor.z + FLAT), 1.0);
}

// The flow direction has no sign, so choose the sign that continues `heading`.
fn onwards(tensor: vec4<f32>, heading: vec2<f32>) -> vec2<f32> {
    let way = along(tensor);
    return select(way, -way, dot(way, heading) < 0.0);
}

fn across(way: vec2<f32>) -> vec2<f32> {
    return vec2(-way.y, way.x);
}
