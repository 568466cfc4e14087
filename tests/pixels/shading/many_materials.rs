//! Levels in which every mesh has a material of its own.

use bevy::{camera::RenderTarget, pbr::material_uses_bindless_resources};

use super::{
    SUN,
    reference::{Spot, shade},
};
use crate::{
    common::tally::Tally,
    extending::Wax,
    harness::{programs::passes_alone, *},
};

const SIDE: usize = 8;

fn place(index: usize) -> Vec3 {
    (vec2((index % SIDE) as f32, (index / SIDE) as f32) * 0.25 - 0.875).extend(0.0)
}

fn color(index: usize, turn: usize) -> Vec3 {
    let levels = UVec3::new(
        index as u32 % 4,
        index as u32 / 4 % 4,
        (index / 16 + turn) as u32 % 4,
    );
    0.1 + 0.2 * levels.as_vec3()
}

fn add_tile(studio: &mut Studio, mesh: &Handle<Mesh>, index: usize, color: Vec3) -> Entity {
    let material = MeshMaterial3d::<StandardMaterial>(studio.asset(linear(color).into()));
    let place = Transform::from_translation(place(index));
    studio.spawn((Mesh3d(mesh.clone()), material, place))
}

#[test]
fn each_keeps_its_colour_under_two_looks_as_materials_come_go_and_change() {
    let mut studio = Studio::new();
    studio.light(SUN);
    let mesh = studio.asset(meshes::square(0.2));
    let mut colors = Vec::from_iter((0..SIDE * SIDE).map(|index| color(index, 0)));
    let mut tiles =
        Vec::from_iter((0..SIDE * SIDE).map(|it| add_tile(&mut studio, &mesh, it, colors[it])));
    let map = studio.app.target(UVec2::splat(96)).unwrap();
    let minimap = studio.add_camera(map.clone());
    let models: [Shading; 2] = [Phong::default().into(), Gooch::default().into()];
    studio.set(
        minimap,
        (
            Camera {
                order: -1,
                ..default()
            },
            models[1].clone(),
        ),
    );
    studio.style(models[0].clone());
    studio.shoot();

    for turn in 1..6 {
        for index in (turn..SIDE * SIDE).step_by(5) {
            colors[index] = color(index, turn);
            if index % 2 == 0 {
                studio.despawn(tiles[index]);
                tiles[index] = add_tile(&mut studio, &mesh, index, colors[index]);
            } else {
                let slot = studio
                    .get_mut::<MeshMaterial3d<StandardMaterial>>(tiles[index])
                    .clone();
                let mut materials = studio.world().resource_mut::<Assets<StandardMaterial>>();
                materials.get_mut(&slot).unwrap().base_color = linear(colors[index]);
            }
        }
        for (picture, model) in [studio.next_frame(), studio.read(&map)].iter().zip(&models) {
            for (index, &base) in colors.iter().enumerate() {
                let expected = encode(shade(model, Spot::facing(Vec3::Z, base), &[SUN], 0.0));
                let name = format!("tile {index} in frame {turn}");
                picture.assert_at(&name, studio.pixel_of(place(index)), expected);
            }
        }
    }
    assert_eq!(studio.app.styled_materials(), SIDE * SIDE);
}

/// Mesa 22.3 has no bindless materials, so there both take a draw for each.
#[test]
fn they_take_no_more_draw_calls_than_bevys_under_any_model() {
    if passes_alone("they_take_no_more_draw_calls_than_bevys_under_any_model") {
        return;
    }
    let tally = Tally::start().unwrap();
    let app =
        crate::common::headless::Headless::with_assets(crate::harness::example_assets(), |app| {
            app.add_plugins(ShadingPlugin::<Wax>::default());
        });
    let mut studio = Studio::around(app.unwrap(), UVec2::splat(96));
    studio.light_with_shadows(SUN);
    let mesh = studio.asset(meshes::square(0.2));
    let tiles =
        Vec::from_iter((0..SIDE * SIDE).map(|it| add_tile(&mut studio, &mesh, it, color(it, 0))));
    let draws = |studio: &mut Studio| {
        studio.app.settle().unwrap();
        tally.frame(&mut studio.app).unwrap().draws
    };
    let bevys = draws(&mut studio);
    let is_bindless =
        material_uses_bindless_resources::<StandardMaterial>(studio.world().resource());
    assert_eq!(bevys < SIDE * SIDE, is_bindless, "{bevys}");

    let picture = studio.asset(meshes::texture(&crate::post::test_card(UVec2::splat(8))));
    let painted = Toon {
        ramp: Some(picture.clone()),
        hair: Some(default()),
        ..default()
    };
    let avatar = MToon {
        matcap: Some(picture),
        ..default()
    };
    let others = [painted.into(), avatar.into(), Shading::new(Wax::default())];
    let built_in = super::models().chain(crate::drawing::media());
    for model in built_in.map(|(_, model)| model).chain(others) {
        studio.style(model.clone());
        assert!(draws(&mut studio) <= bevys, "{model:?}");
    }

    studio.style(Shading::default());
    for (index, &tile) in tiles.iter().enumerate() {
        studio.set(tile, StyleTweak::new().shade(linear(color(index, 1))));
    }
    assert!(draws(&mut studio) <= bevys, "with a tweak each");
    let target = RenderTarget::from(studio.app.target(UVec2::splat(96)).unwrap());
    let minimap = studio.add_camera(studio.target.clone());
    studio.set(minimap, target);
    assert!(draws(&mut studio) <= 2 * bevys, "with a plain minimap");
}

#[test]
fn a_mesh_with_no_attributes_draws_nothing_and_logs_no_error() {
    let mut studio = Studio::new();
    studio.light(SUN);
    studio.add_plain(
        Mesh::new(bevy::mesh::PrimitiveTopology::TriangleList, default()),
        Vec3::ONE,
    );
    // Bevy itself logs an error as it uploads one.
    studio.app.settle().unwrap();
    log::start();
    let outlined = Toon {
        outline: Some(default()),
        ..default()
    };
    let names = [
        "standard",
        "toon",
        "gouraud",
        "hatching",
        "stippling",
        "hull",
        "feature-lines",
        "edges",
    ];
    let looks = names.map(|name| Look::named(name).unwrap());
    for look in looks
        .into_iter()
        .chain([Look::default().with(Shading::from(outlined))])
    {
        let background = None;
        studio.style(Stylize(Look { background, ..look }));
        studio.shoot().assert_is("nothing", |_| Some(BACKGROUND));
    }
}
