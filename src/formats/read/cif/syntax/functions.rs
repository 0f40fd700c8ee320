//! Parses user-defined functions. Only their names are kept, but for the one of ESCET's output
//! mode `nodes`.

use super::expressions::{data_type, expression, expressions, guards};
use super::lexer::Cursor;
use super::tree::{Member, NodeWalk, Word};
use crate::formats::read::source::Fallible;

/// The tokens of that function. `_` is any one, and so are the two in capitals.
const NODE_WALK: &str = "bool _ ( int idx ; list [ _ ] bool values ) : TYPE node ; bool val ; \
    while idx >= 0 : node := NODES [ idx ] ; val := values [ node [ var ] ] ; \
    idx := if val : node [ high ] else node [ low ] end ; end return idx = - 1 ; end";

/// What follows `func`.
pub fn function(cursor: &mut Cursor<'_>) -> Fallible<(Word, Member)> {
    let walk = node_walk(cursor);
    Ok((name_of_function(cursor)?, Member::Function(walk)))
}

fn node_walk(cursor: &mut Cursor<'_>) -> Option<NodeWalk> {
    let (mut node_type, mut nodes) = (None, None);
    for (at, wanted) in NODE_WALK.split(' ').enumerate() {
        match (wanted, cursor.ahead(at)) {
            ("TYPE", token) => node_type = cursor.aside(vec![token], data_type).ok(),
            ("NODES", token) => nodes = cursor.aside(vec![token], |it| it.path()).ok(),
            (_, token) if wanted == "_" || wanted == token => {}
            _ => return None,
        }
    }
    Some(NodeWalk { node_type: node_type?, nodes: nodes? })
}

fn name_of_function(cursor: &mut Cursor<'_>) -> Fallible<Word> {
    cursor.list(",", data_type)?;
    let name = cursor.word()?;
    cursor.enclosed(["(", ";", ")"], |cursor| {
        data_type(cursor)?;
        cursor.list(",", Cursor::word)
    })?;
    cursor.expect(":")?;
    if cursor.peek().starts_with('"') {
        cursor.take();
        return cursor.expect(";").map(|()| name);
    }
    while starts_variable(cursor) {
        data_type(cursor)?;
        cursor.list(",", |cursor| {
            cursor.word()?;
            cursor.after("=", expression)
        })?;
        cursor.expect(";")?;
    }
    statements(cursor)?;
    cursor.expect("end").map(|()| name)
}

fn starts_variable(cursor: &Cursor<'_>) -> bool {
    match cursor.peek() {
        "int" | "list" | "set" | "dict" | "tuple" | "func" | "dist" => true,
        "while" | "return" => false,
        first => cursor.is_name(first) && cursor.is_name(cursor.ahead(1)),
    }
}

fn statements(cursor: &mut Cursor<'_>) -> Fallible<()> {
    while !matches!(cursor.peek(), "end" | "elif" | "else") {
        cursor.nested(statement)?;
    }
    Ok(())
}

fn statement(cursor: &mut Cursor<'_>) -> Fallible<()> {
    match cursor.eat_any(&["if", "while", "break", "continue", "return"]) {
        Some("if" | "while") => {
            cursor.list("elif", |cursor| guards(cursor).and_then(|_| statements(cursor)))?;
            cursor.after("else", statements)?;
            return cursor.expect("end");
        }
        Some("return") => _ = expressions(cursor)?,
        Some(_) => {}
        None => {
            expressions(cursor)?;
            cursor.expect(":=")?;
            expressions(cursor)?;
        }
    }
    cursor.expect(";")
}
