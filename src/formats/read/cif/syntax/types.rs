//! Parses types.

use super::expressions::expression;
use super::lexer::Cursor;
use super::tree::{Shape, Type};
use crate::formats::read::source::Fallible;

pub fn data_type(cursor: &mut Cursor<'_>) -> Fallible<Type> {
    let start = cursor.span();
    let shape = cursor.nested(shape)?;
    Ok(Type { shape, span: cursor.since(start) })
}

fn shape(cursor: &mut Cursor<'_>) -> Fallible<Shape> {
    let keywords =
        ["bool", "int", "real", "string", "list", "set", "dict", "tuple", "func", "dist"];
    Ok(match cursor.eat_any(&keywords) {
        None if cursor.is_name(cursor.peek()) => Shape::Named(cursor.path()?),
        None => return Err(cursor.expected("a type")),
        Some("bool") => Shape::Bool,
        Some("real") => Shape::Real,
        Some("string") => Shape::Text,
        Some("int") => Shape::Int(cursor.after("[", |cursor| {
            let low = expression(cursor)?;
            cursor.expect("..")?;
            let high = expression(cursor)?;
            cursor.expect("]").map(|()| Box::new([low, high]))
        })?),
        Some("list") => {
            if cursor.peek() == "[" {
                cursor.enclosed(["[", "..", "]"], expression)?;
            }
            Shape::List(Box::new(data_type(cursor)?))
        }
        Some("set") => Shape::Set(Box::new(data_type(cursor)?)),
        Some("dict") => {
            cursor.expect("(")?;
            let key = data_type(cursor)?;
            cursor.expect(":")?;
            let value = data_type(cursor)?;
            cursor.expect(")")?;
            Shape::Dictionary(Box::new([key, value]))
        }
        Some("tuple") => Shape::Tuple(cursor.enclosed(["(", ";", ")"], |cursor| {
            Ok((data_type(cursor)?, cursor.list(",", Cursor::word)?))
        })?),
        Some("func") => {
            data_type(cursor)?;
            cursor.enclosed(["(", ",", ")"], data_type)?;
            Shape::Unsupported("a function as a value")
        }
        Some(_) => data_type(cursor).map(|_| Shape::Unsupported("a stochastic distribution"))?,
    })
}
