//! A triangle on the screen, and what it looks like at each pixel.

use bevy::{prelude::*, render::render_resource::Face};

use super::{
    barycentric::{Barycentric, interpolate},
    lighting::{Lighting, Reflected, SoftwareMode},
    object::Object,
    vertices::Vertex,
};

pub(super) struct Triangle<'a> {
    object: &'a Object<'a>,
    corners: [&'a Vertex; 3],
    pub barycentric: Barycentric,
    /// -1 where the back of a double-sided surface shows, and otherwise 1.
    side: f32,
}

impl<'a> Triangle<'a> {
    /// Returns `None` if the triangle is culled or seen edge-on. `origin` is a pixel near it.
    pub fn new(
        object: &'a Object,
        corners: [&'a Vertex; 3],
        origin: Vec2,
        size: Vec2,
    ) -> Option<Self> {
        let barycentric = Barycentric::new(corners.map(|it| it.clip), origin, size)?;
        let face = barycentric.face;
        let is_back = object.material.double_sided && (face == Face::Back) != object.is_mirrored();
        (object.material.cull_mode != Some(face)).then_some(Self {
            object,
            corners,
            barycentric,
            side: if is_back { -1.0 } else { 1.0 },
        })
    }

    /// Whether this pixel passes the alpha test.
    pub fn is_kept(&self, x: u32, y: u32) -> bool {
        let alpha = || self.base_color(self.barycentric.weights(x, y)).w;
        (self.object.alpha_cutoff()).is_none_or(|cutoff| alpha() >= cutoff)
    }

    pub fn base_color(&self, weights: Vec3A) -> Vec4 {
        let [a, b, c] = self.corners;
        let color = interpolate([a.color, b.color, c.color], weights);
        match &self.object.texture {
            Some(texture) => color * texture.sample(interpolate([a.uv, b.uv, c.uv], weights)),
            None => color,
        }
    }

    /// Lights the three vertices, for flat and Gouraud shading. Returns `None` in other modes.
    pub fn corner_lights(&self, lighting: &Lighting) -> Option<[Reflected; 3]> {
        let positions = self.corners.map(|it| it.position);
        let at = |position, normal: Vec3A| lighting.at(position, normal * self.side);
        match lighting.mode {
            SoftwareMode::Flat(_) => {
                Some([at(positions.iter().sum::<Vec3A>() / 3.0, self.own_normal()); 3])
            }
            SoftwareMode::Gouraud(_) => {
                let normals = self.normals();
                Some([0, 1, 2].map(|corner| at(positions[corner], normals[corner])))
            }
            _ => None,
        }
    }

    pub fn pixel_light(&self, lighting: &Lighting, weights: Vec3A) -> Reflected {
        let [a, b, c] = self.corners;
        let position = interpolate([a.position, b.position, c.position], weights);
        lighting.at(position, interpolate(self.normals(), weights) * self.side)
    }

    /// Returns the vertex normals, or the face normal if the mesh has none.
    fn normals(&self) -> [Vec3A; 3] {
        let [a, b, c] = self.corners;
        match a.normal == Vec3A::ZERO {
            true => [self.own_normal(); 3],
            false => [a.normal, b.normal, c.normal],
        }
    }

    fn own_normal(&self) -> Vec3A {
        let [a, b, c] = self.corners.map(|it| it.position);
        (b - a).cross(c - a) * if self.object.is_mirrored() { -1.0 } else { 1.0 }
    }
}
