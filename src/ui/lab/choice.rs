//! The view keys that list names: `view.plots=copies,traffic`.

use crate::error::{did_you_mean, quoted};
use crate::ui::App;

pub struct Choice {
    /// The known names listed, each once; nothing if the link makes no choice.
    pub names: Option<Vec<&'static str>>,
    /// A sentence about the first name that is not known.
    pub fault: Option<String>,
}

impl Choice {
    pub fn of(app: &App, key: &str, known: impl Iterator<Item = &'static str>) -> Self {
        let Some(list) = app.view(key) else {
            return Self {
                names: None,
                fault: None,
            };
        };
        let known: Vec<_> = known.collect();
        let (mut names, mut fault) = (Vec::new(), None);
        for typed in list
            .split(',')
            .map(str::trim)
            .filter(|name| !["", "none"].contains(name))
        {
            match known.iter().find(|name| **name == typed) {
                Some(name) if names.contains(name) => {}
                Some(name) => names.push(*name),
                None if fault.is_some() => {}
                None => {
                    let hint = did_you_mean(typed, known.iter().copied());
                    fault = Some(format!(
                        "view.{key} names {}, which is unknown.{hint}",
                        quoted(typed)
                    ));
                }
            }
        }
        Self {
            names: Some(names),
            fault,
        }
    }
}
