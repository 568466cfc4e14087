//! The pictures of the manual's pages on lines and highlights.

use std::{fs, path::Path};

use bevy::{color::palettes::css::GOLD, prelude::*};
use bevy_stylize::prelude::*;
use image::{RgbaImage, imageops};

use crate::{
    FOLDER,
    common::{
        self, Fallible,
        booth::{self, Booth},
        diorama::parts::{self, Parts, Site, at, turned},
    },
    save,
};

const TILE: UVec2 = uvec2(400, 300);

pub fn all() -> Fallible {
    let mut harbour = Booth::new(|_| ())?;
    highlights(&mut harbour)?;
    weight(&mut harbour)?;
    line_art(&mut harbour)?;
    ids()?;
    strokes()
}

/// `settings` are `--set` arguments, with spaces between them.
fn shoot(
    booth: &mut Booth,
    name: &str,
    settings: &str,
    label: &str,
    size: UVec2,
) -> Fallible<RgbaImage> {
    let mut look = common::built_in_look(name)?;
    for (path, value) in settings.split(' ').filter_map(|pair| pair.split_once('=')) {
        (look.set(path, value, booth.app.world().resource())).map_err(|error| error.to_string())?;
    }
    booth.shoot(look, label, size)
}

pub fn named(booth: &mut Booth, name: &str) -> Fallible<Entity> {
    let world = booth.app.world_mut();
    let mut all = world.query::<(Entity, &Name)>();
    let found = all.iter(world).find(|(_, it)| it.as_str() == name);
    Ok(found.ok_or(format!("there is no {name}"))?.0)
}

fn highlights(booth: &mut Booth) -> Fallible {
    let (keeper, lighthouse) = (named(booth, "Keeper")?, named(booth, "Lighthouse")?);
    let gold = Highlight::new(GOLD);
    let glowing = Highlight {
        width: 3.0,
        glow: 40.0,
        fill: 0.15,
        ..Highlight::new(Color::WHITE)
    };
    let close = (vec3(1.8, 2.2, 9.6), vec3(0.4, 1.3, 5.4));
    let mut tiles = Vec::new();
    for (label, look, entity, highlight, (eye, target)) in [
        ("Highlight::new(GOLD)", "anime", keeper, gold.clone(), close),
        ("glow and fill, over oil", "oil", keeper, glowing, close),
        (
            "hidden: Filled",
            "anime",
            lighthouse,
            gold,
            (vec3(-14.0, 4.5, 1.0), vec3(4.0, 4.6, -2.0)),
        ),
    ] {
        booth.app.world_mut().entity_mut(entity).insert(highlight);
        booth.aim(eye, target);
        tiles.push(shoot(booth, look, "", label, TILE)?);
        booth
            .app
            .world_mut()
            .entity_mut(entity)
            .remove::<Highlight>();
    }
    save("highlight", booth::sheet(&tiles, 3))
}

fn weight(booth: &mut Booth) -> Fallible {
    booth.aim(vec3(1.8, 2.6, 9.0), vec3(0.0, 1.6, 5.0));
    let broad = "edges.style.width=4";
    let weighted = format!(
        "{broad} edges.style.weight.near=4 edges.style.weight.far=16 edges.style.weight.distant=0.35"
    );
    let mut tiles = vec![
        shoot(booth, "anime", broad, "even", TILE)?,
        shoot(booth, "anime", &weighted, "weight", TILE)?,
        shoot(
            booth,
            "anime",
            &format!("{weighted} edges.style.tint=on"),
            "weight and tint",
            TILE,
        )?,
    ];
    let keeper = named(booth, "Keeper")?;
    let own = StyleTweak::new()
        .line_width(3.5)
        .line_color(Color::srgb(0.7, 0.0, 0.15));
    booth.app.world_mut().entity_mut(keeper).insert(own);
    tiles.push(shoot(booth, "anime", "", "a line of his own", TILE)?);
    booth
        .app
        .world_mut()
        .entity_mut(keeper)
        .remove::<StyleTweak>();
    save("weight", booth::sheet(&tiles, 2))
}

fn line_art(booth: &mut Booth) -> Fallible {
    const SIZE: UVec2 = uvec2(900, 480);
    booth.aim(vec3(-0.6, 3.6, 9.0), vec3(-1.8, 2.3, 1.0));
    booth.shoot(default(), "", SIZE)?;
    let camera = booth.camera().id();
    let style = LineStyle {
        width: 1.6,
        weight: Some(default()),
        ..default()
    };
    let lines = FeatureLines {
        style,
        crease_angle: 40.0,
        ..default()
    };
    let svg = SoftwareScene::from_world(booth.app.world(), camera).and_then(|mut scene| {
        scene.background = Color::WHITE;
        scene.to_svg(&lines, SIZE)
    });
    let path = Path::new(FOLDER).join("harbour.svg");
    fs::write(&path, svg.map_err(|error| error.to_string())?)
        .map_err(|error| format!("cannot write {}: {error}", path.display()))
}

/// A door and a painted band that are flush with their wall, on tiles, under a washing line.
fn ids() -> Fallible {
    let mut booth = Booth::empty(vec3(1.6, 1.9, 4.4), Vec3::Y * 0.9)?;
    let mut site = Site::new(booth.app.world_mut(), "Yard");
    let mut wall = Parts::default();
    wall.add(
        Cuboid::new(4.0, 1.6, 0.3),
        parts::WHITE,
        at(0.0, 1.3, -1.15),
    );
    wall.add(Cuboid::new(4.0, 0.5, 0.3), parts::RED, at(0.0, 0.25, -1.15));
    site.place("Wall", wall, default());
    let door = Rectangle::new(0.9, 1.7).into();
    site.place_with(
        "Door",
        door,
        parts::matte(parts::WHITE),
        at(-0.4, 0.85, -0.998),
    );
    let tiles = Vec::from_iter((0..15).map(|index| {
        let place = at(
            (index % 5) as f32 * 0.8 - 1.6,
            0.0,
            (index / 5) as f32 * 0.8 - 0.6,
        );
        let tile = Plane3d::new(Vec3::Y, Vec2::splat(0.4)).into();
        site.place_with("Tile", tile, parts::matte(parts::STONE), place)
    }));
    let wire = at(0.0, 2.3, 0.0).with_rotation(Quat::from_rotation_z(1.5));
    site.place_with(
        "Wire",
        Cylinder::new(0.002, 8.0).into(),
        parts::matte(parts::NAVY),
        wire,
    );
    booth.camera().insert(Msaa::Off);

    let mut pictures = Vec::new();
    let all = "edges.objects=on edges.vertex_colors=on edges.wires=on";
    for (label, settings) in [
        ("depth and normals", ""),
        ("objects", "edges.objects=on"),
        ("EdgeGroup, vertex_colors, wires", all),
    ] {
        for &tile in tiles.iter().filter(|_| settings == all) {
            booth.app.world_mut().entity_mut(tile).insert(EdgeGroup(1));
        }
        pictures.push(shoot(
            &mut booth,
            "anime",
            &format!("edges.style.width=2.5 {settings}"),
            label,
            TILE,
        )?);
    }
    save("ids", booth::sheet(&pictures, 3))
}

fn strokes() -> Fallible {
    let mut booth = Booth::empty(vec3(0.0, 2.0, 3.6), Vec3::Y * 0.5)?;
    let mut site = Site::new(booth.app.world_mut(), "Still life");
    let white = || StandardMaterial {
        unlit: true,
        ..default()
    };
    site.place_with(
        "Box",
        Cuboid::from_length(1.1).into(),
        white(),
        turned(-0.75, 0.55, 0.0, 0.7),
    );
    site.place_with(
        "Ball",
        Sphere::new(0.62).mesh().uv(48, 24),
        white(),
        at(0.95, 0.62, 0.0),
    );
    let beads = parts::texture(64, |uv| {
        Srgba::BLACK.with_alpha((uv.distance(Vec2::splat(0.5)) < 0.42).into())
    });
    let beads = Some(site.world.add_asset(beads));

    let strokes = LineStrokes::default;
    let mut tiles = Vec::new();
    for (label, width, strokes) in [
        (
            "Pen",
            5.0,
            LineStrokes {
                taper: 40.0,
                ..strokes()
            },
        ),
        (
            "Pencil, count 3",
            2.2,
            LineStrokes {
                tool: StrokeTool::Pencil,
                count: 3,
                overshoot: 24.0,
                scatter: 3.0,
                ..strokes()
            },
        ),
        (
            "Brush",
            11.0,
            LineStrokes {
                tool: StrokeTool::Brush,
                taper: 50.0,
                pressure: 0.7,
                ..strokes()
            },
        ),
        (
            "image",
            8.0,
            LineStrokes {
                image: beads,
                period: 8.0,
                taper: 0.0,
                overshoot: 0.0,
                scatter: 0.0,
                pressure: 0.0,
                ..strokes()
            },
        ),
    ] {
        let style = LineStyle { width, ..default() };
        let lines = FeatureLines {
            style,
            strokes: Some(strokes),
            ..default()
        };
        let look = Look {
            background: Some(Color::WHITE),
            ..Look::toon()
        }
        .with(lines);
        let whole = booth.shoot(look, label, uvec2(500, 340))?;
        tiles.push(imageops::crop_imm(&whole, 0, 0, 500, 300).to_image());
    }
    save("strokes", booth::sheet(&tiles, 2))
}
