// The flags of a mesh's role, as `item.rs` packs them, and the format of the id layer. Its channels are the object id,
// the material id and the table index of the mesh's own line style. A narrower layer has only the first ones.
#define_import_path bevy_stylize::internal::ids

const HAS_NO_EDGES: u32 = 1u;
const IS_UNFILTERED: u32 = 2u;
const IS_HIGHLIGHTED: u32 = 4u;
const IS_WIREFRAME: u32 = 8u;
const IS_GROUPED: u32 = 16u;
const IS_SALTED: u32 = 32u;
const IS_MASS: u32 = 64u;

// The object id is 0 where no mesh was drawn. Ids above `LEFT_OUT` are odd for an `EdgeGroup`, and otherwise even.
const LEFT_OUT: u32 = 1u;
// All meshes with `NoInnerEdges` share this object id.
const MASS: u32 = 65534u;

fn has(role: vec4<u32>, flag: u32) -> bool {
    return (role.z & flag) != 0u;
}
