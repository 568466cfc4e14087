//! Palettes as Lospec, Aseprite and GIMP save them: `.hex`, `.gpl` and PNG.

use std::path::Path;

use bevy::{
    asset::RenderAssetUsages,
    image::{CompressedImageFormats, ImageSampler, ImageType},
    prelude::*,
};

use crate::{
    look::file::{disk::contents, format::MAX_BYTES},
    settings::color_text::parse_list,
    text,
};

const MAX_COLORS: usize = 256;

pub(super) fn from_text_or_file(typed: &str) -> Result<Vec<Color>, String> {
    // A file manager copies a path with quotes round it.
    let path = Path::new(typed.trim_matches('"'));
    let from_file = || match path.extension() {
        Some(_) => read(&contents(path).map_err(|error| error.to_string())?, path),
        None => Err("expected hex codes such as ff8000, or a .hex, .gpl or .png file".into()),
    };
    parse_list(typed)
        .map_or_else(from_file, Ok)
        .map_err(|it| format!("{}: {it}", path.display()))
}

fn read(bytes: &[u8], path: &Path) -> Result<Vec<Color>, String> {
    let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
    let colors = match ending.to_str() {
        _ if bytes.len() as u64 > MAX_BYTES => Err("a palette may be at most 1 MiB".into()),
        Some("hex") => lines(bytes, hex_line),
        Some("gpl") => lines(bytes, gpl_line),
        Some("png") => png(bytes),
        _ => Err("expected a .hex, .gpl or .png file".into()),
    }?;
    match colors.len() {
        0 => Err("it has no colours".into()),
        1..=MAX_COLORS => Ok(colors),
        _ => Err(format!("it has more than {MAX_COLORS} colours")),
    }
}

/// A line's colour if it has one, or what was expected.
type Line = Result<Option<Srgba>, &'static str>;

fn lines(bytes: &[u8], read_line: fn(&str) -> Line) -> Result<Vec<Color>, String> {
    let mut colors = Vec::new();
    for (number, line) in (1..).zip(text::decode(bytes).lines().map(str::trim)) {
        let color = if line.is_empty() {
            Ok(None)
        } else {
            read_line(line)
        };
        let color = color.map_err(|expected| format!("line {number}: expected {expected}"))?;
        colors.extend(color.map(Color::from));
    }
    Ok(colors)
}

fn hex_line(line: &str) -> Line {
    Srgba::hex(line).map(Some).map_err(|_| "RRGGBB")
}

/// Aseprite's alpha, and a colour's name, come after the three channels.
fn gpl_line(line: &str) -> Line {
    let headers = ["#", "GIMP Palette", "Name:", "Columns:", "Channels:"];
    if headers.iter().any(|it| line.starts_with(it)) {
        return Ok(None);
    }
    let mut channels = line.split_whitespace().map(str::parse);
    match [(); 3].map(|()| channels.next()) {
        [Some(Ok(red)), Some(Ok(green)), Some(Ok(blue))] => {
            Ok(Some(Srgba::rgb_u8(red, green, blue)))
        }
        _ => Err("red, green and blue, each from 0 to 255"),
    }
}

/// Returns the image's distinct colours in reading order, so swatches may have any size.
fn png(bytes: &[u8]) -> Result<Vec<Color>, String> {
    let (kind, formats) = (ImageType::Extension("png"), CompressedImageFormats::NONE);
    let usage = RenderAssetUsages::MAIN_WORLD;
    let image = Image::from_buffer(bytes, kind, formats, true, ImageSampler::Default, usage);
    let image = image.map_err(|error| error.to_string())?.try_into_dynamic();
    let pixels = image
        .map_err(|_| "expected 8 bits for each channel")?
        .into_rgba8();
    let mut colors = Vec::new();
    for pixel in pixels.pixels().filter(|it| it[3] > 0) {
        let color = Color::srgb_u8(pixel[0], pixel[1], pixel[2]);
        if !colors.contains(&color) {
            colors.push(color);
        }
        if colors.len() > MAX_COLORS {
            break;
        }
    }
    Ok(colors)
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    const HEX: &str = "1a1c2c\nFF0080\n\n";
    const GPL: &str = "GIMP Palette\nChannels: RGBA\n#Palette Name: Café\n 26  28  44 255\tUntitled\n255\t0\t128\tff0080\n";

    fn two() -> Vec<Color> {
        vec![Color::srgb_u8(26, 28, 44), Color::srgb_u8(255, 0, 128)]
    }

    fn png_of(width: u32, color: impl Fn(u32) -> [u8; 3]) -> Vec<u8> {
        let picture = image::RgbImage::from_fn(width, 8, |x, _| color(x).into());
        let mut bytes = Cursor::new(Vec::new());
        picture
            .write_to(&mut bytes, image::ImageFormat::Png)
            .unwrap();
        bytes.into_inner()
    }

    fn swatches() -> Vec<u8> {
        png_of(16, |x| if x < 8 { [26, 28, 44] } else { [255, 0, 128] })
    }

    #[test]
    fn each_kind_of_file_gives_its_colours_however_it_was_saved() {
        for (text, name) in [(HEX, "a.hex"), (GPL, "a.GPL")] {
            let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
            let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let latin = text.chars().map(|it| it as u8).collect();
            for bytes in [text.into(), windows.clone().into_bytes(), utf16, latin] {
                assert_eq!(read(&bytes, Path::new(name)), Ok(two()), "{bytes:?}");
            }
        }
        assert_eq!(read(&swatches(), Path::new("a.png")), Ok(two()));
        assert_eq!(from_text_or_file("#1a1c2c, ff0080"), Ok(two()));
    }

    #[test]
    fn a_broken_file_is_refused_with_its_cause() {
        let photo = png_of(300, |x| [x as u8, (x / 256) as u8, 0]);
        for (bytes, name, cause) in [
            (&b"1a1c2c\nred\n"[..], "a.hex", "line 2: expected RRGGBB"),
            (b"GIMP Palette\n1 2 256\n", "a.gpl", "line 2: expected red"),
            (b"GIMP Palette\n", "a.gpl", "no colours"),
            (b"", "a.ase", "expected a .hex"),
            (&photo, "a.png", "more than 256"),
        ] {
            let problem = read(bytes, Path::new(name)).unwrap_err();
            assert!(problem.contains(cause), "{problem}");
        }
        let typo = from_text_or_file("#1a1c2c, ff00g0").unwrap_err();
        assert!(typo.contains("expected hex codes"), "{typo}");
    }

    #[test]
    fn a_damaged_file_gives_a_message_or_no_more_colours_than_it_has_lines() {
        let mut rng = fastrand::Rng::with_seed(3);
        for (clean, name) in [
            (HEX.into(), "a.hex"),
            (GPL.into(), "a.gpl"),
            (swatches(), "a.png"),
        ] {
            for _ in 0..300 {
                let mut bytes: Vec<u8> = Vec::clone(&clean);
                let place = rng.usize(..bytes.len());
                bytes[place] = rng.u8(..);
                bytes.truncate(rng.usize(place..=bytes.len()));
                match read(&bytes, Path::new(name)) {
                    Ok(colors) => assert!((1..=3).contains(&colors.len()), "{bytes:?}"),
                    Err(problem) => assert!(!problem.is_empty()),
                }
            }
        }
    }
}
