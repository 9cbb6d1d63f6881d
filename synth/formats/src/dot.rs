//! Graphs as Graphviz drawings.

use joulesmith_games::Player;
use joulesmith_ir::Graph;

/// The graph in DOT. As in the paper, the controller's states are round and the environment's are
/// boxes. A state shows its name over its priority, and an edge its label and its weight.
pub fn write(graph: &Graph) -> String {
    let game = &graph.game;
    let mut out = format!("digraph {} {{\n", quote(&graph.name));
    out += &format!("  start [shape=point];\n  start -> s{};\n", graph.start.0);
    for state in game.states() {
        let shape = match game.owner(state) {
            Player::Controller => "ellipse",
            Player::Environment => "box",
        };
        let (name, priority) = (graph.names.of(state), game.priority(state).0);
        let text = format!("{name}\npriority {priority}");
        out += &format!("  s{} [shape={shape}, label={}];\n", state.0, quote(&text));
        for edge in game.edges(state) {
            out += &format!("  s{} -> s{}", state.0, game.target(edge).0);
            let label = graph.labels.get(edge.index()).cloned().flatten();
            let weight = (game.weight(edge) != 0).then(|| format!("{:+}", game.weight(edge)));
            let parts: Vec<_> = label.into_iter().chain(weight).collect();
            if !parts.is_empty() {
                out += &format!(" [label={}]", quote(&parts.join(" ")));
            }
            out += ";\n";
        }
    }
    out + "}\n"
}

/// A string that Graphviz shows as `text`. It would expand backslashes and HTML entities.
fn quote(text: &str) -> String {
    let mut out = String::from('"');
    for letter in text.chars() {
        match letter {
            '"' | '\\' => out.extend(['\\', letter]),
            '\n' => out.push_str("\\n"),
            '&' => out.push_str("&amp;"),
            _ if letter.is_control() => out.push(' '),
            _ => out.push(letter),
        }
    }
    out + "\""
}

#[cfg(test)]
mod tests {
    use joulesmith_ir::StateNames;
    use joulesmith_source::{Limits, Source};

    #[test]
    fn names_stay_text() {
        let source = Source::new("g.pg", "0 1 1 0:-2,0;");
        let (mut graph, _) = crate::pg::read(&source, &Limits::default()).unwrap();
        graph.names = StateNames::Words(vec!["a\"]\n\\N&lt;".into()]);
        graph.labels = vec![Some("go\\".into()), None];
        let expected = r#"digraph "g" {
  start [shape=point];
  start -> s0;
  s0 [shape=box, label="a\"]\n\\N&amp;lt;\npriority 1"];
  s0 -> s0 [label="go\\ -2"];
  s0 -> s0;
}
"#;
        assert_eq!(super::write(&graph), expected);
    }
}
