//! A tree as indented lines.

#[derive(Default)]
pub struct Outline {
    pub text: String,
    depth: usize,
}

impl Outline {
    pub fn leaf(&mut self, label: impl AsRef<str>) {
        self.text
            .extend(std::iter::repeat_n("  ", self.depth).chain([label.as_ref(), "\n"]));
    }

    pub fn node(&mut self, label: impl AsRef<str>, children: impl FnOnce(&mut Self)) {
        self.leaf(label);
        self.depth += 1;
        children(self);
        self.depth -= 1;
    }

    /// Leaves out a list with nothing in it.
    pub fn list<T>(
        &mut self,
        label: impl AsRef<str>,
        items: &[T],
        mut show: impl FnMut(&mut Self, &T),
    ) {
        if !items.is_empty() {
            self.node(label, |outline| {
                for item in items {
                    show(outline, item);
                }
            });
        }
    }
}
