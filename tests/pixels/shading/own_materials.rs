//! A game's own materials take the look.

use super::{
    CLAY, SUN, models,
    reference::{Spot, assert_sphere, away_from_edges, on_sphere, shade},
};
use crate::{
    drawing::media,
    harness::{programs::passes_under_webgl2_limits, *},
    web_cases::own_materials::{self, Dye, Own, Shear, extend},
};

const DYE: Vec4 = vec4(0.3, 1.0, 0.6, 1.0);

fn sunlit(mesh: Mesh) -> (Studio, Entity) {
    let mut studio = Studio::with(UVec2::splat(96), |app| {
        _ = app.add_plugins(own_materials::plugin)
    });
    studio.light(SUN);
    let mesh = studio.add_plain(mesh, CLAY);
    (studio, mesh)
}

fn dyed(spot: Spot) -> Spot {
    let base = if spot.position.x > 0.0 {
        spot.base * DYE.xyz()
    } else {
        spot.base
    };
    Spot { base, ..spot }
}

#[test]
fn a_material_with_its_own_vertex_shader_takes_every_model() {
    const SLOPE: f32 = 0.5;
    let (mut studio, ball) = sunlit(meshes::sphere());
    extend(
        studio.world(),
        ball,
        Shear::<true> {
            slope: Vec4::splat(SLOPE),
        },
    );
    for (name, model) in models() {
        studio.style(model.clone());
        let picture = studio.shoot();
        let expected = |p| {
            let mut ray = studio.ray(p);
            ray.origin.x -= SLOPE * ray.origin.y;
            on_sphere(ray, CLAY).map_or(BACKGROUND, |spot| {
                let normal = (spot.normal - Vec3::Y * SLOPE * spot.normal.x).normalize();
                encode(shade(&model, Spot { normal, ..spot }, &[SUN], 0.0))
            })
        };
        picture.assert_is(name, |p| away_from_edges(p, expected));
    }
    assert_eq!(studio.warnings(), [""; 0]);
}

#[test]
fn a_fragment_shader_with_one_changed_line_takes_every_model_and_follows_edits() {
    let (mut studio, ball) = sunlit(meshes::sphere());
    let material = extend(studio.world(), ball, Dye::<true> { color: DYE });
    for (name, model) in models() {
        studio.style(model.clone());
        let picture = studio.shoot();
        assert_sphere(&studio, &picture, name, CLAY, |spot| {
            shade(&model, dyed(spot), &[SUN], 0.0)
        });
    }

    let mut materials = studio.world().resource_mut::<Assets<Own<Dye<true>>>>();
    materials.get_mut(&material).unwrap().extension.color = Vec4::ONE;
    let (picture, gooch) = (studio.next_frame(), Gooch::default().into());
    assert_sphere(&studio, &picture, "edited", CLAY, |spot| {
        shade(&gooch, spot, &[SUN], 0.0)
    });
    assert_eq!(studio.warnings(), [""; 0]);
}

#[test]
fn hatching_and_stippling_draw_on_a_games_material_as_on_a_standard_one() {
    let (mut studio, ball) = sunlit(meshes::sphere());
    let standard = studio
        .get_mut::<MeshMaterial3d<StandardMaterial>>(ball)
        .clone();
    for (name, medium) in media() {
        studio.style(medium);
        let expected = studio.shoot();
        extend(studio.world(), ball, Dye::<true> { color: Vec4::ONE });
        assert!(
            studio.shoot().share_unlike(&expected) < 0.01,
            "{name}, by a fragment shader"
        );
        studio.remove::<MeshMaterial3d<Own<Dye<true>>>>(ball);
        studio.set(ball, standard.clone());

        extend(studio.world(), ball, Shear::<true> { slope: Vec4::ZERO });
        assert!(
            studio.shoot().share_unlike(&expected) < 0.01,
            "{name}, by a vertex shader"
        );
        studio.remove::<MeshMaterial3d<Own<Shear<true>>>>(ball);
        studio.set(ball, standard.clone());
    }
}

#[test]
fn the_changed_line_alone_changes_nothing_and_a_shader_without_it_is_named_once() {
    let (mut studio, aware) = sunlit(meshes::sphere());
    extend(studio.world(), aware, Dye::<true> { color: DYE });
    let unstyled = studio.shoot();
    studio.despawn(aware);

    let unaware = studio.add_plain(meshes::sphere(), CLAY);
    studio.set(unaware, Name::new("Pond"));
    extend(studio.world(), unaware, Dye::<false> { color: DYE });
    studio.shoot().assert_same("Bevy's own lighting", &unstyled);
    studio.style(Shading::from(Toon::default()));
    studio.shoot().assert_same("left as it is", &unstyled);
    let warnings = studio.warnings();
    assert!(
        matches!(&warnings[..], [only] if only.contains("Pond") && only.contains("apply_lighting")),
        "{warnings:?}"
    );
}

#[test]
fn on_webgl2_a_material_takes_the_model_until_fog_takes_the_last_uniform_buffer() {
    if passes_under_webgl2_limits("on_webgl2_a_material_takes_the_model") {
        return;
    }
    let (mut studio, wall) = sunlit(meshes::square(2.0));
    extend(studio.world(), wall, Dye::<true> { color: Vec4::ONE });
    let photoreal = studio.shoot();
    let model = Shading::from(Gooch::default());
    let styled = encode(shade(&model, Spot::facing(Vec3::Z, CLAY), &[SUN], 0.0));
    studio.style(model);
    for _ in 0..2 {
        studio.shoot().assert_center("with no fog", styled);
        studio.style(DistanceFog {
            color: Color::NONE,
            ..default()
        });
        studio.shoot().assert_same("with fog", &photoreal);
        studio.unstyle::<DistanceFog>();
    }
    assert_eq!(studio.warnings().len(), 1);
}
