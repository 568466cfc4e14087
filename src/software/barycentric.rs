//! Perspective-correct barycentric coordinates.
//!
//! A pixel (x, y) shows the point whose weights b solve `Σ bᵢ·(xᵢ, yᵢ, wᵢ) = w·(x, y, 1)`, with the
//! corners in clip space. So b/w is a matrix times the pixel, even if a corner is behind the
//! eye. From Marc Olano and Trey Greer, "Triangle Scan Conversion using 2D Homogeneous
//! Coordinates" (1997).

use core::ops::{Add, Mul};

use bevy::{prelude::*, render::render_resource::Face};

pub(super) struct Barycentric {
    /// Pixel coordinates are relative to this point near the triangle, or a small triangle would be lost in rounding.
    origin: Vec2,
    weights_from_pixel: Mat3A,
    /// The corners' clip-space z.
    depths: Vec3A,
    /// The face that the camera sees.
    pub face: Face,
}

impl Barycentric {
    /// Returns `None` for a triangle that is seen edge-on.
    pub fn new(corners: [Vec4; 3], origin: Vec2, size: Vec2) -> Option<Self> {
        let [a, b, c] = corners.map(|corner| {
            let pixel = (vec2(corner.x, -corner.y) + corner.w) * 0.5 * size - origin * corner.w;
            vec3a(pixel.x, pixel.y, corner.w)
        });
        let determinant = a.dot(b.cross(c));
        let weights_from_pixel =
            Mat3A::from_cols(b.cross(c), c.cross(a), a.cross(b)).transpose() * determinant.recip();
        // The front runs counter-clockwise, and on the screen y runs downwards.
        let face = match determinant < 0.0 {
            true => Face::Front,
            false => Face::Back,
        };
        weights_from_pixel.is_finite().then_some(Self {
            origin,
            weights_from_pixel,
            depths: corners.map(|corner| corner.z).into(),
            face,
        })
    }

    fn weights_over_w(&self, x: u32, y: u32) -> Vec3A {
        let pixel = uvec2(x, y).as_vec2() + 0.5 - self.origin;
        self.weights_from_pixel * vec3a(pixel.x, pixel.y, 1.0)
    }

    /// The barycentric weights at a pixel, which sum to 1.
    pub fn weights(&self, x: u32, y: u32) -> Vec3A {
        let weights = self.weights_over_w(x, y);
        weights / weights.element_sum()
    }

    /// Returns z/w, which unlike z is linear in screen space.
    pub fn depth(&self, x: u32, y: u32) -> f32 {
        self.weights_over_w(x, y).dot(self.depths)
    }
}

pub(super) fn interpolate<T: Mul<f32, Output = T> + Add<Output = T>>(
    [a, b, c]: [T; 3],
    weights: Vec3A,
) -> T {
    a * weights.x + b * weights.y + c * weights.z
}
