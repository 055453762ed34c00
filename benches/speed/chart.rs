//! The ratios as a bar chart.

use crate::row::Row;

const LEFT: f64 = 110.0;
/// The length of a bar that is as slow as C.
const UNIT: f64 = 300.0;
const TOP: f64 = 50.0;
const ROW_HEIGHT: f64 = 28.0;
const SERIES: [(&str, &str); 2] = [
    ("default, over the best gcc", "#1f6fb2"),
    ("--tune, over the best of gcc and clang", "#e69f00"),
];

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    format!("<text x='{x:.0}' y='{y:.0}' text-anchor='{anchor}'>{words}</text>\n")
}

fn bar(x: f64, y: f64, width: f64, colour: &str, label: &str) -> String {
    format!("<rect x='{x:.0}' y='{y:.0}' width='{width:.0}' height='11' fill='{colour}'/>\n")
        + &text(x + width + 4.0, y + 10.0, "start", label)
}

pub fn draw(rows: &[Row]) -> String {
    let width = LEFT + 2.0 * UNIT;
    let bottom = TOP + ROW_HEIGHT * rows.len() as f64;
    let par = LEFT + UNIT;
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{}' font-family='sans-serif' font-size='11'>\n",
        bottom + 22.0
    );
    svg += "<rect width='100%' height='100%' fill='white'/>\n";
    svg += &text(
        LEFT,
        18.0,
        "start",
        "Run time with all checks on, over that of hand-written C at -O2 or -O3. Shorter is faster.",
    );
    svg += &format!("<path d='M{par} {TOP}V{bottom}' stroke='#999' stroke-dasharray='3'/>\n");
    svg += &text(par, bottom + 14.0, "middle", "C = 1");
    for (series, (name, colour)) in (0..).map(f64::from).zip(SERIES) {
        svg += &bar(LEFT + 180.0 * series, 27.0, 11.0, colour, name);
        for (place, row) in (0..).map(f64::from).zip(rows) {
            let y = TOP + ROW_HEIGHT * place;
            let ratio = if name == SERIES[0].0 {
                row.default / row.best_gcc
            } else {
                row.tuned / row.best_c
            };
            svg += &bar(
                LEFT,
                y + 12.0 * series,
                UNIT * ratio,
                colour,
                &format!("{ratio:.2}"),
            );
        }
    }
    svg.extend((0..).map(f64::from).zip(rows).map(|(place, row)| {
        text(
            LEFT - 6.0,
            TOP + ROW_HEIGHT * place + 15.0,
            "end",
            row.program.name,
        )
    }));
    svg + "</svg>\n"
}
