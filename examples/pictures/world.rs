//! The pictures of the sky, fog, water and plants.

use bevy::prelude::*;
use bevy_stylize::prelude::*;

use crate::{
    common::{
        Fallible,
        booth::{self, Booth},
        diorama::{
            self,
            parts::{Site, at},
        },
    },
    lines::named,
    nature, save,
};

const TILE: UVec2 = uvec2(480, 360);

pub fn all() -> Fallible {
    sky_and_marks()?;
    let mut booth = Booth::new(|_| ())?;
    let ramp = [
        (0xf0, 0x90, 0x60),
        (0xf8, 0xb8, 0x80),
        (0xfc, 0xd8, 0xa8),
        (0xff, 0xf0, 0xd0),
    ];
    let stepped = Fog {
        colors: Vec::from(ramp.map(|(red, green, blue)| Color::srgb_u8(red, green, blue))),
        start: 11.0,
        end: 34.0,
        steps: 4,
        ..default()
    };
    let low = Fog {
        colors: vec![Color::WHITE],
        start: 0.0,
        end: 3.0,
        layer: Some(FogLayer {
            top: 0.3,
            thinning: 0.5,
        }),
        ..default()
    };
    let smooth = Fog {
        end: 40.0,
        ..default()
    };
    let fogs = [
        (smooth, "by distance"),
        (stepped, "four colours in four steps"),
        (low, "in a layer"),
    ];
    let tiles = fogs.map(|(fog, label)| booth.shoot(Look::anime().with(fog), label, TILE));
    save(
        "fog",
        booth::sheet(&Fallible::<Vec<_>>::from_iter(tiles)?, 3),
    )?;

    booth.aim(vec3(4.0, 16.0, 16.0), Vec3::ZERO);
    let clouds = CloudShadows {
        size: 5.0,
        ..default()
    };
    save(
        "cloud-shadows",
        booth.shoot(Look::cartoon().with(clouds), "", uvec2(960, 400))?,
    )?;

    booth.aim(vec3(9.5, 4.0, 9.5), vec3(5.0, 0.0, 2.5));
    let looks = ["standard", "cartoon", "watercolor"];
    let tiles = looks.map(|name| booth.shoot(crate::common::built_in_look(name)?, name, TILE));
    save(
        "water",
        booth::sheet(&Fallible::<Vec<_>>::from_iter(tiles)?, 3),
    )
}

/// Trees and grass without `Foliage`, with it, and against the sun.
pub fn plants() -> Fallible {
    let mut booth = Booth::new(nature::plugin)?;
    let harbour = named(&mut booth, "Harbour")?;
    booth.app.world_mut().despawn(harbour);
    let mut site = Site::new(booth.app.world_mut(), "Grove");
    site.place(
        "Lawn",
        diorama::land::terrace(Vec2::splat(9.0), 0.4, 1),
        default(),
    );
    nature::tree(&mut site, at(-0.7, 0.4, 0.0));
    nature::tree(&mut site, at(1.5, 0.4, -2.2));
    nature::grass(&mut site, [vec3(0.9, 0.4, 0.6), vec3(-1.9, 0.4, -1.0)]);

    booth.aim(vec3(0.0, 2.0, 5.4), Vec3::Y * 1.7);
    let with = booth.shoot(Look::anime(), "with Foliage", TILE)?;
    booth.aim(vec3(3.6, 1.2, -6.2), Vec3::Y * 2.0);
    let backlit = booth.shoot(Look::cartoon(), "against the sun", TILE)?;
    let world = booth.app.world_mut();
    for plant in Vec::from_iter(world.query_filtered::<Entity, With<Foliage>>().iter(world)) {
        world.entity_mut(plant).remove::<Foliage>();
    }
    booth.aim(vec3(0.0, 2.0, 5.4), Vec3::Y * 1.7);
    let without = booth.shoot(Look::anime(), "without", TILE)?;
    save("foliage", booth::sheet(&[without, with, backlit], 3))
}

fn sky_and_marks() -> Fallible {
    let mut booth = Booth::new(|_| ())?;
    booth.aim(vec3(-1.6, 3.4, 7.6), vec3(-2.7, 2.2, 1.0));
    let mut tiles = Vec::new();
    for pattern in ["hatching", "stippling", "screentone"] {
        let (mut look, assets) = (Look::anime(), booth.app.world().resource());
        (look.set("shading.marks.pattern", pattern, assets)).map_err(|error| error.to_string())?;
        tiles.push(booth.shoot(look, pattern, uvec2(400, 300))?);
    }
    save("marks", booth::sheet(&tiles, 3))?;

    tiles.clear();
    booth.aim(vec3(3.0, 2.0, 22.0), vec3(0.0, 6.5, 0.0));
    let (noon, _) = diorama::daylight();
    for (towards, color, illuminance) in [
        (diorama::TOWARDS_SUN, noon.color, noon.illuminance),
        (vec3(-0.5, 0.1, -1.0), Color::srgb(1.0, 0.6, 0.35), 1500.0),
        (vec3(-0.45, 0.4, -1.0), Color::srgb(0.5, 0.6, 1.0), 400.0),
    ] {
        let world = booth.app.world_mut();
        for (mut sun, mut place) in
            (world.query::<(&mut DirectionalLight, &mut Transform)>()).iter_mut(world)
        {
            (sun.color, sun.illuminance) = (color, illuminance);
            place.look_to(-towards, Vec3::Y);
        }
        tiles.push(booth.shoot(Look::anime(), "", uvec2(480, 400))?);
    }
    save("sky", booth::sheet(&tiles, 3))
}
