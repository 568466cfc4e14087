//! Blue noise, and lines that turn light in the dark.

use crate::harness::*;

fn two_colors() -> Pixelate {
    Pixelate {
        size: 1,
        color: BlockColor::Center,
        palette: vec![Color::BLACK, Color::WHITE],
        dither: 1.0,
        pattern: DitherPattern::BlueNoise,
        ..default()
    }
}

#[test]
fn blue_noise_gives_its_tone_evenly_and_with_no_period() {
    let mut studio = Studio::sized(64, 64);
    studio.style(two_colors());
    for tone in [0.1, 0.3, 0.5, 0.8] {
        (studio.app).insert_resource(ClearColor(Color::srgb(tone, tone, tone)));
        let picture = studio.shoot();
        assert!(picture.points().all(|p| picture.at(p).x.fract() == 0.0));
        // White noise would miss by twice as much.
        for corner in picture.points().filter(|&p| p % 8 == IVec2::ZERO) {
            let square = picture.crop(corner.as_uvec2(), UVec2::splat(8));
            let mean = square.points().map(|p| square.at(p).x).sum::<f32>() / 64.0;
            assert!(
                (mean - tone).abs() < 0.09,
                "{mean} for {tone}; see {:?}",
                picture.keep("noise")
            );
        }
        let shifted = Picture::from_fn(UVec2::splat(64), |p| picture.at((p + ivec2(4, 0)) % 64));
        assert!(picture.share_unlike(&shifted) > 1.5 * tone * (1.0 - tone));
    }
}

#[test]
fn it_holds_still_in_the_world_as_the_camera_turns() {
    let mut studio = Studio::new();
    studio.use_perspective();
    (studio.app).insert_resource(ClearColor(Color::srgb(0.5, 0.5, 0.5)));
    studio.style(Pixelate {
        size: 2,
        ..two_colors()
    });
    let middle = |picture: &Picture, left| picture.crop(uvec2(left, 36), UVec2::splat(24));
    let first = studio.shoot();
    // By three blocks in the middle of the view.
    let angle = 6.0 * std::f32::consts::FRAC_PI_8.tan() / 48.0;
    studio.get_mut::<Transform>(studio.camera).rotate_y(angle);
    let turned = studio.shoot();
    let [in_world, on_screen] =
        [39, 33].map(|left| middle(&turned, left).share_unlike(&middle(&first, 33)));
    assert!(
        in_world < 0.05 && on_screen > 0.35,
        "{in_world}, {on_screen}"
    );
}

#[test]
fn outlines_and_creases_are_dark_on_light_and_light_on_dark() {
    let mut studio = Studio::new();
    let material = studio.asset(StandardMaterial {
        unlit: true,
        ..default()
    });
    let cube = Mesh3d(studio.asset(Mesh::from(Cuboid::from_length(1.0))));
    let place = Transform::from_rotation(Quat::from_rotation_y(0.7));
    studio.spawn((cube, MeshMaterial3d(material.clone()), place));
    let edges = BlockEdges {
        outline: Color::BLACK,
        on_dark: Some(Color::WHITE),
        creases: true,
        ..default()
    };
    studio.style(Pixelate {
        size: 2,
        edges: Some(edges),
        ..two_colors()
    });
    for tone in [0.0, 1.0] {
        let color = Color::srgb(tone, tone, tone);
        studio.app.insert_resource(ClearColor(color));
        (studio.world().resource_mut::<Assets<StandardMaterial>>())
            .get_mut(&material)
            .unwrap()
            .base_color = color;
        let picture = studio.shoot();
        let lines = (0..96)
            .filter(|&x| picture.at(ivec2(x, 48)).x != tone)
            .count();
        assert_eq!(
            lines,
            3 * 2,
            "two sides and a crease; see {:?}",
            picture.keep("lines")
        );
    }
}
