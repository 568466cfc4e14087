//! Parses the binary glTF container, and repairs known mistakes of VRM exporters that Bevy would reject.

use serde_json::{Value, json};

/// The combined size in bytes of the file header and the JSON chunk's header.
const HEADERS: usize = 20;

pub(super) fn repaired(file: &[u8]) -> Result<Vec<u8>, String> {
    if !file.starts_with(b"glTF") {
        return Err("it is no VRM: it does not begin as a binary glTF does".into());
    }
    let size = file.len();
    let word = |index: usize| {
        let bytes = file.as_chunks().0.get(index);
        let bytes = bytes.ok_or_else(|| format!("it is cut short, after {size} bytes"))?;
        Ok::<_, String>(u32::from_le_bytes(*bytes) as usize)
    };
    let (length, json_length) = (word(2)?, word(3)?);
    let whole = (file.get(..length))
        .ok_or_else(|| format!("it is cut short: it has {size} of its {length} bytes"))?;
    let (json, binary) = (whole.get(HEADERS..))
        .and_then(|chunks| chunks.split_at_checked(json_length))
        .ok_or("its JSON runs past the end of the file")?;
    let mut root: Value =
        serde_json::from_slice(json).map_err(|error| format!("its JSON is broken: {error}"))?;
    repair(&mut root)?;

    let mut json = root.to_string().into_bytes();
    json.resize(json.len().next_multiple_of(4), b' ');
    let lengths = [HEADERS + json.len() + binary.len(), json.len()];
    let [length, json_length] = lengths.map(|it| (it as u32).to_le_bytes());
    Ok([&file[..8], &length, &json_length, b"JSON", &json, binary].concat())
}

fn list<'a>(owner: &'a mut Value, name: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
    let items = owner.get_mut(name).and_then(Value::as_array_mut);
    items.into_iter().flatten()
}

fn repair(root: &mut Value) -> Result<(), String> {
    if let Some(Value::Array(names)) = root.get_mut("extensionsRequired") {
        names.retain(|name| !name.as_str().is_some_and(|name| name.starts_with("VRM")));
    }
    adopt_bump_maps(root);
    let accessors = list(root, "accessors").count() as u64;
    for primitive in list(root, "meshes").flat_map(|mesh| list(mesh, "primitives")) {
        drop_negative(primitive);
        list(primitive, "targets").for_each(drop_negative);
        let Some(attributes) = primitive.get_mut("attributes") else {
            continue;
        };
        drop_negative(attributes);
        // The `gltf` crate uses the position accessor's index before validating it.
        let positions = attributes["POSITION"].as_u64();
        if let Some(index) = positions.filter(|&index| index >= accessors) {
            return Err(format!(
                "a mesh's positions are in accessor {index}, but there are {accessors}"
            ));
        }
    }
    Ok(())
}

/// Makes a VRM 0.x `_BumpMap` the glTF `normalTexture`: only then does Bevy load it as linear and generate tangents.
fn adopt_bump_maps(root: &mut Value) {
    let old = root.pointer("/extensions/VRM/materialProperties");
    let maps = (old.and_then(Value::as_array).into_iter().flatten())
        .map(|it| it["textureProperties"]["_BumpMap"].as_u64());
    let (maps, textures) = (Vec::from_iter(maps), list(root, "textures").count() as u64);
    for (material, map) in list(root, "materials").zip(maps) {
        if let (Value::Object(material), Some(index)) = (material, map)
            && index < textures
        {
            material.insert("normalTexture".into(), json!({ "index": index }));
        }
    }
}

/// Removes indices of -1, which old exporters write for missing data.
fn drop_negative(indices: &mut Value) {
    if let Value::Object(indices) = indices {
        indices.retain(|_, index| index.as_i64() != Some(-1));
    }
}
