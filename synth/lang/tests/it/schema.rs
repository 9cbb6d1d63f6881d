//! The JSON Schema agrees with the parser.

use std::collections::HashMap;

use regex_lite::Regex;
use serde_json::Value;

use crate::support::{errors, known_specs, specs_in, whole};

/// A validator for just the keywords that the schema uses. It panics at any other.
struct Validator {
    schema: Value,
    patterns: HashMap<String, Regex>,
}

impl Validator {
    fn new() -> Self {
        let schema = serde_json::from_str(&joulesmith_lang::schema()).unwrap();
        let patterns = under("pattern", &schema)
            .into_iter()
            .map(|it| it.as_str().unwrap());
        let patterns = patterns
            .map(|it| (it.to_owned(), Regex::new(it).unwrap()))
            .collect();
        Self { schema, patterns }
    }

    fn accepts(&self, yaml: &str) -> bool {
        self.fits(&self.schema, &serde_yaml::from_str(yaml).unwrap())
    }

    fn fits(&self, schema: &Value, value: &Value) -> bool {
        let Value::Object(keywords) = schema else {
            return schema == true;
        };
        let entries = || value.as_object().into_iter().flatten();
        let items = value.as_array().map_or(&[][..], Vec::as_slice);
        keywords.iter().all(|(keyword, rule)| {
            let mut rules = rule
                .as_array()
                .map_or(std::slice::from_ref(rule), Vec::as_slice)
                .iter();
            match keyword.as_str() {
                "$ref" => self.fits(
                    self.schema.pointer(&rule.as_str().unwrap()[1..]).unwrap(),
                    value,
                ),
                "type" => rules.any(|name| has_type(value, name.as_str().unwrap())),
                "enum" => rules.any(|it| it == value),
                "allOf" => rules.all(|it| self.fits(it, value)),
                "anyOf" => rules.any(|it| self.fits(it, value)),
                "not" => !self.fits(rule, value),
                "if" => self.fits(
                    &schema[if self.fits(rule, value) {
                        "then"
                    } else {
                        "else"
                    }],
                    value,
                ),
                "required" => {
                    !value.is_object()
                        || rules.all(|key| value.get(key.as_str().unwrap()).is_some())
                }
                "properties" => {
                    entries().all(|(key, it)| rule.get(key).is_none_or(|rule| self.fits(rule, it)))
                }
                "additionalProperties" => entries().all(|(key, it)| {
                    schema["properties"].get(key).is_some() || self.fits(rule, it)
                }),
                "propertyNames" => entries().all(|(key, _)| self.fits(rule, &key.as_str().into())),
                "minProperties" => {
                    !value.is_object() || Some(entries().count() as u64) >= rule.as_u64()
                }
                "items" => items.iter().all(|it| self.fits(rule, it)),
                "minItems" => !value.is_array() || Some(items.len() as u64) >= rule.as_u64(),
                "uniqueItems" => (0..items.len()).all(|at| !items[..at].contains(&items[at])),
                "minimum" => !value.is_number() || value.as_f64() >= rule.as_f64(),
                "maximum" => !value.is_number() || value.as_f64() <= rule.as_f64(),
                "pattern" => value
                    .as_str()
                    .is_none_or(|it| self.patterns[rule.as_str().unwrap()].is_match(it)),
                "$schema" | "title" | "description" | "definitions" | "examples" | "default"
                | "then" | "else" => true,
                _ => panic!("unknown keyword {keyword}"),
            }
        })
    }
}

fn has_type(value: &Value, name: &str) -> bool {
    match value {
        Value::Null => name == "null",
        Value::Bool(_) => name == "boolean",
        Value::Number(number) => name == "number" || name == "integer" && !number.is_f64(),
        Value::String(_) => name == "string",
        Value::Array(_) => name == "array",
        Value::Object(_) => name == "object",
    }
}

/// Every value under `key`, at any depth of maps and lists.
fn under<'v>(key: &str, value: &'v Value) -> Vec<&'v Value> {
    let inner = value
        .as_object()
        .into_iter()
        .flat_map(|map| map.values())
        .chain(value.as_array().into_iter().flatten());
    value
        .get(key)
        .into_iter()
        .chain(inner.flat_map(|it| under(key, it)))
        .collect()
}

#[test]
fn good_specs_validate() {
    let validator = Validator::new();
    let rare = whole(
        "types: {gear: [été, high]}\nconstants: {L: [[1], [N]], N: 1, ETA: [0.75, 1.5e-3, 85%]}\nenergy: {capacity: unbounded, initial: N}\nstate:\nassume:",
    );
    let wishful = whole(
        "inputs: {a: bool, b: 0..=2}\nenergy: {reserve: 1}\nreward: {low battery: -1}\ntypical: {a: 5%, b: {0: 1.5%}}\npatience: 0\nfallback: rest",
    );
    let harvests = [
        "harvest: {file: [a.csv, b.csv], columns: {x: 14, y: GHI}, time: t, power: x * 1 mW, margin: 20%}",
        "harvest: {at_least: 0.3 mW, shortfall: 20 J}\nenergy: {gauge_error: 5%}",
    ];
    let grown = specs_in("tests/cases/language")
        .into_iter()
        .chain(specs_in("tests/tests/it/generated/specs"));
    for text in known_specs()
        .into_iter()
        .chain([rare, wishful])
        .chain(harvests.map(whole))
        .chain(grown)
    {
        assert!(validator.accepts(&text), "{text}");
    }
}

#[test]
fn bad_specs_do_not() {
    let validator = Validator::new();
    let graph = |state| format!("game: {{initial: a, states: {{a: {{{state}}}}}}}");
    let models = [
        "actions: {}",
        "actoins: {}",
        "actions: {go: {cost: 1}}",
        "actions: {go: {energy: 0.5}}",
        "actions: {go: {when: 1}}",
        "energy: {capacity: -1}",
        "inputs: {a: 0..4}",
        "inputs: {a: []}",
        "inputs: {a: [x, x]}",
        "inputs: {link-up: bool}",
        "inputs: {_a: bool}",
        "inputs: {next: bool}",
        "state: {x: {type: bool}}",
        "constants: {A: {1b: 1}}",
        "guarantee: {always: true}",
        "guarantee: [whenever: true]",
        "guarantee: [{always: true, eventually: true}]",
        "assume: [{eventually: true, within: 1}]",
        "reward: {a: true}",
        "inputs: {a: bool}\ntypical: {a: 0.4}",
        "inputs: {a: 0..=1}\ntypical: {a: {0: 40}}",
        "patience: 4294967296",
        "fallback: [rest]",
        "tables: {T: {column: a}}",
        "tables: {T: {file: a.csv}}",
        "tables: {T: {grid: a}}",
        "tables: {T: [1]}",
        "outputs: {a: 0..4}",
        "outcomes: {link-up: bool}",
        "energy: {minimum: -1}",
        "harvest: {file: a.csv, columns: {x: 1}}",
        "harvest: {file: [], columns: {x: 1}, energy: x}",
        "harvest: {file: a.csv, columns: {x: 1}, energy: x, margin: 20}",
        "harvest: {file: a.csv, columns: {x: 1}, energy: x, every: 1 h, time: t}",
        "harvest: {at_least: 1, shortfall: 1, margin: 5%}",
        "guarantee: [{whenever: true, then: true}]",
        "guarantee: [{whenever: true, then: true, during: 1, until: true}]",
    ];
    let graphs = [
        graph("priority: 0, edges: [to: a]"),
        graph("owner: me, priority: 0, edges: [to: a]"),
        graph("owner: controller, priority: -1, edges: [to: a]"),
        graph("owner: controller, priority: 0, edges: []"),
        graph("owner: controller, priority: 0, edges: [{to: a, weight: heavy}]"),
        graph("owner: controller, priority: 0, edges: [to: a]") + "\nactions: {go: }",
        graph("owner: controller, priority: 0, edges: [to: a]") + "\nenergy: {reserve: 1}",
    ];
    for text in models.map(whole).iter().chain(&graphs) {
        assert!(!validator.accepts(text), "{text}");
        assert!(!errors(text).is_empty());
    }
}

#[test]
fn every_key_has_a_description() {
    let Validator { schema, .. } = Validator::new();
    for (key, rule) in under("properties", &schema)
        .into_iter()
        .flat_map(|map| map.as_object().unwrap())
    {
        let rule = rule["$ref"]
            .as_str()
            .map_or(rule, |path| schema.pointer(&path[1..]).unwrap());
        assert!(rule["description"].is_string(), "{key}");
    }
}
