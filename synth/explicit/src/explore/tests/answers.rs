//! Answers that were computed outside Joulesmith.

use joulesmith_games::Capacity::Bounded;
use joulesmith_ir::Listing;
use joulesmith_lang::{Form, Overrides};

use super::{credit, listing, oracle, parse, read};

#[test]
fn the_sample_models_have_their_credits_and_least_capacities() {
    let cases = read("tests/cases/models.jsonl");
    assert_eq!(cases.lines().count(), 250);
    for line in cases.lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let text = case["spec"].as_str().unwrap();
        let (listing, capacity) = (listing(text), parse(text, &Overrides::default()).capacity);
        assert_eq!(
            credit(&listing, capacity),
            case["initial_credit"].as_u64(),
            "{text}"
        );
        if let Some(least) = case["least_capacity"].as_u64() {
            assert!(credit(&listing, Bounded(least)).is_some(), "{text}");
            assert!(
                least == 0 || credit(&listing, Bounded(least - 1)).is_none(),
                "{text}"
            );
        }
    }
}

#[test]
fn the_examples_have_their_credits_and_no_warning() {
    let mut models = 0;
    for row in read("tests/cases/examples.tsv").lines().skip(1) {
        let cells: Vec<_> = row.split('\t').collect();
        let text = read(&format!("examples/{}", cells[0]));
        let spec = parse(&text, &Overrides::default());
        let Form::Model(model) = &spec.form else {
            continue;
        };
        let [initial, least, at_least] = [2, 3, 4].map(|cell| cells[cell].parse().unwrap());
        let listing = listing(&text);
        assert_eq!(credit(&listing, spec.capacity), Some(initial), "{row}");
        assert_eq!(credit(&listing, Bounded(least)), Some(at_least), "{row}");
        assert_eq!(credit(&listing, Bounded(least - 1)), None, "{row}");
        assert_eq!(listing.warnings(), [], "{row}");
        oracle::compare(model, &listing);
        models += 1;
    }
    assert!(models >= 3);
}
