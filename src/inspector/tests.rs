//! The panel, driven as a user would, through egui_kittest.

use std::{
    fs,
    path::{Path, PathBuf},
};

use bevy::{
    camera::{CameraProjection, RenderTargetInfo, visibility::VisibleEntities},
    prelude::*,
};
use bevy_egui::egui::{self, Key, Modifiers, accesskit::Role};
use egui_kittest::{Harness, kittest::Queryable};

use super::{
    compare::{self, Comparison},
    files::{AssetFolder, PERIOD},
    panel::Panel,
};
use crate::{post::stack::Wipe, prelude::*, render::compiling::QuietFrames};

#[derive(Deref, DerefMut)]
struct Desk {
    #[deref]
    ui: Harness<'static, App>,
    camera: Entity,
}

impl Desk {
    fn new(style: impl Bundle) -> Self {
        let mut app = App::new();
        app.add_plugins((MinimalPlugins, AssetPlugin::default(), NprPlugin))
            .init_asset::<Image>();
        let camera = (Camera3d::default(), Name::new("Main"), style);
        let camera = app.world_mut().spawn(camera).id();
        let mut panel = Panel::default();
        let show = move |ui: &mut egui::Ui, app: &mut App| {
            panel.follow_file(app.world_mut());
            panel.show(ui.ctx(), app.world_mut());
        };
        let ui = Harness::builder()
            .with_size([1280.0, 720.0])
            .build_ui_state(show, app);
        Self { ui, camera }
    }

    fn get<C: Component>(&self) -> Option<&C> {
        self.state().world().get(self.camera)
    }

    fn look(&self) -> Look {
        self.get::<Stylize>().unwrap().0.clone()
    }

    /// Gives the camera the size and projection that a window would.
    fn open_window(&mut self) {
        let id = self.camera;
        let mut camera = self.state_mut().world_mut().get_mut::<Camera>(id).unwrap();
        camera.computed.clip_from_view = PerspectiveProjection::default().get_clip_from_view();
        camera.computed.target_info = Some(RenderTargetInfo {
            physical_size: uvec2(1280, 720),
            scale_factor: 1.0,
        });
    }

    /// `look` is what the asset server read from the file.
    fn load_as_the_game(&mut self, path: &Path, look: Look) {
        let (camera, world) = (self.camera, self.state_mut().world_mut());
        world.insert_resource(AssetFolder::new(path.parent().unwrap().to_str().unwrap()));
        let file = LookFile(world.load_asset(PathBuf::from(path.file_name().unwrap())));
        let mut looks = world.resource_mut::<Assets<Look>>();
        looks.insert(&file.0, look.clone()).unwrap();
        world.entity_mut(camera).insert((file, Stylize(look)));
        self.run_steps(4);
    }

    fn click_the_middle(&mut self) {
        self.drag_at(egui::pos2(640.0, 360.0));
        self.drop_at(egui::pos2(640.0, 360.0));
        self.run_steps(4);
    }

    fn click(&mut self, label: &str) {
        self.get_by_label(label).click();
        self.run_steps(4);
    }

    fn choose(&mut self, menu: &str, entry: &str) {
        self.get_by_role_and_label(Role::ComboBox, menu).click();
        self.run_steps(4);
        self.click(entry);
    }

    fn type_into(&mut self, label: &str, text: &str) {
        self.get_by_role_and_label(Role::TextInput, label).focus();
        self.run_steps(2);
        self.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.get_by_role_and_label(Role::TextInput, label)
            .type_text(text);
        self.key_press(Key::Enter);
        self.run_steps(4);
    }

    /// Drags the one slider on show from its left end to its right, over many frames.
    fn drag_slider(&mut self) {
        let rail = self.get_by_role(Role::Slider).rect();
        self.drag_at(rail.left_center() + egui::vec2(2.0, 0.0));
        for step in 1..=5 {
            self.hover_at(
                rail.left_center()
                    .lerp(rail.right_center(), step as f32 / 5.0),
            );
            self.run_steps(1);
        }
        self.drop_at(rail.right_center());
        self.run_steps(3);
    }
}

fn dabs(radius: u32) -> Look {
    Look::default().with(Kuwahara { radius })
}

#[test]
fn a_drag_spans_the_range_and_is_one_step_of_undo() {
    let mut desk = Desk::new(Stylize(dabs(4)));
    desk.drag_slider();
    assert_eq!(desk.look(), dabs(32));
    desk.choose("Look", "oil");
    assert_eq!(desk.look(), Look::oil());
    for (button, look) in [
        ("Undo", dabs(32)),
        ("Undo", dabs(4)),
        ("Undo", dabs(4)),
        ("Redo", dabs(32)),
    ] {
        desk.click(button);
        assert_eq!(desk.look(), look, "{button}");
    }
    desk.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    desk.run_steps(3);
    assert_eq!(desk.look(), dabs(4));
}

#[test]
fn sections_are_added_reset_and_removed_one_at_a_time() {
    let phong = |shininess| {
        dabs(9).with(Shading::from(Phong {
            shininess,
            ..default()
        }))
    };
    let mut desk = Desk::new(Stylize(phong(3.0)));
    desk.type_into("Diffuse", "#102030");
    let diffuse = desk.look().shading.unwrap().get::<Phong>().unwrap().diffuse;
    assert_eq!(diffuse, Color::srgb_u8(0x10, 0x20, 0x30));
    desk.click("Reset Shading");
    assert_eq!(desk.look(), phong(3.0));
    desk.click("Remove Shading");
    desk.click("Add…");
    desk.click("Paper");
    assert_eq!(desk.look(), dabs(9).with(Paper::default()));

    desk.type_into("Texture", "papers/rough.png");
    assert_eq!(
        desk.look().paper.unwrap().texture.unwrap().path(),
        Some(&"papers/rough.png".into())
    );
    desk.click("Reset Paper");
    assert_eq!(desk.look(), dabs(9).with(Paper::default()));
}

#[test]
fn a_muted_section_leaves_the_look_and_comes_back_as_it_was() {
    let mut desk = Desk::new(Stylize(dabs(4)));
    desk.drag_slider();
    desk.click("Kuwahara");
    assert_eq!(desk.look(), Look::default());
    desk.click("Kuwahara");
    assert_eq!(desk.look(), dabs(32));
}

#[test]
fn a_section_opens_on_its_key_settings() {
    let mut desk = Desk::new(Stylize(Look::edges()));
    let shows = |desk: &Desk, label| desk.query_all_by_label(label).next().is_some();
    assert!(shows(&desk, "Width") && shows(&desk, "Color") && !shows(&desk, "Clearance"));
    assert_eq!(desk.get_all_by_role(Role::Slider).count(), 3);
    let [last, more] =
        ["Normal threshold", "More"].map(|it| desk.get_all_by_label(it).next().unwrap().rect());
    assert!(more.top() - last.bottom() < 10.0, "{last}, {more}");
    desk.click("More");
    assert!(shows(&desk, "Clearance") && shows(&desk, "Wires"));
}

#[test]
fn a_long_panel_scrolls_to_what_is_added_and_its_bar_covers_no_button() {
    let long = Look::comic()
        .with(Ink::default())
        .with(Watercolor::default());
    let long = long.with(ColorGrade::default()).with(Sobel::default());
    let mut desk = Desk::new(Stylize(long));
    desk.run_steps(4);
    desk.click("Remove Shading");
    assert_eq!(desk.look().shading, None);
    desk.click("Add…");
    desk.click("Paper");
    desk.run_steps(8);
    let added = desk
        .get_by_role_and_label(Role::TextInput, "Texture")
        .rect();
    assert!(added.bottom() < 720.0, "{added}");
}

#[test]
fn a_palette_is_loaded_from_a_file_or_its_mistake_is_shown() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("two.hex");
    let mut desk = Desk::new(Stylize(Look::pixelate()));
    fs::write(&path, "ff0000\nblue\n").unwrap();
    desk.type_into("Palette", path.to_str().unwrap());
    desk.get_by_label_contains("two.hex: line 2: expected RRGGBB");
    fs::write(&path, "ff0000\n0000ff\n").unwrap();
    desk.type_into("Palette", path.to_str().unwrap());
    let two = [Color::srgb_u8(255, 0, 0), Color::srgb_u8(0, 0, 255)];
    assert_eq!(desk.look().pixelate.unwrap().palette, two);
}

#[test]
fn an_entity_with_separate_components_is_edited_in_place() {
    let mut desk = Desk::new(());
    let hero = (
        Name::new("Hero"),
        TextureFilter::from(PaintedTexture::default()),
    );
    let hero = desk.state_mut().world_mut().spawn(hero).id();
    desk.choose("Edit", "Hero");
    desk.drag_slider();
    let hero = desk.state().world().entity(hero);
    assert_eq!(
        hero.get(),
        Some(&TextureFilter::from(PaintedTexture { brush_size: 64 }))
    );
    assert!(!hero.contains::<Stylize>());
    desk.choose("Edit", "Main");
    assert!(desk.query_by_role(Role::Slider).is_none());
}

#[derive(Component, Reflect, Clone, Default)]
struct Vignette {
    /// 0 to 2, default 0.
    #[reflect(@0.0..=2.0_f32)]
    reach: f32,
}

impl CustomEffect for Vignette {
    type Uniform = Vec4;

    fn fragment_shader() -> bevy::shader::ShaderRef {
        "vignette.wgsl".into()
    }

    fn uniform(&self, _: f32) -> Vec4 {
        Vec4::splat(self.reach)
    }
}

#[derive(Reflect, Clone, Default)]
struct Velvet {
    /// 0 to 5, default 0.
    #[reflect(@0.0..=5.0_f32)]
    sheen: f32,
}

impl LightingModel for Velvet {
    fn shader() -> bevy::shader::ShaderRef {
        "velvet.wgsl".into()
    }

    fn inputs(&self, _: f32) -> ModelInputs {
        ModelInputs::new([Vec4::splat(self.sheen)])
    }
}

#[test]
fn a_games_own_techniques_are_added_and_tuned() {
    let mut desk = Desk::new(Stylize::default());
    (desk.state_mut()).add_plugins((
        PostEffectPlugin::<Vignette>::default(),
        ShadingPlugin::<Velvet>::default(),
    ));
    desk.click("Add…");
    desk.click("Vignette");
    desk.drag_slider();
    assert_eq!(desk.look(), Look::default().with(Vignette { reach: 2.0 }));
    desk.click("Remove Vignette");

    desk.click("Add…");
    desk.click("Shading");
    desk.get_by_value("Toon").click();
    desk.run_steps(4);
    desk.click("Velvet");
    desk.drag_slider();
    assert_eq!(
        desk.look(),
        Look::default().with(Shading::new(Velvet { sheen: 5.0 }))
    );
}

#[test]
fn saving_asks_before_it_overwrites_another_file_and_loading_names_a_mistake() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.look.ron");
    let mistake = "(\n kuwahra: ())";
    fs::write(&path, mistake).unwrap();
    let mut desk = Desk::new(Stylize(dabs(7)));
    desk.type_into("File", folder.path().join("old").to_str().unwrap());
    desk.click("Load");
    desk.get_by_label_contains("old.look.ron:2: Unexpected field named `kuwahra`");
    assert_eq!(desk.look(), dabs(7));

    desk.click("Save");
    desk.click("Cancel");
    assert_eq!(fs::read_to_string(&path).unwrap(), mistake);
    desk.click("Save");
    desk.click("Overwrite");
    assert!(fs::read_to_string(&path).unwrap().contains("radius: 7"));

    // The file is now this look's own.
    desk.drag_slider();
    desk.click("Save");
    desk.choose("Look", "comic");
    desk.click("Load");
    assert_eq!(desk.look(), dabs(32));
}

#[test]
fn a_saved_file_is_followed_and_edits_with_a_typo_are_not_overwritten_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.look.ron");
    let mut desk = Desk::new(Stylize(dabs(7)));
    desk.type_into("File", path.to_str().unwrap());
    desk.click("Save");
    let edit = |desk: &mut Desk, text: &str| {
        fs::write(&path, text).unwrap();
        std::thread::sleep(PERIOD);
        desk.run_steps(4);
    };
    edit(&mut desk, "(kuwahara: (radius: 9)) // broad");
    assert_eq!(desk.look(), dabs(9));
    desk.drag_slider();
    desk.click("Save");
    let saved = fs::read_to_string(&path).unwrap();
    assert_eq!(saved, "(kuwahara: (radius: 32)) // broad");

    let typo = "(kuwahara: (radus: 12))";
    edit(&mut desk, typo);
    desk.get_by_label_contains("radus");
    desk.click("Load");
    desk.click("Save");
    desk.get_by_label_contains("has changed on disk");
    assert_eq!(fs::read_to_string(&path).unwrap(), typo);
    assert_eq!(desk.look(), dabs(32));
}

#[test]
fn a_games_look_file_is_no_step_of_undo_and_is_where_saving_goes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my.look.ron");
    dabs(4).save(&path).unwrap();
    let mut desk = Desk::new(());
    desk.run_steps(4);
    desk.load_as_the_game(&path, dabs(4));
    desk.click("Undo");
    assert_eq!(desk.look(), dabs(4));

    desk.drag_slider();
    desk.click("Save");
    let saved = Look::load(&path, desk.state().world().resource());
    assert_eq!(saved.unwrap(), dabs(32));
    desk.click("Undo");
    assert_eq!(desk.look(), dabs(4));

    let edited = path.with_file_name("edited.look.ron");
    dabs(9).save(&edited).unwrap();
    desk.load_as_the_game(&edited, dabs(4));
    desk.click("Save");
    desk.get_by_label_contains("edited.look.ron exists already");
}

#[test]
fn copy_puts_rust_on_the_clipboard_and_a_field_shows_its_doc() {
    let mut desk = Desk::new(Stylize(dabs(7)));
    desk.get_by_label("Radius").hover();
    desk.run_steps(8);
    desk.get_by_label("The size of the dabs, in logical pixels. 1 to 32, default 4.");

    desk.get_by_label("Copy as Rust").click();
    desk.step();
    let commands = &desk.output().platform_output.commands;
    assert!(
        matches!(&commands[..], [egui::OutputCommand::CopyText(text)] if text.contains("radius: 7,"))
    );
}

#[test]
fn the_panel_fits_a_small_window_and_changes_no_look_by_showing_it() {
    for name in Look::names() {
        let look = Look::named(name).unwrap();
        let mut desk = Desk::new(Stylize(look.clone()));
        desk.run_steps(4);
        let window = desk
            .ctx
            .memory(|memory| memory.area_rect(egui::Id::new("Stylize")))
            .unwrap();
        assert!(
            window.right() < 340.0 && window.bottom() <= 720.0,
            "{name}: {window}"
        );
        assert_eq!(desk.look(), look);
    }
}

#[test]
fn clicking_a_mesh_marks_it_and_edits_how_it_or_its_material_differs_from_the_look() {
    let phong = Phong {
        tint_highlight: true,
        ..default()
    };
    let plain = Look::default().with(Shading::from(phong));
    let mut desk = Desk::new(Stylize(plain.clone()));
    let camera = desk.camera;
    let world = desk.state_mut().init_asset::<Mesh>().world_mut();
    let ball = world.add_asset::<Mesh>(Sphere::new(1.0));
    let meshes = [("Wall", -9.0), ("Skin", -5.0)].map(|(name, z)| {
        let place = GlobalTransform::from_xyz(0.0, 0.0, z);
        world
            .spawn((Name::new(name), Mesh3d(ball.clone()), place))
            .id()
    });
    let mut seen = world.get_mut::<VisibleEntities>(camera).unwrap();
    seen.get_mut(core::any::TypeId::of::<Mesh3d>())
        .extend(meshes);
    desk.open_window();

    let world = desk.state_mut().world_mut();
    let twin = world.spawn((Name::new("Skin"), Mesh3d(ball))).id();
    let games = Highlight::new(Color::WHITE);
    let knight = world.spawn(games.clone()).add_child(meshes[1]).id();
    let marked = |desk: &Desk| {
        let highlight = |it| desk.state().world().get::<Highlight>(it);
        [meshes[0], meshes[1], twin, knight].map(|it| highlight(it).is_some_and(|it| *it != games))
    };
    let own = |desk: &Desk, it| desk.state().world().get::<StyleTweak>(it).cloned();
    let no_edges = Some(StyleTweak::new().set("edges", false));

    desk.click("Tweak one mesh");
    desk.click_the_middle();
    assert_eq!(marked(&desk), [false, true, false, false]);
    desk.click("Edges");
    assert_eq!(
        (own(&desk, meshes[1]), desk.look()),
        (no_edges.clone(), plain.clone())
    );
    desk.click("Its parent");
    assert_eq!(marked(&desk), [false, false, false, true]);
    desk.click("Edges");
    assert_eq!(own(&desk, knight), no_edges);
    desk.click("Its material");
    assert_eq!(marked(&desk), [false, true, true, false]);
    assert_eq!(desk.state().world().get(knight), Some(&games));
    desk.click("Edges");
    desk.click("More");
    (desk.get_by_role_and_label(Role::CheckBox, "Tint highlight")).click();
    desk.run_steps(4);
    let tweak = StyleTweak::new()
        .set("edges", false)
        .set("shading.tint_highlight", "false");
    let with = |tweak| MaterialTweaks::new().with("Skin", tweak);
    assert_eq!(desk.look(), plain.clone().with(with(tweak)));
    desk.click("Follow the look");
    assert_eq!(desk.look(), plain);

    // A nearer tweak is edited where it is, and keeps an image that was made in code.
    let world = desk.state_mut().world_mut();
    let painted = StyleTweak::new()
        .set("shading", "Toon")
        .set("shading.matcap", world.add_asset::<Image>(Image::default()));
    let root = world.spawn(with(painted.clone())).add_child(meshes[1]).id();
    desk.click_the_middle();
    desk.get_by_label("Second shade").scroll_to_me();
    desk.run_steps(4);
    desk.click("Second shade");
    let edited = with(painted.set("shading.second_shade", "on"));
    assert_eq!(desk.state().world().get(root), Some(&edited));
    desk.click("Tweak one mesh");
    assert_eq!(marked(&desk), [false; 4]);
}

#[derive(Component, Reflect, Clone, Default)]
struct Between {
    amount: f32,
}

impl crate::effect::PostEffect for Between {
    const ORDER: i32 = Paper::ORDER - 1;

    fn shader() -> bevy::shader::ShaderRef {
        default()
    }

    fn plan(
        &self,
        _: &mut crate::effect::Plan,
        picture: crate::effect::Texture,
    ) -> crate::effect::Texture {
        picture
    }
}

#[test]
fn effects_stand_in_the_order_in_which_they_apply() {
    let look = dabs(4).with(Paper::default()).with(Between::default());
    let mut desk = Desk::new(Stylize(look));
    desk.state_mut()
        .add_plugins(PostEffectPlugin::<Between>::default());
    desk.run_steps(3);
    let labels = [
        "Effects apply in this order, from the top:",
        "Kuwahara",
        "Between",
        "Paper",
    ];
    let tops = labels.map(|it| desk.get_by_label(it).rect().top());
    assert!(tops.is_sorted(), "{tops:?}");
}

#[test]
fn a_look_is_chosen_from_the_gallery_and_a_debug_view_from_its_menu() {
    let mut desk = Desk::new(Stylize(dabs(4)));
    desk.choose("Debug view", "Normals");
    assert_eq!(desk.get(), Some(&DebugView::Normals));
    desk.choose("Debug view", "Off");
    assert_eq!(desk.get::<DebugView>(), None);
    desk.choose("Look", "Thumbnails…");
    desk.click("manga");
    assert_eq!(desk.look(), Look::manga());
    assert!(desk.query_by_label("cartoon").is_none());
}

#[test]
fn a_search_shows_only_its_parameters_however_deep_and_switches_parts_on() {
    let mut desk = Desk::new(Stylize(Look::comic()));
    desk.type_into("Search", "line width");
    desk.get_by_label("Edges / Style");
    desk.drag_slider();
    let mut wide = Look::comic();
    wide.edges.as_mut().unwrap().style.width = 32.0;
    assert_eq!(desk.look(), wide);
    desk.click("Undo");
    assert_eq!(desk.look(), Look::comic());

    desk.type_into("Search", "fish");
    desk.click("Fisheye");
    assert_eq!(desk.look(), Look::comic().with(Fisheye::default()));
    desk.type_into("Search", "no such thing");
    desk.get_by_label("This look has no such parameter.");
}

#[test]
fn a_comparison_keeps_the_earlier_look_and_its_divider_is_dragged() {
    let mut desk = Desk::new(Stylize(dabs(4)));
    desk.open_window();
    desk.click("Compare…");
    desk.click("With the look as it is now");
    desk.drag_slider();
    desk.drag_at(egui::pos2(640.0, 300.0));
    for x in [700.0, 960.0] {
        desk.hover_at(egui::pos2(x, 300.0));
        desk.run_steps(2);
    }
    desk.drop_at(egui::pos2(960.0, 300.0));
    desk.run_steps(2);
    let comparison = desk.get::<Comparison>().unwrap();
    assert_eq!(
        (&comparison.before, comparison.share, desk.look()),
        (&dabs(4), 0.75, dabs(32))
    );
    desk.click("Compare");
    assert!(desk.get::<Comparison>().is_none());
}

#[test]
fn a_comparison_that_ends_in_the_middle_of_a_frame_leaves_no_still() {
    let mut desk = Desk::new((Stylize(dabs(4)), Comparison::default()));
    let camera = desk.camera;
    let world = desk.state_mut().init_resource::<QuietFrames>().world_mut();
    let mut advance = IntoSystem::into_system(compare::advance);
    advance.initialize(world);
    advance.run_without_applying_deferred((), world).unwrap();
    world.entity_mut(camera).remove::<Comparison>();
    advance.apply_deferred(world);
    assert!(desk.get::<Wipe>().is_none());
}
