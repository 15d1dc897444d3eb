//! Text files as people really save them. Every format that people type is read through here.

use std::io;
use std::path::Path;

use serde::de::DeserializeOwned;
use skyholm_data::nbt::MAX_DEPTH;

use crate::file::{self, ReadError};
use crate::pack::nests_too_deep;

/// The largest text file that is read.
pub const MAX_TEXT_BYTES: usize = 16 << 20;

/// Reads and [`decode`]s a file. A missing file is `None`.
pub fn read(path: &Path) -> io::Result<Option<String>> {
    Ok(file::read(path, MAX_TEXT_BYTES)?.map(|bytes| decode(&bytes)))
}

/// Decodes UTF-8, UTF-16 or Latin-1, with or without a byte-order mark, and ends every line with LF.
pub fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
    };
    // No format of ours holds a NUL, so one among the first two bytes marks UTF-16 too.
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes),
        _ => decode_bytewise(bytes),
    };
    // Old Windows tools end a file with Ctrl-Z.
    text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n")
}

/// UTF-8 with a stray byte in it is still UTF-8. Text whose accents are mostly not UTF-8 is Latin-1.
fn decode_bytewise(bytes: &[u8]) -> String {
    let latin_1 = |bytes: &[u8]| bytes.iter().map(|&byte| char::from(byte)).collect::<String>();
    let stray_count: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let accents =
        bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|character| !character.is_ascii());
    if stray_count > 0 && !bytes.starts_with(b"\xEF\xBB\xBF") && accents.count() <= stray_count {
        return latin_1(bytes);
    }
    bytes.utf8_chunks().map(|chunk| chunk.valid().to_owned() + &latin_1(chunk.invalid())).collect()
}

/// Parses TOML. The error is one line, and names the line at fault.
pub fn parse_toml<T: DeserializeOwned>(text: &str) -> Result<T, ReadError> {
    toml::from_str(text).map_err(|error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or("");
        ReadError::on_line(Some(before.matches('\n').count() + 1), error.message())
    })
}

/// Parses JSON, allowing comments, trailing commas and the rest of JSON5.
pub fn parse_json<T: DeserializeOwned>(text: &str) -> Result<T, ReadError> {
    if nests_too_deep(text) {
        return Err(format!("it nests deeper than the limit of {MAX_DEPTH} levels").into());
    }
    json5::from_str(text).map_err(|error| {
        let cause = error.to_string();
        let line = error.position().map(|position| position.line + 1);
        ReadError::on_line(line, cause.rsplit_once(" at line ").map_or(&*cause, |parts| parts.0))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_reads_like_clean_utf8() {
        let typed = "motd=§6Café\r\nb=1\r";
        let units = || typed.encode_utf16();
        let files: [Vec<u8>; 6] = [
            typed.into(),
            format!("\u{feff}{typed}").into(),
            typed.chars().map(|character| character as u8).collect(),
            [0xFEFF].into_iter().chain(units()).flat_map(u16::to_le_bytes).collect(),
            [0xFEFF].into_iter().chain(units()).flat_map(u16::to_be_bytes).collect(),
            units().flat_map(u16::to_le_bytes).collect(),
        ];
        for file in files {
            assert_eq!(decode(&file), "motd=§6Café\nb=1\n");
        }
    }

    #[test]
    fn a_stray_byte_spoils_no_other_character() {
        assert_eq!(decode(b"\xC3\xA9\xC3\xA9 \xA7"), "éé §");
        assert_eq!(decode(b"\xA76Spa\xDF\xA7r"), "§6Spaß§r");
    }

    #[test]
    fn json_may_have_comments_but_not_endless_nesting() {
        assert_eq!(parse_json::<Vec<String>>("// it's [[\n['[', /* ] */ \"\\\"\",]").unwrap(), ["[", "\""]);
        let error = parse_json::<serde_json::Value>(&"[/*]*/".repeat(100_000)).unwrap_err();
        assert!(error.to_string().contains("512 levels"));
    }
}
