//! Quick guards for what only other devices refuse. `scripts/test-web` tries the real thing.

use std::collections::BTreeSet;

use bevy::{
    core_pipeline::prepass::ViewPrepassTextures,
    render::{
        RenderApp,
        error_handler::{RenderErrorHandler, RenderErrorPolicy},
        render_resource::{
            DownlevelFlags, PipelineDescriptor, PollType, TextureUsages, WgpuLimits,
        },
        renderer::RenderDevice,
        settings::{WgpuFeatures, WgpuSettings},
        view::ViewDepthTexture,
    },
    shader::{ShaderCache, ShaderCacheSource, ShaderDefVal},
};
use naga::{ShaderStage, back::glsl, valid};

use crate::{
    harness::{programs::passes_under_webgl2_limits, *},
    shading::{CLAY, SUN, models, reference},
    web_cases,
};

/// What Bevy defines only when it is built for WebGL2.
const WEBGL2_DEFS: [&str; 4] = [
    "NO_ARRAY_TEXTURES_SUPPORT",
    "NO_CUBE_ARRAY_TEXTURES_SUPPORT",
    "SIXTEEN_BYTE_ALIGNMENT",
    "WEBGL2",
];

#[test]
fn every_shader_obeys_the_rules_of_webgl2() {
    if passes_under_webgl2_limits("every_shader_obeys_the_rules_of_webgl2") {
        return;
    }
    let mut studio = Studio::with(web_cases::SIZE, web_cases::plugin);
    studio.despawn(studio.camera);
    let cases = web_cases::all(studio.world());
    for case in cases.iter().filter(|case| case.runs_on_webgl2()) {
        let target = studio.target.clone().into();
        case.stage(studio.world(), target, Msaa::Off);
        // The pipelines are asked for all the same, and nothing is drawn with them.
        let world = studio.world();
        for mut camera in world.query::<&mut Camera>().iter_mut(world) {
            camera.viewport.get_or_insert_default().physical_size = UVec2::ONE;
        }
        // Under these limits, Bevy's own shader for gizmos in fog overruns a buffer of Mesa 22.3.
        let mut gizmos = world.query_filtered::<Entity, With<Gizmo>>();
        for gizmo in Vec::from_iter(gizmos.iter(world)) {
            world.despawn(gizmo);
        }
        studio.shoot();
    }

    let shaders = studio.app.world().resource::<Assets<Shader>>();
    let mut composer = ShaderCache::new((), WgpuFeatures::empty(), DownlevelFlags::empty(), {
        |(), source, _| match source {
            ShaderCacheSource::Naga(module) => Ok(module),
            _ => unreachable!("every shader is WGSL"),
        }
    });
    let merged = log::merged_shaders();
    let merged = || merged.iter().map(|(id, shader)| (*id, shader));
    for (id, shader) in shaders.iter().chain(merged()) {
        composer.set_shader(id, shader.clone());
    }
    let own = || (shaders.iter()).filter(|(_, shader)| shader.path.contains("bevy_stylize"));

    let (mut checked, mut faults) = (BTreeSet::new(), BTreeSet::new());
    for pipeline in studio.app.pipelines().pipelines() {
        let PipelineDescriptor::RenderPipelineDescriptor(pipeline) = &pipeline.descriptor else {
            continue;
        };
        let vertex = &pipeline.vertex;
        let vertex = (
            ShaderStage::Vertex,
            &vertex.shader,
            &vertex.shader_defs,
            &vertex.entry_point,
        );
        let fragment = (pipeline.fragment.as_ref()).map(|it| {
            (
                ShaderStage::Fragment,
                &it.shader,
                &it.shader_defs,
                &it.entry_point,
            )
        });
        for (stage, shader, defs, entry_point) in [vertex].into_iter().chain(fragment) {
            let Some((id, shader)) = own().chain(merged()).find(|(id, _)| *id == shader.id())
            else {
                continue;
            };
            let mut defs = defs.clone();
            defs.extend(WEBGL2_DEFS.map(Into::into));
            defs.push(ShaderDefVal::UInt(
                "AVAILABLE_STORAGE_BUFFER_BINDINGS".into(),
                0,
            ));
            let module = composer.get(0, id, &defs).unwrap();
            let entry = (module.entry_points.iter()).position(|entry| {
                entry.stage == stage && entry_point.as_ref().is_none_or(|name| *name == entry.name)
            });
            let place = format!(
                "{} {}",
                shader.path,
                module.entry_points[entry.unwrap()].name
            );
            if let Err(fault) = translate(&module, entry.unwrap()) {
                faults.insert(format!("{place}: {fault}"));
            }
            checked.insert(place);
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");

    // A merged pass calls its first step's entry point.
    let is_merged = |name: &str, shader: &Shader| {
        let call = format!("{}::{name} as step_0", shader.import_path.module_name());
        merged().any(|(_, it)| it.source.as_str().contains(&call))
    };
    let unused = own().flat_map(|(_, shader)| {
        let source = shader.source.as_str();
        let stages = source
            .match_indices("@vertex")
            .chain(source.match_indices("@fragment"));
        let names =
            stages.filter_map(|(start, _)| source[start..].split_once("fn ")?.1.split('(').next());
        (names.filter(|name| !is_merged(name, shader)))
            .map(|name| format!("{} {name}", shader.path))
    });
    // Only the panel's thumbnails are drawn with that.
    let unused = unused.filter(|place| !place.ends_with("fade.wgsl shrink"));
    let unused = Vec::from_iter(unused.filter(|place| !checked.contains(place)));
    assert!(
        unused.is_empty(),
        "tests/web/cases.rs must draw with {unused:#?}"
    );
}

/// Makes GLSL ES 3.0 of an entry point, as wgpu does in the browser.
fn translate(module: &naga::Module, entry: usize) -> Result<(), String> {
    let mut module = module.clone();
    module.entry_points = vec![module.entry_points.swap_remove(entry)];
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    let info = valid::Validator::new(valid::ValidationFlags::all(), valid::Capabilities::empty())
        .validate(&module)
        .map_err(|error| format!("{error:?}"))?;
    let options = glsl::Options {
        version: glsl::Version::Embedded {
            version: 300,
            is_webgl: true,
        },
        ..default()
    };
    let stage = glsl::PipelineOptions {
        shader_stage: module.entry_points[0].stage,
        entry_point: module.entry_points[0].name.clone(),
        multiview: None,
    };
    let used = glsl::Writer::new(String::new(), &module, &info, &options, &stage, default())
        .and_then(|mut writer| writer.write())
        .map_err(|error| error.to_string())?;

    let name = |global: naga::Handle<naga::GlobalVariable>| {
        module.global_variables[global]
            .name
            .clone()
            .unwrap_or_default()
    };
    for &global in used.uniforms.keys() {
        let content = &module.types[module.global_variables[global].ty];
        if nesting(&module, content) > 3 {
            return Err(format!("{} nests over three structs", name(global)));
        }
        let size = content.inner.size(module.to_ctx());
        if !size.is_multiple_of(16) {
            return Err(format!(
                "{} has {size} bytes, no multiple of 16",
                name(global)
            ));
        }
    }
    for texture in used.texture_mapping.values() {
        if name(texture.texture).contains("depth") && texture.sampler.is_none() {
            return Err(format!(
                "{} has no sampler, and reads as 0",
                name(texture.texture)
            ));
        }
    }
    Ok(())
}

/// The levels of structs in a type. WebGL2 allows four, and naga wraps a uniform in one more.
fn nesting(module: &naga::Module, content: &naga::Type) -> u32 {
    let within = |inner| nesting(module, &module.types[inner]);
    match &content.inner {
        naga::TypeInner::Struct { members, .. } => {
            1 + members.iter().map(|it| within(it.ty)).fold(0, u32::max)
        }
        naga::TypeInner::Array { base, .. } => within(*base),
        _ => 0,
    }
}

#[test]
fn no_frame_on_webgl2_has_a_multisampled_texture_that_can_be_read() {
    if passes_under_webgl2_limits("no_frame_on_webgl2_has_a_multisampled_texture") {
        return;
    }
    let mut no_width = Look::edges();
    no_width.edges.get_or_insert_default().style.width = 0.0;
    let mut studio = Studio::new();
    studio.add_plain(Sphere::new(1.0), CLAY);
    for look in [
        Look::comic(),
        no_width,
        Look::technical(),
        Look::pixel_art(),
    ] {
        studio.despawn(studio.camera);
        let [first, second] = [0, 1].map(|order| {
            let camera = studio.add_camera(studio.target.clone());
            studio.set(camera, (Camera { order, ..default() }, Msaa::Sample4));
            camera
        });
        studio.camera = first;
        studio.style(Stylize(look.clone()));
        for frame in 0..3 {
            studio.next_frame();
            let world = studio.app.sub_app_mut(RenderApp).world_mut();
            let mut views = world.query::<(&ViewDepthTexture, Option<&ViewPrepassTextures>)>();
            assert_eq!(views.iter(world).count(), 2);
            for (depth, prepass) in views.iter(world) {
                let normals = prepass.and_then(|prepass| prepass.normal.as_ref());
                let normals = normals.map(|normals| &normals.texture.texture);
                for texture in [&depth.texture].into_iter().chain(normals) {
                    assert!(
                        texture.sample_count() == 1
                            || texture.usage() == TextureUsages::RENDER_ATTACHMENT,
                        "frame {frame} of {:?}",
                        look.name()
                    );
                }
            }
        }
        assert_eq!(*studio.get_mut::<Msaa>(first), Msaa::Sample4);
        studio.despawn(second);
    }
    assert_eq!(studio.warnings(), [""; 0]);
}

fn studio_within(size: UVec2, limits: WgpuLimits) -> Studio {
    let gpu = WgpuSettings {
        constrained_limits: Some(limits),
        ..default()
    };
    Studio::with_gpu(size, gpu)
}

fn own_limits() -> WgpuLimits {
    let studio = Studio::new();
    let device = studio.app.world().resource::<RenderDevice>();
    device.limits()
}

/// `scripts/test-drivers textures` runs this with all of Bevy's `pbr_*` features.
#[test]
fn every_model_fits_in_sixteen_samplers() {
    let limits = WgpuLimits {
        max_samplers_per_shader_stage: 16,
        ..own_limits()
    };
    let mut studio = studio_within(UVec2::splat(96), limits);
    studio.light(SUN);
    studio.add_plain(meshes::sphere(), CLAY);
    let check = |studio: &mut Studio, name: &str, model: &Shading| {
        let picture = studio.shoot();
        reference::assert_sphere(studio, &picture, name, CLAY, |spot| {
            reference::shade(model, spot, &[SUN], 0.0)
        });
    };
    for (name, model) in models() {
        studio.style(model.clone());
        check(&mut studio, name, &model);
    }
    for (name, medium) in crate::drawing::media() {
        studio.style(medium);
        // The side that faces away from the sun is all but solid ink.
        let shade = studio.shoot().crop(uvec2(66, 66), UVec2::splat(8));
        let paper = shade.points().map(|p| shade.at(p).x).sum::<f32>() / 64.0;
        assert!(paper < 0.4, "{name}: {paper}");
    }
}

/// Bevy compiles in the background while a frame compiles its stand-ins.
#[test]
fn two_threads_can_compile_shaders_at_once() {
    let studio = Studio::new();
    let device = studio.app.world().resource::<RenderDevice>().wgpu_device();
    let open = || device.push_error_scope(wgpu::ErrorFilter::Validation);
    let own = open();
    std::thread::scope(|threads| _ = threads.spawn(|| std::mem::forget(open())));
    assert!(bevy::tasks::block_on(own.pop()).is_none());
}

#[test]
fn an_effect_that_is_too_large_for_the_device_is_left_out_with_one_warning() {
    const LIMIT: u32 = 2048;
    let limits = WgpuLimits {
        max_texture_dimension_2d: LIMIT,
        ..own_limits()
    };
    let mut studio = studio_within(uvec2(LIMIT, 4), limits);
    // Kuwahara's boxes hang over the border. Sobel whitens a flat picture.
    studio.style((Kuwahara::default(), Sobel::default()));
    studio
        .shoot()
        .assert_is("the other effect", |_| Some(Vec3::ONE));
    let warnings = studio.warnings();
    assert!(
        matches!(&warnings[..], [only] if only.starts_with("Kuwahara is left out")),
        "{warnings:?}"
    );
}

#[test]
fn filtered_textures_art_maps_and_lines_come_back_after_the_device_is_lost() {
    let mut studio = Studio::new();
    studio.light(SUN);
    let texture = studio.asset(meshes::texture(&crate::post::test_card(UVec2::splat(64))));
    studio.add(Sphere::new(1.0), texture.into());
    let mut look = Look::cross_hatching()
        .with(MeshOutline::default())
        .with(Paper::default());
    look.texture_filter = Look::pixelated_texture().texture_filter;
    studio.style(Stylize(look));
    let before = studio.shoot();

    let old = studio.world().resource::<RenderDevice>().clone();
    (studio.app).insert_resource(RenderErrorHandler(|_, _, _| {
        RenderErrorPolicy::Recover(default())
    }));
    old.wgpu_device().destroy();
    _ = old.poll(PollType::wait_indefinitely());
    for _ in 0..10 {
        studio.app.update();
    }
    // Bevy logs the loss as an error.
    log::start();
    studio.shoot().assert_same("recovered", &before);
}
