//! What every test needs.

pub mod lamp;
pub mod log;
pub mod meshes;
mod picture;
pub mod programs;
mod studio;

pub use bevy::prelude::*;
pub use bevy_stylize::prelude::*;

pub use lamp::Lamp;
pub use picture::{Picture, decode, encode};
pub use studio::{BACKGROUND, Studio, example_assets};

pub fn linear(color: Vec3) -> Color {
    LinearRgba::from_vec3(color).into()
}

pub fn rgb(color: Color) -> Vec3 {
    color.to_linear().to_vec3()
}
