//! The extension handler that Bevy's glTF loader calls while it loads any file, `.vrm` or not.

use core::f32::consts::PI;

use bevy::{
    asset::LoadContext,
    gltf::{
        GltfLoaderSettings, GltfMaterial,
        extensions::{ErasedGltfExtensionHandler, GltfExtensionHandler},
    },
    platform::collections::HashMap,
    prelude::*,
};
use serde::Deserialize;
use serde_json::Value;

use super::{
    migrate::OldVrm,
    mtoon::{self, Extension},
};
use crate::shading::api::{AuthoredShading, MToon, ToonCharacter, ToonHead};

/// The state for one file. The loader clones the handler for each file.
#[derive(Clone, Default)]
pub(super) struct VrmHandler {
    is_avatar: bool,
    old: Option<OldVrm>,
    character: Option<ToonCharacter>,
    /// The raw glTF materials, since Bevy's conversion drops some of their data.
    materials: Vec<gltf::json::Material>,
    textures: Vec<Handle<Image>>,
    /// The MToon settings, keyed by material label.
    models: HashMap<String, MToon>,
}

impl GltfExtensionHandler for VrmHandler {
    fn dyn_clone(&self) -> Box<dyn ErasedGltfExtensionHandler> {
        Box::new(self.clone())
    }

    fn on_root(&mut self, context: &mut LoadContext, gltf: &gltf::Gltf, _: &GltfLoaderSettings) {
        let old = gltf.extension_value("VRM");
        let new = gltf.extension_value("VRMC_vrm");
        self.is_avatar = old.or(new).is_some();
        self.old = old.filter(|_| new.is_none()).map(|old| {
            OldVrm::deserialize(old).unwrap_or_else(|error| {
                warn!("{} is drawn without MToon: {error}", context.path());
                default()
            })
        });
        let old_head = || {
            let mut bones = old?.pointer("/humanoid/humanBones")?.as_array()?.iter();
            bones.find(|it| it["bone"] == "head")?.get("node")
        };
        let head = new.and_then(|it| it.pointer("/humanoid/humanBones/head/node"));
        let head = head.or_else(old_head).and_then(Value::as_u64);
        let facing = self.old.as_ref().map_or(Dir3::Z, |_| Dir3::NEG_Z);
        self.character = head.and_then(|head| character(gltf, head as usize, facing));
        self.materials = gltf.as_json().materials.clone();
    }

    fn on_texture(&mut self, _: &gltf::Texture, image: Handle<Image>) {
        self.textures.push(image);
    }

    fn on_material(
        &mut self,
        context: &mut LoadContext,
        material: &gltf::Material,
        _: Handle<GltfMaterial>,
        _: &GltfMaterial,
        label: &str,
    ) {
        let is_ours = self.is_avatar || material.extension_value(mtoon::NAME).is_some();
        let Some(index) = material.index().filter(|_| is_ours) else {
            return;
        };
        let standard = format!("{label}/std");
        let made = context.get_labeled(&standard);
        let Some(mut base) = made.and_then(|it| it.get::<StandardMaterial>()).cloned() else {
            return;
        };
        match self.read(index, material, &mut base, label.ends_with("(inverted)")) {
            Ok(model) => {
                // Exporters set `unlit` as a fallback for viewers without MToon. It would bypass every lighting model.
                base.unlit &= model.is_none();
                self.models.extend(model.map(|model| (label.into(), model)));
                // Replace the `StandardMaterial` that Bevy has just made under this label.
                context.add_labeled_asset(standard, base);
            }
            Err(cause) => {
                let (path, name) = (context.path(), material.name().unwrap_or(label));
                warn!("{path}: `{name}` is drawn without MToon: {cause}");
            }
        }
    }

    fn on_spawn_mesh_and_material(
        &mut self,
        _: &mut LoadContext,
        _: &gltf::Primitive,
        _: &gltf::Mesh,
        _: &gltf::Material,
        mesh: &mut EntityWorldMut,
        label: &str,
    ) {
        if let Some(model) = self.models.get(label) {
            mesh.insert(AuthoredShading(model.clone().into()));
        }
    }

    fn on_scene_completed(
        &mut self,
        _: &mut LoadContext,
        _: &gltf::Scene,
        root: Entity,
        world: &mut World,
    ) {
        let mut root = world.entity_mut(root);
        if let Some(character) = &self.character {
            root.insert(character.clone());
        }
        // A VRM 0.x faces -Z, unlike a 1.0 and every other glTF.
        if let Some(mut place) = root.get_mut::<Transform>().filter(|_| self.old.is_some()) {
            place.rotate_y(PI);
        }
    }
}

impl VrmHandler {
    /// Corrects `base`, and returns the material's model if it has one.
    fn read(
        &self,
        index: usize,
        material: &gltf::Material,
        base: &mut StandardMaterial,
        is_mirrored: bool,
    ) -> Result<Option<MToon>, String> {
        let images = &self.textures;
        let vrm = self.old.as_ref();
        let old = vrm.and_then(|vrm| Some((vrm, vrm.material_properties.get(index)?)));
        let mut unlit = MToon {
            unlit: true,
            ..default()
        };
        if let Some((vrm, old)) = old.filter(|(_, old)| old.is_known()) {
            old.overwrite(base, is_mirrored, images)?;
            let model = vrm.extension(old).into_model(base.alpha_mode, images)?;
            if !old.is_unlit() {
                return Ok(Some(model));
            }
            (unlit.writes_depth, unlit.render_order) = (model.writes_depth, model.render_order);
        } else if let Some(extension) = material.extension_value(mtoon::NAME) {
            let older = material.extension_value("VRMC_materials_hdr_emissiveMultiplier");
            if material.emissive_strength().is_none()
                && let Some(gain) = older.and_then(|it| it["emissiveMultiplier"].as_f64())
            {
                base.emissive *= gain as f32;
            }
            let extension = Extension::read(extension, &self.materials[index]);
            let extension = extension.map_err(|error| error.to_string())?;
            return extension.into_model(base.alpha_mode, images).map(Some);
        } else if !base.unlit {
            if let Some((vrm, _)) = old {
                base.emissive = vrm.linear_emission(base.emissive);
            }
            return Ok(None);
        }
        base.emissive = LinearRgba::BLACK;
        Ok(Some(unlit))
    }
}

/// Finds the face's axes in the head joint's space, given that an avatar at rest always looks straight ahead.
fn character(gltf: &gltf::Gltf, head: usize, facing: Dir3) -> Option<ToonCharacter> {
    let head = gltf.nodes().nth(head)?;
    let name = (head.name()).map_or_else(|| format!("GltfNode{}", head.index()), Into::into);
    let upwards = core::iter::successors(Some(head), |node| {
        gltf.nodes()
            .find(|parent| parent.children().any(|it| it.index() == node.index()))
    });
    let turns = (upwards.take(gltf.nodes().len()))
        .map(|node| Quat::from_array(node.transform().decomposed().1));
    let turn =
        Vec4::from(turns.fold(Quat::IDENTITY, |below, turn| turn * below)).try_normalize()?;
    let to_head = Quat::from_vec4(turn).inverse();
    Some(ToonCharacter {
        head: ToonHead::Named(name),
        forward: Dir3::new(to_head * *facing).ok()?,
        up: Dir3::new(to_head * Vec3::Y).ok()?,
    })
}
