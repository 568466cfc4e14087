//! Loads Wavefront OBJ files, with their MTL libraries and textures, as scenes.
//!
//! The parser is our own, since the available crates lose line numbers or smoothing groups, or
//! reject a whole file over one bad normal.

mod by_position;
mod files;
mod geometry;
mod library;
mod materials;
mod meshes;
mod normals;
mod statements;
#[cfg(test)]
mod tests;
mod textures;
mod triangulate;

use bevy::{
    asset::{AssetLoader, LoadContext, UnapprovedPathMode, io::Reader},
    prelude::*,
    render::renderer::RenderDevice,
};

use self::{files::Files, geometry::Geometry, materials::Materials};
use crate::text;

const EXTENSIONS: &[&str] = &["obj", "OBJ", "Obj"];

pub(crate) struct ObjPlugin;

impl Plugin for ObjPlugin {
    fn build(&self, app: &mut App) {
        if can_load(app.world()) {
            app.preregister_asset_loader::<ObjLoader>(EXTENSIONS);
        }
    }

    /// The loader needs the `RenderDevice`'s limits, which exist only by `finish`.
    fn finish(&self, app: &mut App) {
        let world = app.world();
        if can_load(world) {
            let limits = world.get_resource().map(RenderDevice::limits);
            let loader = ObjLoader {
                server: world.resource::<AssetServer>().clone(),
                may_read_anywhere: (app.get_added_plugins::<AssetPlugin>().iter())
                    .any(|assets| matches!(assets.unapproved_path_mode, UnapprovedPathMode::Allow)),
                largest_texture: limits.map_or(u32::MAX, |it| it.max_texture_dimension_2d),
            };
            app.register_asset_loader(loader);
        }
    }
}

/// A headless server may lack these asset types, and Bevy panics if an unregistered asset is created.
fn can_load(world: &World) -> bool {
    world.contains_resource::<Assets<WorldAsset>>()
        && world.contains_resource::<Assets<StandardMaterial>>()
        && world.contains_resource::<Assets<Mesh>>()
        && world.contains_resource::<Assets<Image>>()
        && world.contains_resource::<AssetServer>()
}

#[derive(TypePath)]
struct ObjLoader {
    server: AssetServer,
    may_read_anywhere: bool,
    largest_texture: u32,
}

impl AssetLoader for ObjLoader {
    type Asset = WorldAsset;
    type Settings = ();
    type Error = String;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        _: &(),
        context: &mut LoadContext<'_>,
    ) -> Result<WorldAsset, String> {
        let path = context.path().path().to_owned();
        let name = path.display();
        let bytes = files::read_limited(reader).await;
        let bytes = bytes.map_err(|error| format!("{name}: {error}"))?;
        let mut geometry = Geometry::read(&text::decode(&bytes)).map_err(|it| it.in_file(&path))?;
        drop(bytes);
        if geometry.faces.is_empty() {
            return Err(format!(
                "{name} has no faces; points, lines and curves are not shown"
            ));
        }
        for problem in geometry.flaws.problems() {
            warn!("{}", problem.in_file(&path));
        }
        normals::fill_in(&mut geometry);

        let files = Files::new(&self.server, context, self.may_read_anywhere);
        let mut materials = Materials::read(&geometry.libraries, files, self.largest_texture).await;
        let mut world = World::new();
        let parts = geometry.parts.iter().zip(meshes::build(&geometry));
        for (index, (part, mut mesh)) in parts.enumerate() {
            // Faces with no area give no triangles.
            if mesh.count_vertices() == 0 {
                continue;
            }
            let material = materials.get(part.material.as_deref()).await;
            // This fails without UVs, and the normal map is then not used.
            if material.has_normal_map {
                let _ = mesh.generate_tangents();
            }
            let context = &mut materials.files.context;
            world.spawn((
                Name::new(part.object.clone()),
                Mesh3d(context.add_labeled_asset(format!("Mesh{index}"), mesh)),
                MeshMaterial3d(material.handle),
                Visibility::default(),
            ));
        }
        materials.warn_of_missing_textures();
        Ok(WorldAsset::new(world))
    }

    fn extensions(&self) -> &[&str] {
        EXTENSIONS
    }
}
