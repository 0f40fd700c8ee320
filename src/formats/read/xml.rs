//! Parses XML safely: no entities of the file's own, nothing fetched, and bounded depth.

use roxmltree::{Node, ParsingOptions};
use rustc_hash::FxHashMap;

use crate::diagnostics::{Diagnostic, Span};
use crate::formats::read::source::{
    Fallible, Source, malformed, tag_end, too_complex, unsupported,
};
use crate::syntax::normalise;

/// Supremica stores `a | b | c` as one element inside another, so a long guard nests deeply.
const MAX_DEPTH: usize = 256;
const MAX_MARKUP: usize = 6_000_000;
/// The parser copies those in scope for each element that adds one.
const MAX_NAMESPACES: usize = 1000;

pub struct Xml<'a> {
    source: Source<'a>,
    tree: roxmltree::Document<'a>,
}

impl<'a> Xml<'a> {
    pub fn parse(source: Source<'a>) -> Fallible<Self> {
        check_limits(source)?;
        let text = source.text.trim_start();
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        let tree = roxmltree::Document::parse_with_options(text, options).map_err(|error| {
            let position = error.pos();
            let line = Source { text, ..source }.line(position.row as usize);
            let column = line.char_indices().nth(position.col as usize - 1);
            let offset = source.span(line).start as usize + column.map_or(line.len(), |c| c.0);
            let span = match error {
                roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
                    source.end()
                }
                _ => source.at(offset),
            };
            let message = error.to_string().replace(&format!(" at {position}"), "");
            malformed(span, format!("this is not well-formed XML: {message}"))
        })?;
        Ok(Self { source, tree })
    }

    pub fn root(&self) -> Node<'_, 'a> {
        self.tree.root_element()
    }

    /// The element's start tag.
    pub fn span(&self, node: Node<'_, '_>) -> Span {
        let element = &self.tree.input_text()[node.range()];
        self.source.span(&element[..tag_end(element).map_or(0, |end| end + 1)])
    }

    /// A required attribute that names something, and the place of its value.
    pub fn name(&self, node: Node<'_, '_>, attribute: &str) -> Fallible<(String, Span)> {
        let missing = || malformed(self.span(node), format!("this needs a `{attribute}`"));
        self.optional_name(node, attribute).ok_or_else(missing)
    }

    pub fn optional_name(&self, node: Node<'_, '_>, attribute: &str) -> Option<(String, Span)> {
        let found = node.attribute_node(attribute).filter(|found| !found.value().is_empty())?;
        let text = self.tree.input_text().get(found.range_value());
        let span = text.map_or_else(|| self.span(node), |text| self.source.span(text));
        Some((normalise(found.value()).into(), span))
    }

    pub fn boolean(&self, node: Node<'_, '_>, attribute: &str) -> Fallible<Option<bool>> {
        match node.attribute(attribute).map(str::trim) {
            None => Ok(None),
            Some("true" | "True" | "TRUE" | "1") => Ok(Some(true)),
            Some("false" | "False" | "FALSE" | "0") => Ok(Some(false)),
            Some(_) => Err(malformed(self.span(node), format!("`{attribute}` is true or false"))),
        }
    }

    pub fn unsupported(&self, node: Node<'_, '_>) -> Box<Diagnostic> {
        unsupported(self.span(node), format!("the element `{}`", tag(node)))
    }
}

/// The states or the events of one automaton, by the identifiers that its transitions use.
pub struct Identifiers<'a> {
    xml: &'a Xml<'a>,
    noun: &'static str,
    indices: FxHashMap<String, usize>,
}

impl<'a> Identifiers<'a> {
    pub fn new(xml: &'a Xml<'a>, noun: &'static str) -> Self {
        Self { xml, noun, indices: FxHashMap::default() }
    }

    pub fn add(&mut self, node: Node<'_, '_>, attribute: &str, index: usize) -> Fallible<()> {
        let (id, span) = self.xml.name(node, attribute)?;
        match self.indices.insert(id.clone(), index) {
            Some(_) => Err(malformed(span, format!("two {}s have the id `{id}`", self.noun))),
            None => Ok(()),
        }
    }

    pub fn find(&self, node: Node<'_, '_>, attribute: &str) -> Fallible<usize> {
        let (id, span) = self.xml.name(node, attribute)?;
        let unknown = || malformed(span, format!("no {} has the id `{id}`", self.noun));
        self.indices.get(&id).copied().ok_or_else(unknown)
    }
}

pub fn tag<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

/// The child elements, but for those that only draw or describe.
pub fn elements<'a, 'input>(node: Node<'a, 'input>) -> impl Iterator<Item = Node<'a, 'input>> {
    node.children().filter(|&child| {
        let name = tag(child);
        child.is_element()
            && !name.ends_with("Geometry")
            && !matches!(name, "Comment" | "AttributeMap")
    })
}

/// The first child element of this name.
pub fn child<'a, 'input>(node: Node<'a, 'input>, name: &str) -> Option<Node<'a, 'input>> {
    elements(node).find(|&child| tag(child) == name)
}

/// The parser recurses and holds the whole tree, so depth and size are measured first.
fn check_limits(source: Source<'_>) -> Fallible<()> {
    const OPAQUE: [(&str, &str); 3] = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
    if source.text.bytes().filter(|byte| matches!(byte, b'<' | b'=')).count() > MAX_MARKUP {
        let message = format!("the file has more than {MAX_MARKUP} tags and attributes");
        return Err(too_complex(source.at(0), message));
    }
    if let Some((at, _)) = source.text.match_indices("xmlns").nth(MAX_NAMESPACES) {
        let message = format!("the file declares more than {MAX_NAMESPACES} namespaces");
        return Err(too_complex(source.at(at), message));
    }
    let (mut rest, mut depth) = (source.text, 0usize);
    while let Some(start) = rest.find('<') {
        rest = &rest[start..];
        if let Some((open, close)) = OPAQUE.iter().find(|marks| rest.starts_with(marks.0)) {
            rest = rest[open.len()..].split_once(close).map_or("", |parts| parts.1);
            continue;
        }
        let Some(end) = tag_end(rest) else { break };
        let tag;
        (tag, rest) = rest.split_at(end + 1);
        if tag.starts_with("<!") {
            // One that only names its definition is harmless, since that is never opened.
            if !tag.starts_with("<!DOCTYPE") || tag.contains('[') {
                return Err(unsupported(source.span(tag), "a document type, with its entities,"));
            }
        } else if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag.ends_with("/>") {
            depth += 1;
        }
        if depth > MAX_DEPTH {
            let message = format!("elements nest more than {MAX_DEPTH} deep");
            return Err(too_complex(source.span(tag), message));
        }
    }
    Ok(())
}
