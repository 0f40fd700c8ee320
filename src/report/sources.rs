//! The model's files with their hashes, and links and quotations that point into them.

use std::path::Path;

use sha2::{Digest, Sha256};

use super::markup::{Html, code, html, table};
use crate::database::Database;
use crate::diagnostics::{FileId, Span};

/// In characters. A longer line is cut short where it is quoted.
const LONGEST_QUOTATION: usize = 160;

pub struct Sources<'a> {
    db: &'a Database,
    /// The root first. Names start at its folder, so the page is the same wherever that lies.
    files: Vec<(FileId, String)>,
}

impl<'a> Sources<'a> {
    pub fn new(db: &'a Database, files: &[FileId]) -> Self {
        let folder = files[0].path(db).parent().unwrap_or(Path::new(""));
        let readable = files.iter().filter(|file| file.contents(db).is_ok());
        Self { db, files: readable.map(|&it| (it, relative(it.path(db), folder))).collect() }
    }

    pub fn root_name(&self) -> &str {
        &self.files[0].1
    }

    fn number(&self, file: FileId) -> usize {
        self.files.iter().position(|it| it.0 == file).unwrap_or(0)
    }

    fn line_number(&self, span: Span) -> usize {
        span.file.lines(self.db).line(span.start) + 1
    }

    /// `cell.hsc:12`
    fn place(&self, span: Span) -> String {
        format!("{}:{}", self.files[self.number(span.file)].1, self.line_number(span))
    }

    pub fn link(&self, span: Span) -> Html {
        let (file, line) = (self.number(span.file), self.line_number(span));
        html!("<a class=\"place\" href=\"#line-{}-{}\">{}</a>", file, line, self.place(span))
    }

    fn line(&self, file: FileId, line: usize) -> &str {
        let text = file.text(self.db);
        text[file.lines(self.db).range(text, line)].trim()
    }

    /// The line on which `span` starts.
    pub fn quotation(&self, span: Span) -> Html {
        let line = self.line(span.file, span.file.lines(self.db).line(span.start));
        match line.char_indices().nth(LONGEST_QUOTATION) {
            Some((cut, _)) => code(&format!("{} …", &line[..cut])),
            None => code(line),
        }
    }

    /// The comment right above a declaration, or above the CIF group that opens with it.
    pub fn comment(&self, span: Span) -> Html {
        let above = (0..span.file.lines(self.db).line(span.start)).rev();
        let is_opening = |line: &&str| ["#[", "@", "group "].iter().any(|it| line.starts_with(it));
        let above = above.map(|line| self.line(span.file, line)).skip_while(is_opening);
        let comments = above.map_while(|line| line.strip_prefix("//"));
        let mut lines: Vec<_> = comments.map(|it| it.trim_start_matches('/').trim()).collect();
        lines.reverse();
        html!("{}", lines.join(" ").trim()).within(|it| html!("<p class=\"comment\">{}</p>", it))
    }

    pub fn section(&self) -> Html {
        let row = |(number, (file, name)): (usize, &(FileId, String))| {
            let hash = match self.db.saved_bytes(*file) {
                Some(bytes) => code(&hexadecimal(&Sha256::digest(bytes))),
                None => html!("none, since the file changed while hscc ran"),
            };
            html!(
                "<tr><th scope=\"row\"><a href=\"#file-{}\">{}</a></th><td>{}</td></tr>\n",
                number,
                name,
                hash
            )
        };
        let listing = |(number, (file, name)): (usize, &(FileId, String))| {
            let line = |(at, text): (usize, &str)| {
                html!("<span id=\"line-{}-{}\">{}\n</span>", number, at + 1, text)
            };
            let lines: Html = file.text(self.db).lines().enumerate().map(line).collect();
            html!(
                "<h3 id=\"file-{}\">{}</h3>\n<pre class=\"listing\">{}</pre>\n",
                number,
                name,
                lines
            )
        };
        html!(
            "<p>This page is about the files with these hashes. <code>sha256sum FILE</code> or \
             <code>certutil -hashfile FILE SHA256</code> tells whether a copy is the same.</p>\n{}{}",
            table("hashes", &["File", "SHA-256"], self.files.iter().enumerate().map(row).collect()),
            self.files.iter().enumerate().map(listing).collect::<Html>()
        )
    }
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn relative(path: &Path, folder: &Path) -> String {
    let shared = path.iter().zip(folder).take_while(|(a, b)| a == b).count();
    let up = folder.iter().skip(shared).map(|_| "..".into());
    up.chain(path.iter().skip(shared).map(|it| it.to_string_lossy())).collect::<Vec<_>>().join("/")
}
