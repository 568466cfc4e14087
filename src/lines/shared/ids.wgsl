// What a sample of the layer of ids holds. A layer with fewer channels has the first ones.
#define_import_path bevy_stylize::internal::ids

#import bevy_stylize::color::{decode, encode}
#import bevy_stylize::rounding::{int_of, uints_of}

struct Identity {
    // 0 where no mesh was drawn.
    number: u32,
    // Its vertex colour, encoded.
    paint: vec3<f32>,
    has_own_line: bool,
    ink: vec4<f32>,
    // As a share of the widest line of any mesh's own.
    width: f32,
}

const PAINT_STEPS: vec3<u32> = vec3(31u, 63u, 31u);
const PAINT_SHIFTS: vec3<u32> = vec3(0u, 5u, 11u);
const INK_SHIFTS: vec4<u32> = vec4(0u, 6u, 12u, 18u);

fn pack_identity(identity: Identity) -> vec4<u32> {
    let paint = uints_of(vec4(identity.paint * vec3<f32>(PAINT_STEPS) + 0.5, 0.0)).rgb << PAINT_SHIFTS;
    let ink = uints_of(saturate(vec4(encode(identity.ink.rgb), identity.ink.a)) * 63.0 + vec4(0.5, 0.5, 0.5, 0.999)) << INK_SHIFTS;
    let width = select(0u, u32(int_of(identity.width * 254.0 + 1.5)), identity.has_own_line);
    let own = ink.x | ink.y | ink.z | ink.w | (width << 24u);
    return vec4(identity.number, paint.x | paint.y | paint.z, own & 0xffffu, own >> 16u);
}

fn unpack_identity(texel: vec4<u32>) -> Identity {
    let paint = vec3<f32>((vec3(texel.y) >> PAINT_SHIFTS) & PAINT_STEPS) / vec3<f32>(PAINT_STEPS);
    let own = texel.z | (texel.w << 16u);
    let ink = vec4<f32>((vec4(own) >> INK_SHIFTS) & vec4(63u)) / 63.0;
    return Identity(texel.x, paint, own >> 24u != 0u, vec4(decode(ink.rgb), ink.a), (f32(own >> 24u) - 1.0) / 254.0);
}
