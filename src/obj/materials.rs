//! Makes `StandardMaterial`s from a model's libraries. Whatever is missing costs one warning.

use std::path::{Path, PathBuf};

use bevy::{
    asset::LoadContext,
    image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor},
    math::Affine2,
    platform::collections::{HashMap, HashSet},
    prelude::*,
};

use super::{
    files::Files,
    library::{self, Description, Map},
    statements::{Problem, before_hash},
    textures::{self, is_grey, take_alpha},
};
use crate::text;

/// So many mistakes in one library are reported, and no more.
const MAX_PROBLEMS: usize = 5;

#[derive(Clone)]
pub(super) struct Made {
    pub handle: Handle<StandardMaterial>,
    pub has_normal_map: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Role {
    /// With the file of its cut-out, if that is another.
    Color(Option<String>),
    Normals,
}

pub(super) struct Materials<'a> {
    files: Files<'a>,
    /// By name, each with the library that it is in.
    described: HashMap<String, (Description, PathBuf)>,
    lacks_library: bool,
    made: HashMap<Option<String>, Made>,
    textures: HashMap<(PathBuf, Role, bool), Option<Handle<Image>>>,
    missing: Vec<String>,
    /// The device's limit, in pixels a side.
    largest_texture: u32,
    warned: HashSet<String>,
}

impl<'a> Materials<'a> {
    pub async fn read(
        lines: &[String],
        files: Files<'a>,
        largest_texture: u32,
        context: &mut LoadContext<'_>,
    ) -> Self {
        let model = files.model.path().to_owned();
        let mut materials = Self {
            files,
            described: default(),
            lacks_library: false,
            made: default(),
            textures: default(),
            missing: Vec::new(),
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
            materials.lacks_library = true;
            materials.warn(format!(
                "the material library `{}` was not found",
                missing.join("`, `")
            ));
        }
        for path in found {
            materials.read_library(path, context).await;
        }
        materials
    }

    async fn read_library(&mut self, path: PathBuf, context: &mut LoadContext<'_>) {
        let bytes = self
            .files
            .read(&path, context)
            .await
            .unwrap_or_else(|error| {
                self.lacks_library = true;
                self.warn(format!(
                    "the material library {} cannot be read: {error}",
                    path.display()
                ));
                Vec::new()
            });
        let (descriptions, problems) = library::read(&text::decode(&bytes));
        for Problem { line, cause } in problems.into_iter().take(MAX_PROBLEMS) {
            warn!("{}:{line}: {cause}", path.display());
        }
        // Both sides of a name's `#` are tried, in case what follows is a comment.
        for description in &descriptions {
            self.described
                .entry(description.name.clone())
                .or_insert((description.clone(), path.clone()));
        }
        for description in descriptions {
            self.described
                .entry(before_hash(&description.name).into())
                .or_insert((description, path.clone()));
        }
    }

    fn warn(&mut self, warning: String) {
        if !self.warned.contains(&warning) {
            warn!("{}: {warning}", self.files.model.path().display());
            self.warned.insert(warning);
        }
    }

    pub async fn get(&mut self, name: Option<&str>, context: &mut LoadContext<'_>) -> Made {
        let known = name
            .and_then(|name| {
                self.described
                    .get(name)
                    .or(self.described.get(before_hash(name)))
            })
            .cloned();
        if let Some(name) = name.filter(|_| known.is_none() && !self.lacks_library) {
            self.warn(format!("the material `{name}` is in no library"));
        }
        let key = known
            .as_ref()
            .map(|(description, _)| description.name.clone());
        if let Some(made) = self.made.get(&key) {
            return made.clone();
        }
        let (description, library) = known.unwrap_or_default();
        let mut material = untextured(&description);
        if let Some(map) = &description.diffuse_map {
            let cut_out = description.opacity_map.as_ref().map(|map| map.file.clone());
            let role = Role::Color(cut_out.filter(|file| *file != map.file));
            material.base_color_texture = self.texture(map, role, &library, context).await;
        }
        if let Some(map) = &description.emissive_map {
            material.emissive_texture = self
                .texture(map, Role::Color(None), &library, context)
                .await;
            if material.emissive_texture.is_none() {
                material.emissive = LinearRgba::BLACK;
            }
        }
        if let Some(map) = &description.bump_map {
            material.normal_map_texture = self.texture(map, Role::Normals, &library, context).await;
        }
        let made = Made {
            has_normal_map: material.normal_map_texture.is_some(),
            handle: context.add_labeled_asset(format!("Material{}", self.made.len()), material),
        };
        self.made.insert(key, made.clone());
        made
    }

    async fn texture(
        &mut self,
        map: &Map,
        role: Role,
        library: &Path,
        context: &mut LoadContext<'_>,
    ) -> Option<Handle<Image>> {
        let key = (
            self.find_texture(&map.file, library).await?,
            role,
            map.is_clamped,
        );
        if let Some(known) = self.textures.get(&key) {
            return known.clone();
        }
        let mut image = self.decode(&key.0, key.1 != Role::Normals, context).await;
        if let (Some(image), Role::Color(Some(file))) = (&mut image, &key.1)
            && let Some(path) = self.find_texture(file, library).await
            && let Some(cut_out) = self.decode(&path, false, context).await
        {
            take_alpha(image, &cut_out);
        }
        let image = image.filter(|image| key.1 != Role::Normals || !is_grey(image));
        let handle = image.map(|image| {
            let mut sampler = ImageSamplerDescriptor::linear();
            if !map.is_clamped {
                sampler.set_address_mode(ImageAddressMode::Repeat);
            }
            let image = Image {
                sampler: ImageSampler::Descriptor(sampler),
                ..image
            };
            context.add_labeled_asset(format!("Texture{}", self.textures.len()), image)
        });
        self.textures.insert(key, handle.clone());
        handle
    }

    async fn find_texture(&mut self, name: &str, library: &Path) -> Option<PathBuf> {
        let path = self.files.find(name, library).await;
        self.missing.extend(path.is_none().then(|| name.into()));
        path
    }

    /// Once for all of them, since a model that came without its textures may name thousands.
    pub fn warn_of_missing_textures(mut self) {
        self.missing.sort();
        self.missing.dedup();
        let named = self.missing[..self.missing.len().min(MAX_PROBLEMS)].join("`, `");
        match self.missing.len() {
            0 => {}
            1 => self.warn(format!(
                "the texture `{named}` was not found among the assets"
            )),
            count => self.warn(format!(
                "{count} textures were not found among the assets, such as `{named}`"
            )),
        }
    }

    async fn decode(
        &mut self,
        path: &Path,
        is_srgb: bool,
        context: &mut LoadContext<'_>,
    ) -> Option<Image> {
        let bytes = self.files.read(path, context).await;
        let image = bytes.and_then(|bytes| Ok(textures::decode(&bytes, path, is_srgb)?));
        let (limit, size) = (
            self.largest_texture,
            image.as_ref().map_or(UVec2::ZERO, Image::size),
        );
        if size.max_element() > limit {
            let (path, UVec2 { x, y }) = (path.display(), size);
            self.warn(format!("the texture {path} is left out: it is {x}×{y} pixels, and this device allows {limit} a side"));
            return None;
        }
        image
            .map_err(|error| {
                self.warn(format!(
                    "the texture {} cannot be read: {error}",
                    path.display()
                ))
            })
            .ok()
    }
}

/// Spaces may both part names and lie within them, so a name runs up to its `.mtl`.
fn library_names(line: &str) -> Vec<String> {
    let line = line.replace("\\ ", " ");
    let (mut names, mut name) = (Vec::new(), String::new());
    for word in line.split_inclusive(char::is_whitespace) {
        if name.is_empty() && !names.is_empty() && word.starts_with('#') {
            break;
        }
        name += word;
        if word
            .trim_end()
            .trim_end_matches('"')
            .to_lowercase()
            .ends_with(".mtl")
        {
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
    let emissive = under(description.emissive, &description.emissive_map);
    // Some exporters write `Tr 1` for opaque, and no one means it as invisible.
    let opacity = description.opacity.or(description
        .transparency
        .filter(|&share| share < 1.0)
        .map(|share| 1.0 - share));
    let opacity = opacity.unwrap_or(1.0).min(1.0);
    // The inverse of what Blender's exporter does.
    let roughness = description.roughness.or(description
        .shininess
        .map(|shininess| 1.0 - (shininess / 1000.0).sqrt()));
    StandardMaterial {
        base_color: LinearRgba::from_vec3(diffuse).with_alpha(opacity).into(),
        emissive: LinearRgba::from_vec3(
            emissive.unwrap_or(Vec3::splat(description.emissive_map.is_some().into())),
        ),
        perceptual_roughness: roughness.unwrap_or(0.5).clamp(0.089, 1.0),
        metallic: description.metallic.unwrap_or(0.0).min(1.0),
        alpha_mode: match description.opacity_map {
            _ if opacity < 1.0 => AlphaMode::Blend,
            Some(_) => AlphaMode::Mask(0.5),
            None => AlphaMode::Opaque,
        },
        // The options count v upwards, and the mesh counts it downwards.
        uv_transform: description.diffuse_map.as_ref().map_or(
            Affine2::IDENTITY,
            |Map { scale, offset, .. }| {
                Affine2::from_scale_angle_translation(
                    *scale,
                    0.0,
                    vec2(offset.x, 1.0 - scale.y - offset.y),
                )
            },
        ),
        // The format has no say in this, and many files are wound both ways.
        double_sided: true,
        cull_mode: None,
        ..default()
    }
}
