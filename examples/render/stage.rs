//! Sets up each kind of input.

use std::{f32::consts::PI, path::Path, time::Duration};

use bevy::{
    camera::{Exposure, ScalingMode, ShadowLodOrigin},
    core_pipeline::tonemapping::{DebandDither, Tonemapping},
    image::ImageSampler,
    light::DirectionalLightShadowMap,
    math::bounding::BoundingVolume,
    prelude::*,
};
use bevy_stylize::{FullResolution, Unstyled};

use crate::{
    common::{
        Fallible, diorama,
        headless::Headless,
        model::{self, Model, Playback, Status},
        picture,
        scenery::Plan,
    },
    options::Options,
};

const EXACT_COLORS: (Tonemapping, DebandDither) = (Tonemapping::None, DebandDither::Disabled);

pub struct Stage {
    pub camera: Entity,
    pub size: UVec2,
    /// What the camera looks at.
    pub target: Vec3,
}

fn set_time(world: &mut World, options: &Options) -> Fallible {
    let seconds = Duration::try_from_secs_f32(options.time.unwrap_or(0.0));
    world
        .resource_mut::<Time<Virtual>>()
        .advance_by(seconds.map_err(|_| "--time is too large")?);
    Ok(())
}

pub fn showcase(app: &mut Headless, options: &Options) -> Fallible<Stage> {
    let world = app.world_mut();
    options.stage.spawn(world);
    world.insert_resource(ClearColor(diorama::SKY));
    set_time(world, options)?;
    let mut plan = options.stage.plan();
    plan.eye = options.eye.unwrap_or(plan.eye);
    plan.target = options.target.unwrap_or(plan.target);
    camera_and_sun(world, plan, options)
}

pub fn model(app: &mut Headless, path: &Path, options: &Options) -> Fallible<Stage> {
    // For an avatar's moving textures.
    set_time(app.world_mut(), options)?;
    let playback = options.time.map_or(Playback::Rest, Playback::At);
    let model = Model::load(path, playback, app.world().resource())?;
    let root = app.world_mut().spawn(model).id();
    app.wait_for("the model to load", |app| match app.world().get(root) {
        Some(Status::Failed(message)) => Err(message.clone()),
        status => Ok(status == Some(&Status::Ready)),
    })?;
    // The pose, and the bounds that follow it.
    app.frame()?;
    app.frame()?;

    let world = app.world_mut();
    remove_own_lights(world);
    world.insert_resource(ClearColor(model::BACKGROUND));
    let bounds = world
        .run_system_cached_with(model::bounds, root)
        .ok()
        .flatten();
    let bounds = bounds.ok_or_else(|| format!("{} holds no mesh", path.display()))?;
    let target = options.target.unwrap_or(bounds.center().into());
    let aspect = options.size.x as f32 / options.size.y as f32;
    let eye = options
        .eye
        .unwrap_or_else(|| model::framing_eye(bounds, target, aspect));
    let stage = camera_and_sun(world, Plan::daylit(bounds, eye, target), options)?;
    world.entity_mut(stage.camera).insert(EXACT_COLORS);
    Ok(stage)
}

/// Shows the picture on a quad, one texel to a pixel.
pub fn picture(app: &mut Headless, path: &Path) -> Fallible<Stage> {
    let picture = picture::open(path)?;
    let size = UVec2::from(picture.dimensions());
    let mut image = Image::from_dynamic(picture.into(), true, default());
    image.sampler = ImageSampler::nearest();

    let world = app.world_mut();
    let material = StandardMaterial {
        base_color_texture: Some(world.add_asset(image)),
        unlit: true,
        alpha_mode: AlphaMode::Blend,
        ..default()
    };
    let quad = Mesh3d(world.add_asset(Rectangle::from_size(size.as_vec2())));
    let material = MeshMaterial3d::<StandardMaterial>(world.add_asset(material));
    world.spawn((quad, material, Unstyled));
    world.insert_resource(ClearColor(Color::NONE));
    let camera = world.spawn((
        Camera3d::default(),
        Projection::from(OrthographicProjection::default_3d()),
        Transform::from_translation(Vec3::Z),
        Msaa::Off,
        // A picture has no shading to save, and each of its pixels counts.
        FullResolution,
        EXACT_COLORS,
    ));
    let (camera, target) = (camera.id(), Vec3::ZERO);
    Ok(Stage {
        camera,
        size,
        target,
    })
}

fn remove_own_lights(world: &mut World) {
    type Lights = (DirectionalLight, PointLight, SpotLight);
    let mut lights = world
        .query_filtered::<Entity, Or<(With<DirectionalLight>, With<PointLight>, With<SpotLight>)>>(
        );
    for light in lights.iter(world).collect::<Vec<_>>() {
        world.entity_mut(light).remove::<Lights>();
    }
}

fn camera_and_sun(world: &mut World, plan: Plan, options: &Options) -> Fallible<Stage> {
    let Plan {
        bounds,
        eye,
        target,
        ..
    } = plan;
    let forward = Dir3::new(target - eye).map_err(|_| "--eye and --target are the same point")?;
    let centre = Vec3::from(bounds.center());
    let (radius, depth) = match options.frames {
        None => (model::radius(bounds), forward.dot(centre - eye)),
        // From every side.
        Some(_) => (
            model::radius(bounds) + centre.distance(target),
            eye.distance(target),
        ),
    };
    let exposure = Exposure::default().exposure();

    let mut sun = DirectionalLight {
        illuminance: PI / exposure,
        shadow_maps_enabled: !options.no_shadows,
        ..default()
    };
    let shadows = model::fit_shadows(&mut sun, radius, depth - radius..depth + radius);
    let towards_sun = options.light.map_or(plan.towards_sun, Vec3::from);
    world.spawn((
        sun,
        shadows,
        Transform::IDENTITY.looking_to(-towards_sun, Vec3::Y),
    ));
    world.insert_resource(DirectionalLightShadowMap { size: 4096 });
    world.insert_resource(GlobalAmbientLight {
        brightness: (options.ambient).map_or(plan.ambient.brightness, |it| it / exposure),
        ..plan.ambient
    });

    // The sea reaches beyond the bounds of the showcase scene.
    let far = depth.abs() + 4.0 * radius;
    let projection = match options.ortho {
        Some(viewport_height) => Projection::from(OrthographicProjection {
            scaling_mode: ScalingMode::FixedVertical { viewport_height },
            far,
            ..OrthographicProjection::default_3d()
        }),
        None => model::perspective(radius, far),
    };
    // Looking straight down or up, the top of the picture is -Z.
    let up = if forward.xz() == Vec2::ZERO {
        Vec3::NEG_Z
    } else {
        Vec3::Y
    };
    let place = Transform::from_translation(eye).looking_to(forward, up);
    let camera = (Camera3d::default(), ShadowLodOrigin, options.msaa);
    let (camera, size) = (world.spawn((camera, projection, place)).id(), options.size);
    if let Some(bloom) = plan.bloom {
        world.entity_mut(camera).insert(bloom);
    }
    if let Some(sky) = plan.sky {
        world.entity_mut(camera).insert(sky);
    }
    Ok(Stage {
        camera,
        size,
        target,
    })
}
