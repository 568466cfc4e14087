//! Real models, from the folder that `BEVY_STYLIZE_MODELS` names.

use std::path::{Path, PathBuf};

use crate::{
    common::model::{self, Model, Playback, Status},
    harness::{programs::render, *},
    software::agreement,
};

fn public(file: &str) -> PathBuf {
    let folder = std::env::var_os("BEVY_STYLIZE_MODELS")
        .expect("set BEVY_STYLIZE_MODELS to the models' folder");
    PathBuf::from(folder).join(file)
}

/// A sunlit studio whose camera frames the model.
pub fn showing(file: &str) -> Studio {
    let mut studio = Studio::with(UVec2::splat(128), |app| _ = app.add_plugins(model::plugin));
    show(&mut studio, &public(file)).unwrap();
    studio.light(crate::shading::SUN);
    studio
}

/// Spawns a model and frames it.
fn show(studio: &mut Studio, file: &Path) -> Result<Entity, String> {
    use bevy::math::bounding::BoundingVolume;
    let model = Model::load(file, Playback::At(0.7), studio.world().resource())?;
    let root = studio.spawn(model);
    studio
        .app
        .wait_for("the model", |app| match app.world().get(root) {
            Some(Status::Failed(message)) => Err(message.clone()),
            status => Ok(status == Some(&Status::Ready)),
        })?;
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
    Ok(root)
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

#[test]
#[ignore = "needs BEVY_STYLIZE_MODELS"]
fn every_obj_with_faces_shows_and_every_other_says_that_it_has_none() {
    const FACELESS: [&str; 6] = [
        "point_cloud",
        "testline",
        "testpoints",
        "line-prim",
        "points-prim",
        "issue-356-leading-spaces-newmtl",
    ];
    let folders = [
        "obj-corpus/assimp",
        "obj-corpus/tinyobjloader",
        "spot",
        "teapot",
    ]
    .map(|folder| std::fs::read_dir(public(folder)).unwrap());
    let files = folders
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path());
    let files: Vec<_> = files
        .filter(|path| model::has_extension(path, &["obj"]))
        .collect();
    assert!(files.len() >= 62);
    let mut studio = Studio::with(UVec2::splat(128), |app| _ = app.add_plugins(model::plugin));
    for file in files {
        let name = file.file_stem().unwrap().to_str().unwrap();
        match show(&mut studio, &file) {
            Ok(root) => {
                let picture = studio.shoot();
                // Its only face has all three corners on one line.
                let has_no_area = name == "number_formats";
                assert!(
                    has_no_area
                        || picture
                            .points()
                            .any(|p| !picture.at(p).abs_diff_eq(BACKGROUND, 0.02)),
                    "{name}"
                );
                assert!(!FACELESS.contains(&name));
                studio.despawn(root);
            }
            Err(message) => assert!(
                FACELESS.contains(&name) && message.contains("has no faces"),
                "{message}"
            ),
        }
    }
}

#[test]
#[ignore = "needs BEVY_STYLIZE_MODELS"]
fn the_obj_castle_matches_its_gltf_twin() {
    let [obj, gltf] = [
        "kaykit-castle-obj/building_castle_blue.obj",
        "kaykit-hexagon/building_castle_blue.gltf",
    ]
    .map(|file| {
        render(
            Some(&public(file)),
            "--look phong --size 256x256 --background ff00ff",
        )
    });
    let share = agreement(&gltf, &obj, vec3(1.0, 0.0, 1.0));
    assert!(share > 0.97, "{share}; see {:?}", obj.keep("obj castle"));
}

#[test]
#[ignore = "needs BEVY_STYLIZE_MODELS"]
fn the_software_renderer_agrees_with_the_gpu() {
    for (file, view) in [
        ("spot/spot.obj", ""),
        ("spot/spot.obj", "--eye 0.38,0.1,0.5 --target 0,0.1,-0.4"),
        ("fox/Fox.glb", "--time 0.7"),
    ] {
        let flags =
            format!("{view} --look phong --size 256x256 --msaa 1 --no-shadows --background ff00ff");
        let [gpu, cpu] = ["", "--software"]
            .map(|which| render(Some(&public(file)), &format!("{flags} {which}")));
        let share = agreement(&gpu, &cpu, vec3(1.0, 0.0, 1.0));
        eprintln!("{file} {view}: {share}");
        assert!(
            share >= 0.97,
            "{file} {view}: {share}; see {:?}",
            cpu.keep("software model")
        );
    }
}

#[test]
#[ignore = "needs BEVY_STYLIZE_MODELS"]
fn a_distant_tree_keeps_its_tone_within_its_outline() {
    let mut studio = showing("tree/scene.gltf");
    for name in ["comic", "pencil", "technical"] {
        let look = Look::named(name).unwrap();
        let bare = Look {
            edges: None,
            feature_lines: None,
            ..look.clone()
        };
        let [lined, unlined] = [look, bare].map(|look| {
            studio.style(Stylize(look));
            studio.shoot()
        });
        let crown = |picture: &Picture| {
            crate::post::mean_color(&picture.crop(uvec2(52, 44), UVec2::splat(24))).element_sum()
        };
        let kept = crown(&lined) / crown(&unlined);
        assert!(
            kept > 0.75,
            "{name} keeps {kept}; see {:?}",
            lined.keep(name)
        );
        assert!(lined.share_unlike(&unlined) > 0.01, "{name} has no outline");
    }
}

#[test]
#[ignore = "needs BEVY_STYLIZE_MODELS"]
fn an_svg_lies_within_a_pixel_of_feature_lines() {
    for file in [
        "fox/Fox.glb",
        "suzanne/Suzanne.gltf",
        "teapot/teapot.obj",
        "kaykit-hexagon/building_castle_blue.gltf",
        "flight-helmet/FlightHelmet.gltf",
    ] {
        let share = crate::line_art::share_of_command(Some(&public(file)));
        println!("{file}: {share}");
        assert!(share >= 0.98, "{file}: {share}");
    }
}
