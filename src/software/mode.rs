use bevy::prelude::*;

use crate::shading::api::{BlinnPhong, Gouraud, Phong};

/// How [`SoftwareScene::render`](crate::SoftwareScene::render) draws.
#[derive(Clone, Debug, PartialEq)]
pub enum SoftwareMode {
    /// Every edge of every triangle, hidden or not, in this colour.
    Wireframe(Color),
    /// The base colour with no light: vertex colours × the material's colour and texture.
    VertexColors,
    /// The Phong sum once for each triangle, at its centre and with its own normal.
    Flat(Phong),
    /// The Phong sum at each vertex.
    Gouraud(Gouraud),
    /// The Phong sum at each pixel.
    Phong(Phong),
    /// The same, with Blinn's highlight.
    BlinnPhong(BlinnPhong),
}
