// Gives each seed of `find.wgsl` the colour of its line, where that differs from mesh to mesh.

#import bevy_stylize::{internal::line::{style, tinted}, internal::screen::within_view, internal::table::{color_of, table}, rounding::{int_of, texel_of}}

@group(1) @binding(0) var seeds: texture_2d<f32>;
@group(1) @binding(1) var colors: texture_2d<f32>;
#ifdef MULTISAMPLED
@group(1) @binding(2) var identities: texture_multisampled_2d<u32>;
#else
@group(1) @binding(2) var identities: texture_2d<u32>;
#endif

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let corner = texel_of(position.xy);
    let seed = textureLoad(seeds, corner, 0);
    if seed.r <= 0.0 {
        discard;
    }
    let owner = int_of(seed.a * 255.0 + 0.5) & 31;
    let side = vec2(owner & 1, (owner >> 1u) & 1);
    var ink = style.color;
#ifdef TINTED
    // The owner's pixel mixes both sides of the edge, so sample one pixel further in.
    ink = tinted(ink, textureLoad(colors, within_view(corner + 3 * side - 1), 0).rgb);
#endif
#ifdef OWN_LINES
    let own = color_of(table[textureLoad(identities, within_view(corner + side), owner >> 2u).z].x);
    // An entry that overrides only the width has an alpha of 0.
    ink = select(ink, own, own.a > 0.0);
#endif
    return ink;
}
