//! The numbers that a step's menus offer: what its systems measure, its settings, and its own values.

use super::section::Section;
use crate::engine::{METRICS, Metric};
use crate::lesson::trial::mentions;
use crate::lesson::{Step, with_unit};
use crate::scenario::{Key, Kind, Scenario, System};
use crate::study::{labels, significant};

/// The parts of a step that list its values.
const HOMES: [&str; 2] = ["values", "answer_values"];

#[derive(Clone, Debug)]
pub struct Quantity {
    /// The name that it has among the step's values, or would get there.
    pub name: String,
    /// The heading that a menu lists it under.
    pub group: String,
    pub label: String,
    pub unit: String,
    /// How many of that unit are in 1 of its value: 100 for a share.
    scale: f64,
    /// As in `none@lru origin_share`.
    definition: String,
    /// Whether it has the name that the editor gives.
    has_usual_name: bool,
}

pub struct Quantities(pub Vec<Quantity>);

impl Quantity {
    fn new(name: &str, group: &str, label: String, definition: String) -> Self {
        Self {
            name: name.replace(['.', '-'], "_"),
            group: group.into(),
            unit: String::new(),
            scale: 1.0,
            has_usual_name: true,
            label,
            definition,
        }
    }

    fn in_unit_of(self, metric: &Metric) -> Self {
        let (unit, scale) = match metric.unit {
            "%" => ("%", 100.0),
            "bit/s" => ("Mbit/s", 1e-6),
            unit => (unit, 1.0),
        };
        Self {
            unit: unit.into(),
            scale,
            ..self
        }
    }

    fn measured(system: System, metric: &Metric, is_alone: bool) -> Self {
        let (peer, proxy) = (system.peer.name, system.proxy.name);
        let (name, label) = match (system.has_peers(), system.has_proxy()) {
            (false, _) => (proxy.to_owned(), system.label()),
            (true, false) => (format!("{peer}_peers"), system.label()),
            (true, true) => (format!("{peer}_{proxy}"), system.label()),
        };
        let own_label = match is_alone {
            true => metric.label.into(),
            false => format!("{} ({label})", metric.label),
        };
        let definition = format!("{system} {}", metric.name);
        Self::new(
            &format!("{}_{name}", metric.name),
            &label,
            own_label,
            definition,
        )
        .in_unit_of(metric)
    }

    fn setting(key: Key, start: &Scenario) -> Self {
        let param = key.param();
        let unit = match param.kind {
            Kind::Size { .. } if start.size(key).unit == "%" => "% of the catalog",
            Kind::Size { .. } if !start.size(key).unit.is_empty() => start.size(key).unit,
            _ => param.unit,
        };
        let setting = Self::new(param.key, "Settings", param.label.into(), param.key.into());
        Self {
            unit: unit.into(),
            ..setting
        }
    }

    /// A number in its unit, as the value that a formula has to compare it with.
    pub fn as_value(&self, number: f64) -> String {
        significant(number / self.scale, 12).to_string()
    }

    /// The other way round.
    pub fn in_unit(&self, value: f64) -> f64 {
        significant(value * self.scale, 12)
    }

    /// A formula that gives it in its unit.
    pub fn formula(&self) -> String {
        match self.scale {
            1.0 => self.name.clone(),
            scale if scale > 1.0 => format!("{scale} * {}", self.name),
            scale => format!("{} / {}", self.name, (1.0 / scale).round()),
        }
    }

    /// What stands for it in a text, with its unit.
    pub fn mention(&self) -> String {
        match self.scale {
            100.0 => format!("{{{}%}}", self.name),
            _ => with_unit(&format!("{{{}}}", self.formula()), &self.unit),
        }
    }

    /// As in "the origin share".
    pub fn in_sentence(&self) -> String {
        format!("the {}", labels::in_sentence(&self.label))
    }
}

impl Quantities {
    /// `step` is what could be read of the section.
    pub fn of(section: &Section, step: &Step) -> Self {
        let (systems, mut all) = (step.start.systems(), Vec::new());
        for &system in &systems {
            let mut alone = step.start.clone();
            alone
                .set("systems", &system.to_string())
                .expect("a system's own name is valid");
            let metrics = METRICS.iter().filter(|metric| (metric.applies)(&alone));
            all.extend(
                metrics.map(|metric| Quantity::measured(system, metric, systems.len() == 1)),
            );
        }
        let mut keys: Vec<_> = step.task.sliders.iter().map(|slider| slider.key).collect();
        let values = HOMES.map(|home| section.fields(home)).concat();
        let named = values.iter().filter_map(|value| Key::named(&value.1).ok());
        for key in step
            .start
            .main_keys()
            .chain(step.start.changed())
            .chain(named)
        {
            keys.extend((!keys.contains(&key) && step.start.applies(key)).then_some(key));
        }
        keys.retain(|key| key.param().is_numeric());
        all.extend(
            keys.into_iter()
                .map(|key| Quantity::setting(key, &step.start)),
        );

        // A name that the author has given to something else is not free.
        for quantity in &mut all {
            while (values.iter())
                .any(|(name, text)| *name == quantity.name && *text != quantity.definition)
            {
                quantity.name += "_";
            }
        }
        for (name, definition) in values {
            let is_it =
                |known: &&mut Quantity| known.definition == definition && known.has_usual_name;
            match all.iter_mut().find(is_it) {
                Some(known) if known.name == name => {}
                Some(known)
                    if !HOMES
                        .iter()
                        .any(|home| section.has(&format!("{home}.{}", known.name))) =>
                {
                    (known.name, known.has_usual_name) = (name, false);
                }
                _ => {
                    let metric = definition
                        .split_whitespace()
                        .find_map(|word| labels::metric(word).ok());
                    let mut own = Quantity::new(&name, "This step's own", name.clone(), definition);
                    own.has_usual_name = false;
                    all.push(metric.into_iter().fold(own, Quantity::in_unit_of));
                }
            }
        }
        Self(all)
    }

    pub fn named(&self, name: &str) -> Option<&Quantity> {
        self.0.iter().find(|quantity| quantity.name == name)
    }

    /// Lists among a step's values those that an edit has begun to use, and takes out those that the
    /// editor named and that the edit has stopped using. What only the answers use is listed apart, so
    /// that an assignment does not hold it, and a corrected answer makes no new version.
    pub fn keep_up(&self, before: &Section, after: &mut Section) {
        let [before, now] = [before, after].map(Section::formulas);
        for quantity in &self.0 {
            let paths = HOMES.map(|home| format!("{home}.{}", quantity.name));
            let home =
                |uses: &[String; 2]| uses.iter().position(|text| mentions(text, &quantity.name));
            let (listed, wanted) = (paths.iter().position(|path| after.has(path)), home(&now));
            let is_needed =
                wanted.is_some_and(|wanted| listed.is_none_or(|listed| wanted < listed));
            if listed != wanted && (is_needed || quantity.has_usual_name && home(&before) != wanted)
            {
                listed.inspect(|&listed| after.remove(&paths[listed]));
                wanted.inspect(|&wanted| after.set(&paths[wanted], &quantity.definition));
            }
        }
    }
}

impl Section {
    /// The formulas that an assignment keeps, and those of the answers.
    fn formulas(&self) -> [String; 2] {
        let quoted = |paths: &[&str]| {
            let text = paths
                .iter()
                .flat_map(|path| self.list(path))
                .collect::<Vec<_>>()
                .join("}");
            let numbers = text
                .split('{')
                .skip(1)
                .filter_map(|rest| rest.split('}').next());
            numbers.collect::<Vec<_>>().join(" ")
        };
        let lines = self
            .item("plot.lines")
            .cloned()
            .and_then(|lines| lines.into_value().ok());
        let kept = [
            quoted(&[
                "text",
                "predict.question",
                "predict.choices",
                "task.text",
                "task.status",
            ]),
            self.text("task.done"),
            lines.map(|lines| lines.to_string()).unwrap_or_default(),
        ];
        let answers = [
            quoted(&["predict.why", "task.then"]),
            self.text("predict.answer"),
            self.text("predict.check"),
        ];
        [kept.join(" "), answers.join(" ")]
    }
}
