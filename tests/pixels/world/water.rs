use super::*;

const DEEP: Vec3 = vec3(0.0, 0.1, 0.6);
const SHALLOW: Vec3 = vec3(0.1, 0.8, 0.6);
const SAND: Vec3 = vec3(0.8, 0.5, 0.1);

fn still() -> WaterStyle {
    WaterStyle {
        shallow: linear(SHALLOW),
        foam_width: 0.0,
        ripples: 0.0,
        glints: 0.0,
        ..default()
    }
}

fn pond() -> (Studio, Entity) {
    let mut studio = Studio::new();
    look_down(&mut studio);
    let water = studio.add_unlit(floor(100.0), DEEP);
    studio.set(water, Water);
    (studio, water)
}

/// The beach falls from x = -1 on, by 0.75 for each unit.
fn add_beach(studio: &mut Studio) {
    let slope = Plane3d::new(vec3(0.75, 1.0, 0.0), Vec2::splat(4.0));
    let beach = studio.add_unlit(slope, SAND);
    studio.set(beach, Transform::from_xyz(-1.0, 0.0, 0.0));
}

fn is_foam(color: Vec3) -> bool {
    color.min_element() > 0.9
}

#[test]
fn its_colour_goes_by_depth_in_bands_under_a_look_and_none() {
    let (mut studio, _) = pond();
    add_beach(&mut studio);
    for (look, alpha, side) in [
        (Look::standard(), 1.0, 96),
        (Look::toon(), 0.5, 96),
        (Look::toon(), 0.5, 200),
    ] {
        let shallow = linear(SHALLOW).with_alpha(alpha);
        studio.resize(UVec2::splat(side));
        studio.style(Stylize(look.with(WaterStyle { shallow, ..still() })));
        studio.shoot().assert_is("bands", |p| {
            let (color, cover) = match 0.75 * (on_floor(&studio, p).x + 1.0) {
                ..-0.03 => (SAND, 0.0),
                0.03..0.42 => (SHALLOW, alpha),
                0.58..0.87 => (SHALLOW.midpoint(DEEP), alpha.midpoint(1.0)),
                1.12.. => (DEEP, 1.0),
                _ => return None,
            };
            Some(encode(SAND.lerp(color, cover)))
        });
    }
    assert_eq!(studio.warnings(), [""; 0]);
}

#[test]
fn foam_lies_along_a_shore_and_round_what_floats_but_not_round_what_flies() {
    let (mut studio, _) = pond();
    add_beach(&mut studio);
    for place in [vec3(0.5, 0.0, -0.6), vec3(0.5, 1.5, 0.6)] {
        let thing = studio.add_unlit(Cuboid::new(0.4, 0.04, 0.4), Vec3::X);
        studio.set(thing, Transform::from_translation(place));
    }
    studio.style((
        Msaa::Sample4,
        WaterStyle {
            foam_width: 0.3,
            ..still()
        },
    ));
    let picture = studio.shoot();
    let has_foam = |x, z| is_foam(picture.at(studio.pixel_of(vec3(x, 0.0, z))));
    let found = [
        (-0.93, 0.0),
        (0.24, -0.6),
        (0.5, -0.35),
        (0.0, 0.0),
        (1.15, -0.6),
    ]
    .map(|(x, z)| has_foam(x, z));
    assert_eq!(
        found,
        [true, true, true, false, false],
        "see {:?}",
        picture.keep("foam")
    );
    let round_flyer = picture.crop(uvec2(48, 52), uvec2(48, 44));
    assert_eq!(
        count(&round_flyer, |it| it.min_element() > 0.4),
        0,
        "see {:?}",
        picture.keep("foam")
    );
}

#[test]
fn ripples_move_and_glints_lie_towards_the_sun() {
    let (mut studio, water) = pond();
    studio.style(Studio::orthographic(6.0));
    let foam = |studio: &mut Studio, style| {
        studio.set(water, style);
        let picture = studio.shoot();
        (count(&picture, |it| it.x > 0.6), picture)
    };
    let (few, _) = foam(
        &mut studio,
        WaterStyle {
            ripples: 0.3,
            ..still()
        },
    );
    let (many, first) = foam(
        &mut studio,
        WaterStyle {
            ripples: 1.0,
            ..still()
        },
    );
    assert!(few > 5 && many > 2 * few && many < 96 * 10, "{few}, {many}");
    wait(&mut studio, 2);
    assert!(studio.shoot().share_unlike(&first) > 0.02);

    let sun = studio.light(HIGH_SUN);
    let (mirrored, _) = foam(
        &mut studio,
        WaterStyle {
            glints: 1.0,
            ..still()
        },
    );
    studio.despawn(sun);
    studio.light(Lamp::sun(1.0, 0.5, 0.0));
    let (aside, _) = foam(
        &mut studio,
        WaterStyle {
            glints: 1.0,
            ..still()
        },
    );
    assert!(mirrored > 20 && aside == 0, "{mirrored}, {aside}");
}

#[test]
fn lines_and_highlights_take_it_for_opaque() {
    let (mut studio, water) = pond();
    for (x, y) in [(-0.6, -0.6), (0.6, 0.6)] {
        let thing = studio.add_unlit(Cuboid::from_length(0.5), Vec3::ONE);
        studio.set(thing, Transform::from_xyz(x, y, 0.0));
    }
    studio.style(Stylize(Look::edges().with(still())));
    let picture = studio.shoot();
    let ink = [0, 48].map(|left| count(&picture.crop(uvec2(left, 0), uvec2(48, 96)), is_ink));
    assert!(
        ink[0] == 0 && ink[1] > 60,
        "{ink:?}; see {:?}",
        picture.keep("sunk")
    );

    studio.set(
        water,
        Highlight {
            fill: 1.0,
            hidden: HiddenHighlight::Omitted,
            ..Highlight::new(Color::WHITE)
        },
    );
    studio
        .shoot()
        .assert_at("highlighted", ivec2(48, 10), Vec3::ONE);
}

#[test]
fn when_the_last_of_it_goes_nothing_of_it_is_left() {
    let (mut studio, water) = pond();
    add_beach(&mut studio);
    studio.remove::<Water>(water);
    let (dry, assets) = (studio.shoot(), studio.asset_counts());
    studio.set(water, Water);
    assert!(studio.shoot().share_unlike(&dry) > 0.3);
    studio.remove::<Water>(water);
    studio.style(WaterStyle::default());
    studio
        .shoot()
        .assert_same("a style alone makes no water", &dry);
    assert_eq!(studio.asset_counts(), assets);
}

#[test]
fn it_does_not_jump_when_time_wraps() {
    let (mut studio, water) = pond();
    add_beach(&mut studio);
    let style = WaterStyle {
        speed: 0.77,
        ripples: 1.0,
        ..default()
    };
    studio.set(water, style);
    let first = studio.shoot();
    let hour = Duration::from_secs(3600) - Duration::from_millis(1);
    (studio.world().resource_mut::<Time<Virtual>>()).advance_by(hour);
    assert!(studio.shoot().share_unlike(&first) < 0.005);
}
