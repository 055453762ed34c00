//! How long an editor waits: from sending a change and asking for completions, until it has them and the diagnostics.

use std::time::Instant;

use serde_json::json;

use crate::client::Client;

const LINES_PER_PROCEDURE: usize = 10;
const ROUNDS: usize = 40;

fn program(lines: usize, being_typed: &str) -> String {
    let mut text =
        "PROGRAM Large;\nTYPE Point = RECORD [x : INTEGER; y : INTEGER];\nVAR p : Point;\n"
            .to_owned();
    for number in 0..lines / LINES_PER_PROCEDURE {
        let callee = number.saturating_sub(1);
        text += &format!(
            "PROCEDURE Step{number}(n : INTEGER; VAR q : Point);\nVAR i : INTEGER;\nBEGIN\n    FOR i := 1 TO n DO\n        \
            IF q.x > i * {number} THEN\n            q.y := q.y + q.x % 7;\n        ENDIF;\n    ENDFOR;\n    \
            Step{callee}(n - 1, q);\nEND;\n"
        );
    }
    text + &format!("BEGIN\n{being_typed}\nEND.\n")
}

pub fn report() {
    println!("\n| being typed | 500 lines | 5,000 lines |\n| --- | --- | --- |");
    for being_typed in ["p.x := 1;", "p.x := p."] {
        let medians = [500, 5_000].map(|lines| {
            let text = program(lines, being_typed);
            let position =
                json!({ "line": text.lines().count() - 2, "character": being_typed.len() });
            let mut client = Client::started();
            client.open("file:///large.luc", "luca", &text);
            let mut times: Vec<_> = (0..ROUNDS)
                .map(|round| {
                    let start = Instant::now();
                    client.change(json!({ "text": format!("{text}$ {round}") }));
                    client.ask("completion", json!({ "position": position }));
                    start.elapsed()
                })
                .collect();
            times.sort();
            times[ROUNDS / 2].as_secs_f64() * 1000.0
        });
        println!(
            "| `{being_typed}` | {:.1} ms | {:.1} ms |",
            medians[0], medians[1]
        );
    }
}
