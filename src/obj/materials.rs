//! Makes `StandardMaterial`s from a model's MTL libraries. Missing files and materials give warnings, not errors.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use bevy::{
    image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor},
    math::Affine2,
    platform::collections::{HashMap, HashSet},
    prelude::*,
};

use super::{
    files::Files,
    library::{self, Description, Map},
    statements::before_hash,
    textures::{self, is_grey, take_alpha},
};
use crate::text;

/// The most problems that are reported for one library.
const MAX_PROBLEMS: usize = 5;

#[derive(Clone)]
pub(super) struct Made {
    pub handle: Handle<StandardMaterial>,
    pub has_normal_map: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Role {
    /// Holds the name of the opacity map, if that is a separate file.
    Color(Option<String>),
    Normals,
}

pub(super) struct Materials<'a, 'c> {
    pub files: Files<'a, 'c>,
    /// By name, each with the library that it is in.
    described: HashMap<String, (Description, PathBuf)>,
    lacks_library: bool,
    made: HashMap<Option<String>, Made>,
    textures: HashMap<(PathBuf, Role, bool), Option<Handle<Image>>>,
    missing: BTreeSet<String>,
    /// The device's limit, in pixels a side.
    largest_texture: u32,
    warned: HashSet<String>,
}

impl<'a, 'c> Materials<'a, 'c> {
    pub async fn read(lines: &[String], files: Files<'a, 'c>, largest_texture: u32) -> Self {
        let model = files.model().to_owned();
        let mut materials = Self {
            files,
            described: default(),
            lacks_library: false,
            made: default(),
            textures: default(),
            missing: default(),
            largest_texture,
            warned: default(),
        };
        let (mut seen, mut found, mut missing) = (HashSet::new(), Vec::new(), Vec::new());
        for line in lines.iter().filter(|&line| seen.insert(line)) {
            for name in library_names(line) {
                match materials.files.find(&name, &model).await {
                    Some(path) => found.push(path),
                    None => missing.push(name),
                }
            }
        }
        // A model that was renamed with its library still names the old one.
        let namesake = model.with_extension("mtl");
        if found.is_empty()
            && !missing.is_empty()
            && let Some(name) = namesake.file_name()
        {
            found.extend(materials.files.find(&name.to_string_lossy(), &model).await);
        }
        if !missing.is_empty() {
            let names = missing.join("`, `");
            materials.lack_library(format!("`{names}` was not found"));
        }
        for path in found {
            match materials.files.read(&path).await {
                Ok(bytes) => materials.describe(&text::decode(&bytes), &path),
                Err(error) => {
                    materials.lack_library(format!("{} cannot be read: {error}", path.display()));
                }
            }
        }
        materials
    }

    fn lack_library(&mut self, problem: String) {
        self.lacks_library = true;
        self.warn(format!("the material library {problem}"));
    }

    fn describe(&mut self, text: &str, library: &Path) {
        let (descriptions, problems) = library::read(text);
        for problem in problems.iter().take(MAX_PROBLEMS) {
            warn!("{}", problem.in_file(library));
        }
        // Register each name both whole and cut at `#`, in case what follows is a comment.
        let whole = descriptions.iter().map(|it| (&*it.name, it));
        let cut = descriptions.iter().map(|it| (before_hash(&it.name), it));
        for (name, description) in whole.chain(cut) {
            let known = self.described.entry(name.into());
            known.or_insert_with(|| (description.clone(), library.into()));
        }
    }

    fn warn(&mut self, warning: String) {
        if self.warned.insert(warning.clone()) {
            warn!("{}: {warning}", self.files.model().display());
        }
    }

    pub async fn get(&mut self, name: Option<&str>) -> Made {
        let find = |name: &str| self.described.get(name).cloned();
        let known = name.and_then(|name| find(name).or_else(|| find(before_hash(name))));
        if let Some(name) = name.filter(|_| known.is_none() && !self.lacks_library) {
            self.warn(format!("the material `{name}` is in no library"));
        }
        let key = known.as_ref().map(|(it, _)| it.name.clone());
        if let Some(made) = self.made.get(&key) {
            return made.clone();
        }
        let (description, library) = known.unwrap_or_default();
        let mut material = untextured(&description);
        if let Some(map) = &description.diffuse_map {
            let cut_out = description.opacity_map.map(|map| map.file);
            let role = Role::Color(cut_out.filter(|file| *file != map.file));
            material.base_color_texture = self.texture(map, role, &library).await;
        }
        if let Some(map) = &description.emissive_map {
            material.emissive_texture = self.texture(map, Role::Color(None), &library).await;
            if material.emissive_texture.is_none() {
                material.emissive = LinearRgba::BLACK;
            }
        }
        if let Some(map) = &description.bump_map {
            material.normal_map_texture = self.texture(map, Role::Normals, &library).await;
        }
        let label = format!("Material{}", self.made.len());
        let made = Made {
            has_normal_map: material.normal_map_texture.is_some(),
            handle: self.files.context.add_labeled_asset(label, material),
        };
        self.made.insert(key, made.clone());
        made
    }

    async fn texture(&mut self, map: &Map, role: Role, library: &Path) -> Option<Handle<Image>> {
        let path = self.find_texture(&map.file, library).await?;
        let key = (path.clone(), role.clone(), map.is_clamped);
        if let Some(known) = self.textures.get(&key) {
            return known.clone();
        }
        let mut image = self.decode(&path, role != Role::Normals).await;
        if let (Some(image), Role::Color(Some(file))) = (&mut image, &role)
            && let Some(path) = self.find_texture(file, library).await
            && let Some(cut_out) = self.decode(&path, false).await
        {
            take_alpha(image, &cut_out);
        }
        let image = image.filter(|image| role != Role::Normals || !is_grey(image));
        let handle = image.map(|mut image| {
            let mut sampler = ImageSamplerDescriptor::linear();
            if !map.is_clamped {
                sampler.set_address_mode(ImageAddressMode::Repeat);
            }
            image.sampler = ImageSampler::Descriptor(sampler);
            let label = format!("Texture{}", self.textures.len());
            self.files.context.add_labeled_asset(label, image)
        });
        self.textures.insert(key, handle.clone());
        handle
    }

    async fn find_texture(&mut self, name: &str, library: &Path) -> Option<PathBuf> {
        let path = self.files.find(name, library).await;
        self.missing.extend(path.is_none().then(|| name.into()));
        path
    }

    /// Gives one warning for all missing textures, since a model that came without them may name thousands.
    pub fn warn_of_missing_textures(mut self) {
        let named = Vec::from_iter(self.missing.iter().take(MAX_PROBLEMS).cloned()).join("`, `");
        self.warn(match self.missing.len() {
            0 => return,
            1 => format!("the texture `{named}` was not found among the assets"),
            count => format!("{count} textures were not found among the assets, such as `{named}`"),
        });
    }

    async fn decode(&mut self, path: &Path, is_srgb: bool) -> Option<Image> {
        let limit = self.largest_texture;
        let bytes = self.files.read(path).await;
        let problem = match bytes.and_then(|bytes| Ok(textures::decode(&bytes, path, is_srgb)?)) {
            Ok(image) if image.size().max_element() <= limit => return Some(image),
            Ok(image) => {
                let UVec2 { x, y } = image.size();
                format!("is left out: it is {x}×{y} pixels, and this device allows {limit} a side")
            }
            Err(error) => format!("cannot be read: {error}"),
        };
        self.warn(format!("the texture {} {problem}", path.display()));
        None
    }
}

/// Spaces may separate names or be part of them, so a name runs up to its `.mtl`.
fn library_names(line: &str) -> Vec<String> {
    let line = line.replace("\\ ", " ");
    let (mut names, mut name) = (Vec::new(), String::new());
    for word in line.split_inclusive(char::is_whitespace) {
        if name.is_empty() && !names.is_empty() && word.starts_with('#') {
            break;
        }
        name += word;
        let ending = word.trim_end().trim_end_matches('"').to_lowercase();
        if ending.ends_with(".mtl") {
            names.push(core::mem::take(&mut name).trim().to_owned());
        }
    }
    names.extend(Some(name.trim().to_owned()).filter(|name| !name.is_empty()));
    names
}

fn untextured(description: &Description) -> StandardMaterial {
    // Exporters write black, or nothing, where a texture is to give the colour.
    let under = |color: Option<Vec3>, map: &Option<Map>| {
        color.filter(|&color| map.is_none() || color != Vec3::ZERO)
    };
    let diffuse = under(description.diffuse, &description.diffuse_map).unwrap_or(Vec3::ONE);
    let glow = Vec3::splat(description.emissive_map.is_some().into());
    let emissive = under(description.emissive, &description.emissive_map).unwrap_or(glow);
    // Some exporters write `Tr 1` for opaque, and no one means it as invisible.
    let transparency = description.transparency.filter(|&share| share < 1.0);
    let opacity = description.opacity.or(transparency.map(|it| 1.0 - it));
    let opacity = opacity.unwrap_or(1.0).min(1.0);
    // The inverse of what Blender's exporter does.
    let from_shininess = description.shininess.map(|it| 1.0 - (it / 1000.0).sqrt());
    let roughness = description.roughness.or(from_shininess);
    let Map { scale, offset, .. } = description.diffuse_map.clone().unwrap_or_default();
    // In MTL options v runs upwards, and in the mesh it runs downwards.
    let offset = vec2(offset.x, 1.0 - scale.y - offset.y);
    StandardMaterial {
        base_color: LinearRgba::from_vec3(diffuse).with_alpha(opacity).into(),
        emissive: LinearRgba::from_vec3(emissive),
        perceptual_roughness: roughness.unwrap_or(0.5).clamp(0.089, 1.0),
        metallic: description.metallic.unwrap_or(0.0).min(1.0),
        alpha_mode: match description.opacity_map {
            _ if opacity < 1.0 => AlphaMode::Blend,
            Some(_) => AlphaMode::Mask(0.5),
            None => AlphaMode::Opaque,
        },
        uv_transform: Affine2::from_scale_angle_translation(scale, 0.0, offset),
        // The format has no setting for culling, and many files have inconsistent winding.
        double_sided: true,
        cull_mode: None,
        ..default()
    }
}
