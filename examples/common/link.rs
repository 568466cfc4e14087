//! A look as the query of a link: `?look=oil&brushwork.size=14`.

use bevy::prelude::*;
use bevy_stylize::prelude::*;

use super::Fallible;

const LOOK: &str = "look";

/// The built-in look that takes the fewest parameters to become `look`, and those parameters.
pub fn write(look: &Look, assets: &AssetServer) -> Vec<(String, String)> {
    if let Some(name) = look.name() {
        return vec![(LOOK.into(), name.into())];
    }
    let wanted = look.parameters();
    let lacking = |look: &Look| {
        let has = look.parameters();
        wanted.iter().filter(move |&pair| !has.contains(pair))
    };
    let built_in = Look::names().filter_map(|name| Some((name, Look::named(name)?)));
    let (name, mut linked) =
        (built_in.min_by_key(|(_, look)| lacking(look).count())).unwrap_or_default();
    let mut query = vec![(LOOK.into(), name.into())];
    // One at a time, since a section that is switched on brings its defaults.
    for pair @ (path, value) in &wanted {
        if lacking(&linked).any(|lacked| lacked == pair) && linked.set(path, value, assets).is_ok()
        {
            query.push(pair.clone());
        }
    }
    query
}

/// The look in a query, if it names one. Sites add keys of their own to a link, so one that leads
/// into no section of a look is ignored.
pub fn read(query: &[(String, String)], assets: &AssetServer) -> Fallible<Option<Look>> {
    let Some((_, name)) = query.iter().find(|(key, _)| key == LOOK) else {
        return Ok(None);
    };
    let mut look = super::built_in_look(name)?;
    let sections = Look::default().parameters();
    for (path, value) in query {
        if (sections.iter()).any(|(section, _)| path.split('.').next() == Some(section)) {
            (look.set(path, value, assets)).map_err(|error| error.to_string())?;
        }
    }
    Ok(Some(look))
}
