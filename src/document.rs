//! TOML files, as a tree or as typed values. Every fault has its line.
//!
//! The `toml` crate parses. Its own bridge to serde compiles each struct's reader four times over,
//! which came to a twentieth of the page's download, so [`Node`] takes that bridge's place.

use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeOwned, Deserializer, Expected, IntoDeserializer, Visitor};
use std::fmt;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

#[derive(Debug)]
pub struct Fault {
    pub message: String,
    /// In bytes.
    start: Option<usize>,
}

impl Fault {
    /// The line of `text` on which it lies, counted from 1.
    pub fn line(&self, text: &str) -> usize {
        let before = text.bytes().take(self.start.unwrap_or(0));
        before.filter(|&byte| byte == b'\n').count() + 1
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Fault {}

impl de::Error for Fault {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self {
            message: message.to_string(),
            start: None,
        }
    }
}

type Result<T> = std::result::Result<T, Fault>;

pub fn parse(text: &str) -> Result<DeTable<'_>> {
    let table = DeTable::parse(text).map_err(|error| Fault {
        message: error.message().into(),
        start: error.span().map(|span| span.start),
    })?;
    Ok(table.into_inner())
}

pub fn read<T: DeserializeOwned>(text: &str) -> Result<T> {
    T::deserialize(Node(0, DeValue::Table(parse(text)?)))
}

/// A key or a value, and where it starts.
struct Node<'a>(usize, DeValue<'a>);

impl<'a> Node<'a> {
    fn of(value: Spanned<DeValue<'a>>) -> Self {
        Self(value.span().start, value.into_inner())
    }

    fn pair((key, value): (Spanned<toml::de::DeString<'a>>, Spanned<DeValue<'a>>)) -> (Self, Self) {
        let key = Self(key.span().start, DeValue::String(key.into_inner()));
        (key, Self::of(value))
    }
}

fn mismatch(value: &DeValue, expected: &dyn Expected) -> Fault {
    de::Error::invalid_type(de::Unexpected::Other(value.type_str()), expected)
}

/// A fault belongs to the innermost node in which it arose.
fn located<T>(start: usize, result: Result<T>) -> Result<T> {
    result.map_err(|fault| Fault {
        start: fault.start.or(Some(start)),
        ..fault
    })
}

/// Defines methods of [`Deserializer`] that each take only one kind of value.
macro_rules! only {
    ($($method:ident($($ignored:ty),*): $kind:pat => |$visitor:ident| $visit:expr;)*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $ignored,)* $visitor: V) -> Result<V::Value> {
            let visited = match self.1 {
                $kind => $visit,
                other => Err(mismatch(&other, &$visitor)),
            };
            located(self.0, visited)
        }
    )*};
}

type Names = &'static [&'static str];

impl<'de> Deserializer<'de> for Node<'_> {
    type Error = Fault;

    only! {
        deserialize_string(): DeValue::String(text) => |visitor| visitor.visit_str(&text);
        deserialize_identifier(): DeValue::String(text) => |visitor| visitor.visit_str(&text);
        deserialize_enum(&'static str, Names): DeValue::String(text) =>
            |visitor| visitor.visit_enum((*text).into_deserializer());
        deserialize_seq(): DeValue::Array(items) =>
            |visitor| visitor.visit_seq(SeqDeserializer::new(items.into_iter().map(Node::of)));
        deserialize_map(): DeValue::Table(table) =>
            |visitor| visitor.visit_map(MapDeserializer::new(table.into_iter().map(Node::pair)));
    }

    fn deserialize_struct<V>(self, _: &'static str, _: Names, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        self.deserialize_map(visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    /// Numbers and switches.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let visited = match self.1 {
            DeValue::Boolean(switch) => visitor.visit_bool(switch),
            DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix())
                .map_err(de::Error::custom)
                .and_then(|number| visitor.visit_i64(number)),
            DeValue::Float(number) => (number.as_str().parse())
                .map_err(de::Error::custom)
                .and_then(|number| visitor.visit_f64(number)),
            other => Err(mismatch(&other, &visitor)),
        };
        located(self.0, visited)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str bytes byte_buf unit unit_struct
        newtype_struct tuple_struct ignored_any
    }
}

impl IntoDeserializer<'_, Fault> for Node<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde::Deserialize;

    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Shelf {
        name: String,
        #[serde(default)]
        boxes: Vec<Parcel>,
    }

    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Parcel {
        count: u32,
        weight: Option<f64>,
    }

    #[test]
    fn values_arrive_in_every_spelling() {
        let text = "name = 'top'\nboxes = [{ count = 1_000, weight = 2 }, { count = 0x10 }, \
                    { count = +1, weight = -1_0.5e1 }]";
        let shelf: Shelf = read(text).unwrap();
        let boxes = shelf.boxes.iter().map(|each| (each.count, each.weight));
        assert_eq!(shelf.name, "top");
        assert!(boxes.eq([(1000, Some(2.0)), (16, None), (1, Some(-105.0))]));
    }

    #[test]
    fn a_fault_is_on_its_own_line() {
        for (rest, line, words) in [
            ("count = 1\nwieght = 2", 5, "unknown field `wieght`"),
            ("weight = 2", 3, "missing field `count`"),
            ("count = -1", 4, "invalid value: integer `-1`"),
            ("count = 'many'", 4, "invalid type: string"),
            ("count = 99999999999999999999", 4, "too large"),
            (
                "count = 1\nweight = 2024-01-01",
                5,
                "invalid type: datetime",
            ),
            ("count = 1\ncount = 2", 5, "duplicate key"),
        ] {
            let text = format!("name = 'top'\n\n[[boxes]]\n{rest}");
            let fault = read::<Shelf>(&text).unwrap_err();
            assert!(fault.message.contains(words), "{fault}");
            assert_eq!(fault.line(&text), line, "{fault}");
        }
    }
}
