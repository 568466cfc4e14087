//! An image's texels on the CPU.

use bevy::{
    asset::RenderAssetUsages,
    image::{ImageAddressMode, ImageSampler},
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat, TextureUsages},
};

pub type Rgba = [u8; 4];

pub struct Texels {
    pub size: UVec2,
    pub rows: Vec<Rgba>,
    pub sampler: ImageSampler,
    /// Otherwise the bytes are linear, and a filtered copy's must be too.
    is_srgb: bool,
}

/// Why an image cannot be read on the CPU.
#[derive(thiserror::Error, Debug)]
pub enum Unreadable {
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
    pub fn read(image: &Image) -> Result<Self, Unreadable> {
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

/// The bytes of an image and of all its mip levels, and the number of levels.
pub fn with_mips(mut size: UVec2, mut level: Vec<Rgba>) -> (Vec<u8>, u32) {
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

/// An array texture of plain bytes: each layer in turn, with its mip levels.
pub fn layered(size: UVec2, layers: u32, mips: u32, bytes: Vec<u8>) -> Image {
    let extent = Extent3d {
        width: size.x,
        height: size.y,
        depth_or_array_layers: layers,
    };
    let mut image = Image::new_uninit(
        extent,
        TextureDimension::D2,
        TextureFormat::Rgba8Unorm,
        RenderAssetUsages::all(),
    );
    image.texture_descriptor.mip_level_count = mips;
    image.data = Some(bytes);
    image
}
