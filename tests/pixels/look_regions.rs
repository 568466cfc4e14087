//! Places with a look of their own.

use std::time::Duration;

use bevy::{camera::visibility::RenderLayers, time::TimeUpdateStrategy};

use crate::harness::*;

fn on(encoded: Vec3) -> Stylize {
    Stylize(Look {
        background: Some(Srgba::from_vec3(encoded).into()),
        ..default()
    })
}

fn region(studio: &mut Studio, color: Vec3, place: Transform) -> Entity {
    let fade = Duration::from_millis(400);
    studio.spawn((LookRegion { fade }, on(color), place))
}

#[test]
fn a_camera_fades_in_as_it_enters_and_has_its_own_look_again_outside() {
    for own in [None, Some(Vec3::Z)] {
        let mut studio = Studio::sized(8, 8);
        let step = TimeUpdateStrategy::ManualDuration(Duration::from_millis(100));
        studio.app.insert_resource(step);
        // It is long in the world's z.
        let place = Transform::from_xyz(10.0, 0.0, 0.0).with_scale(vec3(20.0, 2.0, 2.0));
        region(&mut studio, Vec3::X, place.looking_to(Vec3::X, Vec3::Y));
        own.into_iter().for_each(|it| studio.style(on(it)));
        let outside = own.unwrap_or(BACKGROUND);
        studio.shoot().assert_center("at first", outside);
        for (x, from, to) in [(10.9, outside, Vec3::X), (11.1, Vec3::X, outside)] {
            studio.style(Transform::from_xyz(x, 0.0, 9.0));
            for share in [0.15625, 0.5, 0.84375, 1.0, 1.0, 1.0] {
                (studio.next_frame()).assert_center("on the way", from.lerp(to, share));
            }
        }
        let camera = studio.app.world().entity(studio.camera);
        assert_eq!(camera.get(), own.map(on).as_ref());
    }
}

#[test]
fn the_smallest_box_on_the_cameras_layers_counts_and_is_edited_live() {
    let mut studio = Studio::sized(8, 8);
    let cube = |side| Transform::from_xyz(0.0, 0.0, 4.0).with_scale(Vec3::splat(side));
    region(&mut studio, Vec3::X, cube(9.0));
    let middle = region(&mut studio, Vec3::Y, cube(3.0));
    let unseen = region(&mut studio, Vec3::Z, cube(1.0));
    studio.set(unseen, RenderLayers::layer(1));
    // Time stands still, so this shows that a camera which begins inside has no fade.
    studio.shoot().assert_center("nested", Vec3::Y);
    studio.set(middle, on(Vec3::ONE));
    studio.next_frame().assert_center("edited", Vec3::ONE);
}
