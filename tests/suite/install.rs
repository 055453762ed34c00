//! The tools work once installed, away from the checkout.

use crate::support::{Folder, HELLO, Run, project};

#[test]
#[ignore = "builds the tools twice, and needs git"]
fn from_a_package_and_from_git() {
    let script = r#"set -e
        cargo package --quiet --no-verify --allow-dirty --manifest-path "$PROJECT/Cargo.toml" --target-dir packed
        mkdir crate && tar -xzf packed/package/luca2c-*.crate -C crate --strip-components 1
        cargo install --quiet --debug --locked --path crate --root from-crate --target-dir built
        git -C crate init --quiet && git -C crate add . && git -C crate -c user.name=test -c user.email=test@invalid commit --quiet -m test
        cargo install --quiet --debug --locked --git "file://$PWD/crate" --root from-git --target-dir built
        rm -rf crate built packed
        for bin in from-crate/bin from-git/bin; do $bin/lc hello.luc | $bin/lucax; $bin/luca2c hello.luc --run; done
        from-crate/bin/luca-grade interpreter --set objects from-crate/bin/lucax >&2"#;
    let folder = Folder::with("hello.luc", HELLO);
    let mut command = folder.command("bash", &["-c", script]);
    command
        .env("PROJECT", project(""))
        .env("CARGO_PROFILE_DEV_OPT_LEVEL", "0")
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .env_remove("CFLAGS")
        .timeout(std::time::Duration::from_secs(3000));
    assert_eq!(command.run().ok(), "hello\n".repeat(4));
}
