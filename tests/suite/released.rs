//! tests/released holds LVM that released versions wrote, and what each file printed then. They must still run.

use std::fs;

use crate::support::{Folder, LUCAX, Run, file_name, files_in, project};

#[test]
fn lvm_from_every_release_still_runs() {
    let versions = files_in(&project("tests/released"));
    let mut files: Vec<_> = versions
        .iter()
        .flat_map(|version| files_in(version))
        .collect();
    files.retain(|path| path.extension().unwrap() == "lvm");
    assert!(files.len() >= 4);
    for path in files {
        let name = file_name(&path);
        let expected = fs::read_to_string(path.with_extension("out")).unwrap();
        let folder = Folder::with(name, fs::read(&path).unwrap());
        assert_eq!(folder.run(LUCAX, &[name]).stdout, expected, "{name}");
        assert_eq!(folder.build(name, &[]).run().stdout, expected, "{name}");
    }
}
