//! The skeletons of what is generated.

use std::sync::LazyLock;

use tera::{Context, Tera};

const FIXED: &str = "internal error: the templates are fixed, and the tests render each of them";

static TEMPLATES: LazyLock<Tera> = LazyLock::new(|| {
    let mut templates = Tera::default();
    let files = [
        ("opening.c", include_str!("../templates/opening.c.tera")),
        ("closing.c", include_str!("../templates/closing.c.tera")),
        ("page.html", include_str!("../templates/page.html.tera")),
    ];
    templates.add_raw_templates(files).expect(FIXED);
    templates
});

/// Values are escaped if the name ends in `.html`.
pub fn render(name: &str, context: &Context) -> String {
    TEMPLATES.render(name, context).expect(FIXED)
}
