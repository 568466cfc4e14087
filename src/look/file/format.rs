//! The version, limits and RON options that the reader and the writer share.

use bevy::reflect::{PartialReflect, TypeInfo, enums::VariantInfo};
use ron::{Options, extensions::Extensions};

/// The format version that is written, and the newest that is read. Files omit default values, so
/// changing a default needs a new version.
pub(super) const VERSION: u32 = 2;

pub(crate) const MAX_BYTES: u64 = 1 << 20;

/// A look is about twelve levels deep.
const MAX_DEPTH: usize = 48;

pub(super) fn options() -> Options {
    Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME)
        .with_recursion_limit(MAX_DEPTH)
}

#[cfg(feature = "inspector")]
pub(crate) const ENDING: &str = ".look.ron";

/// Appends the extension if it is missing, since the asset server chooses the loader by extension.
#[cfg(feature = "inspector")]
pub(crate) fn with_ending(name: &str) -> String {
    let name = name.trim();
    let is_complete = std::path::Path::new(name)
        .extension()
        .is_some_and(|end| end == "ron");
    format!("{name}{}", if is_complete { "" } else { ENDING })
}

/// Whether the value is a struct, or an enum with only unit and newtype variants. Other types in a game's techniques
/// use Bevy's reflection serialiser, as in scenes.
pub(super) fn is_plain(value: &dyn PartialReflect) -> bool {
    match value.get_represented_type_info() {
        Some(TypeInfo::Struct(_)) => true,
        Some(TypeInfo::Enum(choices)) => choices.iter().all(|variant| match variant {
            VariantInfo::Unit(_) => true,
            VariantInfo::Tuple(fields) => fields.field_len() == 1,
            VariantInfo::Struct(_) => false,
        }),
        _ => false,
    }
}
