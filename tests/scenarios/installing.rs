//! What the binary offers to packagers, and what the manual shows to plugin authors.

use std::io::{Read, Write};
use std::net::TcpListener;
use std::path::Path;
use std::process::{Command, Output};

use crate::harness::files_under;

fn skyholm(arguments: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_skyholm"));
    let output = command.args(arguments).current_dir(folder.path()).output().unwrap();
    assert_eq!(folder.path().read_dir().unwrap().count(), 0, "{arguments:?} wrote something");
    output
}

fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap()
}

#[test]
fn the_version_and_completions_are_printed_and_nothing_is_written() {
    assert_eq!(text(&skyholm(&["--version"]).stdout), concat!("skyholm ", env!("CARGO_PKG_VERSION"), "\n"));
    for (shell, hook) in
        [("bash", "complete -F"), ("zsh", "#compdef skyholm"), ("fish", "complete -c skyholm")]
    {
        let script = skyholm(&["completions", shell]).stdout;
        for word in [hook, "restore", "preset", "spheres"] {
            assert!(text(&script).contains(word), "{shell} lacks `{word}`");
        }
    }
    assert_eq!(skyholm(&["completions", "csh"]).status.code(), Some(2));
}

#[test]
fn health_succeeds_only_on_a_status_reply() {
    let status = br#"{"description":{"text":"A server"}}"#;
    let framed = [&[status.len() as u8 + 2, 0, status.len() as u8], &status[..]].concat();
    let cases: [(&[u8], _, _); 3] = [
        (&framed, 0, "answers"),
        (b"HTTP/1.1 400 Bad Request\r\n\r\n", 1, "not a Minecraft server"),
        (b"", 1, "does not give its status"),
    ];
    for (reply, code, words) in cases {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (port, reply) = (listener.local_addr().unwrap().port(), reply.to_vec());
        let mock = std::thread::spawn(move || {
            let (mut socket, mut request) = (listener.accept().unwrap().0, [0; 19]);
            socket.read_exact(&mut request).unwrap();
            socket.write_all(&reply).unwrap();
            request
        });
        let output = skyholm(&["health", "--set", &format!("server-port={port}")]);
        let said = [text(&output.stdout), text(&output.stderr)].concat();
        assert!(output.status.code() == Some(code) && said.contains(words), "{said}");
        // A handshake of protocol 763 that leads to the status state, and then the empty request.
        let expected = [&b"\x10\x00\xfb\x05\x09localhost"[..], &port.to_be_bytes(), b"\x01\x01\x00"].concat();
        assert_eq!(mock.join().unwrap()[..], expected);
    }
}

#[test]
fn the_manual_shows_every_file_of_the_example_as_it_is() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let manual = std::fs::read_to_string(root.join("docs/plugins.md")).unwrap().replace('\r', "");
    let blocks = manual.split("```rust\n").skip(1).map(|rest| rest.split_once("```").unwrap().0);
    let files = files_under(&root.join("examples/parkour/src"));
    let mut files: Vec<_> = files.values().map(|bytes| text(bytes).replace('\r', "")).collect();
    for block in blocks {
        let index = files.iter().position(|file| file == block);
        files.remove(index.unwrap_or_else(|| panic!("no file of the example is:\n{block}")));
    }
    assert!(files.is_empty(), "the manual lacks {files:#?}");
}
