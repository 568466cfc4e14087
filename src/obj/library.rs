//! Parses an MTL file.

use bevy::prelude::*;
use smart_default::SmartDefault;

use super::statements::{Problem, Statement, first_word, number, statements};

#[derive(Clone, Default)]
pub(super) struct Description {
    pub name: String,
    pub diffuse: Option<Vec3>,
    pub emissive: Option<Vec3>,
    pub shininess: Option<f32>,
    pub roughness: Option<f32>,
    pub metallic: Option<f32>,
    pub opacity: Option<f32>,
    pub transparency: Option<f32>,
    pub diffuse_map: Option<Map>,
    pub emissive_map: Option<Map>,
    pub opacity_map: Option<Map>,
    /// Normals or heights; exporters use the same keywords for both.
    pub bump_map: Option<Map>,
}

#[derive(Clone, SmartDefault)]
pub(super) struct Map {
    pub file: String,
    #[default(Vec2::ONE)]
    pub scale: Vec2,
    pub offset: Vec2,
    pub is_clamped: bool,
}

/// A value that cannot be read is left out, and reported.
pub(super) fn read(text: &str) -> (Vec<Description>, Vec<Problem>) {
    let (mut materials, mut problems) = (Vec::new(), Vec::new());
    for statement in statements(text) {
        let keyword = statement.keyword().to_ascii_lowercase();
        if keyword == "newmtl" {
            materials.push(Description {
                name: statement.rest().into(),
                ..default()
            });
        }
        let Some(material) = materials.last_mut() else {
            continue;
        };
        let mut color = || color(&statement).map_err(|it| problems.push(it)).ok();
        let map = || Map::read(statement.rest());
        match &*keyword {
            "kd" => material.diffuse = color(),
            "ke" => material.emissive = color(),
            "ns" => material.shininess = color().map(|color| color.x),
            "pr" => material.roughness = color().map(|color| color.x),
            "pm" => material.metallic = color().map(|color| color.x),
            "d" => material.opacity = color().map(|color| color.x),
            "tr" => material.transparency = color().map(|color| color.x),
            "map_kd" => material.diffuse_map = map(),
            "map_ke" => material.emissive_map = map(),
            "map_d" => material.opacity_map = map(),
            "norm" | "map_kn" => material.bump_map = map(),
            "bump" | "map_bump" if material.bump_map.is_none() => material.bump_map = map(),
            _ => {}
        }
    }
    (materials, problems)
}

/// Reads an RGB colour. A single number sets all three channels.
fn color(statement: &Statement) -> Result<Vec3, Problem> {
    match statement.numbers::<3>() {
        Ok((numbers, 3)) => Ok(Vec3::from(numbers).max(Vec3::ZERO)),
        Ok(([grey, ..], 1..)) => Ok(Vec3::splat(grey.max(0.0))),
        Ok(_) => Err(statement.problem(format!("{} has no value", statement.keyword()))),
        Err(bad) => Err(statement.problem(bad)),
    }
}

/// How many values an option may have.
fn most_values(option: &str) -> Option<usize> {
    match option {
        "-o" | "-s" | "-t" => Some(3),
        "-mm" => Some(2),
        "-blendu" | "-blendv" | "-bm" | "-boost" | "-cc" | "-clamp" | "-colorspace"
        | "-imfchan" | "-texres" | "-type" => Some(1),
        _ => None,
    }
}

impl Map {
    /// Options may come before and after a file name, which may hold spaces.
    fn read(mut text: &str) -> Option<Self> {
        let mut map = Self::default();
        while !text.is_empty() {
            let (word, rest) = first_word(text);
            let Some(most) = most_values(word) else {
                // The space after a word may be a part of the name.
                map.file += &text[..text.len() - rest.len()];
                text = rest;
                continue;
            };
            text = rest;
            for axis in 0..most {
                let (value, rest) = first_word(text);
                match (word, number(value)) {
                    (_, None) if most > 1 => break,
                    ("-s", Some(number)) if axis < 2 => map.scale[axis] = number,
                    ("-o", Some(number)) if axis < 2 => map.offset[axis] = number,
                    ("-clamp", _) => map.is_clamped = value == "on",
                    _ => {}
                }
                text = rest;
            }
        }
        map.file = map.file.trim_end().into();
        (!map.file.is_empty()).then_some(map)
    }
}
