//! MToon, VRM files, the painted parts of `Toon`, and tweaks.

mod files;
mod mtoon;
mod outlines;
mod toon;
mod tweaks;
mod vrm;

use bevy::image::ImageSampler;

use crate::{
    harness::*,
    shading::reference::{Spot, away_from_edges, on_sphere},
};

/// Four sharp texels, left to right and then down, as the bytes of an sRGB image.
#[derive(Clone, Copy)]
struct Quarters([[u8; 3]; 4]);

impl Quarters {
    fn greys(levels: [u8; 4]) -> Self {
        Self(levels.map(|level| [level; 3]))
    }

    fn picture(self) -> Picture {
        Picture::from_fn(UVec2::splat(2), |p| self.numbers(p.as_vec2() / 2.0))
    }

    fn add(self, studio: &mut Studio) -> Option<Handle<Image>> {
        Some(studio.asset(meshes::texture(&self.picture())))
    }

    /// The same bytes, in a format that the GPU does not decode.
    fn add_linear(self, studio: &mut Studio) -> Option<Handle<Image>> {
        let image = Image::from_dynamic(self.picture().0.into(), false, default());
        Some(studio.asset(Image {
            sampler: ImageSampler::nearest(),
            ..image
        }))
    }

    fn numbers(self, uv: Vec2) -> Vec3 {
        let texel = self.0[usize::from(uv.x >= 0.5) + 2 * usize::from(uv.y >= 0.5)];
        Vec3::from(texel.map(f32::from)) / 255.0
    }

    fn color(self, uv: Vec2) -> Vec3 {
        decode(self.numbers(uv))
    }
}

const PASTEL: Quarters = Quarters([
    [250, 200, 150],
    [150, 240, 200],
    [200, 160, 250],
    [240, 240, 140],
]);
const DEEP: Quarters = Quarters([[40, 90, 160], [170, 60, 60], [60, 140, 80], [130, 70, 150]]);

fn uv_at(position: Vec3) -> Vec2 {
    0.5 + position.xy() * vec2(0.5, -0.5)
}

/// The unit sphere, with its texture laid on from the front.
fn ball() -> Mesh {
    let mesh = meshes::sphere();
    let uvs: Vec<_> = meshes::positions(&mesh).into_iter().map(uv_at).collect();
    mesh.with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, uvs)
}

/// The ball has the linear colours that `color` gives, within 1/255.
#[track_caller]
fn assert_ball(studio: &mut Studio, what: &str, color: impl Fn(Spot, Vec2) -> Vec3) {
    let picture = studio.shoot();
    let expected = |p| {
        // Nearer the limb, the mesh's facets show.
        let spot = on_sphere(studio.ray(p), Vec3::ONE).filter(|it| it.normal.dot(it.to_eye) > 0.25);
        spot.map_or(Vec3::NEG_ONE, |spot| {
            encode(color(spot, uv_at(spot.position)))
        })
    };
    let known = (picture.points())
        .filter_map(|p| Some((p, away_from_edges(p, expected).filter(|it| it.x >= 0.0)?)));
    let errors: Vec<_> = known
        .map(|(p, color)| {
            (
                (picture.at(p) - color).abs().max_element() * 255.0,
                p,
                color,
            )
        })
        .collect();
    assert!(
        errors.len() > 2500,
        "{what}: only {} pixels were checked",
        errors.len()
    );
    let (error, p, color) = errors
        .into_iter()
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap();
    assert!(
        error <= 1.0,
        "{what}: {p} is {:.1}, not {:.1}; see {:?}",
        picture.at(p) * 255.0,
        color * 255.0,
        picture.keep(what)
    );
}

fn matcap_uv(spot: Spot) -> Vec2 {
    let across = vec3(spot.to_eye.z, 0.0, -spot.to_eye.x).normalize();
    0.5 + 0.495
        * vec2(
            across.dot(spot.normal),
            -spot.to_eye.cross(across).dot(spot.normal),
        )
}

/// Shows its base colour whatever the light.
fn flat_mtoon() -> MToon {
    MToon {
        unlit: true,
        ..default()
    }
}

fn pass_time(studio: &mut Studio, seconds: f32) {
    let mut time = studio.world().resource_mut::<Time<Virtual>>();
    time.advance_by(std::time::Duration::from_secs_f32(seconds));
}
