//! What was written against a release goes on working. `look_files` has the files that it stored.

#[rustfmt::skip]
#[allow(clippy::all, deprecated, missing_docs, reason = "it is never edited")]
mod release_0_1;

use bevy::pbr::ExtendedMaterial;

use crate::{
    harness::*,
    post::{hang, test_card},
    shading::{CLAY, SUN, reference::assert_sphere},
};

#[test]
fn the_shader_imports_of_release_0_1_give_what_they_gave() {
    let mut studio = Studio::with(UVec2::splat(96), release_0_1::plugin);
    let material = studio.asset(ExtendedMaterial::<StandardMaterial, _> {
        base: linear(CLAY).into(),
        extension: release_0_1::Model {},
    });
    let mesh = studio.asset(meshes::sphere());
    let sphere = studio.spawn((Mesh3d(mesh), MeshMaterial3d(material)));
    studio.light(SUN);
    studio.ambient(0.1);
    let picture = studio.shoot();
    assert_sphere(&studio, &picture, "the model", CLAY, |spot| {
        let (n, v, (l, e)) = (spot.normal, spot.to_eye, SUN.reaching(spot.position));
        let cosines = [(-l).reflect(n).dot(v), n.dot((l + v).normalize())];
        let highlights: f32 = cosines.iter().map(|cosine| cosine.max(0.0).powi(8)).sum();
        CLAY * (0.1 + e * (n.dot(l) + highlights) * f32::from(n.dot(l) > 0.0)) / 4.0
    });

    studio.despawn(sphere);
    let card = test_card(UVec2::splat(96));
    hang(&mut studio, &card);
    studio.style(release_0_1::Effect { blue: 0.25 });
    studio.shoot().assert_is("the effect", |p| {
        let luminance = decode(card.at(p)).dot(vec3(0.2126, 0.7152, 0.0722));
        let luma = card.at(p).dot(vec3(0.299, 0.587, 0.114));
        Some(vec3(luma, encode(Vec3::splat(luminance)).x, 0.25))
    });
}
