//! The built-in looks are as dark as the game's own light leaves the scene.

use bevy::{
    light::{Atmosphere, IrradianceVolume, atmosphere::ScatteringMedium},
    pbr::{AtmosphereSettings, Lightmap},
    render::{
        render_resource::{Extent3d, TextureDimension, TextureFormat},
        renderer::RenderAdapterInfo,
    },
};

use crate::harness::{lamp::EXPOSURE, *};

/// The models of the built-in looks that have colour.
fn lit_models() -> impl Iterator<Item = (&'static str, Shading)> {
    let names = [
        "gouraud",
        "phong",
        "blinn-phong",
        "toon",
        "gooch",
        "comic",
        "anime",
    ];
    (names.into_iter()).map(|name| (name, Look::named(name).unwrap().shading.unwrap()))
}

fn brightness(picture: &Picture) -> f32 {
    picture.center().dot(vec3(0.299, 0.587, 0.114))
}

#[test]
fn night_is_dark_and_a_torch_makes_a_pool_as_wide_as_bevys() {
    let mut studio = Studio::new();
    studio.app.cluster_lights_on_cpu();
    let matte = StandardMaterial {
        reflectance: 0.0,
        perceptual_roughness: 1.0,
        ..Color::WHITE.into()
    };
    studio.add(meshes::fine_square(2.4), matte);
    studio.light(Lamp::Point {
        at: Vec3::Z * 0.25,
        color: Vec3::splat(0.05),
        range: 1.1,
    });
    let radius = |picture: &Picture| {
        let lit = picture
            .points()
            .filter(|&p| picture.at(p).max_element() > 0.2);
        (lit.count() as f32 / std::f32::consts::PI).sqrt()
    };
    let real = radius(&studio.shoot());
    for (name, model) in lit_models() {
        studio.style(model);
        let picture = studio.shoot();
        picture.assert_at(name, IVec2::ZERO, Vec3::ZERO);
        let ratio = radius(&picture) / real;
        assert!(
            (0.7..1.3).contains(&ratio),
            "{name}: {ratio}; see {:?}",
            picture.keep(name)
        );
    }
}

#[test]
fn baked_light_is_not_counted_twice() {
    let mut studio = Studio::new();
    let sun = studio.light(Lamp::sun(0.0, 0.0, 1.0));
    studio
        .get_mut::<DirectionalLight>(sun)
        .affects_lightmapped_mesh_diffuse = false;
    let square = meshes::square(2.0);
    let uvs = square.attribute(Mesh::ATTRIBUTE_UV_0).unwrap().clone();
    let material = StandardMaterial {
        lightmap_exposure: 0.1 / EXPOSURE,
        reflectance: 0.0,
        ..Color::WHITE.into()
    };
    let wall = studio.add(
        square.with_inserted_attribute(Mesh::ATTRIBUTE_UV_1, uvs),
        material,
    );
    let image = studio.asset(meshes::texture(&Picture::from_fn(UVec2::ONE, |_| {
        Vec3::ONE
    })));
    studio.set(wall, Lightmap { image, ..default() });
    assert_as_bright_as_bevys(&mut studio, "a lightmap");
}

#[test]
fn an_environment_map_alone_lights_the_scene_as_it_does_for_bevy() {
    let mut studio = Studio::new();
    studio.add(
        meshes::square(2.0),
        StandardMaterial {
            reflectance: 0.0,
            ..Color::WHITE.into()
        },
    );
    let map = EnvironmentMapLight::solid_color(&mut studio.world().resource_mut(), Color::WHITE);
    studio.style(EnvironmentMapLight {
        intensity: 0.1 / EXPOSURE,
        ..map
    });
    assert_as_bright_as_bevys(&mut studio, "an environment map");
}

#[test]
fn an_irradiance_volume_alone_lights_the_scene_as_it_does_for_bevy() {
    let mut studio = Studio::new();
    studio.app.cluster_lights_on_cpu();
    let matte = StandardMaterial {
        reflectance: 0.0,
        ..Color::WHITE.into()
    };
    studio.add(meshes::square(2.0), matte);
    // One voxel, with its six sides.
    let size = Extent3d {
        width: 1,
        height: 2,
        depth_or_array_layers: 3,
    };
    let voxels = Image::new_fill(
        size,
        TextureDimension::D3,
        &[255; 4],
        TextureFormat::Rgba8Unorm,
        default(),
    );
    let volume = IrradianceVolume {
        voxels: studio.asset(voxels),
        intensity: 0.1 / EXPOSURE,
        ..default()
    };
    studio.spawn((volume, Transform::from_scale(Vec3::splat(6.0))));
    assert_as_bright_as_bevys(&mut studio, "an irradiance volume");
}

/// For a white wall with a tenth of full light.
#[track_caller]
fn assert_as_bright_as_bevys(studio: &mut Studio, what: &str) {
    let expected = encode(Vec3::splat(0.1)).x;
    let standard = [("standard", Shading::Standard)];
    for (name, model) in standard.into_iter().chain(lit_models()) {
        studio.style(model);
        let seen = brightness(&studio.shoot());
        assert!(
            (seen - expected).abs() < 0.06,
            "{name} with {what}: {seen}, not {expected}"
        );
    }
}

/// `None` on a driver that Bevy's atmosphere crashes by itself. `scripts/test-drivers` has a later one.
fn under_the_sky() -> Option<Studio> {
    let mut studio = Studio::new();
    let adapter = studio.world().resource::<RenderAdapterInfo>();
    if adapter.driver_info.contains("Mesa 22.") {
        return None;
    }
    let medium = studio.asset(ScatteringMedium::earth(64, 64));
    studio.spawn(Atmosphere::earth(medium));
    studio.use_perspective();
    studio.style(AtmosphereSettings::default());
    Some(studio)
}

#[test]
fn an_atmosphere_does_not_cover_a_line_against_the_sky() {
    let Some(mut studio) = under_the_sky() else {
        return;
    };
    studio.light(Lamp::sun(0.0, 1.0, 1.0));
    studio.add_unlit(meshes::square(2.0), Vec3::ONE);
    let bare = studio.shoot();
    let above = studio.pixel_of(Vec3::Y) - 2 * IVec2::Y;
    assert!(bare.at(above).z > 0.1, "the sky is black");
    let style = LineStyle {
        width: 8.0,
        ..default()
    };
    studio.style(Edges { style, ..default() });
    studio.shoot().assert_at("the line", above, Vec3::ZERO);
}

#[test]
fn an_atmospheres_sky_is_as_with_no_look() {
    let Some(mut studio) = under_the_sky() else {
        return;
    };
    studio.style(bevy::core_pipeline::tonemapping::Tonemapping::default());
    studio.light(Lamp::sun(0.0, 1.0, 1.0));
    studio.add_plain(meshes::square(0.5), Vec3::ONE);
    let bare = studio.shoot();
    assert!(
        bare.at(studio.pixel_of(Vec3::Y)).z > 0.1,
        "the sky is black"
    );
    let corners = [-0.6, 0.6].map(|it| studio.pixel_of(vec3(it, it, 0.0)));
    let mesh = IRect::from_corners(corners[0], corners[1]);
    studio.style(Stylize(Look::toon()));
    (studio.shoot()).assert_is("the sky", |p| (!mesh.contains(p)).then(|| bare.at(p)));
}

#[test]
fn an_atmosphere_reddens_the_sun_at_dusk_and_hides_it_at_night() {
    let Some(mut studio) = under_the_sky() else {
        return;
    };
    studio.add_plain(meshes::square(2.0), Vec3::ONE);

    let night = studio.light(Lamp::sun(0.0, -0.3, 1.0));
    for (name, model) in lit_models() {
        studio.style(model);
        studio.shoot().assert_center(name, Vec3::ZERO);
    }
    studio.despawn(night);

    studio.light(Lamp::sun(0.0, 0.03, 1.0));
    let hue = |picture: Picture| decode(picture.center()) / decode(picture.center()).x;
    studio.style(Shading::Standard);
    let real = hue(studio.shoot());
    assert!(real.z < 0.3, "{real}");
    for (name, model) in lit_models().filter(|(name, _)| *name != "gooch") {
        studio.style(model);
        let seen = hue(studio.shoot());
        assert!(seen.abs_diff_eq(real, 0.2), "{name}: {seen}, not {real}");
    }
}
