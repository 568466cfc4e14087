//! The fine detail of a picture, and the measures of how it moves.

use crate::harness::*;

const LUMA: Vec3 = vec3(0.299, 0.587, 0.114);

/// Pixels this near to the border are left out.
pub const MARGIN: i32 = 40;

/// Luma, less its Gaussian blur.
pub struct Detail {
    size: IVec2,
    values: Vec<f32>,
}

impl Detail {
    pub fn of(picture: &Picture, deviation: f32) -> Self {
        let (size, reach) = (picture.size(), (2.5 * deviation) as i32);
        let weights = (-reach..=reach).map(|i| (i, (-0.5 * (i as f32 / deviation).powi(2)).exp()));
        let weights: Vec<_> = weights.collect();
        let total: f32 = weights.iter().map(|it| it.1).sum();
        let map = |value: &dyn Fn(IVec2) -> f32| Self {
            size,
            values: picture.points().map(value).collect(),
        };
        let blur = |from: &Self, way: IVec2| {
            map(&|p| {
                weights
                    .iter()
                    .map(|&(i, weight)| weight * from.at(p + i * way))
                    .sum::<f32>()
                    / total
            })
        };
        let luma = map(&|p| picture.at(p).dot(LUMA));
        let soft = blur(&blur(&luma, IVec2::X), IVec2::Y);
        map(&|p| luma.at(p) - soft.at(p))
    }

    fn at(&self, p: IVec2) -> f32 {
        let p = p.clamp(IVec2::ZERO, self.size - 1);
        self.values[(p.x + p.y * self.size.x) as usize]
    }

    fn sum(&self, value: impl Fn(IVec2) -> f32) -> f32 {
        inner(self.size).map(value).sum()
    }

    pub fn deviation(&self) -> f32 {
        (self.sum(|p| self.at(p).powi(2)) / self.sum(|_| 1.0)).sqrt()
    }

    /// With `later`, where that has been moved by `shift`.
    pub fn correlation(&self, later: &Self, shift: IVec2) -> f32 {
        let squares = self.sum(|p| self.at(p).powi(2)) * self.sum(|p| later.at(p + shift).powi(2));
        self.sum(|p| self.at(p) * later.at(p + shift)) / squares.sqrt()
    }

    /// The lag at which it is half like itself.
    pub fn grain(&self) -> f32 {
        let like = |lag| {
            IVec2::AXES
                .map(|way| self.correlation(self, lag * way))
                .iter()
                .sum::<f32>()
                / 2.0
        };
        let lag = (1..MARGIN).find(|&lag| like(lag) < 0.5).unwrap();
        lag as f32 - (0.5 - like(lag)) / (like(lag - 1) - like(lag))
    }
}

pub fn inner(size: IVec2) -> impl Iterator<Item = IVec2> {
    (MARGIN..size.y - MARGIN).flat_map(move |y| (MARGIN..size.x - MARGIN).map(move |x| ivec2(x, y)))
}

/// The mean change of luma from `earlier` to `later`, and that of the worst tile of 16 pixels.
/// `moved` tells where a point of the one is in the other.
pub fn warping_error(earlier: &Picture, later: &Picture, moved: impl Fn(Vec2) -> Vec2) -> Vec2 {
    let mut tiles = std::collections::HashMap::<IVec2, f32>::new();
    for p in inner(earlier.size()) {
        let place = moved(p.as_vec2() + 0.5) - 0.5;
        let (corner, share) = (place.floor().as_ivec2(), place - place.floor());
        let row = |p: IVec2| later.at(p).lerp(later.at(p + IVec2::X), share.x);
        let color = row(corner).lerp(row(corner + IVec2::Y), share.y);
        *tiles.entry((p - MARGIN) / 16).or_default() +=
            (color - earlier.at(p)).dot(LUMA).abs() / 256.0;
    }
    let mean = tiles.values().sum::<f32>() / tiles.len() as f32;
    vec2(mean, tiles.into_values().fold(0.0, f32::max))
}
