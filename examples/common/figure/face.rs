//! The head, and the textures that an artist would paint for it. Lengths are metres from between the eyes.

use bevy::{
    image::ImageSampler,
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
};

use super::{
    hair::within_fringe,
    shapes::{lofted, smoothstep, surface},
};

pub const SKIN: Vec3 = vec3(1.0, 0.9, 0.83);
pub const SKIN_SHADE: Vec3 = vec3(0.92, 0.7, 0.68);

/// The side of the square that the textures cover.
const SPAN: f32 = 0.24;

pub fn mesh() -> Mesh {
    let skull = lofted(&[
        [0.125, 0.0, 0.0, 0.0],
        [0.11, 0.047, 0.05, 0.0],
        [0.07, 0.081, 0.084, 0.0],
        [0.02, 0.09, 0.091, 0.0],
        [-0.02, 0.087, 0.088, 0.002],
        [-0.052, 0.078, 0.079, 0.009],
        [-0.078, 0.056, 0.058, 0.025],
        [-0.097, 0.024, 0.029, 0.048],
        [-0.106, 0.0, 0.0, 0.067],
    ]);
    let with_nose = |uv: Vec2| {
        let point = skull(uv);
        let from_tip = point.xy() - vec2(0.0, -0.043);
        let size = vec2(0.008, if from_tip.y > 0.0 { 0.016 } else { 0.007 });
        point
            + Vec3::Z
                * 0.007
                * (-(from_tip / size).length_squared()).exp()
                * f32::from(point.z > 0.0)
    };
    surface(uvec2(128, 96), with_nose, |point| {
        // The face is painted from the front, and the back takes the colour of the sides.
        let behind = smoothstep(0.25, 0.35, (point.uv.x - 0.5).abs());
        let x = point
            .position
            .x
            .lerp((point.uv.x - 0.5).signum() * 0.1, behind);
        point.uv = 0.5 + vec2(x, -point.position.y) / SPAN;
    })
}

/// `color` takes a UV, and gives an sRGB colour.
pub fn painted(side: u32, color: impl Fn(Vec2) -> Vec3) -> Image {
    let texels = (0..side * side).flat_map(|index| {
        let uv = (uvec2(index % side, index / side).as_vec2() + 0.5) / side as f32;
        Srgba::from_vec3(color(uv)).to_u8_array()
    });
    let size = Extent3d {
        width: side,
        height: side,
        ..default()
    };
    Image {
        sampler: ImageSampler::linear(),
        ..Image::new(
            size,
            TextureDimension::D2,
            texels.collect(),
            TextureFormat::Rgba8UnormSrgb,
            default(),
        )
    }
}

fn on_face(uv: Vec2) -> Vec2 {
    (uv - 0.5) * vec2(SPAN, -SPAN)
}

/// How much of a texel a shape covers, given its distance outside.
fn cover(distance: f32) -> f32 {
    smoothstep(0.0004, -0.0004, distance)
}

fn oval(point: Vec2, middle: Vec2, radii: Vec2) -> f32 {
    (((point - middle) / radii).length() - 1.0) * radii.min_element()
}

/// A brush stroke along a parabola, which thins to both ends.
fn stroke(point: Vec2, middle: Vec2, half_length: f32, bow: f32, half_width: f32) -> f32 {
    let along = (point.x - middle.x) / half_length;
    let away = (point.y - middle.y + bow * along * along).abs();
    away - half_width + (half_width + 0.0004) * along * along
}

/// The face in light, or with `is_shade` in shade.
pub fn colors(is_shade: bool) -> Image {
    let (skin, dim) = match is_shade {
        true => (SKIN_SHADE, vec3(0.88, 0.85, 0.93)),
        false => (SKIN, Vec3::ONE),
    };
    painted(640, |uv| {
        let point = on_face(uv);
        let half = point.with_x(point.x.abs());
        let mut color = skin;
        let mut paint = |new: Vec3, share: f32| color = color.lerp(new * dim, share);
        let (ink, soft) = (vec3(0.2, 0.1, 0.17), vec3(0.72, 0.4, 0.38));

        paint(
            vec3(1.0, 0.6, 0.6),
            0.45 * smoothstep(
                0.003,
                -0.009,
                oval(half, vec2(0.052, -0.046), vec2(0.021, 0.01)),
            ),
        );
        paint(
            soft,
            cover(oval(point, vec2(0.0, -0.046), vec2(0.0009, 0.0015))),
        );
        paint(
            vec3(0.66, 0.28, 0.3),
            cover(stroke(point, vec2(0.0, -0.071), 0.0125, -0.0035, 0.0008)),
        );
        paint(
            vec3(0.5, 0.22, 0.28),
            cover(stroke(half, vec2(0.044, 0.027), 0.023, 0.005, 0.001)),
        );
        paint(
            soft,
            cover(stroke(half, vec2(0.041, 0.0125), 0.016, 0.003, 0.0004)),
        );

        // Below the lid, which rises a little towards the temple.
        let along = (half.x - 0.045) / 0.022;
        let under_lid = 0.004 - 0.0075 * along * along - 0.003 * along.powi(4) - half.y;
        let eye = cover(oval(half, vec2(0.044, -0.011), vec2(0.0215, 0.0225)).max(-under_lid));
        paint(Vec3::ONE, eye);
        paint(vec3(0.76, 0.76, 0.88), eye * cover(under_lid - 0.0055));
        let (middle, radii) = (vec2(0.0415, -0.0135), vec2(0.0138, 0.019));
        let iris = oval(half, middle, radii);
        let depth = smoothstep(-0.002, -0.03, half.y);
        paint(vec3(0.06, 0.16, 0.3), eye * cover(iris));
        paint(
            vec3(0.07, 0.22, 0.42).lerp(vec3(0.2, 0.75, 0.75), depth),
            eye * cover(iris + 0.0012),
        );
        paint(
            vec3(0.68, 0.98, 0.86),
            0.8 * cover(oval(half, middle - Vec2::Y * 0.0115, vec2(0.0075, 0.0045))),
        );
        paint(
            vec3(0.04, 0.1, 0.22),
            eye * cover(oval(half, middle + Vec2::Y * 0.002, radii * 0.42)),
        );
        // Both eyes catch the light on the same side.
        let from_iris = point - middle * vec2(point.x.signum(), 1.0);
        paint(
            Vec3::ONE / dim,
            cover(oval(from_iris, vec2(-0.0058, 0.0075), vec2(0.0042, 0.0046))),
        );
        paint(
            Vec3::ONE / dim,
            cover(oval(from_iris, vec2(0.0068, -0.007), Vec2::splat(0.0018))),
        );

        let lash = 0.0026
            * smoothstep(-1.25, 0.3, along)
            * smoothstep(1.3, 1.0, along)
            * (1.0 + 0.7 * along.max(0.0).powi(2));
        paint(ink, cover((under_lid + lash * 0.6).abs() - lash + 0.0004));
        paint(
            ink,
            cover(stroke(half, vec2(0.065, -0.0008), 0.008, -0.002, 0.0014)),
        );
        paint(
            vec3(0.45, 0.22, 0.25),
            cover(stroke(half, vec2(0.046, -0.0335), 0.011, -0.002, 0.0005)),
        );
        color
    })
}

/// When each texel falls into shade, as a light goes round by the figure's left.
pub fn shadow_map() -> Image {
    painted(256, |uv| {
        let point = on_face(uv);
        let half_width = 0.09.lerp(0.035, smoothstep(-0.04, -0.115, point.y));
        // The edge bows round the cheek, which keeps the light longest.
        let cheek =
            0.06 * (-((point.y + 0.045) / 0.022).powi(2)).exp() * smoothstep(0.0, -0.04, point.x);
        let round = 0.48 + 0.33 * (point.x / half_width).clamp(-1.15, 1.0) + cheek;
        // A small wedge grows beside the nose.
        let from_nose = point - vec2(0.0, -0.045);
        let wedge = -from_nose.x + (0.3 * from_nose.y).max(-1.1 * from_nose.y);
        let nose = 0.12 + 45.0 * wedge + 400.0 * from_nose.x.max(0.0);
        Vec3::splat(round.min(nose))
    })
}

/// Black where the fringe always shades the brow, and elsewhere the grey that changes nothing.
pub fn shift_map() -> Image {
    painted(384, |uv| {
        let shadow = within_fringe(on_face(uv) + Vec2::Y * 0.007);
        Vec3::splat(0.5 * smoothstep(0.002, -0.0005, shadow))
    })
}

/// The outline vanishes round the nose and the eyes, where it would scribble over the face.
pub fn width_map() -> Image {
    painted(64, |uv| {
        Vec3::splat(smoothstep(
            0.0,
            0.015,
            oval(on_face(uv), vec2(0.0, -0.025), vec2(0.05, 0.035)),
        ))
    })
}
