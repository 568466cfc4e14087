//! A picture of what each recipe does.

use std::time::Duration;

use bevy::{
    camera::RenderTarget, ecs::system::RunSystemOnce, prelude::*, time::TimeUpdateStrategy,
};
use bevy_stylize::prelude::*;
use image::RgbaImage;

use crate::{
    common::scenery::Scenery,
    common::{
        Fallible,
        booth::{self, Booth},
        diorama::{self, parts::Site},
        figure,
        headless::Headless,
    },
    lines::named,
    nature, recipes, sprites,
};

const SIZE: UVec2 = uvec2(640, 360);
const HALF: UVec2 = uvec2(320, 360);

pub fn all() -> Fallible {
    harbour()?;
    dungeon()?;
    portraits()?;
    meadow()?;
    flat()
}

fn save(name: &str, picture: RgbaImage) -> Fallible {
    crate::save(&format!("recipe-{name}"), picture)
}

fn run<M>(app: &mut App, system: impl IntoSystem<(), (), M>) -> Fallible {
    (app.world_mut().run_system_once(system)).map_err(|error| error.to_string())
}

/// Runs a recipe that spawns a camera, and returns that.
fn camera_of<M>(booth: &mut Booth, recipe: impl IntoSystem<(), (), M>) -> Fallible<Entity> {
    run(&mut booth.app, recipe)?;
    let (own, world) = (booth.camera().id(), booth.app.world_mut());
    let mut cameras = world.query_filtered::<Entity, With<Camera>>();
    Ok((cameras.iter(world).find(|&it| it != own)).ok_or("the recipe has no camera")?)
}

/// What a camera draws once it has the booth's target.
fn shoot_with<M>(
    booth: &mut Booth,
    recipe: impl IntoSystem<(), (), M>,
    is_alone: bool,
) -> Fallible<RgbaImage> {
    booth.shoot(Look::anime(), "", SIZE)?;
    let camera = camera_of(booth, recipe)?;
    let own = booth
        .camera()
        .get_components::<(&RenderTarget, &Transform)>()
        .map(|(target, &place)| (target.clone(), place));
    let (target, place) = own.map_err(|error| error.to_string())?;
    let mut entity = booth.app.world_mut().entity_mut(camera);
    entity.insert(target);
    if is_alone {
        entity.insert(place);
    }
    booth
        .camera()
        .entry::<Camera>()
        .and_modify(|mut it| it.is_active = !is_alone);
    booth.app.settle()?;
    let picture = booth.next_frame();
    booth.app.world_mut().despawn(camera);
    booth
        .camera()
        .entry::<Camera>()
        .and_modify(|mut it| it.is_active = true);
    picture
}

fn dungeon() -> Fallible {
    let mut booth = Booth::showing(Scenery::Vault, |_| ())?;
    let camera = camera_of(&mut booth, recipes::spawn_dungeon_camera)?;
    let mut camera = booth.app.world_mut().entity_mut(camera);
    let Stylize(look) = camera.take().ok_or("the recipe has no look")?;
    camera.despawn();
    save("dungeon", booth.shoot(look, "", SIZE)?)
}

fn harbour() -> Fallible {
    let mut booth = Booth::new(|_| ())?;
    save(
        "minimap",
        shoot_with(&mut booth, recipes::spawn_minimap, false)?,
    )?;
    save("web", booth.shoot(Look::comic(), "", SIZE)?)?;

    let cameras: [(_, fn(Commands)); _] = [
        ("ligne-claire", recipes::spawn_desert_camera),
        ("cartoon", recipes::spawn_seafaring_camera),
        ("one-bit", recipes::spawn_one_bit_camera),
        ("retro-3d", recipes::spawn_retro_camera),
    ];
    for (name, recipe) in cameras {
        save(name, shoot_with(&mut booth, recipe, true)?)?;
    }

    let mut steps = vec![booth.shoot(Look::comic(), "", HALF)?];
    let camera = booth.camera().id();
    recipes::enter_dream(&mut booth.app.world_mut().commands(), camera);
    booth.app.world_mut().flush();
    let step = TimeUpdateStrategy::ManualDuration(Duration::from_millis(100));
    booth.app.insert_resource(step);
    for frames in [6, 16] {
        (0..frames).try_for_each(|_| booth.app.frame())?;
        steps.push(booth.next_frame()?);
    }
    save("fade", booth::sheet(&steps, 3))?;

    let mut booth = Booth::new(|_| ())?;
    booth.aim(vec3(1.8, 2.2, 9.6), vec3(0.4, 1.3, 5.4));
    save(
        "toon",
        shoot_with(&mut booth, recipes::spawn_toon_camera, true)?,
    )?;
    let keeper = named(&mut booth, "Keeper")?;
    recipes::select(&mut booth.app.world_mut().commands(), None, keeper);
    save("highlight", booth.shoot(Look::anime(), "", SIZE)?)?;
    booth
        .app
        .world_mut()
        .entity_mut(keeper)
        .remove::<Highlight>();
    recipes::keep_crisp(&mut booth.app.world_mut().commands(), keeper);
    save("crisp", booth.shoot(Look::oil(), "", SIZE)?)?;
    run(&mut booth.app, recipes::make_night)?;
    save("night", booth.shoot(Look::anime(), "", SIZE)?)
}

fn portraits() -> Fallible {
    let (mut booth, root, sun) = Booth::figure()?;
    let focus = figure::HEAD - Vec3::Y * 0.06;
    booth.aim(focus + vec3(0.2, 0.1, 1.08), focus);
    booth
        .app
        .world_mut()
        .entity_mut(sun)
        .insert(figure::sun_at(0.9));
    booth
        .app
        .world_mut()
        .entity_mut(root)
        .remove::<MaterialTweaks>();
    let before = booth.shoot(Look::anime(), "before", HALF)?;
    recipes::warm_the_face(&mut booth.app.world_mut().commands(), root);
    save(
        "shade",
        booth::sheet(&[before, booth.shoot(Look::anime(), "after", HALF)?], 2),
    )?;

    let (mut booth, ..) = Booth::figure()?;
    booth.aim(focus + vec3(0.3, 0.05, 1.5), focus - Vec3::Y * 0.08);
    save("avatar", booth.shoot(figure::look(), "", SIZE)?)
}

fn meadow() -> Fallible {
    let mut booth = Booth::new(nature::plugin)?;
    let harbour = named(&mut booth, "Harbour")?;
    booth.app.world_mut().despawn(harbour);
    let mut site = Site::new(booth.app.world_mut(), "Meadow");
    diorama::sea(&mut site, 40.0);
    site.place(
        "Shore",
        diorama::land::terrace(vec2(2.6, 1.8), 0.4, 1),
        default(),
    );
    nature::grass(&mut site, [vec3(-0.9, 0.4, 0.3), vec3(0.7, 0.4, 0.0)]);
    booth.aim(vec3(0.0, 2.4, 4.6), Vec3::Y * 0.4);
    save("grass", booth.shoot(Look::anime(), "", SIZE)?)
}

fn flat() -> Fallible {
    let mut app = Headless::new(|_| ())?;
    run(&mut app, sprites::spawn_level)?;
    let target = app.target(SIZE)?;
    let wide = Projection::from(OrthographicProjection {
        scale: 1.6,
        ..OrthographicProjection::default_2d()
    });
    let camera = (app
        .world_mut()
        .spawn((Camera2d, wide, RenderTarget::from(target.clone()))))
    .id();
    let mut tiles = Vec::new();
    for look in [
        Look::oil(),
        Look::watercolor(),
        Look::newsprint(),
        Look::pixel_art(),
    ] {
        app.world_mut().entity_mut(camera).insert(Stylize(look));
        app.settle()?;
        tiles.push(app.read(&target)?);
    }
    save("2d", booth::sheet(&tiles, 2))
}
