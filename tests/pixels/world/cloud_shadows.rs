use bevy::light::NotShadowReceiver;

use super::*;

/// It shows one whole repeat of the pattern.
fn from_above() -> (Studio, Entity) {
    let mut studio = Studio::new();
    look_down(&mut studio);
    studio.style((Studio::orthographic(160.0), two_tones()));
    studio.light(HIGH_SUN);
    let ground = studio.add_plain(floor(400.0), Vec3::ONE);
    (studio, ground)
}

fn shaded(picture: &Picture) -> f32 {
    count(picture, |it| it.x < 0.7) as f32 / picture.size().element_product() as f32
}

#[test]
fn they_cover_their_share_of_what_receives_shadows() {
    let (mut studio, ground) = from_above();
    for cover in [0.0, 0.25, 0.6, 1.0] {
        studio.style(CloudShadows { cover, ..default() });
        let share = shaded(&studio.shoot());
        assert!((share - cover).abs() < 0.06, "{share} for {cover}");
    }
    studio.set(ground, NotShadowReceiver);
    assert_eq!(shaded(&studio.shoot()), 0.0);
}

#[test]
fn they_drift_at_their_speed_and_fall_on_bevys_own_shading_too() {
    let (mut studio, _) = from_above();
    studio.style(CloudShadows {
        speed: 4.0,
        direction: 0.0,
        ..default()
    });
    let first = studio.shoot();
    wait(&mut studio, 5);
    let later = studio.shoot();
    // 20 units are 12 pixels.
    let moved = Picture::from_fn(UVec2::splat(96), |p| first.at(p.with_x((p.x + 84) % 96)));
    assert!(later.share_unlike(&moved) < 0.03 && later.share_unlike(&first) > 0.2);

    studio.unstyle::<Shading>();
    let bevys = studio.shoot();
    let agrees = |&p: &IVec2| (bevys.at(p).x < 0.7) == (later.at(p).x < 0.7);
    assert!(
        bevys.points().filter(agrees).count() > 96 * 93,
        "see {:?}",
        bevys.keep("clouds")
    );
}

#[test]
fn large_ones_keep_their_speed_and_do_not_jump_when_time_wraps() {
    let (mut studio, ground) = from_above();
    studio.set(ground, Transform::from_scale(Vec3::splat(100.0)));
    let clouds = CloudShadows {
        size: 1000.0,
        direction: 0.0,
        ..default()
    };
    studio.style((Studio::orthographic(9600.0), clouds));
    let first = studio.shoot();
    wait(&mut studio, 375);
    // At 0.8 units a second, that is 3 pixels.
    let (moved, later) = (first.crop(UVec2::ZERO, uvec2(93, 96)), studio.shoot());
    let unlike = later.crop(uvec2(3, 0), uvec2(93, 96)).share_unlike(&moved);
    assert!(unlike < 0.15, "{unlike}");
    wait(&mut studio, 3599 - 375);
    assert!(studio.shoot().share_unlike(&first) < 0.03);
}
