//! The filters as the manual states them, on the CPU. `None` is a pixel that could go either way.

use crate::harness::*;

pub fn luma(color: Vec3) -> f32 {
    color.dot(vec3(0.299, 0.587, 0.114))
}

/// The Sobel magnitude of each channel of `value`.
pub fn gradient(p: IVec2, reach: i32, value: impl Fn(IVec2) -> Vec3) -> Vec3 {
    const GX: [[f32; 3]; 3] = [[-1.0, 0.0, 1.0], [-2.0, 0.0, 2.0], [-1.0, 0.0, 1.0]];
    let (mut gx, mut gy) = (Vec3::ZERO, Vec3::ZERO);
    for (row, column) in (0..3).flat_map(|row| (0..3).map(move |column| (row, column))) {
        let value = value(p + (ivec2(column as i32, row as i32) - 1) * reach);
        gx += GX[row][column] * value;
        gy += GX[column][row] * value;
    }
    (gx * gx + gy * gy).map(f32::sqrt)
}

pub fn sobel(source: &Picture, p: IVec2, reach: i32) -> Option<Vec3> {
    Some((1.0 - gradient(p, reach, |q| source.at(q))).max(Vec3::ZERO))
}

fn square(corner: IVec2, side: i32) -> impl Iterator<Item = IVec2> {
    (0..side * side).map(move |i| corner + ivec2(i % side, i / side))
}

pub fn kuwahara(source: &Picture, p: IVec2, radius: i32) -> Option<Vec3> {
    let mut quadrants = [ivec2(0, 0), ivec2(1, 0), ivec2(0, 1), ivec2(1, 1)].map(|quadrant| {
        let colors: Vec<_> = square(p - quadrant * radius, radius + 1)
            .map(|q| source.at(q).as_dvec3())
            .collect();
        let mean = colors.iter().sum::<bevy::math::DVec3>() / colors.len() as f64;
        (
            colors
                .iter()
                .map(|color| color.distance_squared(mean))
                .sum::<f64>(),
            mean.as_vec3(),
        )
    });
    quadrants.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (least, mean) = quadrants[0];
    let mut rivals = quadrants
        .iter()
        .filter(|(spread, _)| *spread <= least * 1.00001 + 1e-9);
    rivals
        .all(|(_, other)| other.abs_diff_eq(mean, 1.0 / 255.0))
        .then_some(mean)
}

pub fn pixelate(source: &Picture, p: IVec2, size: i32) -> Option<Vec3> {
    let inside = square(p / size * size, size).filter(|q| q.cmplt(source.size()).all());
    let colors: Vec<_> = inside.map(|q| source.at(q)).collect();
    Some(colors.iter().sum::<Vec3>() / colors.len() as f32)
}
