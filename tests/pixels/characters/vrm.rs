//! Loading avatars.

use std::path::Path;

use bevy::{asset::LoadState, core_pipeline::tonemapping::Tonemapping};
use serde_json::{Value, json};

use super::{files::Avatar, *};

struct Stage {
    studio: Studio,
    folder: tempfile::TempDir,
}

impl Stage {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let studio = Studio::with_assets(folder.path(), false, |_| ());
        Self { studio, folder }
    }

    fn load(&mut self, name: &str, bytes: &[u8]) -> Result<Handle<WorldAsset>, String> {
        std::fs::write(self.folder.path().join(name), bytes).unwrap();
        let assets = self.studio.world().resource::<AssetServer>().clone();
        let scene = assets.load(format!("{name}#Scene0"));
        loop {
            self.studio.app.update();
            match assets.load_state(&scene) {
                LoadState::Failed(error) => return Err(error.to_string()),
                _ if assets.is_loaded_with_dependencies(&scene) => return Ok(scene),
                _ => std::thread::yield_now(),
            }
        }
    }

    fn spawn(&mut self, name: &str, avatar: &Avatar) -> Entity {
        let scene = self.load(name, &avatar.bytes()).unwrap();
        let root = self.studio.spawn(WorldAssetRoot(scene));
        self.studio.shoot();
        root
    }

    fn only<C: Component + Clone>(&mut self) -> C {
        let world = self.studio.world();
        world.query::<&C>().single(world).unwrap().clone()
    }

    fn mtoon(&mut self) -> MToon {
        self.only::<AuthoredShading>()
            .get::<MToon>()
            .unwrap()
            .clone()
    }
}

fn sun_behind() -> Transform {
    Transform::IDENTITY.looking_to(Vec3::Z, Vec3::Y)
}

#[test]
fn an_avatar_has_its_authored_colours_under_bevys_defaults() {
    let mtoon = json!({"specVersion": "1.0", "shadeColorFactor": [0.5, 0.25, 0.5], "shadeMultiplyTexture": {"index": 0}});
    for (name, mut avatar) in [
        ("a.vrm", Avatar::new(mtoon.clone())),
        ("hdr.vrm", Avatar::new(mtoon.clone())),
        ("a.glb", Avatar::gltf(mtoon)),
    ] {
        avatar.json["materials"][0]["pbrMetallicRoughness"] =
            json!({"baseColorFactor": [0.7, 0.4, 0.2, 1.0]});
        let mut stage = Stage::new();
        stage.studio.style(Tonemapping::default());
        if name == "hdr.vrm" {
            stage.studio.style(bevy::camera::Hdr);
        }
        stage.spawn(name, &avatar);
        let studio = &mut stage.studio;
        let sun = studio.spawn(DirectionalLight::default());
        studio
            .shoot()
            .assert_is(name, |_| Some(encode(vec3(0.7, 0.4, 0.2))));
        studio.set(sun, sun_behind());
        studio.shoot().assert_is(name, |p| {
            Some(encode(
                vec3(0.5, 0.25, 0.5) * PASTEL.color(uv_at(studio.on_wall(p).extend(0.0))),
            ))
        });
    }
}

#[test]
fn it_keeps_its_shading_under_a_toon_look_and_takes_any_other() {
    let mut stage = Stage::new();
    let root = stage.spawn(
        "a.vrm",
        &Avatar::new(json!({"shadeColorFactor": [0.5, 0.1, 0.2]})),
    );
    let studio = &mut stage.studio;
    studio.spawn((DirectionalLight::default(), sun_behind()));
    let (authored, phong) = (encode(vec3(0.5, 0.1, 0.2)), encode(Vec3::splat(0.1)));
    let toon = Toon {
        shade: linear(Vec3::splat(0.3)),
        ..toon::plain()
    };
    studio.style(Shading::from(toon.clone()));
    studio.shoot().assert_center("under toon", authored);
    studio.style(Shading::from(Phong::default()));
    studio.shoot().assert_center("under phong", phong);
    studio.set(root, Unstyled);
    studio.shoot().assert_center("kept", authored);
    studio.set(
        root,
        MaterialTweaks::new().with("Skin", StyleTweak::new().shade(linear(Vec3::Y))),
    );
    studio.shoot().assert_center("tweaked", Vec3::Y);
    studio.remove::<MaterialTweaks>(root);
    studio.set(root, Shading::from(toon));
    studio
        .shoot()
        .assert_center("replaced", encode(Vec3::splat(0.3)));
}

#[test]
fn every_property_of_the_extension_is_read() {
    let placed = json!({"KHR_texture_transform": {"offset": [0.1, 0.2], "scale": [2, 3], "rotation": 0.5, "texCoord": 1}});
    let mut avatar = Avatar::new(json!({
        "transparentWithZWrite": true, "renderQueueOffsetNumber": 3, "shadingShiftFactor": -0.2, "shadingToonyFactor": 0.5,
        "shadingShiftTexture": {"index": 0, "scale": 0.25, "extensions": placed}, "giEqualizationFactor": 0.3,
        "matcapFactor": [0, 1, 0], "matcapTexture": {"index": 0}, "rimMultiplyTexture": {"index": 0}, "rimLightingMixFactor": 0.4,
        "parametricRimColorFactor": [1, 0, 0], "parametricRimFresnelPowerFactor": 2, "parametricRimLiftFactor": 0.1,
        "outlineWidthMode": "worldCoordinates", "outlineWidthFactor": 0.25, "outlineWidthMultiplyTexture": {"index": 0},
        "outlineColorFactor": [0, 0, 1], "outlineLightingMixFactor": 0.6, "uvAnimationMaskTexture": {"index": 0},
        "uvAnimationScrollXSpeedFactor": 1, "uvAnimationScrollYSpeedFactor": 2, "uvAnimationRotationSpeedFactor": 3,
    }));
    avatar.json["materials"][0]["alphaMode"] = json!("BLEND");
    avatar.json["materials"][0]["normalTexture"] = json!({"index": 0, "scale": 0.7});
    let mut stage = Stage::new();
    stage.spawn("a.vrm", &avatar);
    let read = stage.mtoon();
    let (image, plain) = (|| read.matcap.clone(), || Some(TexturePlacement::default()));
    assert!(image().is_some());
    let shift = TexturePlacement {
        channel: bevy::mesh::UvChannel::Uv1,
        scale: vec2(2.0, 3.0),
        rotation: 0.5,
        offset: vec2(0.1, 0.2),
    };
    let expected = MToon {
        shade: linear(Vec3::ONE),
        shade_follows_base: false,
        shift: -0.2,
        shift_texture: image(),
        shift_scale: 0.25,
        toony: 0.5,
        flatten_ambient: 0.3,
        normal_scale: 0.7,
        matcap: image(),
        matcap_color: linear(Vec3::Y),
        rim: MToonRim {
            color: linear(Vec3::X),
            power: 2.0,
            lift: 0.1,
            texture: image(),
            follow_light: 0.4,
        },
        outline: Some(MaterialOutline {
            color: linear(Vec3::Z),
            follow_surface: 0.6,
            width: 25.0,
            unit: OutlineUnit::Centimeters,
            width_texture: image(),
            ..default()
        }),
        uv_animation: Some(UvAnimation {
            scroll: vec2(1.0, 2.0),
            rotation: 3.0,
            mask: image(),
        }),
        placements: MToonPlacements {
            shift: Some(shift),
            rim: plain(),
            normal: plain(),
            width: plain(),
            mask: plain(),
            ..default()
        },
        writes_depth: true,
        render_order: 3,
        ..default()
    };
    assert_eq!(read, expected);
    // The joint is turned half round, and the avatar looks along +Z all the same.
    let character = stage.only::<ToonCharacter>();
    assert_eq!(
        (character.head, character.forward),
        (ToonHead::Named("J_Head".into()), Dir3::NEG_Z)
    );
}

#[test]
fn a_vrm_0_is_migrated_and_turned_to_the_front() {
    let blended = |queue: i32| json!({"shader": "VRM/MToon", "renderQueue": queue, "floatProperties": {"_BlendMode": 2}});
    let mut own = json!({
        "shader": "VRM/MToon", "renderQueue": 2900,
        "floatProperties": {
            "_BlendMode": 2, "_ShadeShift": 0, "_ShadeToony": 0.9, "_IndirectLightIntensity": 0.25, "_RimLightingMix": 0,
            "_OutlineWidthMode": 2, "_OutlineWidth": 0.5, "_OutlineColorMode": 0, "_OutlineLightingMix": 1,
            "_UvAnimScrollY": 0.5, "_UvAnimRotation": 0.25,
        },
        "vectorProperties": {"_Color": [0.5, 0.5, 0.5, 1], "_EmissionColor": [0.25, 0, 0, 1], "_MainTex": [0.25, 0.1, 0.5, 0.5]},
        "textureProperties": {"_MainTex": 0},
    });
    own["vectorProperties"]["_ShadeColor"] = json!([0.5, 1, 0, 1]);
    let mut stage = Stage::new();
    stage.spawn(
        "a.vrm",
        &Avatar::old(json!([
            own,
            blended(3000),
            blended(2950),
            blended(3000),
            blended(2000)
        ])),
    );
    let mtoon = stage.mtoon();
    let (outline, animation) = (mtoon.outline.unwrap(), mtoon.uv_animation.unwrap());
    for (read, expected) in [
        (mtoon.shift, -0.05),
        (mtoon.toony, 0.95),
        (mtoon.flatten_ambient, 0.75),
        (mtoon.rim.follow_light, 1.0),
        (mtoon.render_order as f32, -2.0),
        (outline.width, 0.25),
        (outline.follow_surface, 0.0),
        (animation.scroll.y, -0.5),
        (animation.rotation, std::f32::consts::FRAC_PI_2),
    ] {
        assert!((read - expected).abs() < 1e-5, "{read} is not {expected}");
    }

    let studio = &mut stage.studio;
    let sun = studio.spawn(DirectionalLight::default());
    for (place, color) in [
        (Transform::IDENTITY, Vec3::splat(0.214)),
        (sun_behind(), vec3(0.214, 1.0, 0.0)),
    ] {
        studio.set(sun, place);
        studio.shoot().assert_is("a VRM 0.x", |p| {
            away_from_edges(p, |p| {
                let uv = uv_at(studio.on_wall(p).extend(0.0) / 2.0) * 0.5 + vec2(0.25, 0.4);
                encode(color * PASTEL.color(uv) + Vec3::X * 0.25)
            })
        });
    }
}

/// The JSON pointer of everything in `value`.
fn places(value: &Value, path: String, all: &mut Vec<String>) {
    match value {
        Value::Array(items) => {
            (items.iter().enumerate()).for_each(|(at, it)| places(it, format!("{path}/{at}"), all))
        }
        Value::Object(fields) => {
            (fields.iter()).for_each(|(at, it)| places(it, format!("{path}/{at}"), all))
        }
        _ => {}
    }
    all.push(path);
}

#[test]
fn a_broken_file_gets_an_error_that_names_the_cause_and_never_a_panic() {
    let mut stage = Stage::new();
    // Nothing is drawn, which keeps hundreds of loads short.
    stage.studio.despawn(stage.studio.camera);
    let avatar = Avatar::new(json!({"shadeMultiplyTexture": {"index": 0}}));
    let whole = avatar.bytes();
    let with = |place: &str, value: Value| {
        let mut edited = avatar.clone();
        *edited.json.pointer_mut(place).unwrap() = value;
        edited.bytes()
    };
    let mut files = 0;
    let mut load = |bytes: &[u8]| {
        files += 1;
        stage
            .load(&format!("broken-{files}.vrm"), bytes)
            .err()
            .unwrap_or_default()
    };
    for (bytes, cause) in [
        (Vec::new(), "no VRM"),
        (whole[..10].to_vec(), "cut short"),
        (whole[..whole.len() - 30].to_vec(), "cut short"),
        (
            [&whole[..20], b"?", &whole[21..]].concat(),
            "JSON is broken",
        ),
        (
            with("/bufferViews/4/byteLength", json!(9000)),
            "buffer view 4",
        ),
        (with("/accessors/1/count", json!(3)), "NORMAL"),
        (
            with("/accessors/3/bufferView", json!(0)),
            "a triangle has vertex",
        ),
        (
            with("/nodes/2", json!({"children": [1]})),
            "its own ancestor",
        ),
    ] {
        let error = load(&bytes);
        assert!(error.contains(cause), "`{error}` lacks `{cause}`");
    }

    let mut all = Vec::new();
    places(&avatar.json, String::new(), &mut all);
    for place in all {
        let values = match avatar.json.pointer(&place).unwrap() {
            Value::Number(_) => vec![json!(0), json!(3), json!(-1), json!(4_000_000_000_u32)],
            Value::String(_) => vec![json!("MAT4")],
            _ => vec![json!({}), json!([])],
        };
        for value in values {
            let error = load(&with(&place, value.clone()));
            assert!(!error.contains("panic"), "{place} = {value}: {error}");
        }
    }
    let warnings = log::take_loader_warnings("broken-");
    assert!(
        warnings
            .iter()
            .any(|it| it.contains("`Skin` is drawn without MToon: it has texture 3")),
        "{warnings:?}"
    );
}

#[test]
fn a_game_can_turn_the_loader_off() {
    use bevy::{gltf::GltfPlugin, tasks::block_on};
    for (loading, is_there) in [(VrmLoading::On, true), (VrmLoading::Off, false)] {
        let mut app = App::new();
        app.add_plugins((
            MinimalPlugins,
            AssetPlugin::default(),
            GltfPlugin::default(),
        ))
        .init_asset::<StandardMaterial>()
        .insert_resource(loading)
        .add_plugins(NprPlugin)
        .finish();
        let assets = app.world().resource::<AssetServer>();
        assert_eq!(
            block_on(assets.get_asset_loader_with_extension("vrm")).is_ok(),
            is_there
        );
    }
}

#[test]
#[ignore = "needs BEVY_STYLIZE_MODELS"]
fn every_public_avatar_draws_with_mtoon_and_both_versions_of_one_scene_agree() {
    let folder = Path::new(&std::env::var_os("BEVY_STYLIZE_MODELS").unwrap()).join("vrm");
    let mut emission = Vec::new();
    for file in std::fs::read_dir(folder).unwrap() {
        let path = file.unwrap().path();
        let mut studio = crate::public_models::showing(path.to_str().unwrap());
        let picture = studio.shoot();
        let world = studio.world();
        assert!(
            world.query::<&AuthoredShading>().iter(world).count() >= 3,
            "{path:?}"
        );
        assert_eq!(studio.warnings(), [""; 0], "{path:?}");
        assert!(
            picture
                .points()
                .any(|p| !picture.at(p).abs_diff_eq(BACKGROUND, 0.02)),
            "{path:?}"
        );
        emission.extend(
            path.to_string_lossy()
                .contains("EmissionMigration")
                .then_some(picture),
        );
    }
    emission[0].assert_same("emission before and after UniVRM 0.107", &emission[1]);
}

#[test]
fn the_unlit_shaders_of_a_vrm_0_have_their_texture_and_their_alpha() {
    for (shader, alpha_mode, writes_depth) in [
        ("VRM/UnlitTexture", AlphaMode::Opaque, false),
        ("VRM/UnlitCutout", AlphaMode::Mask(0.25), false),
        ("VRM/UnlitTransparent", AlphaMode::Blend, false),
        ("VRM/UnlitTransparentZWrite", AlphaMode::Blend, true),
    ] {
        let mut stage = Stage::new();
        let old = json!([{"shader": shader, "floatProperties": {"_Cutoff": 0.25}, "textureProperties": {"_MainTex": 0}}]);
        stage.spawn("a.vrm", &Avatar::old(old));
        assert_eq!(stage.mtoon().writes_depth, writes_depth, "{shader}");
        let material = stage.only::<MeshMaterial3d<StandardMaterial>>();
        let studio = &mut stage.studio;
        let materials = studio.world().resource::<Assets<StandardMaterial>>();
        assert_eq!(materials.get(&material).unwrap().alpha_mode, alpha_mode);
        studio.shoot().assert_is(shader, |p| {
            Some(encode(PASTEL.color(uv_at(studio.on_wall(p).extend(0.0)))))
        });
    }
}

#[test]
fn the_bump_map_of_a_vrm_0_bends_its_light() {
    let [flat, bumpy] = [json!({}), json!({"_BumpMap": 0})].map(|textures| {
        let mut stage = Stage::new();
        let old = json!([{"shader": "VRM/MToon", "floatProperties": {"_ShadeToony": 0.0}, "textureProperties": textures}]);
        stage.spawn("a.vrm", &Avatar::old(old));
        stage.studio.light(Lamp::sun(1.0, 0.0, 0.4));
        stage.studio.shoot()
    });
    flat.assert_is("flat", |_| Some(flat.center()));
    assert!(bumpy.share_unlike(&flat) > 0.4);
}
