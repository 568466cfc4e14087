//! Each camera shows its own look.

use bevy::camera::{Viewport, visibility::RenderLayers};

use super::{
    CLAY, SUN, models,
    reference::{Spot, shade},
};
use crate::harness::*;

fn color(model: &Shading) -> Vec3 {
    encode(shade(model, Spot::facing(Vec3::Z, CLAY), &[SUN], 0.0))
}

#[test]
fn a_minimap_and_the_main_view_each_have_their_own_model_and_lines() {
    let mut studio = Studio::new();
    studio.light(SUN);
    studio.add_plain(Cuboid::from_length(1.6), CLAY);
    let map = studio.app.target(UVec2::splat(96)).unwrap();
    let minimap = studio.add_camera(map.clone());
    studio.set(
        minimap,
        Camera {
            order: -1,
            ..default()
        },
    );
    let plain = studio.shoot();
    // Just outside the box.
    let beside = ivec2(15, 48);

    studio.set(minimap, MeshOutline::default());
    for (name, model) in models() {
        studio.set(minimap, model.clone());
        studio.shoot().assert_same(name, &plain);
        studio.read(&map).assert_center(name, color(&model));
        studio.read(&map).assert_at(name, beside, Vec3::ZERO);
    }

    let gooch = Shading::from(Gooch::default());
    for (name, model) in models() {
        studio.style(model.clone());
        let picture = studio.next_frame();
        picture.assert_center(name, color(&model));
        picture.assert_at(name, beside, BACKGROUND);
        studio.read(&map).assert_center(name, color(&gooch));
    }

    studio.remove::<(Shading, MeshOutline)>(minimap);
    studio.shoot().assert_center("main view", color(&gooch));
    studio.read(&map).assert_same("a plain minimap", &plain);
}

#[test]
fn the_halves_of_a_split_screen_show_one_mesh_in_two_models() {
    let mut studio = Studio::sized(96, 48);
    studio.light(SUN);
    studio.add_plain(meshes::square(2.0), CLAY);
    let cameras = [studio.camera, studio.add_camera(studio.target.clone())];
    let styles: [Shading; 2] = [Toon::default().into(), Gooch::default().into()];
    for (index, (camera, model)) in (0..).zip(cameras.into_iter().zip(&styles)) {
        let viewport = Viewport {
            physical_position: uvec2(48 * index, 0),
            physical_size: UVec2::splat(48),
            ..default()
        };
        let half = Camera {
            order: index as isize,
            viewport: Some(viewport),
            clear_color: ClearColorConfig::None,
            ..default()
        };
        studio.set(camera, (half, model.clone()));
    }
    let picture = studio.shoot();
    picture.assert_at("left", ivec2(24, 24), color(&styles[0]));
    picture.assert_at("right", ivec2(72, 24), color(&styles[1]));
}

#[test]
fn a_weapon_over_the_world_takes_its_look_and_each_pixel_is_filtered_once() {
    let mut studio = Studio::new();
    let sun = studio.light(SUN);
    studio.set(sun, RenderLayers::from_layers(&[0, 1]));
    studio.add_plain(meshes::square(2.0), CLAY);
    let weapon = studio.add_plain(meshes::square(0.6), CLAY);
    studio.set(weapon, RenderLayers::layer(1));
    let overlay = studio.add_camera(studio.target.clone());
    let over = Camera {
        order: 1,
        clear_color: ClearColorConfig::None,
        ..default()
    };
    studio.set(overlay, (over, RenderLayers::layer(1)));

    // A gradient from white to black turns each grey into its opposite, and back if applied twice.
    let model = Shading::from(Gooch::default());
    let negative = ColorGrade {
        gradient: vec![Color::WHITE, Color::BLACK],
        ..default()
    };
    let look = Look::default().with(model.clone()).with(negative);
    let inverted = |color: Vec3| Vec3::splat(1.0 - color.dot(vec3(0.299, 0.587, 0.114)));
    studio.style(Stylize(look.clone()));
    for what in ["borrowed", "its own"] {
        let picture = studio.shoot();
        picture.assert_center(what, inverted(color(&model)));
        picture.assert_at(what, ivec2(20, 48), inverted(color(&model)));
        picture.assert_at(what, ivec2(2, 2), inverted(BACKGROUND));
        studio.set(overlay, Stylize(look.clone()));
    }
}
