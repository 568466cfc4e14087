//! Saving and loading in a browser, where a file is a download or one that the user picks.

use std::{
    path::Path,
    sync::{Arc, Mutex},
};

use bevy::{prelude::*, tasks::IoTaskPool};
use bevy_egui::egui::{self, Ui};
use smart_default::SmartDefault;
use web_sys::{
    Blob, HtmlAnchorElement, HtmlInputElement, Url,
    js_sys::{Array, Promise, Uint8Array},
    wasm_bindgen::{JsCast, JsValue},
};

use crate::look::{
    api::Look,
    file::{self, format},
};
use crate::settings::registry::Context;

/// A file's name and contents.
type Picked = Result<(String, Vec<u8>), String>;

#[derive(SmartDefault)]
pub(super) struct Files {
    #[default(format!("mine{}", format::ENDING))]
    typed: String,
    picked: Arc<Mutex<Option<Picked>>>,
    /// The file that was loaded last, whose comments a download keeps.
    loaded: Vec<u8>,
    /// The result of the last save or load.
    pub outcome: Option<Result<String, String>>,
}

impl Files {
    /// Returns a look that the user has loaded.
    pub fn show(&mut self, ui: &mut Ui, _: Entity, look: &Look, context: Context) -> Option<Look> {
        ui.horizontal(|ui| {
            let label = ui.label("File");
            ui.add(egui::TextEdit::singleline(&mut self.typed).desired_width(172.0))
                .labelled_by(label.id)
                .on_hover_text("The name of the download");
            if ui.button("Load").clicked() {
                self.ask_for_file();
            }
            if ui.button("Save").clicked() {
                self.outcome = Some(self.save(look));
            }
        });
        self.load(context)
    }

    fn save(&self, look: &Look) -> Result<String, String> {
        let name = format::with_ending(&self.typed);
        let text = file::write(look, &self.loaded).map_err(|error| error.to_string())?;
        download(&name, &text).map_err(refusal)?;
        Ok(format!("Downloaded {name}"))
    }

    fn ask_for_file(&self) {
        let slot = self.picked.clone();
        let task = async move {
            let picked = pick().await.map_err(refusal).transpose();
            if let Ok(mut slot) = slot.lock() {
                *slot = picked;
            }
        };
        IoTaskPool::get().spawn_local(task).detach();
    }

    fn load(&mut self, context: Context) -> Option<Look> {
        let picked = self.picked.lock().ok()?.take()?;
        let loaded = picked.and_then(|(name, bytes)| {
            let look = file::read(&bytes, Path::new(&name), context.types, &mut |image| {
                context.assets.load(image)
            });
            Ok((name, bytes, look.map_err(|error| error.to_string())?))
        });
        let (name, bytes, look) = loaded
            .map_err(|error| self.outcome = Some(Err(error)))
            .ok()?;
        self.outcome = Some(Ok(format!("Loaded {name}")));
        (self.typed, self.loaded) = (name, bytes);
        Some(look)
    }
}

fn refusal(error: JsValue) -> String {
    format!("the browser refused: {error:?}")
}

fn element<E: JsCast>(tag: &str) -> Result<E, JsValue> {
    let page = web_sys::window().and_then(|window| window.document());
    Ok(page
        .ok_or("there is no page")?
        .create_element(tag)?
        .dyn_into()?)
}

fn download(name: &str, text: &str) -> Result<(), JsValue> {
    let link: HtmlAnchorElement = element("a")?;
    let url =
        Url::create_object_url_with_blob(&Blob::new_with_str_sequence(&Array::of1(&text.into()))?)?;
    link.set_href(&url);
    link.set_download(name);
    link.click();
    Url::revoke_object_url(&url)
}

/// Gives `None` if the user picks nothing.
async fn pick() -> Result<Option<(String, Vec<u8>)>, JsValue> {
    let input: HtmlInputElement = element("input")?;
    input.set_type("file");
    input.set_accept(".ron");
    let closed = Promise::new(&mut |resolve, _| {
        for event in ["change", "cancel"] {
            // This fails only if the listener is not a function.
            let _ = input.add_event_listener_with_callback(event, &resolve);
        }
    });
    // Unlike `click`, `show_picker` returns an error if the browser refuses.
    input.show_picker()?;
    closed.await?;
    let Some(picked) = input.files().and_then(|files| files.get(0)) else {
        return Ok(None);
    };
    // One byte past the size limit is enough to reject the file.
    let start = picked.slice_with_i32_and_i32(0, format::MAX_BYTES as i32 + 1)?;
    let bytes = Uint8Array::new(&start.array_buffer().await?).to_vec();
    Ok(Some((picked.name(), bytes)))
}
