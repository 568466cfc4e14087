//! Real models, from the folder that `BEVY_STYLIZE_MODELS` names.

use std::path::PathBuf;

use crate::{
    common::model::{self, Model, Playback, Status},
    harness::{programs::render, *},
};

fn public(file: &str) -> PathBuf {
    let folder = std::env::var_os("BEVY_STYLIZE_MODELS")
        .expect("set BEVY_STYLIZE_MODELS to the models' folder");
    PathBuf::from(folder).join(file)
}

/// A sunlit studio whose camera frames the model.
fn showing(file: &str) -> Studio {
    use bevy::math::bounding::BoundingVolume;
    let mut studio = Studio::with(UVec2::splat(128), |app| _ = app.add_plugins(model::plugin));
    let model = Model::load(&public(file), Playback::At(0.7), studio.world().resource()).unwrap();
    let root = studio.spawn(model);
    studio
        .app
        .wait_for(
            file,
            |app| Ok(app.world().get(root) == Some(&Status::Ready)),
        )
        .unwrap();
    studio.shoot();
    let bounds = studio
        .world()
        .run_system_cached_with(model::bounds, root)
        .unwrap()
        .unwrap();
    let target = bounds.center().into();
    let place = Transform::from_translation(model::framing_eye(bounds, target, 1.0))
        .looking_at(target, Vec3::Y);
    studio.style((place, model::perspective(model::radius(bounds), 1e4)));
    studio.light(crate::shading::SUN);
    studio
}

#[test]
#[ignore = "needs BEVY_STYLIZE_MODELS"]
fn every_lighting_model_covers_what_the_standard_one_does() {
    for file in [
        "fox/Fox.glb",
        "flight-helmet/FlightHelmet.gltf",
        "suzanne/Suzanne.gltf",
        "kaykit-hexagon/building_windmill_blue.gltf",
        "animated-morph-cube/AnimatedMorphCube.gltf",
    ] {
        let mut studio = showing(file);
        let standard = studio.shoot();
        let is_covered = |picture: &Picture, p| !picture.at(p).abs_diff_eq(BACKGROUND, 0.005);
        let area = standard
            .points()
            .filter(|&p| is_covered(&standard, p))
            .count();
        assert!(area > 800, "{file} covers {area} pixels");
        for (name, model) in crate::shading::models() {
            studio.style(model);
            let picture = studio.shoot();
            let moved = picture
                .points()
                .filter(|&p| is_covered(&picture, p) != is_covered(&standard, p))
                .count();
            assert!(
                moved * 100 < area,
                "{file} in {name}: see {:?}",
                picture.keep(name)
            );
            assert!(
                picture.share_unlike(&standard) * 128.0 * 128.0 > area as f32 * 0.5,
                "{file} in {name} is unstyled"
            );
        }
    }
}

#[test]
#[ignore = "needs BEVY_STYLIZE_MODELS"]
fn a_photograph_passes_through_unchanged() {
    let photo = public("photos/chelsea.png");
    render(Some(&photo), "").assert_same("photograph", &Picture::open(&photo));
}
