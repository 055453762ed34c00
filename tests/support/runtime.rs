//! Most of a small program's build is its runtime, so the tests build that once.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::{Folder, STRICT};

/// A C compiler for `--cc`. It gets luca2c's own flags and C, but links the runtime's implementation ready-made.
pub static QUICK_COMPILER: LazyLock<String> = LazyLock::new(|| {
    let script = format!(
        "sed -i.whole '/== PART 3:/,$d' \"$TMPDIR/program.c\" && exec cc \"$@\" '{}'",
        runtime_object("cc").display()
    );
    shlex::try_join(["sh", "-c", &script, "cc"]).unwrap()
});

/// The whole runtime, as this compiler builds it. It is kept for as long as its C stays the same.
pub fn runtime_object(compiler: &str) -> PathBuf {
    let files = luca2c::runtime_files();
    let mut hasher = DefaultHasher::new();
    files.hash(&mut hasher);
    let shelf = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let object = shelf.join(format!("runtime-{compiler}-{:x}.o", hasher.finish()));
    if object.exists() {
        return object;
    }
    let folder = Folder::with("unused", "");
    for (name, text) in files {
        folder.write(name, text);
    }
    folder
        .shell(&format!("{compiler} -O2 {STRICT} -c luca_runtime.c"))
        .ok();
    // Another test may be doing the same, and must not see half a file.
    let draft = tempfile::NamedTempFile::new_in(shelf).unwrap();
    fs::copy(folder.path("luca_runtime.o"), &draft).unwrap();
    draft.persist(&object).unwrap();
    object
}
