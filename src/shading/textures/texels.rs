//! An image's texels on the CPU.

use core::{array, convert::identity};

use bevy::{
    asset::RenderAssetUsages,
    image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor, ToExtents},
    prelude::*,
    render::render_resource::{TextureDimension, TextureFormat, TextureUsages},
};

pub type Rgba = [u8; 4];

/// An image with a byte for each channel.
pub struct Texels {
    /// The width and height, in texels.
    pub size: UVec2,
    /// The texels in row-major order, from the top.
    pub rows: Vec<Rgba>,
    /// The sampler of the source image, which `into_image` gives to the result.
    pub sampler: ImageSampler,
    /// Linear or sRGB, as the source is, so that a filtered copy is decoded in the same way.
    format: TextureFormat,
}

/// Why an image cannot be read on the CPU.
#[derive(thiserror::Error, Debug)]
pub(super) enum Unreadable {
    #[error("its pixels are kept only on the GPU; load it with RenderAssetUsages::all()")]
    OnGpu,
    #[error("it is drawn by the GPU")]
    RenderTarget,
    #[error("it is not a single 2D image")]
    NotFlat,
    #[error("its format, {0:?}, cannot be read on the CPU")]
    Format(TextureFormat),
}

impl Texels {
    /// Creates a tiling data texture, with a repeating sampler and no sRGB decoding.
    pub fn tile(size: UVec2, rows: Vec<Rgba>) -> Self {
        let mut sampler = ImageSamplerDescriptor::linear();
        sampler.set_address_mode(ImageAddressMode::Repeat);
        Self {
            size,
            rows,
            sampler: ImageSampler::Descriptor(sampler),
            format: TextureFormat::Rgba8Unorm,
        }
    }

    pub(super) fn read(image: &Image) -> Result<Self, Unreadable> {
        let descriptor = &image.texture_descriptor;
        let size = image.size();
        if descriptor.dimension != TextureDimension::D2
            || descriptor.size.depth_or_array_layers != 1
            || size.min_element() == 0
        {
            return Err(Unreadable::NotFlat);
        }
        let drawn = TextureUsages::RENDER_ATTACHMENT | TextureUsages::STORAGE_BINDING;
        if descriptor.usage.intersects(drawn) {
            return Err(Unreadable::RenderTarget);
        }
        let data = image.data.as_ref().ok_or(Unreadable::OnGpu)?;
        let (format, count) = (descriptor.format, size.x as usize * size.y as usize);
        let mut is_srgb = format.is_srgb();
        let rows = match format.remove_srgb_suffix() {
            TextureFormat::Rgba8Unorm => data.as_chunks().0.get(..count).map(<[_]>::to_vec),
            _ if format.is_compressed() => decompress(data, size, format),
            _ => {
                is_srgb = true;
                let texel = |x, y| Some(image.get_color_at(x, y).ok()?.to_srgba().to_u8_array());
                let row = |y| (0..size.x).map(move |x| texel(x, y));
                (0..size.y).flat_map(row).collect()
            }
        };
        Ok(Self {
            size,
            rows: rows.ok_or(Unreadable::Format(format))?,
            sampler: image.sampler.clone(),
            format: match is_srgb {
                true => TextureFormat::Rgba8UnormSrgb,
                false => TextureFormat::Rgba8Unorm,
            },
        })
    }

    /// The texel at this column and row.
    pub fn at(&self, texel: UVec2) -> Rgba {
        self.rows[texel.y as usize * self.size.x as usize + texel.x as usize]
    }

    /// Whether the image tiles along x, and along y.
    pub fn repeats(&self) -> BVec2 {
        let ImageSampler::Descriptor(sampler) = &self.sampler else {
            return BVec2::FALSE;
        };
        [sampler.address_mode_u, sampler.address_mode_v]
            .map(|mode| mode == ImageAddressMode::Repeat)
            .into()
    }

    /// Converts to an `Image` with a full mip chain.
    pub fn into_image(mut self) -> Image {
        // Keep a copy in the main world, so that the image can be uploaded again after a device loss.
        let (size, usage) = (self.size.to_extents(), RenderAssetUsages::all());
        let mut image = Image::new_uninit(size, TextureDimension::D2, self.format, usage);
        let bytes = image.data.insert(self.rows.as_flattened().to_vec());
        while self.size != UVec2::ONE {
            self.halve();
            bytes.extend(self.rows.as_flattened());
            image.texture_descriptor.mip_level_count += 1;
        }
        image.sampler = self.sampler;
        image
    }

    /// Downsamples in place to the next mip level.
    pub(super) fn halve(&mut self) {
        let half = (self.size / 2).max(UVec2::ONE);
        // Colours are averaged as light. A mean of sRGB bytes would darken fine detail with distance.
        let [decode, encode]: [fn(f32) -> f32; 2] = match self.format.is_srgb() {
            true => [
                |byte| Srgba::gamma_function(byte / 255.0),
                |light| Srgba::gamma_function_inverse(light) * 255.0,
            ],
            false => [identity; 2],
        };
        let light: [f32; 256] = array::from_fn(|byte| decode(byte as f32));
        let mean = |index: u32| {
            let corner = uvec2(index % half.x, index / half.x) * 2;
            let at = |x, y| {
                let texel = self.at((corner + uvec2(x, y)).min(self.size - 1));
                let [red, green, blue, _] = texel.map(|it| light[usize::from(it)]);
                vec4(red, green, blue, f32::from(texel[3]))
            };
            let mean = (at(0, 0) + at(1, 0) + at(0, 1) + at(1, 1)) / 4.0;
            let bytes = mean.xyz().map(encode).extend(mean.w);
            (bytes + 0.5).as_u8vec4().to_array()
        };
        self.rows = (0..half.element_product()).map(mean).collect();
        self.size = half;
    }
}

/// Decodes the first mip level of a block-compressed colour format.
fn decompress(data: &[u8], size: UVec2, format: TextureFormat) -> Option<Vec<Rgba>> {
    use texture2ddecoder::*;
    let [width, height] = size.as_usizevec2().into();
    let (across, down) = format.block_dimensions();
    let mut texels = vec![0; width * height];
    let out = &mut texels;
    let decoded = match format.remove_srgb_suffix() {
        TextureFormat::Bc1RgbaUnorm => decode_bc1a(data, width, height, out),
        TextureFormat::Bc2RgbaUnorm => decode_bc2(data, width, height, out),
        TextureFormat::Bc3RgbaUnorm => decode_bc3(data, width, height, out),
        TextureFormat::Bc4RUnorm => decode_bc4(data, width, height, out),
        TextureFormat::Bc5RgUnorm => decode_bc5(data, width, height, out),
        TextureFormat::Bc6hRgbUfloat => decode_bc6_unsigned(data, width, height, out),
        TextureFormat::Bc7RgbaUnorm => decode_bc7(data, width, height, out),
        TextureFormat::Etc2Rgb8Unorm => decode_etc2_rgb(data, width, height, out),
        TextureFormat::Etc2Rgb8A1Unorm => decode_etc2_rgba1(data, width, height, out),
        TextureFormat::Etc2Rgba8Unorm => decode_etc2_rgba8(data, width, height, out),
        TextureFormat::Astc { .. } => decode_astc(data, width, height, across as _, down as _, out),
        _ => return None,
    };
    decoded.ok()?;
    let rgba = |[blue, green, red, alpha]: Rgba| [red, green, blue, alpha];
    Some(texels.into_iter().map(u32::to_le_bytes).map(rgba).collect())
}
