//! Warns of a tweak that cannot apply to any look, such as one with a misspelt path.

use bevy::{platform::collections::HashSet, prelude::*};

use super::definition::Look;
use crate::{
    settings::{self, SetError, TweakValue, registry::Context, same_name, variants},
    shading::api::{Shading, TextureFilter},
    style::{EDGE_COLOR, EDGE_WIDTH, MaterialTweaks, StyleSystems, StyleTweak},
};

const PARTS: [&str; 4] = ["shading", "texture_filter", "outline", "feature_lines"];

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, check_tweaks.in_set(StyleSystems::Inherit));
}

fn check_tweaks(
    edited: Query<
        (NameOrEntity, AnyOf<(&StyleTweak, &MaterialTweaks)>),
        Or<(Changed<StyleTweak>, Changed<MaterialTweaks>)>,
    >,
    (types, assets): (Res<AppTypeRegistry>, Res<AssetServer>),
    mut warned: Local<HashSet<String>>,
    mut checked: Local<HashSet<Vec<(String, String)>>>,
) {
    let (types, assets) = (&*types.read(), &*assets);
    for (holder, (all, by_name)) in &edited {
        let named = by_name.into_iter().flat_map(|tweaks| tweaks.0.values());
        // A game may give each of a crowd the same tweak, or another value in every frame.
        let tweaks = named.chain(all).filter(|it| checked.insert(cache_key(it)));
        for (path, problem) in tweaks.flat_map(|it| problems(it, Context { types, assets })) {
            if warned.insert(path.into()) {
                warn!("a tweak of {holder} does nothing: {problem}");
            }
        }
    }
}

/// A cache key, which is equal for tweaks that differ only in their numbers, colours or images.
fn cache_key(tweak: &StyleTweak) -> Vec<(String, String)> {
    let rows = tweak.0.iter().map(|(path, value)| {
        let kind = match (value, value.number()) {
            (_, Some(number)) if number.fract() == 0.0 && number >= 0.0 => "a whole number",
            (_, Some(_)) => "a number",
            _ if value.color().is_some() => "a colour",
            (TweakValue::Image(_), _) => "an image",
            _ => return (path.clone(), value.to_string()),
        };
        (path.clone(), kind.into())
    });
    rows.collect()
}

/// The paths that fail under every lighting model and filter, and why.
fn problems<'a>(tweak: &'a StyleTweak, context: Context) -> Vec<(&'a str, String)> {
    let mut looks = Vec::new();
    let models = variants::names(&Shading::Standard, context.types);
    let filters = variants::names(&TextureFilter::Original, context.types);
    // The default model is first, and so its parameters are the ones that a message lists.
    for (&model, &filter) in ["Toon"].iter().chain(&models).zip(filters.iter().cycle()) {
        let mut look = Look::default();
        for (part, choice) in PARTS.into_iter().zip([model, filter]) {
            _ = settings::set(&mut look, part, &choice.into(), context);
        }
        looks.push(look);
    }

    let problems = tweak.0.iter().filter_map(|(path, value)| {
        let part = path.split('.').next()?;
        let is_own_line = [EDGE_WIDTH, EDGE_COLOR].iter().any(|it| same_name(it, path));
        if !is_own_line && !PARTS.iter().any(|it| same_name(it, part)) {
            let parts = PARTS.join(", ");
            let problem = format!("`{path}` must begin with one of {parts}, or be {EDGE_WIDTH} or {EDGE_COLOR}, or switch `edges` off");
            return (path != "edges" || !tweak.switches_off(path)).then_some((&**path, problem));
        }
        let set = |look: &mut Look| settings::set(look, path, value, context).err();
        let errors = Vec::from_iter(looks.iter_mut().filter_map(set));
        let nearest = (errors.iter()).min_by_key(|it| !matches!(it, SetError::WrongValue { .. }))?;
        (errors.len() == looks.len()).then(|| (&**path, nearest.to_string()))
    });
    problems.collect()
}
