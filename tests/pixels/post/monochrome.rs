//! A drawing in one ink.

use bevy::light::Skybox;

use super::{flat, mean_color};
use crate::harness::*;

const SKY: Vec3 = vec3(0.3, 0.6, 0.9);

#[test]
fn a_colour_is_ruled_with_its_tone_and_ink_stays_as_it_is() {
    let mut studio = Studio::sized(48, 48);
    studio.style(Monochrome {
        spacing: 8.0,
        ..default()
    });
    flat(&mut studio, SKY);
    let picture = studio.shoot();
    let tone = SKY.dot(vec3(0.299, 0.587, 0.114));
    assert!(
        mean_color(&picture).abs_diff_eq(Vec3::splat(tone), 0.01),
        "{}",
        mean_color(&picture)
    );
    picture.assert_at("a line", ivec2(5, 8), Vec3::ZERO);
    picture.assert_at("between two", ivec2(5, 12), Vec3::ONE);

    flat(&mut studio, Vec3::splat(0.4));
    studio
        .shoot()
        .assert_is("a grey", |_| Some(Vec3::splat(0.4)));
}

#[test]
fn a_look_in_one_ink_has_no_other_colour_in_fog_a_skybox_or_a_plain_mesh() {
    let mut studio = Studio::new();
    studio.light(crate::shading::SUN);
    studio.add_plain(Sphere::new(0.8), Vec3::ONE);
    let backdrop = studio.add_unlit(meshes::square(3.0), decode(SKY));
    studio.set(backdrop, (Unstyled, Transform::from_xyz(1.5, 0.0, -2.0)));
    let cube =
        EnvironmentMapLight::solid_color(&mut studio.world().resource_mut(), Srgba::from_vec3(SKY));
    studio.use_perspective();
    studio.style(Skybox {
        image: Some(cube.specular_map),
        brightness: 1.0 / lamp::EXPOSURE,
        ..default()
    });
    studio.shoot().assert_at("the sky", IVec2::ZERO, SKY);
    let falloff = FogFalloff::Exponential { density: 0.2 };
    studio.style(DistanceFog {
        color: Color::srgb(1.0, 0.1, 0.6),
        falloff,
        ..default()
    });
    for name in ["pencil", "engraving", "blueprint"] {
        let look = Look {
            paper: None,
            ..Look::named(name).unwrap()
        };
        let medium = look.monochrome.clone().unwrap();
        let [ink, paper] = [medium.ink, medium.paper].map(|it| it.to_srgba().to_vec3());
        studio.style(Stylize(look));
        let picture = studio.shoot();
        picture.assert_is(name, |p| {
            Some(Segment3d::new(ink, paper).closest_point(picture.at(p)))
        });
    }
}
