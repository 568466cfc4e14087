//! Decodes a material's images.

use std::path::Path;

use bevy::{
    image::{CompressedImageFormats, ImageType, TextureError},
    prelude::*,
    render::render_resource::TextureFormat,
};

pub(super) fn decode(bytes: &[u8], path: &Path, is_srgb: bool) -> Result<Image, TextureError> {
    // Files are often misnamed.
    let extension = match bytes {
        [0x89, b'P', b'N', b'G', ..] => "png".into(),
        [0xff, 0xd8, ..] => "jpg".into(),
        _ => path.extension().unwrap_or_default().to_string_lossy(),
    };
    let kind = ImageType::Extension(&extension);
    let formats = CompressedImageFormats::NONE;
    let mut image = Image::from_buffer(bytes, kind, formats, is_srgb, default(), default())?;
    reduce_to_eight_bits(&mut image, is_srgb);
    Ok(image)
}

/// Bevy gives a 16-bit PNG a format that is not sRGB, and that not every device can sample.
fn reduce_to_eight_bits(image: &mut Image, is_srgb: bool) {
    use TextureFormat::*;
    let channels = match image.texture_descriptor.format {
        R16Uint | R16Unorm => 1,
        Rg16Uint | Rg16Unorm => 2,
        Rgba16Uint | Rgba16Unorm => 4,
        _ => return,
    };
    let high_bytes = |texel: &[u8]| match *texel {
        [_, grey, _, alpha] => [grey, grey, grey, alpha],
        [_, red, _, green, _, blue, _, alpha] => [red, green, blue, alpha],
        _ => [texel[1], texel[1], texel[1], u8::MAX],
    };
    if let Some(data) = &mut image.data {
        let texels = data.chunks_exact(2 * channels);
        *data = texels.flat_map(high_bytes).collect();
        image.texture_descriptor.format = if is_srgb { Rgba8UnormSrgb } else { Rgba8Unorm };
    }
}

fn texels(image: &Image) -> impl Iterator<Item = UVec2> + use<> {
    let size = image.size();
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| uvec2(x, y)))
}

/// A grey bump map holds heights, which `StandardMaterial` cannot light.
pub(super) fn is_grey(image: &Image) -> bool {
    let samples = texels(image).step_by(97);
    let mut colors = samples.filter_map(|p| image.get_color_at(p.x, p.y).ok());
    colors.all(|color| (color.to_linear().blue - color.to_linear().red).abs() < 0.05)
}

/// Copies an opacity map into the image's alpha: the map's own alpha if it uses that, or else its grey value.
pub(super) fn take_alpha(image: &mut Image, cut_out: &Image) {
    let scale = cut_out.size_f32() / image.size_f32();
    let color_at = |p: UVec2| cut_out.get_color_at(p.x, p.y).unwrap_or(Color::WHITE);
    let has_alpha = texels(cut_out).any(|p| !color_at(p).is_fully_opaque());
    let alpha = |p: UVec2| match color_at(((p.as_vec2() + 0.5) * scale).as_uvec2()) {
        color if has_alpha => color.alpha(),
        color => color.to_linear().red,
    };
    let alphas = texels(image).map(alpha);
    if image.texture_descriptor.format.block_copy_size(None) == Some(4)
        && let Some(data) = &mut image.data
    {
        for (texel, alpha) in data.as_chunks_mut::<4>().0.iter_mut().zip(alphas) {
            texel[3] = (alpha * 255.0).round() as u8;
        }
    }
}
