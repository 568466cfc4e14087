//! A game's own effects with several passes, a place in the order, depth, normals and bending.

use bevy::core_pipeline::prepass::NormalPrepass;
use bevy_stylize::effect::*;

use crate::{
    harness::*,
    post::reference::pixelate,
    shading::{
        CLAY,
        reference::{away_from_edges, on_sphere},
    },
    web_cases::own_effects::{self, Chart, Mirror, Survey},
};

const SIZE: UVec2 = uvec2(128, 96);
const CENTER: Vec3 = vec3(0.4, 0.0, 0.0);

fn ball() -> (Studio, Entity) {
    let mut studio = Studio::with(SIZE, own_effects::plugin);
    let ball = studio.add_unlit(meshes::sphere(), CLAY);
    studio.set(ball, Transform::from_translation(CENTER));
    studio.style(NormalPrepass);
    (studio, ball)
}

/// The ball's picture, and what `Survey` shows of it.
fn seen(studio: &Studio, p: IVec2) -> (Vec3, Vec3) {
    let ray = studio.ray(p);
    let spot = on_sphere(Ray3d::new(ray.origin - CENTER, ray.direction), CLAY);
    spot.map_or((BACKGROUND, vec3(0.5, 0.5, 1.0)), |spot| {
        let depth = 4.0 - spot.position.z;
        (
            encode(CLAY),
            (spot.normal.xy() * 0.5 + 0.5).extend(depth / 10.0),
        )
    })
}

fn mirrored(p: IVec2) -> IVec2 {
    p.with_x(SIZE.x as i32 - 1 - p.x)
}

#[test]
fn an_effect_reads_depth_and_normals_and_has_two_passes() {
    let (mut studio, _) = ball();
    studio.style(Survey { clarity: 0.25 });
    for (msaa, projection) in [
        (Msaa::Off, Studio::orthographic(2.4)),
        (Msaa::Sample4, default()),
    ] {
        studio.style((msaa, projection));
        let picture = studio.shoot();
        let expected = |p| seen(&studio, p).1.lerp(seen(&studio, p).0, 0.25);
        picture.assert_is("surveyed", |p| away_from_edges(p, expected));
    }
    // Worked out from depth, they are those of the ball's flat faces.
    studio.unstyle::<NormalPrepass>();
    let picture = studio.shoot();
    let expected = |p| seen(&studio, p).1.lerp(seen(&studio, p).0, 0.25);
    for p in picture.points() {
        let miss = away_from_edges(p, expected).map_or(0.0, |it| it.distance(picture.at(p)));
        assert!(
            miss < 0.04,
            "{miss} at {p}; see {:?}",
            picture.keep("derived")
        );
    }
}

#[test]
fn an_effect_takes_its_place_between_built_in_ones() {
    let (mut studio, _) = ball();
    studio.style(Survey { clarity: 0.5 });
    studio.shoot();
    // Before it, a grade makes the picture black. After it come blocks.
    let black = ColorGrade {
        gain: Color::BLACK,
        ..default()
    };
    studio.style((
        black,
        Pixelate {
            size: 4,
            ..default()
        },
    ));
    let picture = studio.shoot();
    let dimmed = |p| seen(&studio, p).1 / 2.0;
    let smooth = Picture::from_fn(SIZE, dimmed);
    picture.assert_is("in order", |p| {
        let mut block = (0..16).map(|index| p / 4 * 4 + ivec2(index % 4, index / 4));
        block
            .all(|p| away_from_edges(p, dimmed).is_some())
            .then(|| pixelate(&smooth, p, 4))?
    });
}

#[test]
fn depth_normals_and_unfiltered_meshes_bend_with_a_games_own_lens() {
    let (mut studio, ball) = ball();
    studio.style((Survey::default(), Mirror));
    let picture = studio.shoot();
    picture.assert_is("mirrored", |p| {
        away_from_edges(p, |p| seen(&studio, mirrored(p)).1)
    });

    studio.set(ball, Unfiltered);
    let picture = studio.shoot();
    let expected = |p| match seen(&studio, mirrored(p)) {
        (BACKGROUND, sky) => sky,
        (own, _) => own,
    };
    picture.assert_is("mirrored and unfiltered", |p| away_from_edges(p, expected));
}

#[test]
fn an_effect_reads_what_each_pixels_mesh_is() {
    let mut studio = Studio::with(UVec2::splat(96), own_effects::plugin);
    let [_, marked, tagged] = [-0.8, 0.0, 0.8].map(|x| {
        let strip = studio.add_unlit(Rectangle::new(0.8, 3.0), CLAY);
        studio.set(strip, Transform::from_xyz(x, 0.0, 0.0));
        strip
    });
    studio.set(marked, Highlight::new(Color::NONE));
    studio
        .world()
        .resource_mut::<EffectTags>()
        .insert(tagged, 51);
    for msaa in [Msaa::Off, Msaa::Sample4] {
        studio.style((Chart, msaa));
        let expected = |p: IVec2| Some([Vec3::X, Vec3::Y, Vec3::Z * 0.2][p.x as usize / 32]);
        studio.shoot().assert_is("chart", expected);
    }
}
