//! Refuses the files that would pass glTF's validation, and then panic in Bevy's loader or on the
//! GPU. Players bring their own avatars, and in a browser a panic ends the game.

use gltf::{
    Accessor, Document, Gltf, Primitive, Semantic,
    accessor::{DataType, Dimensions},
    buffer::{Source, View},
    json::validation::Checked,
    mesh::util::ReadIndices,
};

/// The limit on the depth of the node hierarchy, since Bevy spawns nodes recursively.
const DEEPEST: usize = 128;

type Checks = Result<(), String>;

fn ensure(holds: bool, problem: impl FnOnce() -> String) -> Checks {
    if holds { Ok(()) } else { Err(problem()) }
}

pub(super) fn check(file: &[u8]) -> Checks {
    let gltf = Gltf::from_slice(file).map_err(|error| error.to_string())?;
    let data = gltf.blob.as_deref().unwrap_or_default();
    let size = data.len();
    for view in gltf.views() {
        let (index, end) = (view.index(), view.offset().saturating_add(view.length()));
        ensure(matches!(view.buffer().source(), Source::Bin), || {
            format!("buffer view {index} is in another file, and a VRM must hold all its data")
        })?;
        ensure(end <= size, || {
            format!("buffer view {index} ends at byte {end}, but the data has {size}")
        })?;
    }
    for (index, image) in gltf.as_json().images.iter().enumerate() {
        if image.buffer_view.is_none() || image.mime_type.is_none() {
            return Err(format!("image {index} lacks its data or its type"));
        }
    }
    for (index, accessor) in gltf.accessors().enumerate() {
        ensure(has_its_data(&accessor, size), || {
            format!("accessor {index} is empty, or does not fit in its buffer view")
        })?;
    }
    for mesh in gltf.meshes() {
        for primitive in mesh.primitives() {
            check_primitive(&primitive, data)
                .map_err(|problem| format!("in mesh {}, {problem}", mesh.index()))?;
        }
    }
    check_nodes(&gltf)?;
    check_animations(&gltf)
}

fn has_its_data(accessor: &Accessor, data_length: usize) -> bool {
    let fits = |view: View, offset: usize, count: usize, size: usize| {
        let stride = view.stride().unwrap_or(size);
        let last = count.checked_sub(1).and_then(|it| it.checked_mul(stride));
        let end = last.and_then(|it| it.checked_add(offset)?.checked_add(size));
        stride >= size && end.is_some_and(|end| end <= view.length())
    };
    let (count, size) = (accessor.count(), accessor.size());
    let dense = match accessor.view() {
        Some(view) => fits(view, accessor.offset(), count, size),
        None => (1..=data_length).contains(&count),
    };
    let sparse = accessor.sparse().is_none_or(|it| {
        let (indices, values) = (it.indices(), it.values());
        let index_size = indices.index_type().size();
        fits(indices.view(), indices.offset(), it.count(), index_size)
            && fits(values.view(), values.offset(), it.count(), size)
    });
    dense && sparse
}

fn is_floats(accessor: &Accessor, dimensions: Dimensions) -> bool {
    accessor.data_type() == DataType::F32 && accessor.dimensions() == dimensions
}

fn check_primitive(primitive: &Primitive, data: &[u8]) -> Checks {
    let count = (primitive.get(&Semantic::Positions)).map_or(0, |it| it.count());
    let is_vectors = |it: &Accessor| is_floats(it, Dimensions::Vec3);
    for (name, accessor) in primitive.attributes() {
        let needs_vectors = matches!(name, Semantic::Positions | Semantic::Normals);
        let has_type = !needs_vectors || is_vectors(&accessor);
        ensure(has_type && accessor.count() == count, || {
            let name = name.to_string();
            format!("{name} is not one value of its type for each of the {count} vertices")
        })?;
    }
    let targets = primitive.morph_targets();
    let offsets = targets.flat_map(|it| [it.positions(), it.normals(), it.tangents()]);
    for accessor in offsets.flatten() {
        ensure(is_vectors(&accessor) && accessor.count() == count, || {
            format!("a morph target is not one offset for each of the {count} vertices")
        })?;
    }
    let is_whole = |it: Accessor| {
        it.dimensions() == Dimensions::Scalar
            && matches!(it.data_type(), DataType::U8 | DataType::U16 | DataType::U32)
    };
    ensure(primitive.indices().is_none_or(is_whole), || {
        "the indices are not whole numbers".into()
    })?;
    let indices = primitive.reader(|_| Some(data)).read_indices();
    match indices.map(ReadIndices::into_u32).and_then(Iterator::max) {
        Some(last) if last as usize >= count => Err(format!(
            "a triangle has vertex {last}, but there are {count}"
        )),
        _ => Ok(()),
    }
}

fn check_nodes(gltf: &Document) -> Checks {
    let mut parents = vec![None; gltf.nodes().len()];
    for node in gltf.nodes() {
        for child in node.children().map(|child| child.index()) {
            let other = parents[child].replace(node.index());
            ensure(other.is_none(), || format!("node {child} has two parents"))?;
        }
    }
    let upwards = |node| core::iter::successors(Some(node), |&it: &usize| parents[it]);
    for node in 0..parents.len() {
        ensure(upwards(node).nth(DEEPEST).is_none(), || {
            format!("node {node} is its own ancestor, or has more than {DEEPEST}")
        })?;
    }
    for scene in gltf.scenes() {
        let tops: Vec<_> = scene.nodes().map(|node| node.index()).collect();
        let is_in_scene = |node| upwards(node).any(|it| tops.contains(&it));
        let nodes = gltf.nodes().filter(|node| is_in_scene(node.index()));
        let skins = nodes.filter_map(|node| node.skin());
        for joint in skins.flat_map(|skin| skin.joints()).map(|it| it.index()) {
            ensure(is_in_scene(joint), || {
                format!("node {joint} is a joint, but not in the scene")
            })?;
        }
    }
    for (index, skin) in gltf.skins().enumerate() {
        let poses = skin.inverse_bind_matrices();
        if poses.is_some_and(|it| !is_floats(&it, Dimensions::Mat4)) {
            return Err(format!("the bind poses of skin {index} are not matrices"));
        }
    }
    Ok(())
}

fn check_animations(gltf: &Document) -> Checks {
    use gltf::animation::Property::*;
    for (animation, json) in gltf.animations().zip(&gltf.as_json().animations) {
        for (channel, json) in animation.channels().zip(&json.channels) {
            let (times, values) = (channel.sampler().input(), channel.sampler().output());
            let is_wide = values.data_type() == DataType::U32;
            let has_values = match json.target.path {
                Checked::Valid(Translation | Scale) => is_floats(&values, Dimensions::Vec3),
                Checked::Valid(Rotation) => !is_wide && values.dimensions() == Dimensions::Vec4,
                Checked::Valid(_) => !is_wide && values.dimensions() == Dimensions::Scalar,
                Checked::Invalid => false,
            };
            let has_node = json.target.node.value() < gltf.nodes().len();
            let is_sound = has_node && has_values && is_floats(&times, Dimensions::Scalar);
            ensure(is_sound, || {
                let index = animation.index();
                format!("animation {index} has no such node, or keys of the wrong type")
            })?;
        }
    }
    Ok(())
}
