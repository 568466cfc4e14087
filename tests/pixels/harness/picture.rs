//! A drawn frame, and assertions on its pixels.

use std::path::{Path, PathBuf};

use bevy::prelude::*;
use image::RgbaImage;

pub fn encode(linear: Vec3) -> Vec3 {
    Srgba::from(LinearRgba::from_vec3(linear.clamp(Vec3::ZERO, Vec3::ONE))).to_vec3()
}

pub fn decode(encoded: Vec3) -> Vec3 {
    LinearRgba::from(Srgba::from_vec3(encoded)).to_vec3()
}

#[derive(Clone)]
pub struct Picture(pub RgbaImage);

impl Picture {
    pub fn open(path: &Path) -> Self {
        Self(image::open(path).unwrap().into_rgba8())
    }

    pub fn from_fn(size: UVec2, encoded: impl Fn(IVec2) -> Vec3) -> Self {
        Self(RgbaImage::from_fn(size.x, size.y, |x, y| {
            Srgba::from_vec3(encoded(uvec2(x, y).as_ivec2()))
                .to_u8_array()
                .into()
        }))
    }

    pub fn size(&self) -> IVec2 {
        UVec2::from(self.0.dimensions()).as_ivec2()
    }

    pub fn points(&self) -> impl Iterator<Item = IVec2> + use<> {
        let size = self.size();
        (0..size.y).flat_map(move |y| (0..size.x).map(move |x| ivec2(x, y)))
    }

    /// The encoded colour, 0 to 1. Beyond the border, the border's.
    pub fn at(&self, p: IVec2) -> Vec3 {
        self.rgba(p).xyz()
    }

    pub fn center(&self) -> Vec3 {
        self.at(self.size() / 2)
    }

    pub fn rgba(&self, p: IVec2) -> Vec4 {
        let p = p.clamp(IVec2::ZERO, self.size() - 1).as_uvec2();
        Srgba::from_u8_array(self.0.get_pixel(p.x, p.y).0).to_vec4()
    }

    pub fn crop(&self, corner: UVec2, size: UVec2) -> Self {
        Self(image::imageops::crop_imm(&self.0, corner.x, corner.y, size.x, size.y).to_image())
    }

    /// The share of pixels that are more than 2/255 from `other`'s.
    pub fn share_unlike(&self, other: &Self) -> f32 {
        let unlike = self
            .points()
            .filter(|&p| distance(self.at(p), other.at(p)) > 2.0);
        unlike.count() as f32 / self.size().element_product() as f32
    }

    /// Every pixel is within 2/255 of `expected`, which gives an encoded colour, or `None` for
    /// a pixel at an edge. Edges may take up half of the picture at most.
    #[track_caller]
    pub fn assert_is(&self, what: &str, expected: impl Fn(IVec2) -> Option<Vec3>) {
        let known: Vec<_> = self
            .points()
            .filter_map(|p| Some((p, expected(p)?)))
            .collect();
        let area = self.size().element_product() as usize;
        assert!(
            known.len() * 2 >= area,
            "{what}: only {} pixels were checked",
            known.len()
        );
        let error = |&(p, color): &(IVec2, Vec3)| distance(self.at(p), color);
        let wrong: Vec<_> = known.iter().filter(|pixel| error(pixel) > 2.0).collect();
        if let Some((p, color)) = wrong.iter().max_by(|a, b| error(a).total_cmp(&error(b))) {
            panic!(
                "{what}: {} pixels are wrong; {p} is {:.0}, not {:.0}; see {}",
                wrong.len(),
                self.at(*p) * 255.0,
                *color * 255.0,
                self.keep(what).display(),
            );
        }
    }

    #[track_caller]
    pub fn assert_same(&self, what: &str, other: &Self) {
        assert_eq!(self.size(), other.size(), "{what}");
        self.assert_is(what, |p| Some(other.at(p)));
    }

    #[track_caller]
    pub fn assert_at(&self, what: &str, p: IVec2, encoded: Vec3) {
        assert!(
            distance(self.at(p), encoded) <= 2.0,
            "{what}: {p} is {:.0}, not {:.0}; see {}",
            self.at(p) * 255.0,
            encoded * 255.0,
            self.keep(what).display(),
        );
    }

    #[track_caller]
    pub fn assert_center(&self, what: &str, encoded: Vec3) {
        self.assert_at(what, self.size() / 2, encoded);
    }

    /// Saves the picture in cargo's folder for test files, to be looked at.
    pub fn keep(&self, what: &str) -> PathBuf {
        let path = path_for(what);
        self.0.save(&path).unwrap();
        path
    }

    /// A picture that [`Self::keep`] saved.
    pub fn kept(what: &str) -> Self {
        Self::open(&path_for(what))
    }
}

fn path_for(what: &str) -> PathBuf {
    let name = what.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name:.80}.png"))
}

/// The largest difference in any channel, out of 255. NaN is far from everything.
fn distance(a: Vec3, b: Vec3) -> f32 {
    if b.is_nan() {
        255.0
    } else {
        ((a - b).abs().max_element() * 255.0 - 1e-3).max(0.0)
    }
}
