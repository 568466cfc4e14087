use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::shading::textures::texels::{Rgba, Texels};

/// Repaints a texture in flat dabs, with the filter of [`Kuwahara`](crate::Kuwahara).
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct PaintedTexture {
    /// The radius of a dab, in texels. 1 to 64, default 12.
    #[reflect(@1..=64_u32)]
    #[default(12)]
    pub brush_size: u32,
}

pub(super) fn paint(mut sources: Vec<Texels>, radius: u32) -> Image {
    let mut texture = sources.swap_remove(0);
    let (width, radius) = (texture.size.x as usize, radius as usize);
    let boxes = boxes(&texture, radius);
    let stride = width + radius;
    for (y, row) in texture.rows.chunks_mut(width).enumerate() {
        for (x, texel) in row.iter_mut().enumerate() {
            let mut calmest = boxes[y * stride + x];
            for corner in [radius, radius * stride, radius * stride + radius] {
                let other = boxes[y * stride + x + corner];
                if other.spread < calmest.spread {
                    calmest = other;
                }
            }
            // Alpha stays, so that cut-outs keep their shape.
            texel[..3].copy_from_slice(&calmest.mean);
        }
    }
    texture.into_image()
}

#[derive(Clone, Copy)]
struct Dab {
    mean: [u8; 3],
    spread: f32,
}

/// Σ red, Σ green, Σ blue and Σ squares.
fn moments([red, green, blue, _]: Rgba) -> UVec4 {
    let color = UVec3::new(red.into(), green.into(), blue.into());
    color.extend(color.length_squared())
}

/// The mean and variance of every box of (radius + 1)² texels that overlaps the texture, indexed by its
/// bottom right corner. The sums use a sliding window, so the cost per box does not grow with the radius.
fn boxes(texture: &Texels, radius: usize) -> Vec<Dab> {
    let (size, repeats) = (texture.size.as_usizevec2(), texture.repeats());
    let padded = |length: usize, repeats: bool| -> Vec<usize> {
        let places = (0..length + 2 * radius).map(|place| place as isize - radius as isize);
        let length = length as isize;
        places.map(|place| if repeats { place.rem_euclid(length) } else { place.clamp(0, length - 1) } as usize).collect()
    };
    let (xs, ys) = (padded(size.x, repeats.x), padded(size.y, repeats.y));
    let row = |y: usize| &texture.rows[ys[y] * size.x..][..size.x];
    let area = (radius as u32 + 1).pow(2);

    let mut boxes = Vec::with_capacity((size + radius).element_product());
    let mut columns = vec![UVec4::ZERO; size.x];
    for y in 0..ys.len() {
        for (column, &texel) in columns.iter_mut().zip(row(y)) {
            *column += moments(texel);
        }
        let Some(top) = y.checked_sub(radius) else {
            continue;
        };
        let mut sum: UVec4 = xs[..radius].iter().map(|&x| columns[x]).sum();
        for (&left, &right) in xs.iter().zip(&xs[radius..]) {
            sum += columns[right];
            boxes.push(Dab {
                mean: ((sum.xyz() + area / 2) / area).as_u8vec3().into(),
                spread: (u64::from(sum.w) * u64::from(area)
                    - sum.xyz().as_u64vec3().length_squared()) as f32,
            });
            sum -= columns[left];
        }
        for (column, &texel) in columns.iter_mut().zip(row(top)) {
            *column -= moments(texel);
        }
    }
    boxes
}
