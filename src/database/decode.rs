//! The one place where a file's bytes become text, and text becomes bytes again.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::file_system::{MAX_FILE_BYTES, Unreadable};

/// How a file was saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    characters: &'static encoding_rs::Encoding,
    has_mark: bool,
    line_end: &'static str,
}

impl Default for Encoding {
    fn default() -> Self {
        Self { characters: UTF_8, has_mark: false, line_end: "\n" }
    }
}

/// The text has no byte-order mark, and its lines end in `\n`.
pub fn decode(mut bytes: Vec<u8>) -> Result<(String, Encoding), Unreadable> {
    let refuse = |reason: &str| Err(Unreadable::NotText(reason.into()));
    if bytes.len() > MAX_FILE_BYTES {
        return Err(Unreadable::TooLarge);
    } else if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return refuse("it is in UTF-32; save it as UTF-8");
    }
    let mark = encoding_rs::Encoding::for_bom(&bytes);
    bytes.drain(..mark.map_or(0, |(_, length)| length));
    let mut characters =
        mark.map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes)).unwrap_or(UTF_8);
    let other = |bytes: &[u8], encoding: &'static encoding_rs::Encoding| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        let damaged = || Unreadable::NotText(format!("it is not valid {}", encoding.name()));
        text.map(String::from).ok_or_else(damaged)
    };
    let mut text = if characters == UTF_8 {
        String::from_utf8(bytes).or_else(|error| {
            characters = legacy_encoding(error.as_bytes(), mark.is_some())?;
            other(error.as_bytes(), characters)
        })?
    } else {
        other(&bytes, characters)?
    };
    if text.contains('\0') {
        return refuse("it holds binary data, not text");
    } else if text.len() > MAX_FILE_BYTES {
        return Err(Unreadable::TooLarge);
    }
    let line_end = crate::syntax::line_end(&text);
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok((text, Encoding { characters, has_mark: mark.is_some(), line_end }))
}

/// Mostly-ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |first| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > sample.len() / 8 + 4 * even => Some(UTF_16LE),
        (even, odd) if even > sample.len() / 8 + 4 * odd => Some(UTF_16BE),
        _ => None,
    }
}

/// What to read bytes as that are not UTF-8.
fn legacy_encoding(
    bytes: &[u8],
    has_mark: bool,
) -> Result<&'static encoding_rs::Encoding, Unreadable> {
    if let Some(declared) = xml_encoding(bytes).filter(|_| !has_mark) {
        return Ok(declared);
    }
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        bad += usize::from(!chunk.invalid().is_empty());
    }
    if !has_mark && good < bad {
        return Ok(WINDOWS_1252);
    }
    let before = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let line = crate::diagnostics::LineIndex::new(before).line(before.len() as u32) + 1;
    Err(Unreadable::NotText(format!(
        "it is UTF-8, but line {line} has a character in another encoding; retype that one"
    )))
}

/// A code page named in `<?xml … encoding="…"?>`.
fn xml_encoding(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let head = bytes[..bytes.len().min(200)].utf8_chunks().next()?.valid();
    let (_, rest) = head.strip_prefix("<?xml")?.split_once("?>")?.0.split_once("encoding")?;
    let named = encoding_rs::Encoding::for_label(rest.split(['"', '\'']).nth(1)?.as_bytes());
    named.filter(|encoding| *encoding != UTF_8 && encoding.is_ascii_compatible())
}

impl Encoding {
    /// The code page that the file was taken to be in, if nothing in it said so.
    pub fn guess(self) -> Option<&'static str> {
        (self.characters == WINDOWS_1252).then_some("Windows-1252")
    }

    /// Text with `\n` line ends, as the file was saved; `None` if its encoding lacks a character.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let mark = if self.has_mark { "\u{feff}" } else { "" };
        let text = mark.to_owned() + &text.replace('\n', self.line_end);
        if self.characters == UTF_16LE {
            Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect())
        } else if self.characters == UTF_16BE {
            Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect())
        } else {
            let (bytes, _, lossy) = self.characters.encode(&text);
            (!lossy).then(|| bytes.into_owned())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text_and_is_kept() {
        let text = "// Größe in €\nevent départ;\n";
        for characters in [UTF_8, UTF_16LE, UTF_16BE, WINDOWS_1252] {
            for has_mark in [false, characters != WINDOWS_1252] {
                for line_end in ["\n", "\r\n", "\r"] {
                    let encoding = Encoding { characters, has_mark, line_end };
                    let bytes = encoding.encode(text).unwrap();
                    assert_eq!(decode(bytes), Ok((text.to_owned(), encoding)));
                }
            }
        }
        assert_eq!(decode(b"\xff\xfea\0\r\0\n\0".into()).unwrap().0, "a\n");
    }

    #[test]
    fn doubtful_bytes_are_refused_with_the_cause() {
        let reason = |bytes: &[u8]| decode(bytes.into()).unwrap_err().to_string();
        assert!(reason(b"d\xc3\xa9part\nd\xe9part").contains("line 2"));
        assert!(reason(b"PK\x03\x04\0\0\0\0").contains("binary"));
        assert!(reason(b"\xff\xfe\0\0a\0\0\0").contains("UTF-32"));
        assert!(reason(b"\xff\xfea\0b").contains("UTF-16"));
    }

    #[test]
    fn xml_may_name_its_code_page() {
        let bytes = b"<?xml version='1.0' encoding='ISO-8859-2'?>\xe8";
        assert!(decode(bytes.into()).unwrap().0.ends_with('č'));
    }
}
