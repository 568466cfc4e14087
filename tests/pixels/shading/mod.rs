mod formulas;
mod lights;
pub mod reference;
mod restyling;
mod surfaces;

use crate::harness::*;

pub const CLAY: Vec3 = vec3(0.8, 0.45, 0.25);
pub const SUN: Lamp = Lamp::sun(-0.5, 0.6, 0.7);

/// Every lighting model at its defaults, with its name.
pub fn models() -> impl Iterator<Item = (&'static str, Shading)> {
    let names = [
        "gouraud",
        "phong",
        "blinn-phong",
        "silhouette",
        "toon",
        "gooch",
    ];
    names
        .into_iter()
        .map(|name| (name, Look::named(name).unwrap().shading.unwrap()))
}
