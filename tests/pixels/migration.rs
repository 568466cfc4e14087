//! What was stored in format version 1 means the same today.

use bevy::world_serialization::{DynamicWorld, serde::WorldDeserializer};
use serde::de::DeserializeSeed;

use crate::{harness::*, look_files::Drawer};

const MODELS: [&str; 5] = ["Toon", "Gooch", "Phong", "BlinnPhong", "Gouraud"];

fn floor_of(shading: &Shading) -> f32 {
    let look = Look {
        shading: Some(shading.clone()),
        ..default()
    };
    let (_, floor) = (look.parameters().into_iter())
        .find(|it| it.0 == "shading.shade_floor")
        .unwrap();
    floor.parse().unwrap()
}

#[test]
fn a_look_file_of_version_1_gets_the_floor_that_its_switch_meant() {
    let drawer = Drawer::new();
    for model in MODELS {
        for (fields, version, floor) in [
            ("follow_daylight: true", "version: 1", 0.0),
            ("follow_daylight: false", "version: 1", 1.0),
            ("", "version: 1", 1.0),
            ("", "", 1.0),
            ("", "version: 2", 0.0),
        ] {
            let text = format!("(shading: {model}(({fields})), {version})");
            let look = drawer.read(&text).unwrap();
            assert_eq!(floor_of(look.shading.as_ref().unwrap()), floor, "{text}");
            assert_eq!(drawer.read(drawer.write(&look)).unwrap(), look, "{text}");
        }
    }
    let error = drawer.read("(version: 2, shading: Toon((follow_daylight: true)))");
    assert!(error.unwrap_err().to_string().contains("shade_floor"));
}

#[test]
fn so_does_a_tweak() {
    let text = r#"(version: 1, material_tweaks: {"Skin": {"shading.follow_daylight": "off"}})"#;
    let tweak = StyleTweak::new().set("shading.shade_floor", 1.0);
    let read = Drawer::new().read(text).unwrap().material_tweaks;
    assert_eq!(read, Some(MaterialTweaks::new().with("Skin", tweak)));
}

fn save_scene(world: &World, component: impl Component) -> String {
    let mut source = World::new();
    source.spawn(component);
    let types = world.resource::<AppTypeRegistry>().read();
    (DynamicWorld::from_world_with(&source, &types).serialize(&types)).unwrap()
}

fn open_scene<C: FromReflect>(world: &World, text: &str) -> C {
    let reader = WorldDeserializer {
        type_registry: &world.resource::<AppTypeRegistry>().read(),
        load_from_path: &mut world.resource::<AssetServer>().clone(),
    };
    let scene = reader
        .deserialize(&mut ron::Deserializer::from_str(text).unwrap())
        .unwrap();
    C::from_reflect(&*scene.entities[0].components[0]).unwrap()
}

#[test]
fn so_does_a_scene_and_its_images_still_load() {
    let mut studio = Studio::with_example_assets(|_| ());
    let world = studio.world();
    let ramp = Some(world.resource::<AssetServer>().load("ramp.png"));
    let toon = Shading::from(Toon {
        bands: 5,
        ramp,
        shade_floor: 0.25,
        ..default()
    });
    for model in [
        toon,
        Gooch {
            shade_floor: 0.25,
            ..default()
        }
        .into(),
        Phong {
            shade_floor: 0.25,
            ..default()
        }
        .into(),
    ] {
        let text = save_scene(world, model.clone());
        assert_eq!(open_scene::<Shading>(world, &text), model);

        let text = text.replace("adaptation: 0.0,", "");
        for (follows, floor) in [(true, 0.0), (false, 1.0)] {
            let old = text.replace("shade_floor: 0.25", &format!("follow_daylight: {follows}"));
            let read = open_scene(world, &old);
            assert_eq!(floor_of(&read), floor);
            assert_eq!(
                read.get::<Toon>().map(|it| &it.ramp),
                model.get::<Toon>().map(|it| &it.ramp)
            );
        }
    }
}

#[test]
fn stored_edges_still_read_normal_maps() {
    for (version, expected) in [(1, true), (2, false)] {
        let look = Drawer::new().read(format!("(version: {version}, edges: (objects: true))"));
        assert_eq!(look.unwrap().edges.unwrap().normal_maps, expected);
    }
    let mut studio = Studio::new();
    let edges = Edges {
        objects: true,
        ..default()
    };
    let text = save_scene(studio.world(), edges.clone());
    assert_eq!(open_scene::<Edges>(studio.world(), &text), edges);
    let old = open_scene::<Edges>(studio.world(), &text.replace("normal_maps: false,", ""));
    assert_eq!(
        old,
        Edges {
            normal_maps: true,
            ..edges
        }
    );
}
