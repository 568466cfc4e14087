//! Pictures on disk.

use std::{io::Cursor, path::Path};

use bevy::prelude::*;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, ImageResult, RgbaImage};

use super::Fallible;

/// Reads a PNG or JPEG, turned upright if a camera stored it sideways.
pub fn open(path: &Path) -> Fallible<RgbaImage> {
    let decode = || -> ImageResult<_> {
        let mut decoder = ImageReader::open(path)?
            .with_guessed_format()?
            .into_decoder()?;
        let orientation = decoder.orientation()?;
        let mut picture = DynamicImage::from_decoder(decoder)?;
        picture.apply_orientation(orientation);
        Ok(picture.into_rgba8())
    };
    decode().map_err(|error| format!("cannot read {}: {error}", path.display()))
}

/// The pixels of an 8-bit image.
pub fn of_image(image: Image) -> Fallible<RgbaImage> {
    image
        .try_into_dynamic()
        .map(DynamicImage::into_rgba8)
        .map_err(|error| error.to_string())
}

/// Writes a frame as a PNG. A frame's colours are multiplied by alpha, and a PNG's are not.
pub fn save(mut frame: RgbaImage, path: &Path) -> Fallible {
    for pixel in frame
        .pixels_mut()
        .filter(|pixel| (1..255).contains(&pixel[3]))
    {
        let color = LinearRgba::from(Srgba::from_u8_array(pixel.0));
        pixel.0 = Srgba::from((color / color.alpha).with_alpha(color.alpha)).to_u8_array();
    }
    let write = || -> ImageResult<()> {
        let mut png = Cursor::new(Vec::new());
        frame.write_to(&mut png, ImageFormat::Png)?;
        if let Some(folder) = path.parent() {
            std::fs::create_dir_all(folder)?;
        }
        Ok(std::fs::write(path, png.into_inner())?)
    };
    write().map_err(|error| format!("cannot write {}: {error}", path.display()))
}
