//! Reports load in Chromium without a request or a complaint, and users' text stays text.

use joulesmith::{Capacity, Loader, Problem};
use joulesmith_report::{html, level_plot};
use serde_json::json;

use crate::chromium::{Chromium, Visit};
use crate::example;

const SCRIPT: &str = "<script>alert(1)</script>";

/// A spec whose name, unit and goal are markup.
fn marked_up(capacity: u64) -> Problem {
    let spec = json!({
        "name": "</title>{{ 7 * 7 }}\"><img src=x>",
        "energy": {"capacity": capacity, "unit": "<u>&amp;\u{1}"},
        "actions": {"charge": {"energy": 2}, "send": {"energy": -5}},
        "guarantee": [{"name": SCRIPT, "infinitely_often": "send"}],
    });
    Problem::from_yaml(&spec.to_string()).unwrap()
}

#[test]
fn reports_load_cleanly_and_text_stays_text() {
    let Some(mut chromium) = Chromium::start() else {
        assert!(
            std::env::var_os("CI").is_none(),
            "CI needs `chromium` on PATH"
        );
        return println!("skipped: there is no `chromium` on PATH");
    };

    let faulty = chromium.open(
        "faulty.html",
        &format!("<img src=absent.png>{SCRIPT}<script>console.error(2)</script>"),
    );
    assert_eq!(
        (faulty.requests.len(), faulty.complaints.len()),
        (1, 3),
        "{faulty:?}"
    );

    for (capacity, verdict) in [(18, "Realizable"), (17, "Unrealizable")] {
        let problem = example(
            "figure1",
            Loader::new().capacity(Capacity::Bounded(capacity)),
        );
        assert_eq!(
            chromium.open(&format!("{verdict}.html"), &html(&problem).unwrap()),
            Visit::default()
        );
        assert_eq!(
            chromium.evaluate("document.querySelector('#verdict h2').innerText"),
            verdict
        );
        let drawn = "[...document.querySelectorAll('svg .level')].filter(line => line.getBBox().width > 100).length";
        assert_eq!(chromium.evaluate(drawn), if capacity == 18 { 3 } else { 2 });
    }

    for capacity in [10, 4] {
        let problem = marked_up(capacity);
        assert_eq!(
            chromium.open(&format!("{capacity}.html"), &html(&problem).unwrap()),
            Visit::default()
        );
        assert_eq!(
            chromium.evaluate("document.querySelector('.goal').innerText"),
            SCRIPT
        );
        assert_eq!(
            chromium.evaluate("document.querySelector('h1').innerText"),
            problem.name()
        );
        assert_eq!(
            chromium.evaluate("document.querySelectorAll('script, img, u').length"),
            0
        );

        assert_eq!(
            chromium.open(&format!("{capacity}.svg"), &level_plot(&problem).unwrap()),
            Visit::default()
        );
        assert_eq!(
            chromium.evaluate("document.querySelectorAll('parsererror, u').length"),
            0
        );
        assert_eq!(
            chromium.evaluate("document.documentElement.textContent.includes('<u>&amp;')"),
            true
        );
    }
}
