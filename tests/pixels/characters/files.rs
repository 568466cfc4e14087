//! Writes small VRM files.

use std::io::Cursor;

use serde_json::{Value, json};

use super::PASTEL;

/// A glTF of one square that faces +Z, or for a VRM 0.x -Z, with one texture. It has a head joint.
#[derive(Clone)]
pub struct Avatar {
    pub json: Value,
    data: Vec<u8>,
}

impl Avatar {
    fn square(front: f32) -> Self {
        let corners = [[-2.0, -2.0], [2.0, -2.0], [2.0, 2.0], [-2.0, 2.0]];
        let floats = (corners.iter().flat_map(|[x, y]| [x * front, *y, 0.0]))
            .chain([0.0, 0.0, front].repeat(4))
            .chain(
                corners
                    .iter()
                    .flat_map(|[x, y]| [0.5 + x / 4.0, 0.5 - y / 4.0]),
            );
        let mut data: Vec<u8> = floats.flat_map(f32::to_le_bytes).collect();
        data.extend(
            [0_u16, 1, 2, 0, 2, 3]
                .into_iter()
                .flat_map(u16::to_le_bytes),
        );
        let mut png = Cursor::new(Vec::new());
        PASTEL
            .picture()
            .0
            .write_to(&mut png, image::ImageFormat::Png)
            .unwrap();
        let views = [
            (0, 48),
            (48, 48),
            (96, 32),
            (128, 12),
            (140, png.get_ref().len()),
        ];
        data.extend(png.into_inner());
        data.resize(data.len().next_multiple_of(4), 0);
        let json = json!({
            "asset": {"version": "2.0"},
            "scene": 0,
            "scenes": [{"nodes": [0, 1]}],
            "nodes": [{"mesh": 0}, {"children": [2]}, {"name": "J_Head", "rotation": [0.0, 1.0, 0.0, 0.0]}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2}, "indices": 3, "material": 0}]}],
            "materials": [{"name": "Skin", "extensions": {"KHR_materials_unlit": {}}}],
            "textures": [{"source": 0, "sampler": 0}],
            "samplers": [{"magFilter": 9728, "minFilter": 9728}],
            "images": [{"bufferView": 4, "mimeType": "image/png"}],
            "accessors": [
                {"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3", "min": [-2, -2, 0], "max": [2, 2, 0]},
                {"bufferView": 1, "componentType": 5126, "count": 4, "type": "VEC3"},
                {"bufferView": 2, "componentType": 5126, "count": 4, "type": "VEC2"},
                {"bufferView": 3, "componentType": 5123, "count": 6, "type": "SCALAR"},
            ],
            "bufferViews": views.map(|(start, length)| json!({"buffer": 0, "byteOffset": start, "byteLength": length})),
            "buffers": [{"byteLength": data.len()}],
        });
        Self { json, data }
    }

    /// A plain glTF whose material has the extension.
    pub fn gltf(mtoon: Value) -> Self {
        let mut avatar = Self::square(1.0);
        avatar.json["materials"][0]["extensions"]["VRMC_materials_mtoon"] = mtoon;
        avatar
    }

    pub fn new(mtoon: Value) -> Self {
        let mut avatar = Self::gltf(mtoon);
        avatar.json["extensions"] =
            json!({"VRMC_vrm": {"humanoid": {"humanBones": {"head": {"node": 2}}}}});
        avatar.json["extensionsRequired"] = json!(["VRMC_vrm"]);
        avatar
    }

    pub fn old(material_properties: Value) -> Self {
        let mut avatar = Self::square(-1.0);
        let humanoid = json!({"humanBones": [{"bone": "head", "node": 2}]});
        avatar.json["extensions"] =
            json!({"VRM": {"humanoid": humanoid, "materialProperties": material_properties}});
        avatar
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut json = self.json.to_string().into_bytes();
        json.resize(json.len().next_multiple_of(4), b' ');
        let word = |number: usize| (number as u32).to_le_bytes();
        let length = word(28 + json.len() + self.data.len());
        let parts: [&[u8]; 9] = [
            b"glTF",
            &word(2),
            &length,
            &word(json.len()),
            b"JSON",
            &json,
            &word(self.data.len()),
            b"BIN\0",
            &self.data,
        ];
        parts.concat()
    }
}
