mod bevy_features;
mod cameras;
mod daylight;
mod formulas;
mod lights;
mod many_materials;
mod marks;
mod own_materials;
pub mod reference;
mod restyling;
mod shadows;
mod surfaces;

use crate::harness::*;

pub const CLAY: Vec3 = vec3(0.8, 0.45, 0.25);
pub const SUN: Lamp = Lamp::sun(-0.5, 0.6, 0.7);

/// Bevy's default ambient light, which a sun with shadows needs for the whole of its shade.
pub const OUTDOORS: f32 = 80.0 * lamp::EXPOSURE;
/// Makes it day, and lights nothing that faces +Z.
pub const HIDDEN_SUN: Lamp = Lamp::sun(0.0, 0.0, -1.0);

/// Every lighting model at its defaults, with its name.
pub fn models() -> impl Iterator<Item = (&'static str, Shading)> {
    [
        ("gouraud", Gouraud::default().into()),
        ("phong", Phong::default().into()),
        ("blinn-phong", BlinnPhong::default().into()),
        ("silhouette", Silhouette::default().into()),
        ("toon", Toon::default().into()),
        ("gooch", Gooch::default().into()),
    ]
    .into_iter()
}
