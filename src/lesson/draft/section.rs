//! The fields of a lesson or of one step. A path such as `predict.question` names each.

use toml_edit::{Array, Item, Table, TableLike, Value};

#[derive(Clone)]
pub struct Section(pub(super) Table);

/// A value as a form shows it.
fn shown(value: &Value) -> String {
    match value.as_str() {
        Some(text) => text.into(),
        None => value.clone().decorated("", "").to_string(),
    }
}

/// Gives an item another value. A comment beside it stays, and so does the spelling of an equal value.
pub(super) fn assign(item: &mut Item, mut value: Value) {
    if let Some(old) = item.as_value() {
        if shown(old) == shown(&value) {
            return;
        }
        *value.decor_mut() = old.decor().clone();
    }
    *item = Item::Value(value);
}

impl Section {
    pub(super) fn item(&self, path: &str) -> Option<&Item> {
        let mut keys = path.split('.');
        let first = self.0.get(keys.next()?)?;
        keys.try_fold(first, |item, key| item.get(key))
    }

    /// A field's item, which is empty if it is new. Its part of the step is added if that is missing.
    pub(super) fn item_mut<'a>(&'a mut self, path: &str) -> &'a mut Item {
        let Some((part, key)) = path.split_once('.') else {
            return &mut self.0[path];
        };
        if !self.0.get(part).is_some_and(Item::is_table_like) {
            self.0[part] = Item::Table(Table::new());
        }
        &mut self.0[part][key]
    }

    pub fn has(&self, path: &str) -> bool {
        self.item(path).is_some()
    }

    /// It is empty if the field is missing.
    pub fn text(&self, path: &str) -> String {
        let value = self.item(path).and_then(Item::as_value);
        value.map(shown).unwrap_or_default()
    }

    pub fn set(&mut self, path: &str, value: impl Into<Value>) {
        assign(self.item_mut(path), value.into());
    }

    /// Sets a text. An empty one removes its field, unless the file needs that.
    pub fn write(&mut self, path: &str, text: &str) {
        let is_needed = ["title", "predict.question", "predict.unit"].contains(&path);
        if text.is_empty() && !is_needed {
            self.remove(path);
        } else {
            self.set(path, text);
        }
    }

    /// Removes a field, and its part of the step if nothing is left of that.
    pub fn remove(&mut self, path: &str) {
        let Some((part, key)) = path.split_once('.') else {
            return drop(self.0.remove(path));
        };
        let table = self.0.get_mut(part).and_then(Item::as_table_like_mut);
        let emptied = |table: &mut dyn TableLike| table.remove(key).is_some() && table.is_empty();
        if table.is_some_and(emptied) {
            self.0.remove(part);
        }
    }

    /// The names and texts of the fields in a part of the step.
    pub(super) fn fields(&self, part: &str) -> Vec<(String, String)> {
        let table = self.item(part).and_then(Item::as_table_like);
        let fields = table.into_iter().flat_map(TableLike::iter);
        let field = |(name, item): (&str, &Item)| Some((name.into(), shown(item.as_value()?)));
        fields.filter_map(field).collect()
    }

    /// One text alone is a list of one.
    pub fn list(&self, path: &str) -> Vec<String> {
        match self.item(path).and_then(Item::as_value) {
            Some(Value::Array(items)) => items.iter().map(shown).collect(),
            other => Vec::from_iter(other.map(shown)),
        }
    }

    fn list_mut(&mut self, path: &str) -> &mut Array {
        if !self.item(path).is_some_and(Item::is_array) {
            self.set(path, Array::from_iter(self.list(path)));
        }
        self.item_mut(path).as_array_mut().expect("it is a list")
    }

    /// Replaces an item of a list, or appends one if the list has no such row.
    pub fn set_row(&mut self, path: &str, row: usize, text: &str) {
        match self.list_mut(path) {
            list if row < list.len() => drop(list.replace(row, text)),
            list => list.push(text),
        }
    }

    pub(super) fn remove_row(&mut self, path: &str, row: usize) {
        let list = self.list_mut(path);
        if row < list.len() {
            let before = list.remove(row).decor().prefix().cloned();
            // The next item takes its place at the bracket, unless a comment stands before that.
            let next = list.get_mut(row).map(Value::decor_mut);
            let is_bare = |next: &&mut toml_edit::Decor| {
                next.prefix()
                    .and_then(|text| text.as_str())
                    .is_none_or(|text| text == " ")
            };
            if let Some(next) = next.filter(is_bare) {
                next.set_prefix(before.unwrap_or_default());
            }
        }
    }

    /// Gives a parameter a value in a field of `KEY=VALUE` settings, or takes it out.
    pub(super) fn put_setting(&mut self, path: &str, key: &str, value: Option<&str>) {
        let text = self.text(path);
        let is_of_another = |setting: &&str| setting.split('=').next() != Some(key);
        let others = text.split_whitespace().filter(is_of_another);
        // Spaces part the settings, and a formula means the same without its own.
        let own = value.map(|value| format!("{key}={}", value.replace(char::is_whitespace, "")));
        let all: Vec<_> = others.chain(own.as_deref()).collect();
        self.write(path, &all.join(" "));
    }
}
