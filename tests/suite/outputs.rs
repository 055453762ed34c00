//! No output costs a user a file, or a part of one.

use crate::support::{Folder, HELLO, LC, LUCA2C};

fn hello() -> Folder {
    Folder::with("p.luc", HELLO)
}

#[test]
fn a_default_name_replaces_only_an_executable() {
    let folder = hello();
    folder.write("p", "MZ is how my notes start");
    folder
        .run(LUCA2C, &["p.luc"])
        .fails(1, "is not an executable");
    assert_eq!(folder.read("p"), "MZ is how my notes start");
    assert_eq!(
        folder
            .shell("luca2c p.luc -o p && luca2c p.luc && ./p")
            .ok(),
        "hello\n"
    );
}

#[test]
fn nothing_takes_the_name_of_a_source_of_another_kind() {
    let folder = hello();
    folder.shell("lc p.luc > p.lvm; cp p.lvm p.lvm.txt; cp p.luc q.luc; echo mine > x.c; ln -s q.luc link").ok();
    for line in [
        "p.lvm.txt",
        "p.luc --emit exe -o p.lvm",
        "p.luc --emit c -o p.lvm",
        "p.luc --emit exe -o x.c",
        "p.luc -o link",
        "p.luc --emit lvm -o link",
        "p.luc --emit exe -o new.LVM",
    ] {
        folder
            .shell(&format!("luca2c {line}"))
            .fails(1, "error: cannot write");
    }
    folder
        .shell("cmp p.lvm p.lvm.txt && cmp p.luc q.luc && grep mine x.c && test ! -e new.LVM")
        .ok();
}

#[test]
fn an_open_descriptor_is_written_where_it_stands() {
    let folder = hello();
    let expected = format!("before\n{}after\n", folder.run(LC, &["p.luc"]).ok());
    for line in [
        "{ echo before; luca2c p.luc --emit lvm -o /dev/stdout; echo after; } > log",
        "ln -s /dev/fd/3 out; { echo before >&3; luca2c p.luc --emit lvm -o out; echo after >&3; } 3> log",
    ] {
        folder.shell(line).ok();
        assert_eq!(folder.read("log"), expected);
    }
}

#[test]
fn a_link_to_nothing_is_written_through_and_a_circle_is_refused() {
    let folder = hello();
    folder
        .shell("ln -s real.c link.c && luca2c p.luc -o link.c && test -L link.c && test -s real.c")
        .ok();
    folder
        .shell("ln -s a b; ln -s b a; luca2c p.luc -o a")
        .fails(1, "circle");
}

#[test]
fn a_size_limit_leaves_the_older_file_and_no_other() {
    let folder = hello();
    folder.write("p.c", "older");
    folder
        .shell("ulimit -f 1; luca2c p.luc -o p.c")
        .fails(1, "file too large");
    folder
        .shell("ulimit -f 1; TMPDIR=$PWD luca2c p.luc")
        .fails(1, "file too large");
    assert_eq!(folder.read("p.c"), "older");
    assert_eq!(folder.names(), ["p.c", "p.luc"]);
}

#[test]
fn a_non_blocking_stream_gets_everything() {
    use std::io::Read;
    use std::os::{fd::OwnedFd, unix::net::UnixStream};

    let folder = Folder::with(
        "p.luc",
        format!("PROGRAM P; BEGIN\n{}END.", "WRITE 1;\n".repeat(30_000)),
    );
    let (mut reader, writer) = UnixStream::pair().unwrap();
    writer.set_nonblocking(true).unwrap();
    let mut lc = std::process::Command::new(LC)
        .arg(folder.path("p.luc"))
        .stdout(OwnedFd::from(writer))
        .spawn()
        .unwrap();
    // Taking a byte at a time at first lets the stream fill up.
    let mut listing = vec![0; 20_000];
    for byte in listing.chunks_mut(1) {
        reader.read_exact(byte).unwrap();
    }
    reader.read_to_end(&mut listing).unwrap();
    assert!(lc.wait().unwrap().success());
    assert!(listing == folder.run(LC, &["p.luc"]).ok().as_bytes());
}

#[test]
fn the_extension_vm_means_ewvm() {
    let folder = Folder::with("p.nqc", "INT MAIN() BEGIN END");
    folder
        .shell("luca2c p.nqc -o p.vm && luca2c p.nqc --emit ewvm | cmp - p.vm")
        .ok();
}
