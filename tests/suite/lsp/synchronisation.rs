//! The server's text stays equal to the editor's, and its results to a fresh compile's.

use serde_json::{Value, json};

use super::RAILROAD;
use super::client::{Client, find};
use crate::support::Folder;

#[test]
fn incremental_edits_count_columns_in_the_agreed_encoding() {
    for (encoding, column) in [("utf-16", 51), ("utf-8", 61)] {
        let folder = Folder::new();
        let mut client = Client::with(&folder, encoding, json!(null));
        client.open(
            "m.hsc",
            "event 启动;\nplant P { initial é; /* 😀😀 */ state é { 启动 -> é; } }\n",
        );
        assert_eq!(client.codes("m.hsc"), ["no-spec"]);
        client.replace("m.hsc", "-> é", "->    ü𝒳");
        let range = &client.diagnostics("m.hsc")[0]["range"];
        assert_eq!(range["start"], json!({"line": 1, "character": column}));
        assert_eq!(*range, client.range(client.text("m.hsc"), find(client.text("m.hsc"), "ü𝒳")));
        client.replace("m.hsc", "😀", "");
        client.replace("m.hsc", "ü𝒳", "é");
        assert_eq!(client.codes("m.hsc"), ["no-spec"]);
    }
}

#[test]
fn a_burst_of_500_edits_is_applied_in_order() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open("m.hsc", "const x = 1;");
    let letters: Vec<char> = ('a'..='z').chain(['é', '𝒳', '启']).cycle().take(500).collect();
    for (count, letter) in letters.iter().enumerate() {
        client.edit("m.hsc", find(client.text("m.hsc"), " ="), &format!("{letter} ="));
        if count % 7 == 0 {
            client.start_request("textDocument/semanticTokens/full", client.document("m.hsc"));
        }
    }
    let symbols = client.request("textDocument/documentSymbol", client.document("m.hsc"));
    assert_eq!(symbols[0]["name"], format!("x{}", String::from_iter(letters)));
}

#[test]
fn the_changes_of_one_notification_build_on_each_other() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open("m.hsc", "");
    let at = |line, character| json!({"line": line, "character": character});
    let changes = json!([
        {"text": "const a = 1;"},
        {"range": {"start": at(0, 0), "end": at(0, 0)}, "text": "// 😀\r\n"},
        {"range": {"start": at(1, 7), "end": at(1, 7)}, "text": "b"},
    ]);
    let document = json!({"uri": client.uri("m.hsc"), "version": 2});
    client.notify(
        "textDocument/didChange",
        json!({"textDocument": document, "contentChanges": changes}),
    );
    let symbols = client.request("textDocument/documentSymbol", client.document("m.hsc"));
    assert_eq!(symbols[0]["name"], "ab");
}

/// Line, column, code and headline.
type Summary = (u64, u64, Value, Option<String>);

fn summary(line: u64, column: u64, diagnostic: &Value) -> Summary {
    let headline = diagnostic["message"].as_str().unwrap().lines().next().map(str::to_owned);
    (line, column, diagnostic["code"].clone(), headline)
}

#[test]
fn after_random_edits_the_diagnostics_equal_those_of_a_fresh_compile() {
    let swaps = [
        (": controllable;", ": controllable, high;"),
        ("unobservable", "observable"),
        ("-> away", "-> on_bridge"),
        ("wait[i], ", ""),
        ("marked away;", "marked on_bridge;"),
        ("controllable, high", "high"),
    ];
    let scraps = ["", " ", "\n", ";", "}", "{", "é", "/* → */", "high", "event spare;", "[", "//"];
    let mut random = fastrand::Rng::with_seed(4);
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open("m.hsc", RAILROAD);
    let mut codes = std::collections::BTreeSet::new();
    for round in 0..40 {
        if round % 4 == 0 {
            client.edit("m.hsc", 0..client.text("m.hsc").len(), RAILROAD);
        }
        for _ in 0..random.usize(1..3) {
            let text = client.text("m.hsc");
            let (old, new) = random.choice(swaps).unwrap();
            if round % 4 < 2 && text.contains(old) {
                client.replace("m.hsc", old, new);
            } else {
                let start = text.floor_char_boundary(random.usize(..text.len()));
                let end = text.floor_char_boundary(start + random.usize(..4));
                client.edit("m.hsc", start..end, random.choice(scraps).unwrap());
            }
        }
        let number = |value: &Value| value.as_u64().unwrap();
        let mut live: Vec<_> = (client.diagnostics("m.hsc").iter())
            .map(|it| (&it["range"]["start"], it))
            .map(|(at, it)| summary(number(&at["line"]) + 1, number(&at["character"]) + 1, it))
            .collect();
        let fresh = Folder::new();
        fresh.write("m.hsc", client.text("m.hsc"));
        let report = fresh.run(&["check", "m.hsc", "--format", "json"]).json();
        let mut expected: Vec<_> = (report["diagnostics"].as_array().unwrap().iter())
            .map(|it| summary(number(&it["line"]), number(&it["column"]), it))
            .collect();
        live.sort_by_key(|it| format!("{it:?}"));
        expected.sort_by_key(|it| format!("{it:?}"));
        assert_eq!(live, expected, "{}", client.text("m.hsc"));
        codes.extend(live.iter().map(|it| it.2.to_string()));
    }
    assert!(
        codes.len() >= 4 && codes.contains("\"moc-violated\""),
        "too little variety: {codes:?}"
    );
}

#[test]
fn files_as_people_save_them_give_the_same_warning() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let clean = format!("// é\n{}", RAILROAD.replace("event enter", "/* é */ event enter"));
    let forms: [Vec<u8>; 7] = [
        clean.clone().into(),
        format!("\u{feff}{clean}").into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.trim_end().replace(' ', "\u{a0}").into(),
        utf16(&format!("\u{feff}{clean}")),
        clean.chars().map(|character| character as u8).collect(),
    ];
    let name = "mes modèles/Voie 100% ferrée.HSC";
    for bytes in forms {
        let folder = Folder::new();
        folder.write(name, &bytes);
        let mut client = Client::new(&folder);
        let expected = client.range(&clean, find(&clean, "enter[1..2]"))["start"].take();
        let check = |client: &mut Client| {
            let diagnostics = client.diagnostics(name);
            let warning = diagnostics.iter().find(|it| it["code"] == "moc-violated").unwrap();
            assert_eq!(warning["range"]["start"], expected);
        };
        client.open("main.hsc", &format!("import \"{name}\";"));
        check(&mut client);
        if let Ok(text) = std::str::from_utf8(&bytes) {
            client.close("main.hsc");
            client.open(name, text);
            check(&mut client);
        }
    }
}
