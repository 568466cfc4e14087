//! Keeps the look in the page's address, so that a link shares it.

use std::time::Duration;

use bevy::{prelude::*, time::common_conditions::on_real_timer};
use bevy_stylize::prelude::*;
use web_sys::{
    UrlSearchParams,
    js_sys::Array,
    wasm_bindgen::{JsValue, prelude::JsCast},
};

use super::link;

pub fn plugin(app: &mut App) {
    // Browsers limit how often a page may change its address.
    let is_due = on_real_timer(Duration::from_millis(500));
    app.add_systems(PostStartup, read)
        .add_systems(Last, write.run_if(is_due));
}

/// What is wrong with the link that the page was opened with.
#[derive(Resource)]
pub struct BadLink(pub String);

fn query() -> Option<Vec<(String, String)>> {
    let text = web_sys::window()?.location().search().ok()?;
    let entries = UrlSearchParams::new_with_str(&text).ok()?.entries();
    let pair = |entry: Result<JsValue, _>| {
        let entry: Array = entry.ok()?.dyn_into().ok()?;
        entry.get(0).as_string().zip(entry.get(1).as_string())
    };
    entries.into_iter().map(pair).collect()
}

fn read(mut look: Single<&mut Stylize>, assets: Res<AssetServer>, mut commands: Commands) {
    match link::read(&query().unwrap_or_default(), &assets) {
        Ok(Some(linked)) => look.0 = linked,
        Ok(None) => {}
        Err(error) => {
            warn!("the link's look is ignored: {error}");
            commands.insert_resource(BadLink(error));
        }
    }
}

fn write(look: Single<&Stylize, Changed<Stylize>>, assets: Res<AssetServer>) {
    if let Err(error) = set_query(&link::write(&look, &assets)) {
        warn!("the address does not show the look: {error:?}");
    }
}

fn set_query(pairs: &[(String, String)]) -> Result<(), JsValue> {
    let query = UrlSearchParams::new()?;
    for (key, value) in pairs {
        query.append(key, value);
    }
    let history = web_sys::window().ok_or("there is no page")?.history()?;
    let address = format!("?{}", String::from(query.to_string()));
    history.replace_state_with_url(&JsValue::NULL, "", Some(&address))
}
