//! tests/released holds LVM that released versions wrote, and what each file printed then. They must still run.
//! The playground's own tests open the drafts and the link that are kept there.

use std::fs;

use crate::support::{Folder, HELLO, LUCA2C, LUCAX, Run, file_name, files_in, project};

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

#[test]
fn every_released_stage_can_still_be_explained() {
    let folder = Folder::with("p.luc", HELLO);
    let explain = |stage| {
        folder
            .run(LUCA2C, &["p.luc", "--emit", "ir", "--explain", stage])
            .ok()
    };
    let kept = "simplify reachable globals temporaries hoist prune exact descent tail-calls endless exclusive \
        barriers split roots conditions aliases ranges liveness";
    for stage in kept.split_whitespace() {
        assert!(explain(stage).contains("procedure $MAIN()"), "{stage}");
    }
}
