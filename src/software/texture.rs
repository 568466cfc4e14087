//! Reads an image as a GPU's sampler does, and writes sRGB.

use std::sync::LazyLock;

use bevy::{
    image::{ImageAddressMode, ImageFilterMode, ImageSampler, ImageSamplerDescriptor},
    prelude::*,
    render::render_resource::TextureFormat,
};

/// Lookup tables are much faster than the powers in the sRGB transfer function.
static DECODED: LazyLock<[f32; 256]> =
    LazyLock::new(|| core::array::from_fn(|byte| Srgba::gamma_function(byte as f32 / 255.0)));
const STEPS: f32 = 8191.0;
static ENCODED: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let encoded = |step| Srgba::gamma_function_inverse(step as f32 / STEPS);
    Vec::from_iter((0..=STEPS as u32).map(|step| (encoded(step) * 255.0).round() as u8))
});

pub(super) fn encode(linear: Vec4) -> [u8; 4] {
    let (table, steps) = (&*ENCODED, linear * STEPS + 0.5);
    let encoded = |step: f32| table[(step as usize).min(STEPS as usize)];
    let alpha = (linear.w * 255.0 + 0.5) as u8;
    [encoded(steps.x), encoded(steps.y), encoded(steps.z), alpha]
}

pub(super) struct Texture<'a> {
    image: &'a Image,
    size: IVec2,
    /// The texels, if they are in the usual format.
    srgb: Option<&'a [[u8; 4]]>,
    sampler: ImageSamplerDescriptor,
}

impl<'a> Texture<'a> {
    /// Returns `None` for an image whose texels are not on the CPU, or are compressed.
    pub fn new(image: &'a Image) -> Option<Self> {
        let size = image.size();
        let (texels, _) = image.data.as_ref()?.as_chunks();
        let (right, bottom) = (size.x.checked_sub(1)?, size.y.checked_sub(1)?);
        image.get_color_at(right, bottom).ok()?;
        let is_srgb = image.texture_descriptor.format == TextureFormat::Rgba8UnormSrgb;
        let sampler = match &image.sampler {
            ImageSampler::Descriptor(sampler) => sampler.clone(),
            ImageSampler::Default => ImageSamplerDescriptor::linear(),
        };
        Some(Self {
            image,
            size: size.as_ivec2(),
            srgb: (texels.get(..size.x as usize * size.y as usize)).filter(|_| is_srgb),
            sampler,
        })
    }

    /// The linear colour: the nearest texel, or a blend of the four round `uv`.
    pub fn sample(&self, uv: Vec2) -> Vec4 {
        let place = uv * self.size.as_vec2();
        if self.sampler.mag_filter != ImageFilterMode::Linear {
            return self.texel(self.wrapped(place.floor()));
        }
        let corner = (place - 0.5).floor();
        let share = place - 0.5 - corner;
        let (low, high) = (self.wrapped(corner), self.wrapped(corner + 1.0));
        let texel = |x, y| self.texel(ivec2(x, y));
        let row = |y| texel(low.x, y).lerp(texel(high.x, y), share.x);
        row(low.y).lerp(row(high.y), share.y)
    }

    fn wrapped(&self, texel: Vec2) -> IVec2 {
        let wrap = |at: i32, side: i32, mode| match mode {
            _ if (0..side).contains(&at) => at,
            ImageAddressMode::Repeat => at.rem_euclid(side),
            ImageAddressMode::MirrorRepeat => {
                at.rem_euclid(2 * side).min((!at).rem_euclid(2 * side))
            }
            _ => at.clamp(0, side - 1),
        };
        ivec2(
            wrap(texel.x as i32, self.size.x, self.sampler.address_mode_u),
            wrap(texel.y as i32, self.size.y, self.sampler.address_mode_v),
        )
    }

    fn texel(&self, at: IVec2) -> Vec4 {
        let Some(texels) = self.srgb else {
            let color = self.image.get_color_at(at.x as u32, at.y as u32);
            return color.map_or(Vec4::ONE, |color| color.to_linear().to_vec4());
        };
        let [red, green, blue, alpha] =
            texels[at.y as usize * self.size.x as usize + at.x as usize];
        let (table, alpha) = (&*DECODED, f32::from(alpha) / 255.0);
        let decoded = |byte: u8| table[usize::from(byte)];
        vec4(decoded(red), decoded(green), decoded(blue), alpha)
    }
}
