//! The scenes that a browser must draw as a native game does.

#[path = "garden.rs"]
mod garden;
#[path = "hazards.rs"]
pub mod hazards;
#[path = "own_effects.rs"]
pub mod own_effects;
#[path = "own_materials.rs"]
pub mod own_materials;
#[path = "trials.rs"]
pub mod trials;

use std::time::Duration;

use bevy::{
    camera::{Hdr, RenderTarget, ShadowLodOrigin, Viewport, visibility::RenderLayers},
    core_pipeline::prepass::NormalPrepass,
    light::{Atmosphere, atmosphere::ScatteringMedium},
    pbr::AtmosphereSettings,
    post_process::{
        auto_exposure::AutoExposure,
        dof::{DepthOfField, DepthOfFieldMode},
        effect_stack::LensDistortion,
    },
    prelude::*,
    time::TimeUpdateStrategy,
};
use bevy_stylize::prelude::*;

use self::trials::Trial;
use crate::common::{
    diorama::{
        self, flag, keeper,
        parts::{self, Site, at, turned},
    },
    figure, model,
    scenery::Scenery,
};

pub const SIZE: UVec2 = uvec2(384, 216);

#[derive(Clone)]
pub struct Case {
    pub name: String,
    look: Look,
    scene: Scene,
}

#[derive(Clone, Copy, PartialEq)]
enum Scene {
    Harbour,
    /// A skinned keeper and a morphed flag.
    Figures,
    /// The same, with the keeper left out of `Edges` and effects.
    Unfiltered,
    /// The same, in HDR and fog, with a point light and a spot light that cast shadows.
    Lamps,
    /// The same, under an orthographic camera, with the keeper snapped to its blocks.
    Snapped,
    /// The same, at the start of a fade to the look.
    Entering,
    /// A close-up with every painted control of `Toon`.
    Character,
    /// The harbour, under a second camera that neither clears nor draws, and keeps out of the look.
    Overlay,
    /// The same, but the second camera takes the look, and it alone has MSAA.
    MixedOverlay,
    /// The harbour, with `oil` in the right half.
    Split,
    /// A game's own materials, a cut-out, glass, a fence, a lightmap, and a mesh that only the GPU has.
    Garden,
    /// The same, with a ball halfway out of its `VisibilityRange`.
    Fading,
    /// The same, with all of it `Unfiltered` but the floor.
    UnfilteredGarden,
    /// The same, with two highlights, and lines that differ from mesh to mesh.
    Highlighted,
    /// The same, by the light of one torch.
    Night,
    /// The same, in a mirror.
    Mirrored,
    /// The same, with depth of field.
    Blurred,
    /// The same, and a ball that a second camera draws over it.
    Weapon,
    /// Sprites under a 2D camera, of which one is `Unfiltered` and four are highlighted.
    Sprites,
    Vault,
    /// Under a camera that is HDR or not.
    Trial(Trial, bool),
    /// What glows, under an HDR camera that distorts it.
    Lens,
    /// The same, under an `Atmosphere` and with no lens.
    Air,
    /// A dim room under `AutoExposure`.
    Adapting,
    /// The harbour in HDR, under a second HDR camera.
    HdrOverlay,
    /// Other people's meshes, and with a game's own pass or not.
    Hazards(bool),
    /// The same in fog, with cloth and a gizmo.
    Cloth,
}

#[derive(Component)]
struct Staged;

pub fn plugin(app: &mut App) {
    app.add_plugins((
        diorama::plugin,
        hazards::plugin,
        own_effects::plugin,
        own_materials::plugin,
    ))
    .insert_resource(ClearColor(diorama::SKY));
    set_clock(app.world_mut(), Duration::ZERO);
}

/// Puts the animations in a pose that is not their first. Each frame then takes `step`.
fn set_clock(world: &mut World, step: Duration) {
    let mut time = Time::<Virtual>::default();
    time.advance_by(Duration::from_millis(400));
    world.insert_resource(time);
    world.insert_resource(TimeUpdateStrategy::ManualDuration(step));
}

pub fn all(world: &mut World) -> Vec<Case> {
    let stripes = world.add_asset(parts::texture(16, |uv| {
        Hsla::hsl(300.0 * uv.x, 0.5, 0.3 + 0.6 * uv.x).into()
    }));
    let mtoon = mtoon(world).into();
    let assets = world.resource::<AssetServer>();
    let types = world.resource::<AppTypeRegistry>().read();
    let case = |name: &str, look: &str, settings: &str, scene| {
        let mut look = Look::named(look).expect("a built-in look");
        for (path, value) in settings.split(' ').filter_map(|pair| pair.split_once('=')) {
            look.set_with(path, value, assets, &types)
                .expect("a parameter");
        }
        let name = name.into();
        Case { name, look, scene }
    };

    let mut cases: Vec<_> = Look::names()
        .map(|name| case(name, name, "", Scene::Harbour))
        .collect();
    for line in ["hull", "feature-lines", "edges"] {
        cases.push(case(&format!("figures-{line}"), line, "", Scene::Figures));
    }
    for look in [
        "comic",
        "gouraud",
        "pencil",
        "technical",
        "hull",
        "pixel-art",
    ] {
        cases.push(case(&format!("garden-{look}"), look, "", Scene::Garden));
    }
    cases.extend([
        case(
            "garden-unfiltered",
            "halftone",
            "outline=on",
            Scene::UnfilteredGarden,
        ),
        case("mirrored", "comic", "survey.clarity=0.5", Scene::Mirrored),
        case("fading", "comic", "", Scene::Fading),
        case("night", "toon", "", Scene::Night),
        case("sky-night", "toon", "sky.bands=5", Scene::Night),
        case("sky-split", "ligne-claire", "", Scene::Split),
        case("marks-garden", "manga", "", Scene::Garden),
        case(
            "marks-stippling",
            "toon",
            "shading.marks.pattern=stippling shading.outline=on",
            Scene::Figures,
        ),
        case(
            "world-fog",
            "anime",
            "fog.end=30 fog.steps=4 fog.layer.top=3 cloud_shadows.size=3",
            Scene::Harbour,
        ),
        case(
            "world-pbr",
            "standard",
            "fog.end=30 cloud_shadows.size=3 retro_geometry.grid=60",
            Scene::Harbour,
        ),
        case("world-retro", "retro-3d", "", Scene::Garden),
        case(
            "world-foliage",
            "anime",
            "shading.ramp_colors=446,a66,ffe",
            Scene::Harbour,
        ),
        case("world-sprites", "standard", "", Scene::Sprites),
        case("blurred", "comic", "", Scene::Blurred),
        case("weapon", "comic", "halftone.strength=0.2", Scene::Weapon),
        case("sprites-oil", "oil", "shading=off", Scene::Sprites),
        case("smooth-paper", "paper", "paper.roughness=0", Scene::Figures),
    ]);
    for (name, look, trial, is_hdr) in [
        ("torches", "anime", Trial::Torches(1.0), false),
        ("bright-torches", "toon", Trial::Torches(4.0), true),
        (
            "torches-watercolor",
            "watercolor",
            Trial::Torches(1.0),
            false,
        ),
        ("torches-pixels", "pixel-art", Trial::Torches(1.0), false),
        ("torches-comic", "comic", Trial::Torches(1.0), false),
        ("cave", "toon", Trial::Cave, false),
        ("green-pool", "toon", Trial::GreenPool(100_000.0), false),
        ("sky", "toon", Trial::Sky, false),
        ("overcast", "toon", Trial::Overcast, false),
        ("glows", "toon", Trial::Glows, false),
        ("glows-hdr", "anime", Trial::Glows, true),
        ("loot", "toon", Trial::Loot, false),
        ("loot-hdr", "blinn-phong", Trial::Loot, true),
        ("face-pencil", "pencil", Trial::Face, false),
    ] {
        cases.push(case(
            &format!("light-{name}"),
            look,
            "",
            Scene::Trial(trial, is_hdr),
        ));
    }
    cases.extend([
        case(
            "light-rims",
            "toon",
            "shading.rim.color=fff",
            Scene::Trial(Trial::Loot, false),
        ),
        case("light-lens", "toon", "", Scene::Lens),
        case("light-adapting", "anime", "", Scene::Adapting),
        case("light-vault", "toon", "", Scene::Vault),
        case("light-vault-pencil", "pencil", "", Scene::Vault),
        case("light-hdr-overlay", "toon", "", Scene::HdrOverlay),
    ]);
    for look in ["standard", "toon"] {
        for (name, scene) in [
            ("air", Scene::Air),
            ("window", Scene::Trial(Trial::Window, false)),
        ] {
            cases.push(case(&format!("pair-{name}-{look}"), look, "", scene));
        }
    }
    for look in [
        "anime",
        "comic",
        "hull",
        "sketch",
        "sumi-e",
        "pixel-art",
        "technical",
        "pencil",
    ] {
        cases.push(case(
            &format!("hazards-{look}"),
            look,
            "",
            Scene::Hazards(false),
        ));
    }
    for look in ["hull", "sketch", "pixel-art"] {
        cases.push(case(
            &format!("hazards-cloth-{look}"),
            look,
            "",
            Scene::Cloth,
        ));
    }
    cases.extend([
        case("hazards-own-pass", "comic", "", Scene::Hazards(true)),
        case(
            "hazards-wide",
            "edges",
            "edges.style.width=5 edges.normal_maps=on",
            Scene::Hazards(false),
        ),
    ]);
    let varied = "outline.style.tint=on outline.style.weight=on feature_lines.style.tint=on feature_lines.style.weight=on";
    let ids = "edges.materials=on edges.vertex_colors=on edges.style.weight=on edges.style.tint=on";
    cases.extend([
        case(
            "highlights",
            "toon",
            "outline.see_through=on",
            Scene::Highlighted,
        ),
        case(
            "highlights-blocks",
            "pixel-art",
            "pixelate.height=60",
            Scene::Highlighted,
        ),
        case("highlights-bent", "fisheye", "paper=on", Scene::Highlighted),
        case("highlights-own-lines", "comic", ids, Scene::Highlighted),
        case("garden-varied", "toon", varied, Scene::Garden),
        case("figures-sumi-e", "sumi-e", "", Scene::Figures),
    ]);
    let wobbling = "outline.see_through=on outline.style.wobble=on feature_lines.style.wobble=on edges.color=on edges.style.wobble=on";
    cases.extend([
        case("no-width", "edges", "edges.style.width=0", Scene::Figures),
        case("wobble", "toon", wobbling, Scene::Figures),
        case(
            "anchored-wobble",
            "edges",
            "edges.style.wobble=on edges.anchor=surface",
            Scene::Figures,
        ),
        case(
            "dabs-on-screen",
            "pointillism",
            "pointillism.anchor=screen",
            Scene::Figures,
        ),
        case("snapped", "pixel-art", "", Scene::Snapped),
        case("entering", "halftone", "", Scene::Entering),
        case("figures-oil", "oil", "", Scene::Figures),
        case("unfiltered-oil", "oil", "", Scene::Unfiltered),
        case(
            "bent-watercolor",
            "watercolor",
            "fisheye=on",
            Scene::Figures,
        ),
        case(
            "unfiltered",
            "comic",
            "sobel=on outline=on",
            Scene::Unfiltered,
        ),
        case(
            "own-effects",
            "toon",
            "survey.clarity=0.5 mirror=on",
            Scene::Unfiltered,
        ),
        case(
            "graded",
            "toon",
            "color_grade.gradient=203,e64,ffd color_grade.gamma=1.3 dim.share=0.7",
            Scene::Figures,
        ),
        case("own-layers", "toon", "chart=on", Scene::Highlighted),
        case("own-prepass", "toon", "survey=on", Scene::Figures),
        case("lamps-toon", "toon", "", Scene::Lamps),
        case(
            "lamps-flat",
            "toon",
            "shading.flatten_lamps=1",
            Scene::Lamps,
        ),
        case("lamps-gouraud", "gouraud", "", Scene::Lamps),
        case("lamps-pencil", "pencil", "", Scene::Lamps),
        case("overlay", "comic", "halftone.strength=0.2", Scene::Overlay),
        case(
            "overlay-mixed",
            "comic",
            "halftone.strength=0.2",
            Scene::MixedOverlay,
        ),
        case("overlay-msaa", "halftone", "", Scene::Overlay),
        case("split", "technical", "", Scene::Split),
        case(
            "ordered",
            "stippling",
            "shading.pattern=ordered",
            Scene::Figures,
        ),
        case(
            "along-uvs",
            "hatching",
            "shading.medium.mapping=uv",
            Scene::Figures,
        ),
    ]);

    let mut images = case(
        "images",
        "pixelate",
        "pixelate.size=2 paper=on",
        Scene::Harbour,
    );
    let ramp = Some(stripes.clone());
    images.look.shading = Some(Toon { ramp, ..default() }.into());
    images.look.pixelate.get_or_insert_default().palette_image = Some(stripes.clone());
    images.look.paper.get_or_insert_default().texture = Some(stripes.clone());
    let mut stroked = case(
        "stroke-image",
        "toon",
        "feature_lines.style.width=5",
        Scene::Figures,
    );
    let image = Some(stripes);
    stroked.look.feature_lines.get_or_insert_default().strokes =
        Some(LineStrokes { image, ..default() });
    cases.extend([images, stroked]);
    let mut avatar = case("mtoon", "toon", "", Scene::Figures);
    avatar.look.shading = Some(mtoon);
    let mut lone = case(
        "light-lone-shading",
        "toon",
        "",
        Scene::Trial(Trial::Glows, true),
    );
    lone.look.shading.clone_from(&avatar.look.shading);
    cases.push(lone);
    let mut character = case("character", "toon", "", Scene::Character);
    character.look = figure::look();
    cases.extend([avatar, character]);
    cases
}

/// With a different image in each of its textures.
fn mtoon(world: &mut World) -> MToon {
    let mut stripes = |hue: f32, lightness: f32| {
        let color = |uv: Vec2| Hsla::hsl(hue + 90.0 * uv.y, 0.6, lightness * (0.6 + uv.x)).into();
        Some(world.add_asset(parts::texture(8, color)))
    };
    MToon {
        shade_texture: stripes(200.0, 0.4),
        shift_texture: stripes(0.0, 0.3),
        shift: -0.4,
        matcap: stripes(20.0, 0.15),
        rim: MToonRim {
            color: Color::WHITE,
            texture: stripes(100.0, 0.5),
            ..default()
        },
        outline: Some(MaterialOutline {
            width: 1.5,
            width_texture: stripes(90.0, 0.5),
            ..default()
        }),
        uv_animation: Some(UvAnimation {
            rotation: 1.0,
            mask: stripes(220.0, 0.5),
            ..default()
        }),
        ..default()
    }
}

impl Case {
    /// There, Bevy refuses its own pipeline for a cross-fade, and `AutoExposure` and the air have no compute shader.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn runs_on_webgl2(&self) -> bool {
        !matches!(self.scene, Scene::Fading | Scene::Adapting | Scene::Air)
    }

    /// There, Bevy draws no depth of field.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn is_the_same_on_webgl2(&self) -> bool {
        self.runs_on_webgl2() && self.scene != Scene::Blurred
    }

    /// Whether WebGL2 draws it with FXAA in the place of MSAA.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn reads_depth(&self) -> bool {
        let look = &self.look;
        if self.scene == Scene::Sprites {
            return false;
        }
        use self::Scene::*;
        let has_water = matches!(
            self.scene,
            Harbour | HdrOverlay | Overlay | MixedOverlay | Split
        );
        has_water
            || look.edges.is_some()
            || look.feature_lines.is_some()
            || self.name.starts_with("own-")
            || (look.parameters().iter()).any(|(path, value)| {
                path.ends_with("anchor") && value.eq_ignore_ascii_case("surface")
            })
            || (look.pixelate.as_ref()).is_some_and(|blocks| blocks.edges.is_some())
    }

    /// What the plugin does on WebGL2, for a scene that is staged with no MSAA.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn add_fxaa(&self, world: &mut World) {
        let mut cameras = world.query_filtered::<(Entity, &Camera), With<Camera3d>>();
        let smoothed =
            (cameras.iter(world)).filter(|it| it.1.order == 0 || it.1.viewport.is_some());
        for camera in Vec::from_iter(smoothed.map(|it| it.0)) {
            if self.scene != Scene::MixedOverlay {
                world
                    .entity_mut(camera)
                    .insert(bevy::anti_alias::fxaa::Fxaa::default());
            }
        }
    }

    /// Replaces the last case. The cameras are new, so each case has a first frame.
    pub fn stage(&self, world: &mut World, target: RenderTarget, msaa: Msaa) {
        let mut staged = world.query_filtered::<Entity, With<Staged>>();
        for entity in Vec::from_iter(staged.iter(world)) {
            world.despawn(entity);
        }
        set_clock(world, Duration::ZERO);
        let (root, eye) = match self.scene {
            Scene::Sprites => return self.stage_sprites(world, target, msaa),
            Scene::Vault | Scene::Trial(..) | Scene::Adapting | Scene::Lens | Scene::Air => {
                return self.stage_lit(world, target, msaa);
            }
            Scene::Harbour
            | Scene::HdrOverlay
            | Scene::Overlay
            | Scene::MixedOverlay
            | Scene::Split => (
                diorama::spawn(world),
                Transform::from_translation(diorama::EYE).looking_at(diorama::TARGET, Vec3::Y),
            ),
            Scene::Figures
            | Scene::Unfiltered
            | Scene::Lamps
            | Scene::Snapped
            | Scene::Entering => (
                self.spawn_figures(world),
                at(0.0, 1.6, 3.4).looking_at(Vec3::Y * 0.9, Vec3::Y),
            ),
            Scene::Hazards(_) | Scene::Cloth => (hazards::spawn_gallery(world), Trial::eye()),
            Scene::Character => (
                figure::spawn(world).0,
                at(0.1, 1.4, 0.55).looking_at(figure::HEAD - Vec3::Y * 0.05, Vec3::Y),
            ),
            Scene::Garden
            | Scene::Fading
            | Scene::UnfilteredGarden
            | Scene::Highlighted
            | Scene::Night
            | Scene::Mirrored
            | Scene::Blurred
            | Scene::Weapon => (
                garden::spawn(
                    world,
                    self.scene == Scene::UnfilteredGarden,
                    self.scene == Scene::Fading,
                ),
                Transform::from_translation(garden::EYE).looking_at(Vec3::Y * 0.6, Vec3::Y),
            ),
        };
        world.entity_mut(root).insert(Staged);
        if matches!(self.scene, Scene::Highlighted | Scene::Blurred) {
            garden::single_out(world, root);
        }

        // WebGL2 has one cascade.
        let (mut sun, ambient) = diorama::daylight();
        let shadows = model::fit_shadows(&mut sun, 12.0, 0.0..eye.translation.length() + 12.0);
        // And one shadow map for suns and spot lights together.
        sun.shadow_maps_enabled = self.scene != Scene::Lamps;
        let direction = Transform::IDENTITY.looking_to(-diorama::TOWARDS_SUN, Vec3::Y);
        if self.scene == Scene::Night {
            let torch = PointLight {
                intensity: 40_000.0,
                ..default()
            };
            world.spawn((Staged, torch, at(0.0, 1.0, 1.5)));
            world.insert_resource(GlobalAmbientLight::NONE);
        } else {
            world.spawn((Staged, sun, shadows, direction));
            world.insert_resource(ambient);
        }

        let view = (Camera3d::default(), target, msaa, eye);
        let first = (
            Staged,
            view.clone(),
            ShadowLodOrigin,
            Stylize(self.look.clone()),
        );
        let mut camera = world.spawn(first);
        if self.name == "own-prepass" {
            camera.insert(NormalPrepass);
        }
        let half = |order: isize| Camera {
            order,
            viewport: Some(Viewport {
                physical_position: uvec2(SIZE.x / 2 * order as u32, 0),
                physical_size: SIZE / uvec2(2, 1),
                ..default()
            }),
            ..default()
        };
        match self.scene {
            Scene::Lamps => {
                let falloff = FogFalloff::Exponential { density: 0.08 };
                camera.insert((
                    Hdr,
                    DistanceFog {
                        falloff,
                        ..default()
                    },
                ));
            }
            Scene::Overlay | Scene::MixedOverlay => {
                if self.scene == Scene::MixedOverlay {
                    camera.insert(Msaa::Off);
                }
                let overlay = Camera {
                    order: 1,
                    clear_color: ClearColorConfig::None,
                    ..default()
                };
                let mut overlay = world.spawn((Staged, view, overlay, RenderLayers::layer(1)));
                if self.scene == Scene::Overlay {
                    overlay.insert(Stylize(Look::standard()));
                }
            }
            Scene::HdrOverlay => {
                camera.insert(Hdr);
                let overlay = Camera {
                    order: 1,
                    clear_color: ClearColorConfig::None,
                    ..default()
                };
                world.spawn((Staged, view, overlay, Hdr, RenderLayers::layer(1)));
            }
            Scene::Snapped => {
                camera.insert(Projection::from(OrthographicProjection {
                    scale: 0.013,
                    ..OrthographicProjection::default_3d()
                }));
            }
            Scene::Hazards(true) => _ = camera.insert(hazards::Negative::default()),
            Scene::Cloth => {
                let falloff = FogFalloff::Linear {
                    start: 5.0,
                    end: 7.5,
                };
                camera.insert(DistanceFog {
                    falloff,
                    ..default()
                });
                hazards::add_cloth_and_gizmo(world, root);
            }
            Scene::Entering => _ = camera.insert(LookFade(Duration::from_secs(1))),
            Scene::Mirrored => {
                let mirror = Camera {
                    invert_culling: true,
                    ..default()
                };
                camera.insert((mirror, eye.with_scale(vec3(-1.0, 1.0, 1.0))));
            }
            Scene::Blurred => {
                camera.insert(DepthOfField {
                    mode: DepthOfFieldMode::Gaussian,
                    focal_distance: 1.0,
                    aperture_f_stops: 0.05,
                    ..default()
                });
            }
            Scene::Weapon => {
                let overlay = Camera {
                    order: 1,
                    clear_color: ClearColorConfig::None,
                    ..default()
                };
                let layer = RenderLayers::layer(1);
                world.spawn((Staged, view, overlay, layer.clone()));
                let mut site = Site::new(world, "Hand");
                let (ball, root) = (Sphere::new(0.3).into(), site.root);
                let weapon =
                    site.place_with("Weapon", ball, parts::matte(parts::RED), at(0.7, 1.2, 3.0));
                world.entity_mut(weapon).insert(layer);
                world.entity_mut(root).insert(Staged);
            }
            Scene::Split => {
                camera.insert(half(0));
                let right = Camera {
                    clear_color: ClearColorConfig::None,
                    ..half(1)
                };
                world.spawn((Staged, view, right, Stylize(Look::oil())));
            }
            _ => {}
        }
    }

    /// These scenes bring their own light.
    fn stage_lit(&self, world: &mut World, target: RenderTarget, msaa: Msaa) {
        let view = (Staged, Camera3d::default(), ShadowLodOrigin, Trial::eye());
        let camera = (world.spawn((view, target, msaa, Stylize(self.look.clone())))).id();
        if let ("light-lone-shading", Some(shading)) = (&*self.name, &self.look.shading) {
            world.entity_mut(camera).remove::<Stylize>();
            world.flush();
            world.entity_mut(camera).insert(shading.clone());
        }
        let roots = if let Scene::Trial(trial, is_hdr) = self.scene {
            if is_hdr {
                world.entity_mut(camera).insert(Hdr);
            }
            vec![trial.spawn(world, camera)]
        } else if self.scene == Scene::Lens {
            (world.entity_mut(camera)).insert((Hdr, LensDistortion::default()));
            vec![Trial::Glows.spawn(world, camera)]
        } else if self.scene == Scene::Air {
            let air = Atmosphere::earth(world.add_asset(ScatteringMedium::earth(64, 64)));
            let level = Trial::eye().looking_to(-Vec3::Z, Vec3::Y);
            (world.entity_mut(camera)).insert((AtmosphereSettings::default(), level));
            vec![Trial::Glows.spawn(world, camera), world.spawn(air).id()]
        } else if self.scene == Scene::Adapting {
            // With these, one frame covers the whole way.
            set_clock(world, Duration::from_millis(250));
            let exposure = AutoExposure {
                speed_brighten: 40.0,
                speed_darken: 40.0,
                exponential_transition_distance: 10.0,
                ..default()
            };
            world.entity_mut(camera).insert(exposure);
            vec![Trial::Torches(0.25).spawn(world, camera)]
        } else {
            vec![
                Scenery::Vault.spawn(world),
                Scenery::Vault.plan().set_up(world, camera),
            ]
        };
        for root in roots {
            world.entity_mut(root).insert(Staged);
        }
    }

    fn stage_sprites(&self, world: &mut World, target: RenderTarget, msaa: Msaa) {
        world.spawn((Staged, Camera2d, target, msaa, Stylize(self.look.clone())));
        for index in 0..5 {
            let step = index as f32;
            let sprite = Sprite::from_color(Color::hsl(step * 70.0, 0.6, 0.5), Vec2::splat(90.0));
            let mut entity = world.spawn((
                Staged,
                sprite,
                at(step * 60.0 - 120.0, step * 16.0 - 32.0, step),
            ));
            if index == 2 {
                entity.insert(Unfiltered);
            }
            if index > 0 {
                entity.insert(Highlight::new(Color::hsl(step * 70.0 + 180.0, 1.0, 0.5)));
            }
        }
    }

    fn spawn_figures(&self, world: &mut World) -> Entity {
        let mut site = Site::new(world, "Figures");
        let floor = Plane3d::new(Vec3::Y, Vec2::splat(2.5)).into();
        site.place_with("Floor", floor, parts::matte(parts::STONE), default());
        flag::spawn(&mut site, at(1.9, -1.7, 0.0));
        let gait = keeper::Gait {
            walking: 1.0,
            waving: 1.0,
        };
        let keeper = keeper::spawn(&mut site, gait, turned(-0.8, 0.0, 0.0, 0.5));
        if self.scene == Scene::Unfiltered {
            site.world.entity_mut(keeper).insert((Unfiltered, NoEdges));
        }
        if self.scene == Scene::Snapped {
            site.world.entity_mut(keeper).insert(SnapRoot);
        }
        if self.scene == Scene::Lamps {
            let point = PointLight {
                color: Color::srgb(1.0, 0.5, 0.2),
                intensity: 100_000.0,
                shadow_maps_enabled: true,
                ..default()
            };
            site.spawn((point, at(0.5, 1.5, 1.2)));
            let spot = SpotLight {
                color: Color::srgb(0.2, 0.5, 1.0),
                shadow_maps_enabled: true,
                ..default()
            };
            site.spawn((spot, at(-2.0, 3.0, 1.0).looking_at(Vec3::ZERO, Vec3::Y)));
        }
        site.root
    }
}
