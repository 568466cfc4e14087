//! The neck, limbs and clothes, standing on the origin.

use std::f32::consts::TAU;

use bevy::prelude::*;

use super::shapes::{loft, lofted, smoothstep, surface};

/// The left one, and its mirror image.
fn pair(mesh: Mesh, at: Vec3, lean: f32) -> Mesh {
    let placed = |side: f32| {
        let place = Transform::from_translation(at * vec3(side, 1.0, 1.0));
        mesh.clone()
            .transformed_by(place.with_rotation(Quat::from_rotation_z(lean * side)))
    };
    joined([placed(1.0), placed(-1.0)])
}

fn joined(meshes: impl IntoIterator<Item = Mesh>) -> Mesh {
    let join = |mut all: Mesh, next| {
        all.merge(&next).unwrap();
        all
    };
    meshes.into_iter().reduce(join).unwrap()
}

const SHOULDER: Vec3 = vec3(0.1, 1.2, -0.006);
const ARM_LEAN: f32 = 0.27;

/// Its V runs from within the head to the collar.
pub fn neck() -> Mesh {
    loft(&[
        [1.36, 0.03, 0.03, -0.005],
        [1.3, 0.028, 0.029, -0.004],
        [1.27, 0.032, 0.033, -0.005],
        [1.24, 0.06, 0.045, -0.005],
    ])
}

pub fn arms() -> Mesh {
    let arm = loft(&[
        [-0.08, 0.029, 0.03, 0.0],
        [-0.2, 0.025, 0.026, 0.0],
        [-0.27, 0.026, 0.026, 0.008],
        [-0.39, 0.015, 0.018, 0.025],
        [-0.44, 0.014, 0.029, 0.032],
        [-0.49, 0.008, 0.02, 0.036],
        [-0.505, 0.0, 0.0, 0.038],
    ]);
    pair(arm, SHOULDER, ARM_LEAN)
}

pub fn blouse() -> Mesh {
    let torso = loft(&[
        [1.268, 0.034, 0.036, -0.005],
        [1.24, 0.075, 0.048, -0.006],
        [1.2, 0.102, 0.062, -0.004],
        [1.14, 0.096, 0.074, 0.002],
        [1.06, 0.088, 0.068, 0.004],
        [0.97, 0.078, 0.06, 0.0],
    ]);
    let sleeve = loft(&[
        [0.026, 0.0, 0.0, 0.0],
        [0.014, 0.03, 0.032, 0.0],
        [-0.03, 0.039, 0.042, 0.0],
        [-0.085, 0.042, 0.044, 0.0],
        [-0.112, 0.034, 0.036, 0.0],
        [-0.13, 0.033, 0.034, 0.0],
        [-0.131, 0.02, 0.02, 0.0],
    ]);
    joined([torso, pair(sleeve, SHOULDER, ARM_LEAN)])
}

/// A pleated skirt, and a collar.
pub fn uniform() -> Mesh {
    let bell = lofted(&[
        [1.01, 0.075, 0.056, 0.0],
        [1.0, 0.086, 0.067, 0.0],
        [0.95, 0.092, 0.073, 0.0],
        [0.85, 0.14, 0.115, 0.0],
        [0.67, 0.2, 0.175, 0.0],
        [0.655, 0.19, 0.165, 0.0],
        [0.7, 0.1, 0.08, 0.0],
    ]);
    let pleated = |uv: Vec2| {
        let fold = 1.0 + 0.06 * (uv.x * TAU * 14.0).cos() * smoothstep(0.3, 0.7, uv.y);
        bell(uv) * vec3(fold, 1.0, fold)
    };
    let cape = lofted(&[
        [1.272, 0.03, 0.032, -0.005],
        [1.279, 0.04, 0.042, -0.005],
        [1.255, 0.085, 0.06, -0.004],
        [1.222, 0.128, 0.076, -0.004],
        [1.214, 0.118, 0.066, -0.004],
    ]);
    // It dips to a point on the chest.
    let collar = |uv: Vec2| {
        let dip = (1.0 - (uv.x - 0.5).abs() * 5.5).max(0.0).powf(1.3) * uv.y.min(0.75);
        cape(uv) + dip * vec3(0.0, -0.06, 0.022)
    };
    joined([
        surface(uvec2(168, 42), pleated, |_| ()),
        surface(uvec2(88, 24), collar, |_| ()),
    ])
}

pub fn bow() -> Mesh {
    let wing = |length: f32, width: f32| {
        loft(&[
            [0.0, 0.004, 0.003, 0.0],
            [-0.35 * length, 0.6 * width, 0.007, 0.0],
            [-0.85 * length, width, 0.008, 0.0],
            [-0.98 * length, 0.7 * width, 0.005, 0.0],
            [-length, 0.0, 0.0, 0.0],
        ])
    };
    let knot = vec3(0.0, 1.192, 0.094);
    joined([
        pair(wing(0.055, 0.021), knot, 1.5),
        pair(wing(0.085, 0.013), knot - Vec3::Z * 0.004, 0.3),
    ])
}

/// The bow's brooch and two buttons.
pub fn gold() -> Mesh {
    let stud = |radius: f32, y, z| {
        Sphere::new(radius)
            .mesh()
            .uv(24, 12)
            .translated_by(vec3(0.0, y, z))
    };
    joined([
        stud(0.013, 1.192, 0.098),
        stud(0.006, 1.09, 0.075),
        stud(0.006, 1.04, 0.069),
    ])
}

pub fn stockings() -> Mesh {
    let leg = loft(&[
        [0.75, 0.055, 0.057, 0.0],
        [0.6, 0.047, 0.05, 0.003],
        [0.45, 0.034, 0.036, 0.005],
        [0.32, 0.039, 0.043, -0.005],
        [0.1, 0.022, 0.025, -0.004],
        [0.045, 0.03, 0.06, 0.022],
        [0.008, 0.035, 0.085, 0.038],
        [0.0, 0.0, 0.0, 0.038],
    ]);
    pair(leg, Vec3::X * 0.06, -0.005)
}
