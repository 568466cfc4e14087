//! Smooth meshes from formulas.

use std::f32::consts::{PI, TAU};

use bevy::{
    math::cubic_splines::CubicCardinalSpline,
    mesh::{Indices, PrimitiveTopology},
    prelude::*,
};

pub struct Point {
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Vec2,
    /// Of the outline, from 0 to 1.
    pub width: f32,
}

/// `position` takes a way round and a way down, each from 0 to 1. `paint` may then change each point.
pub fn surface(size: UVec2, position: impl Fn(Vec2) -> Vec3, paint: impl Fn(&mut Point)) -> Mesh {
    let point = |index: u32| {
        let uv = uvec2(index % (size.x + 1), index / (size.x + 1)).as_vec2() / size.as_vec2();
        // A pole has no slope of its own.
        let near = uv.with_y(uv.y.clamp(0.004, 0.996));
        let slope = |way: Vec2| (position(near + way * 0.003) - position(near - way * 0.003)) * 1e3;
        let mut point = Point {
            position: position(uv),
            normal: slope(Vec2::Y).cross(slope(Vec2::X)).normalize_or(Vec3::Y),
            uv,
            width: 1.0,
        };
        paint(&mut point);
        point
    };
    let points: Vec<_> = (0..(size + 1).element_product()).map(point).collect();
    let corners = (0..size.element_product()).flat_map(|quad| {
        let (a, below) = (quad + quad / size.x, size.x + 1);
        [a, a + below, a + 1, a + 1, a + below, a + below + 1]
    });
    let all = || points.iter();
    Mesh::new(PrimitiveTopology::TriangleList, default())
        .with_inserted_indices(Indices::U32(corners.collect()))
        .with_inserted_attribute(
            Mesh::ATTRIBUTE_POSITION,
            Vec::from_iter(all().map(|it| it.position)),
        )
        .with_inserted_attribute(
            Mesh::ATTRIBUTE_NORMAL,
            Vec::from_iter(all().map(|it| it.normal)),
        )
        .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, Vec::from_iter(all().map(|it| it.uv)))
        .with_inserted_attribute(
            Mesh::ATTRIBUTE_COLOR,
            Vec::from_iter(all().map(|it| Vec3::ONE.extend(it.width))),
        )
}

/// Level rings from top to bottom: each one's height, half width, half depth, and its middle's z.
pub type Rings<'a> = &'a [[f32; 4]];

/// A smooth skin over the rings. It begins and ends at the back.
pub fn lofted(rings: Rings) -> impl Fn(Vec2) -> Vec3 + use<> {
    let spline = CubicCardinalSpline::new_catmull_rom(rings.iter().copied().map(Vec4::from));
    let (curve, last) = (spline.to_curve().unwrap(), rings.len() as f32 - 1.0);
    move |uv| {
        let [y, width, depth, z] = curve.position(uv.y * last).into();
        let (sin, cos) = (uv.x * TAU - PI).sin_cos();
        vec3(width * sin, y, z + depth * cos)
    }
}

pub fn loft(rings: Rings) -> Mesh {
    surface(uvec2(40, 6 * rings.len() as u32), lofted(rings), |_| ())
}

pub fn smoothstep(from: f32, to: f32, x: f32) -> f32 {
    EaseFunction::SmoothStep.sample_clamped(f32::inverse_lerp(from, to, x))
}
