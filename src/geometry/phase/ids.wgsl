// A mesh's role, as `item.rs` packs it, and what a sample of the layer of ids holds. A layer with
// fewer channels has the first ones: the object, the material, and the place of its own line.
#define_import_path bevy_stylize::internal::ids

const HAS_NO_EDGES: u32 = 1u;
const IS_UNFILTERED: u32 = 2u;
const IS_HIGHLIGHTED: u32 = 4u;
const IS_WIREFRAME: u32 = 8u;
const IS_GROUPED: u32 = 16u;
const IS_SALTED: u32 = 32u;
const IS_MASS: u32 = 64u;

// The object is 0 where no mesh was drawn. Above this, it is odd for an `EdgeGroup`.
const LEFT_OUT: u32 = 1u;
// All that has `NoInnerEdges` is this one object.
const MASS: u32 = 65534u;

fn has(role: vec4<u32>, flag: u32) -> bool {
    return (role.z & flag) != 0u;
}
