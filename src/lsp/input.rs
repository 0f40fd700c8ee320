//! Standard input, made fit for tower-lsp, which stops reading at the first message it cannot parse.

use std::io::{self, BufRead, Read};

use serde::Deserialize;
use serde_json::{Value, json};
use tokio::io::{AsyncWriteExt, DuplexStream};
use tokio::runtime::Handle;
use tower_lsp::jsonrpc::{Request, Response};

/// Requests that stand in for what is no JSON, and for JSON that is no message, so that each gets its error.
pub const UNREADABLE: &str = "hscc/unreadable";
pub const INVALID: &str = "hscc/invalid";

/// Room for the largest file that the compiler takes, with its escapes.
const MAX_MESSAGE_BYTES: u64 = 320 << 20;
const MAX_HEADER_BYTES: u64 = 4096;
const PIPE_BYTES: usize = 1 << 20;

/// Reads on a thread of its own, which calls `ended` when there is no more.
pub fn start(ended: impl FnOnce() + Send + 'static) -> io::Result<DuplexStream> {
    let ((input, mut pipe), runtime) = (tokio::io::duplex(PIPE_BYTES), Handle::current());
    std::thread::Builder::new().name("input".into()).spawn(move || {
        let mut stdin = io::stdin().lock();
        let _ = std::iter::from_fn(|| read_body(&mut stdin)).map(usable).try_for_each(|body| {
            let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
            runtime.block_on(pipe.write_all(frame.as_bytes()))
        });
        ended();
    })?;
    Ok(input)
}

/// Skips whatever comes before a length. A body that is too long comes back empty.
fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    let length: u64 = loop {
        let mut line = Vec::new();
        input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (line.split_once("content-length:"), length) {
            (Some((_, value)), _) => length = value.trim().parse().ok(),
            (None, Some(length)) if line.trim().is_empty() => break length,
            _ => {}
        }
    };
    let (mut rest, mut body) = (input.take(length), Vec::new());
    if length <= MAX_MESSAGE_BYTES {
        rest.read_to_end(&mut body).ok()?;
    }
    io::copy(&mut rest, &mut io::sink()).ok()?;
    Some(body)
}

/// Broken characters are replaced by ones of the same width, since dropping an edit would leave
/// the server with another text than the editor's.
fn usable(body: Vec<u8>) -> String {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Message {
        Response(#[expect(dead_code, reason = "only parsed")] Response),
        Request(#[expect(dead_code, reason = "only parsed")] Request),
    }
    let is_usable = |body: &String| serde_json::from_str::<Message>(body).is_ok();
    let body = String::from_utf8(body).unwrap_or_else(|error| {
        let chunks = error.as_bytes().utf8_chunks();
        chunks.map(|chunk| chunk.valid().to_owned() + &"?".repeat(chunk.invalid().len())).collect()
    });
    if is_usable(&body) {
        return body;
    }
    let body = without_lone_surrogates(&body);
    if is_usable(&body) {
        return body;
    }
    let json = serde_json::from_str::<Value>(&body).ok();
    let request = json.as_ref().filter(|it| it.get("result").or(it.get("error")).is_none());
    let id = request.map(|it| &it["id"]).filter(|id| id.is_i64() || id.is_string());
    let method = if json.is_some() { INVALID } else { UNREADABLE };
    json!({"jsonrpc": "2.0", "id": id, "method": method}).to_string()
}

fn without_lone_surrogates(mut json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::new();
    while let Some(at) = json.find('\\') {
        let (before, escape) = json.split_at(at);
        let (length, is_lone) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (12, false),
            (Some(0xd800..0xe000), _) => (6, true),
            _ => (escape.ceil_char_boundary(2), false),
        };
        mended.extend([before, if is_lone { "\\ufffd" } else { &escape[..length] }]);
        json = &escape[length..];
    }
    mended + json
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn broken_characters_keep_their_width() {
        let message = |text: &[u8]| [br#"{"jsonrpc":"2.0","method":""#, text, br#""}"#].concat();
        let mended = usable(message(b"\\ud83d\\ud83d\\ude00 \\\\ud83d \\ude00 \xe2\x82 \xff"));
        assert_eq!(mended.as_bytes(), message(br"\ufffd\ud83d\ude00 \\ud83d \ufffd ?? ?"));
    }

    #[test]
    fn reading_goes_on_at_the_next_length() {
        let mut input =
            &b"junk\r\n\r\nContent-Length: x\r\n\r\n}content-length:2\r\nOther: 1\r\n\r\n{}\n"[..];
        assert_eq!([read_body(&mut input), read_body(&mut input)], [Some(b"{}".into()), None]);
    }
}
