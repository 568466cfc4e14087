//! A scene with the kinds of mesh that games have, and the harbour lacks.

use bevy::{
    asset::RenderAssetUsages, camera::visibility::VisibilityRange, pbr::Lightmap, prelude::*,
};
use bevy_stylize::prelude::*;

use super::own_materials::{Dye, Shear, extend};
use crate::common::diorama::parts::*;

pub const EYE: Vec3 = vec3(0.0, 1.8, 5.0);

pub fn spawn(world: &mut World, is_unfiltered: bool, fades: bool) -> Entity {
    let mut site = Site::new(world, "Garden");
    let ball = || Sphere::new(0.5).mesh().uv(32, 16);
    let sheared = site.place_with("Sheared", ball(), matte(RED), at(-2.4, 0.5, 0.0));
    extend(
        site.world,
        sheared,
        Shear::<true> {
            slope: Vec4::splat(0.5),
        },
    );
    let dyed = site.place_with("Dyed", ball(), matte(WHITE), at(0.0, 0.5, 0.0));
    extend(
        site.world,
        dyed,
        Dye::<true> {
            color: vec4(0.2, 0.5, 1.0, 1.0),
        },
    );

    let disc = |uv: Vec2| {
        Srgba::rgb(0.3, 0.7, 0.3).with_alpha((uv.distance(Vec2::splat(0.5)) < 0.4).into())
    };
    let leaf = StandardMaterial {
        base_color_texture: Some(site.world.add_asset(texture(64, disc))),
        alpha_mode: AlphaMode::Mask(0.5),
        ..matte(Color::WHITE)
    };
    site.place_with(
        "Leaf",
        Rectangle::from_length(1.2).into(),
        leaf,
        at(-1.2, 0.6, 0.0),
    );
    site.place_with(
        "Glass",
        ball(),
        NAVY.with_alpha(0.5).into(),
        at(1.2, 0.5, 0.0),
    );

    let place = at(2.4, 0.5, 0.0);
    let mut uploaded = ball();
    uploaded.asset_usage = RenderAssetUsages::RENDER_WORLD;
    let last = site.place_with("Ball", uploaded, matte(WOOD), place);
    if fades {
        let distance = EYE.distance(place.translation);
        site.world.entity_mut(last).insert(VisibilityRange {
            start_margin: 0.0..0.0,
            end_margin: distance - 1.0..distance + 1.0,
            use_aabb: false,
        });
    }

    let mut fence = Parts::default();
    for post in -20..=20 {
        fence.add(
            Cuboid::new(0.1, 0.8, 0.02),
            WOOD,
            at(post as f32 * 0.15, 1.6, 0.0),
        );
    }
    site.place("Fence", fence, at(0.0, 0.0, -2.0));

    let meshes = site.root;
    if is_unfiltered {
        world.entity_mut(meshes).insert(Unfiltered);
    }
    let mut site = Site::new(world, "Ground");
    let floor = Mesh::from(Plane3d::new(Vec3::Y, Vec2::splat(3.5)));
    let uvs = floor.attribute(Mesh::ATTRIBUTE_UV_0).cloned();
    let floor = floor.with_inserted_attribute(Mesh::ATTRIBUTE_UV_1, uvs.expect("a plane has UVs"));
    let baked = StandardMaterial {
        lightmap_exposure: 150.0,
        ..matte(STONE)
    };
    let floor = site.place_with("Floor", floor, baked, default());
    let image = site
        .world
        .add_asset(texture(16, |uv| Srgba::rgb(uv.x, 0.0, 1.0 - uv.x)));
    site.world
        .entity_mut(floor)
        .insert(Lightmap { image, ..default() });
    site.world.entity_mut(meshes).insert(ChildOf(site.root));
    site.root
}

/// Gives the garden below `root` two highlights, one on each kind of mesh, and lines of its own.
pub fn single_out(world: &mut World, root: Entity) {
    let lines = MaterialTweaks::new()
        .with("Sheared", StyleTweak::new().line_color(RED))
        .with("Leaf", StyleTweak::new().line_width(6.0));
    world.entity_mut(root).insert(lines);
    let mut meshes = world.query_filtered::<(Entity, &Name), With<Mesh3d>>();
    let chosen = meshes
        .iter(world)
        .filter_map(|(mesh, name)| match name.as_str() {
            "Leaf" | "Dyed" => Some((
                mesh,
                Highlight {
                    glow: 12.0,
                    fill: 0.2,
                    ..default()
                },
            )),
            "Ball" | "Fence" => Some((mesh, Highlight::new(Color::WHITE))),
            _ => None,
        });
    for (mesh, highlight) in Vec::from_iter(chosen) {
        world.entity_mut(mesh).insert(highlight);
    }
}
