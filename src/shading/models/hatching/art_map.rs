//! Generates the built-in tonal art map, and packs any six tones into two RGBA textures.
//!
//! Strokes are added until each tone is dark enough, so every tone contains the lighter ones. Each stroke
//! goes in the emptiest of several candidate positions, as in Praun et al., "Real-Time Hatching".

use std::sync::LazyLock;

use bevy::{math::FloatOrd, prelude::*};

use crate::{
    model::*,
    shading::shared::nested::{self, Rng, cycle},
};

const SIDE: i32 = 512;

/// For each tone: the angle of its new strokes in radians, and the fraction of paper left uncovered.
const TONES: [(f32, f32); 6] = [
    (0.0, 5.0 / 6.0),
    (0.0, 4.0 / 6.0),
    (-1.35, 3.0 / 6.0),
    (-1.35, 2.0 / 6.0),
    (0.75, 1.0 / 6.0),
    (-0.6, 0.03),
];

static OWN_TONES: LazyLock<[Vec<u8>; 6]> = LazyLock::new(|| {
    let mut sheet = Sheet {
        bare: vec![1.0; (SIDE * SIDE) as usize],
        total: f64::from(SIDE * SIDE),
        rng: Rng(0x4a7c_41b9),
    };
    TONES.map(|(slope, paper)| {
        sheet.hatch(slope, paper);
        Vec::from_iter(sheet.bare.iter().map(|bare| (bare * 255.0 + 0.5) as u8))
    })
});

/// Recipes for the two textures. The first holds paper and tones 0 to 2, and the second tones 2 to 5,
/// so that one sample gives any two adjacent tones. If `tones` is empty, the built-in tones are used.
pub fn halves(tones: &[AssetId<Image>]) -> [ImageRecipe; 2] {
    let half = |name, first| ImageRecipe {
        name,
        sources: tones.into(),
        setting: first,
        make: pack,
    };
    let dark = half("the dark half of a tonal art map", 3);
    [half("a tonal art map", 0), dark]
}

/// Packs four tones into RGBA, resampled to the size of the first image. Transparent texels count as paper.
fn pack(tones: Vec<Texels>, first: u32) -> Image {
    let size = tones
        .first()
        .map_or(UVec2::splat(SIDE as u32), |it| it.size);
    let bare = |tone: usize, index: u32| {
        let Some(tone) = tones.get(tone) else {
            return OWN_TONES[tone][index as usize];
        };
        let texel = tone.at(uvec2(index % size.x, index / size.x) * tone.size / size);
        let [red, green, blue, alpha] = texel.map(f32::from);
        (255.0.lerp(0.299 * red + 0.587 * green + 0.114 * blue, alpha / 255.0)).round() as u8
    };
    let channels = [0, 1, 2, 3].map(|channel: usize| (first as usize + channel).checked_sub(1));
    let texels =
        (0..size.element_product()).map(|at| channels.map(|it| it.map_or(255, |it| bare(it, at))));
    Texels::tile(size, texels.collect()).into_image()
}

struct Sheet {
    /// The uncovered fraction of each texel, and the sum over all texels.
    bare: Vec<f32>,
    total: f64,
    rng: Rng,
}

impl Sheet {
    /// Adds strokes at the angle `slope` until only the fraction `paper` is uncovered.
    fn hatch(&mut self, slope: f32, paper: f32) {
        const TRIES: usize = 12;
        let way = Vec2::from_angle(slope);
        let mut candidates: Vec<Vec2> = Vec::new();
        let mut drawn = 0;
        while self.total > f64::from(paper) * f64::from(SIDE * SIDE) {
            // See `nested.rs`: cycles keep the first strokes irregular, and halves of earlier strokes fill the gaps.
            let choices: [Vec<Vec2>; TRIES] = core::array::from_fn(|_| match drawn < 40 {
                true => cycle(7, &mut self.rng),
                false => vec![candidates[(self.rng.unit() * candidates.len() as f32) as usize]],
            });
            let room = |all: &&Vec<Vec2>| FloatOrd(all.iter().map(|&it| self.room(it, way)).sum());
            for &center in choices.iter().max_by_key(room).into_iter().flatten() {
                self.draw(center, slope);
                candidates.extend(nested::halves(center));
                drawn += 1;
            }
        }
    }

    /// How much paper there is along and beside a stroke's path.
    fn room(&self, center: Vec2, way: Vec2) -> f32 {
        let steps = (-6..=6).flat_map(|along| {
            (-3..=3).map(move |across| vec2(along as f32 * 9.0, across as f32 * 1.5))
        });
        let bare = |step| self.bare[index(center * SIDE as f32 + way.rotate(step))];
        steps.map(|step| bare(step) / (2.0 + step.y.abs())).sum()
    }

    fn draw(&mut self, center: Vec2, slope: f32) {
        let way = Vec2::from_angle(slope + 0.05 * self.rng.signed());
        let half_length = 62.0 + 25.0 * self.rng.signed();
        let half_width = 1.3 + 0.25 * self.rng.signed();
        let bow = 2.5 * self.rng.signed();
        let pressure = 0.88 + 0.12 * self.rng.signed();

        let center = center * SIDE as f32;
        let is_level = way.x.abs() > way.y.abs();
        let major = if is_level { Vec2::X } else { Vec2::Y };
        let reach = (half_length * way.dot(major).abs()) as i32 + 2;
        for step in -reach..=reach {
            for side in -7..=7 {
                let near = center + way * (step as f32 / way.dot(major)) + major.yx() * side as f32;
                let offset = near.floor() + 0.5 - center;
                let u = offset.dot(way) / half_length;
                let distance = (offset.perp_dot(way) - bow * u * u).abs();
                // A pencil lands firmly and lifts off slowly, and skips on the paper's tooth.
                let taper = ((1.0 + u) * 8.0).clamp(0.0, 1.0) * ((1.0 - u) * 1.8).clamp(0.0, 1.0);
                let inside = (half_width * (0.5 + 0.5 * taper) + 0.5 - distance).clamp(0.0, 1.0);
                if inside > 0.0 {
                    let ink =
                        inside * taper.sqrt() * pressure * (1.0 - 0.25 * self.rng.unit().powi(2));
                    let bare = &mut self.bare[index(near)];
                    self.total -= f64::from(*bare * ink);
                    *bare *= 1.0 - ink;
                }
            }
        }
    }
}

fn index(texel: Vec2) -> usize {
    let texel = texel.floor().as_ivec2() & (SIDE - 1);
    (texel.y * SIDE + texel.x) as usize
}
