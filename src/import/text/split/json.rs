//! JSON Lines: an object on each line. A nested key becomes a column such as `request.uri`.

use super::keys::Keys;
use super::{Outcome, Split};
use crate::error::Result;
use crate::import::text::row::Row;
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use std::fmt::{self, Display, Write};

#[derive(Clone, Default)]
pub struct Json {
    keys: Keys,
    /// The keys that lead to the value being read, with a dot after each.
    path: String,
    /// Room to spell a number in.
    number: String,
}

impl Json {
    /// The log and the names of its columns, if most of `lines` are objects.
    pub fn recognise(lines: &[&str]) -> Option<(Self, Vec<String>)> {
        let mut log = Self::default();
        let is_object = |line: &&&str| log.read(line, &mut Row::default());
        let objects = lines.iter().filter(is_object).count();
        let mut names = log.keys.settle();
        names.iter_mut().for_each(|path| _ = path.pop());
        (objects * 2 > lines.len() && !names.is_empty()).then_some((log, names))
    }

    /// Says whether the line is an object.
    fn read(&mut self, line: &str, row: &mut Row) -> bool {
        let line = line.trim_start_matches(['\u{feff}', ' ', '\t']);
        let mut parser = serde_json::Deserializer::from_str(line);
        self.path.clear();
        line.starts_with('{')
            && (Value { log: self, row })
                .deserialize(&mut parser)
                .and_then(|()| parser.end())
                .is_ok()
    }
}

impl Split for Json {
    fn split(&mut self, line: &str, row: &mut Row) -> Result<Outcome> {
        let is_object = self.read(line, row);
        row.widen(self.keys.len());
        Ok(if is_object && row.width() > 0 {
            Outcome::Whole
        } else {
            Outcome::NotInFormat
        })
    }
}

/// Puts a JSON value into the row, at the column of the path that leads to it.
struct Value<'a> {
    log: &'a mut Json,
    row: &'a mut Row,
}

impl Value<'_> {
    fn nested(&mut self) -> Value<'_> {
        Value {
            log: self.log,
            row: self.row,
        }
    }

    fn put<E>(self, text: &str) -> std::result::Result<(), E> {
        self.log.keys.put(self.row, &self.log.path, text);
        Ok(())
    }

    fn spell<E>(self, value: impl Display) -> std::result::Result<(), E> {
        let Json { keys, path, number } = self.log;
        number.clear();
        let _ = write!(number, "{value}");
        keys.put(self.row, path, number);
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Value<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> std::result::Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Value<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("any value")
    }

    fn visit_str<E>(self, text: &str) -> std::result::Result<(), E> {
        self.put(text)
    }

    fn visit_unit<E>(self) -> std::result::Result<(), E> {
        self.put("")
    }

    fn visit_bool<E>(self, value: bool) -> std::result::Result<(), E> {
        self.spell(value)
    }

    fn visit_u64<E>(self, value: u64) -> std::result::Result<(), E> {
        self.spell(value)
    }

    fn visit_i64<E>(self, value: i64) -> std::result::Result<(), E> {
        self.spell(value)
    }

    fn visit_f64<E>(self, value: f64) -> std::result::Result<(), E> {
        self.spell(value)
    }

    /// A list stands for its first item. Caddy writes every HTTP header as a list.
    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<(), A::Error> {
        if items.next_element_seed(self)?.is_some() {
            while items.next_element::<IgnoredAny>()?.is_some() {}
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> std::result::Result<(), A::Error> {
        let outer = self.log.path.len();
        while entries.next_key_seed(Key(&mut self.log.path))?.is_some() {
            entries.next_value_seed(self.nested())?;
            self.log.path.truncate(outer);
        }
        Ok(())
    }
}

/// Adds a key to the path.
struct Key<'a>(&'a mut String);

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> std::result::Result<(), D::Error> {
        parser.deserialize_str(self)
    }
}

impl Visitor<'_> for Key<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a key")
    }

    fn visit_str<E>(self, key: &str) -> std::result::Result<(), E> {
        self.0.extend([key, "."]);
        Ok(())
    }
}
