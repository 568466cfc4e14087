//! The painted sky.

use std::time::Duration;

use bevy::{
    camera::{Hdr, Viewport},
    core_pipeline::tonemapping::Tonemapping,
    light::Skybox,
    time::TimeUpdateStrategy,
};

use super::count;
use crate::harness::*;

const ZENITH: Vec3 = vec3(0.1, 0.3, 0.9);
const HORIZON: Vec3 = vec3(0.9, 0.8, 0.5);
const DUSK: Vec3 = vec3(1.0, 0.4, 0.2);
const NIGHT: Vec3 = vec3(0.0, 0.0, 0.2);
const CLOUD: Vec3 = vec3(1.0, 0.0, 1.0);
/// It is behind the camera.
const NOON: Lamp = Lamp::sun(0.0, 1.0, 1.0);

fn colors(zenith: Vec3, horizon: Vec3) -> SkyColors {
    let [zenith, horizon, cloud] = [zenith, horizon, CLOUD].map(|it| Srgba::from_vec3(it).into());
    SkyColors {
        zenith,
        horizon,
        cloud,
        cloud_shade: cloud,
    }
}

fn clear() -> Sky {
    Sky {
        day: colors(ZENITH, HORIZON),
        dusk: colors(DUSK, DUSK),
        night: colors(NIGHT, NIGHT),
        clouds: 0.0,
        stars: 0.0,
        ..default()
    }
}

/// The camera looks a little above the horizon.
fn outdoors(sky: Sky) -> (Studio, Entity) {
    let mut studio = Studio::new();
    studio.use_perspective();
    let sun = studio.light(NOON);
    let place = Transform::from_xyz(0.0, 0.0, 4.0).with_rotation(Quat::from_rotation_x(0.3));
    studio.style((place, sky));
    (studio, sun)
}

/// From 0 at the horizon to 1 where the zenith's colour begins.
fn height(studio: &Studio, p: IVec2) -> f32 {
    1.0 - (1.0 - studio.ray(p).direction.y / 0.6)
        .clamp(0.0, 1.0)
        .powi(2)
}

#[test]
fn the_gradient_lies_behind_meshes_and_glass_under_any_camera() {
    let (mut studio, _) = outdoors(clear());
    let ball = studio.add_unlit(Sphere::new(0.3), Vec3::ZERO);
    let pane = StandardMaterial {
        unlit: true,
        ..Color::BLACK.with_alpha(0.5).into()
    };
    let pane = studio.add(meshes::square(0.6), pane);
    let places = [vec3(-0.7, 1.2, 0.0), vec3(0.7, 1.2, 0.0)];
    studio.set(ball, Transform::from_translation(places[0]));
    studio.set(pane, Transform::from_translation(places[1]));
    for camera in ["plain", "with MSAA", "with HDR"] {
        match camera {
            "with MSAA" => studio.style(Msaa::Sample4),
            "with HDR" => studio.style((Hdr, Tonemapping::TonyMcMapface)),
            _ => {}
        }
        let picture = studio.shoot();
        let [ball, pane] = places.map(|it| studio.pixel_of(it));
        let sky = |p| HORIZON.lerp(ZENITH, height(&studio, p));
        let is_free = |p: IVec2| [ball, pane].iter().all(|it| it.chebyshev_distance(p) > 13);
        picture.assert_is(camera, |p| is_free(p).then(|| sky(p)));
        picture.assert_at("the ball", ball, Vec3::ZERO);
        if camera != "with HDR" {
            picture.assert_at("through the pane", pane, encode(decode(sky(pane)) / 2.0));
        }
    }
}

#[test]
fn bands_are_flat() {
    let (mut studio, _) = outdoors(Sky {
        bands: 4,
        ..clear()
    });
    studio.shoot().assert_is("bands", |p| {
        let [above, below] = [-1, 1].map(|y| (4.0 * height(&studio, p + y * IVec2::Y)).floor());
        (above == below).then(|| HORIZON.lerp(ZENITH, above.min(3.0) / 3.0))
    });
}

#[test]
fn it_follows_the_sun_through_dusk_and_night() {
    let (mut studio, sun) = outdoors(clear());
    let shoot = |studio: &mut Studio, towards: Vec3| {
        studio.set(sun, Transform::IDENTITY.looking_to(-towards, Vec3::Y));
        studio.shoot()
    };
    shoot(&mut studio, vec3(0.0, 0.03, 1.0)).assert_is("dusk", |_| Some(DUSK));
    shoot(&mut studio, vec3(0.0, -1.0, -1.0)).assert_is("night", |_| Some(NIGHT));

    // The disc is 6 degrees wide, in a view of 45.
    let ahead = vec3(0.1, 0.45, -1.0);
    let picture = shoot(&mut studio, ahead);
    let is_disc = |color: Vec3| color.x > 0.97;
    assert!(is_disc(picture.at(studio.pixel_of(Vec3::Z * 4.0 + ahead))));
    assert!(
        (95..135).contains(&count(&picture, is_disc)),
        "{:?}",
        picture.keep("sun")
    );

    studio.get_mut::<DirectionalLight>(sun).illuminance = 50.0;
    let picture = studio.shoot();
    picture.assert_at("a dim light is the moon", IVec2::ZERO, NIGHT);
    assert!(
        (10..60).contains(&count(&picture, |it| it.x > 0.5)),
        "{:?}",
        picture.keep("moon")
    );

    studio.despawn(sun);
    studio.style(Sky {
        stars: 1.0,
        ..clear()
    });
    let picture = studio.shoot();
    assert!(
        (100..1500).contains(&count(&picture, |it| it.x > 0.3)),
        "{:?}",
        picture.keep("stars")
    );
}

#[test]
fn clouds_drift_with_the_wind() {
    let (mut studio, _) = outdoors(Sky {
        clouds: 1.0,
        wind: 2.0,
        ..clear()
    });
    studio.style(Transform::IDENTITY);
    let first = studio.shoot();
    let clouds = count(&first, |it| it.x > 0.7 && it.y < 0.3);
    assert!((400..3000).contains(&clouds), "{:?}", first.keep("clouds"));

    let step = TimeUpdateStrategy::ManualDuration(Duration::from_millis(250));
    studio.app.insert_resource(step);
    (0..7).for_each(|_| _ = studio.next_frame());
    let later = studio.next_frame();
    let seconds = studio.world().resource::<Time>().elapsed_secs();
    (studio.app).insert_resource(TimeUpdateStrategy::ManualDuration(Duration::ZERO));
    // The lowest ones pass at the wind's own speed, so a camera that turns with them sees them stand.
    studio.style(Transform::from_rotation(Quat::from_rotation_y(
        -(2.0 * seconds).to_radians(),
    )));
    let [first, later, followed] =
        [first, later, studio.shoot()].map(|it| it.crop(uvec2(0, 32), uvec2(96, 16)));
    assert!(later.share_unlike(&first) > 0.15);
    assert!(
        followed.share_unlike(&first) < 0.01,
        "{:?}",
        followed.keep("followed")
    );
}

#[test]
fn fog_is_its_horizon_and_a_skybox_or_a_clear_background_wins() {
    let (mut studio, _) = outdoors(clear());
    let color = Srgba::from_vec3(DUSK).into();
    studio.style(DistanceFog { color, ..default() });
    studio
        .shoot()
        .assert_is("fog", |p| Some(DUSK.lerp(ZENITH, height(&studio, p))));

    let cube = EnvironmentMapLight::solid_color(&mut studio.world().resource_mut(), color);
    studio.style(Skybox {
        image: Some(cube.specular_map),
        brightness: 1.0 / lamp::EXPOSURE,
        ..default()
    });
    studio.shoot().assert_is("skybox", |_| Some(DUSK));

    studio.unstyle::<Skybox>();
    studio.get_mut::<Camera>(studio.camera).clear_color = Color::NONE.into();
    assert_eq!(studio.shoot().rgba(IVec2::ZERO), Vec4::ZERO);
}

#[test]
fn it_keeps_to_its_viewport_and_an_overlay_paints_none_over_the_scene() {
    let (mut studio, sun) = outdoors(clear());
    studio.despawn(sun);
    studio.style(Stylize(Look::default().with(clear())));
    let ball = studio.add_unlit(Sphere::new(0.3), Vec3::X);
    studio.set(ball, Transform::from_xyz(0.0, 1.2, 0.0));
    let viewport = Some(Viewport {
        physical_size: uvec2(48, 96),
        ..default()
    });
    studio.get_mut::<Camera>(studio.camera).viewport = viewport.clone();
    let overlay = studio.add_camera(studio.target.clone());
    let camera = Camera {
        order: 1,
        clear_color: ClearColorConfig::None,
        viewport,
        ..default()
    };
    studio.set(overlay, (camera, Transform::from_xyz(50.0, 0.0, 0.0)));
    let picture = studio.shoot();
    picture.assert_at("the ball", ivec2(24, 48), Vec3::X);
    picture.assert_at("the sky", ivec2(24, 5), NIGHT);
    assert_ne!(picture.at(ivec2(72, 5)), picture.at(ivec2(24, 5)));
}

#[test]
fn it_fades_in_with_a_look() {
    let mut studio = Studio::new();
    studio.style(Stylize(Look::default().with(clear())));
    studio.shoot();
    studio.style(Stylize::default());
    let step = TimeUpdateStrategy::ManualDuration(Duration::from_millis(100));
    studio.app.insert_resource(step);
    studio.shoot();
    let fade = LookFade(Duration::from_millis(400));
    studio.style((Stylize(Look::default().with(clear())), fade));
    for share in [0.15625, 0.5, 0.84375, 1.0] {
        let mixed = encode(decode(BACKGROUND).lerp(decode(NIGHT), share));
        studio.next_frame().assert_center("fading", mixed);
    }
}

#[test]
fn a_looks_background_hides_the_games_own_sky_while_it_is_on() {
    let (mut studio, _) = outdoors(clear());
    let own = studio.shoot();
    let background = Some(Color::WHITE);
    studio.style(Stylize(Look {
        background,
        ..default()
    }));
    studio.shoot().assert_is("paper", |_| Some(Vec3::ONE));
    studio.style(Stylize(Look::toon()));
    studio.shoot().assert_same("the sky again", &own);
}
