//! An image's texels on the CPU.

use bevy::{
    asset::RenderAssetUsages,
    image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor},
    prelude::*,
    render::render_resource::{TextureDimension, TextureFormat, TextureUsages},
};

pub type Rgba = [u8; 4];

/// An image with a byte for each channel.
pub struct Texels {
    /// In texels.
    pub size: UVec2,
    /// From the top.
    pub rows: Vec<Rgba>,
    /// The one that the image has, or will have.
    pub sampler: ImageSampler,
    /// Otherwise the bytes are linear, and a filtered copy's must be too.
    is_srgb: bool,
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
    /// A pattern that repeats, and whose bytes are plain numbers.
    pub fn tile(size: UVec2, rows: Vec<Rgba>) -> Self {
        let mut sampler = ImageSamplerDescriptor::linear();
        sampler.set_address_mode(ImageAddressMode::Repeat);
        let (sampler, is_srgb) = (ImageSampler::Descriptor(sampler), false);
        Self {
            size,
            rows,
            sampler,
            is_srgb,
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
        if descriptor
            .usage
            .intersects(TextureUsages::RENDER_ATTACHMENT | TextureUsages::STORAGE_BINDING)
        {
            return Err(Unreadable::RenderTarget);
        }
        let data = image.data.as_ref().ok_or(Unreadable::OnGpu)?;
        let count = size.x as usize * size.y as usize;
        let (rows, is_srgb) = match descriptor.format {
            TextureFormat::Rgba8UnormSrgb | TextureFormat::Rgba8Unorm => (
                data.as_chunks().0.get(..count).map(<[_]>::to_vec),
                descriptor.format.is_srgb(),
            ),
            format if format.is_compressed() => (decompress(data, size, format), format.is_srgb()),
            _ => {
                let colors = (0..size.y)
                    .flat_map(|y| (0..size.x).map(move |x| image.get_color_at(x, y).ok()));
                (
                    colors
                        .map(|color| Some(color?.to_srgba().to_u8_array()))
                        .collect(),
                    true,
                )
            }
        };
        let rows = rows.ok_or(Unreadable::Format(descriptor.format))?;
        Ok(Self {
            size,
            rows,
            sampler: image.sampler.clone(),
            is_srgb,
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

    /// With mip levels.
    pub fn into_image(self) -> Image {
        let (bytes, mips) = with_mips(self.size, self.rows);
        let mut image = Image::default_uninit();
        image.texture_descriptor.size.width = self.size.x;
        image.texture_descriptor.size.height = self.size.y;
        image.texture_descriptor.mip_level_count = mips;
        image.texture_descriptor.format = if self.is_srgb {
            TextureFormat::Rgba8UnormSrgb
        } else {
            TextureFormat::Rgba8Unorm
        };
        Image {
            data: Some(bytes),
            sampler: self.sampler,
            // With a copy in the main world, it comes back when a lost device is recovered.
            asset_usage: RenderAssetUsages::all(),
            ..image
        }
    }
}

/// The first mip level, of the formats that hold a colour.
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

/// The bytes of an image and of all its mip levels, and the number of levels.
fn with_mips(mut size: UVec2, mut level: Vec<Rgba>) -> (Vec<u8>, u32) {
    let (mut bytes, mut count) = (level.as_flattened().to_vec(), 1);
    while size != UVec2::ONE {
        let half = (size / 2).max(UVec2::ONE);
        let at = |x: u32, y: u32| level[(y.min(size.y - 1) * size.x + x.min(size.x - 1)) as usize];
        let mean = |index: u32| -> Rgba {
            let (x, y) = (index % half.x * 2, index / half.x * 2);
            let four = [at(x, y), at(x + 1, y), at(x, y + 1), at(x + 1, y + 1)];
            core::array::from_fn(|channel| {
                ((four
                    .iter()
                    .map(|texel| u32::from(texel[channel]))
                    .sum::<u32>()
                    + 2)
                    / 4) as u8
            })
        };
        level = (0..half.element_product()).map(mean).collect();
        bytes.extend(level.as_flattened());
        (size, count) = (half, count + 1);
    }
    (bytes, count)
}
