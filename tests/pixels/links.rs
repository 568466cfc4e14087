//! Looks in the address of the web demo.

use crate::{
    common::{headless::Headless, link},
    harness::*,
};

fn query(text: &str) -> Vec<(String, String)> {
    let pairs = text.split('&').filter_map(|pair| pair.split_once('='));
    pairs
        .map(|(key, value)| (key.into(), value.into()))
        .collect()
}

#[test]
fn a_link_holds_a_built_in_look_and_only_what_was_changed() {
    let app = Headless::without_gpu(|_| ());
    let assets = app.world().resource();
    for text in [
        "look=oil",
        "look=oil&brushwork.size=20",
        "look=comic&edges=off&paper.grain=0.75",
    ] {
        let look = link::read(&query(text), assets).unwrap().unwrap();
        let written = link::write(&look, assets);
        assert!(written.len() <= query(text).len() + 1, "{written:?}");
        assert_eq!(link::read(&written, assets), Ok(Some(look)));
    }
    assert_eq!(link::write(&Look::oil(), assets), query("look=oil"));
    let tracked = link::read(&query("utm_source=chat&look=oil"), assets);
    assert_eq!(tracked, Ok(Some(Look::oil())));
    assert_eq!(link::read(&[], assets), Ok(None));
    for (text, cause) in [
        ("look=oyl", "`oyl`"),
        ("look=oil&paper.grain=x", "a number"),
    ] {
        assert!(
            link::read(&query(text), assets)
                .unwrap_err()
                .contains(cause)
        );
    }
}
