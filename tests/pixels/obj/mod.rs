//! OBJ files as people have them.

mod geometry;
mod materials;

use std::{
    fs,
    path::PathBuf,
    sync::atomic::{AtomicU32, Ordering},
};

use bevy::asset::{AssetPath, RecursiveDependencyLoadState};
use tempfile::TempDir;

use crate::harness::*;

/// A square 40 pixels wide, with UVs and a normal.
const CORNERS: &str =
    "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nvn 0 0 1\n";
const FACE: &str = "f 1/1/1 2/2/1 3/3/1 4/4/1\n";

/// A game's assets, in which each model gets a folder of its own.
struct Shelf {
    studio: Studio,
    root: TempDir,
    folder: String,
}

impl Shelf {
    /// A pixel is B·(N·L), with the sun along `towards`.
    fn lit_from(towards: Vec3) -> Self {
        let root = tempfile::tempdir().unwrap();
        fs::create_dir(root.path().join("assets")).unwrap();
        let mut studio = Studio::with_assets(&root.path().join("assets"), false, |_| ());
        studio.light(Lamp::Sun {
            towards,
            color: Vec3::ONE,
        });
        studio.style(Shading::from(Phong {
            ambient: Color::BLACK,
            diffuse: Color::WHITE,
            specular: Color::BLACK,
            ..default()
        }));
        Self {
            studio,
            root,
            folder: String::new(),
        }
    }

    fn new() -> Self {
        Self::lit_from(Vec3::Z)
    }

    /// Writes the files, and loads the first. Names are relative to a new folder.
    fn load(&mut self, files: &[(&str, &[u8])]) -> Result<Picture, String> {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        self.folder = format!("modèl #{} of many", COUNT.fetch_add(1, Ordering::Relaxed));
        for (name, bytes) in files {
            let path = self
                .root
                .path()
                .join("assets")
                .join(&self.folder)
                .join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, bytes).unwrap();
        }
        self.open(PathBuf::from(&self.folder).join(files[0].0))
    }

    fn open(&mut self, path: PathBuf) -> Result<Picture, String> {
        let assets = self.studio.world().resource::<AssetServer>().clone();
        let scene: Handle<WorldAsset> = assets.load(AssetPath::from_path_buf(path));
        self.studio.app.wait_for("the model", |_| {
            match assets.recursive_dependency_load_state(&scene) {
                RecursiveDependencyLoadState::Failed(error) => Err(error.to_string()),
                state => Ok(state.is_loaded()),
            }
        })?;
        let root = self.studio.spawn(WorldAssetRoot(scene));
        let picture = self.studio.shoot();
        self.studio.despawn(root);
        Ok(picture)
    }

    #[track_caller]
    fn show(&mut self, obj: &str) -> Picture {
        self.load(&[("model.obj", obj.as_bytes())]).unwrap()
    }

    /// What loading the last model warned of.
    fn warnings(&self) -> Vec<String> {
        log::take_loader_warnings(&self.folder)
    }
}

/// Where a pixel is on the plane z = 0.
fn on_wall(p: IVec2) -> Vec2 {
    (p.as_vec2() - 23.5) * vec2(0.05, -0.05)
}

/// A picture of the square, with `encoded` inside it.
fn square(encoded: impl Fn(Vec2) -> Vec3) -> Picture {
    Picture::from_fn(UVec2::splat(48), |p| {
        if on_wall(p).abs().max_element() < 1.0 {
            encoded(on_wall(p))
        } else {
            BACKGROUND
        }
    })
}
