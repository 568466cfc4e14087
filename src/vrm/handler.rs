//! What Bevy's glTF loader calls as it goes, for a file with any extension.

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
    mtoon::{self, CoreTextures, Extension},
};
use crate::shading::api::{AuthoredShading, MToon, ToonCharacter, ToonHead};

/// Each file that loads gets a copy.
#[derive(Clone, Default)]
pub(super) struct VrmHandler {
    is_avatar: bool,
    old: Option<OldVrm>,
    character: Option<ToonCharacter>,
    /// The glTF's own JSON of the materials that have the extension. Bevy drops parts of it.
    core: HashMap<usize, Value>,
    textures: Vec<Handle<Image>>,
    /// By their materials' labels.
    models: HashMap<String, MToon>,
}

impl GltfExtensionHandler for VrmHandler {
    fn dyn_clone(&self) -> Box<dyn ErasedGltfExtensionHandler> {
        Box::new(self.clone())
    }

    fn on_root(&mut self, context: &mut LoadContext, gltf: &gltf::Gltf, _: &GltfLoaderSettings) {
        let (old, new) = (
            gltf.extension_value("VRM"),
            gltf.extension_value("VRMC_vrm"),
        );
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
        let facing = if self.old.is_some() {
            Dir3::NEG_Z
        } else {
            Dir3::Z
        };
        self.character = head.and_then(|head| character(gltf, head as usize, facing));

        let all = gltf.materials().zip(&gltf.as_json().materials).enumerate();
        let mtoons = all.filter(|(_, (it, _))| it.extension_value(mtoon::NAME).is_some());
        (self.core).extend(
            mtoons.filter_map(|(index, (_, json))| Some((index, serde_json::to_value(json).ok()?))),
        );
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
        let Some(index) = material
            .index()
            .filter(|it| self.is_avatar || self.core.contains_key(it))
        else {
            return;
        };
        let standard = format!("{label}/std");
        let made = context
            .get_labeled(&standard)
            .and_then(|it| it.get::<StandardMaterial>());
        let Some(mut base) = made.cloned() else {
            return;
        };
        match self.read(index, material, &mut base, label.ends_with("(inverted)")) {
            Ok(model) => {
                // Exporters set it for viewers that lack MToon, and it would keep every look out.
                base.unlit &= model.is_none();
                self.models.extend(model.map(|model| (label.into(), model)));
                // This takes the place of the one that Bevy has just made.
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
        let old =
            (self.old.as_ref()).and_then(|vrm| Some((vrm, vrm.material_properties.get(index)?)));
        let (extension, core) = match (
            old,
            material
                .extension_value(mtoon::NAME)
                .zip(self.core.get(&index)),
        ) {
            (Some((vrm, old)), _) if old.is_mtoon() => {
                old.overwrite(base, is_mirrored, &self.textures)?;
                let normal_texture = Some(old.normal_texture());
                (
                    vrm.extension(old),
                    CoreTextures {
                        normal_texture,
                        ..default()
                    },
                )
            }
            (Some((vrm, old)), _) if old.is_unlit() => {
                old.overwrite(base, is_mirrored, &self.textures)?;
                base.emissive = LinearRgba::BLACK;
                let is_blended = base.alpha_mode == AlphaMode::Blend;
                let model =
                    (vrm.extension(old)).into_model(&default(), is_blended, &self.textures)?;
                return Ok(Some(MToon {
                    unlit: true,
                    writes_depth: model.writes_depth,
                    render_order: model.render_order,
                    ..default()
                }));
            }
            (_, Some((extension, core))) => {
                let older = material.extension_value("VRMC_materials_hdr_emissiveMultiplier");
                let gain = older.filter(|_| material.emissive_strength().is_none());
                base.emissive *= gain
                    .and_then(|it| it["emissiveMultiplier"].as_f64())
                    .unwrap_or(1.0) as f32;
                let parsed = Extension::deserialize(extension)
                    .and_then(|it| Ok((it, CoreTextures::deserialize(core)?)));
                parsed.map_err(|error| error.to_string())?
            }
            _ => {
                base.emissive =
                    old.map_or(base.emissive, |(vrm, _)| vrm.linear_emission(base.emissive));
                let unlit = base.unlit;
                if unlit {
                    base.emissive = LinearRgba::BLACK;
                }
                return Ok(unlit.then(|| MToon { unlit, ..default() }));
            }
        };
        let is_blended = base.alpha_mode == AlphaMode::Blend;
        extension
            .into_model(&core, is_blended, &self.textures)
            .map(Some)
    }
}

/// At rest an avatar looks straight ahead, whichever way its head joint is turned.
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
