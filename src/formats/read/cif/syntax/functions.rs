//! Parses user-defined functions. Only their names are kept, since a call is refused.

use super::expressions::{expression, expressions, guards};
use super::lexer::Cursor;
use super::tree::Word;
use super::types::data_type;
use crate::formats::read::source::Fallible;

/// What follows `func`.
pub fn function(cursor: &mut Cursor<'_>) -> Fallible<Word> {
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
