//! Programs of any size, in shapes that could make a compiler take quadratic time. The benchmark times them too.

pub struct Shape {
    pub name: &'static str,
    pub program: fn(usize) -> String,
}

pub const SHAPES: [Shape; 8] = [
    Shape {
        name: "pointers live across exits",
        program: |count| across_exits(count, "WRITE x;"),
    },
    Shape {
        name: "the same, collecting at each",
        program: |count| across_exits(count, "GC;"),
    },
    Shape {
        name: "pointers set under IFs",
        program: under_ifs,
    },
    Shape {
        name: "pointers passed in one call",
        program: in_one_call,
    },
    Shape {
        name: "an expression over many lines",
        program: |count| program("", &format!("WRITE 1\n{};", each(count, "+ a[x] * #"))),
    },
    Shape {
        name: "a sum whose terms have bounds",
        program: |count| {
            program(
                "",
                &format!("a[x] := x;\nWRITE 1\n{};", each(count, "+ a[x] * #")),
            )
        },
    },
    Shape {
        name: "loops nested fifty deep",
        program: deep_nests,
    },
    Shape {
        name: "a deeply nested expression",
        program: |count| {
            program(
                "",
                &format!("WRITE {}x{};", each(count, "a["), "]".repeat(count)),
            )
        },
    },
];

/// A line for each number below `count`, which stands in it for `#`.
fn each(count: usize, line: &str) -> String {
    let numbered = |number: usize| line.replace('#', &number.to_string()) + "\n";
    (0..count).map(numbered).collect()
}

fn program(declarations: &str, body: &str) -> String {
    format!(
        "PROGRAM P; TYPE Cell = REF INTEGER; TYPE Row = ARRAY 9 OF INTEGER; VAR a : Row; VAR x : INTEGER;\n\
         {declarations}BEGIN READ x;\n{body}END.\n"
    )
}

fn across_exits(count: usize, on_the_way_out: &str) -> String {
    let step = format!("READ x; IF x = # THEN {on_the_way_out} EXIT; ENDIF; p#^ := p#^ + x;");
    let body = format!(
        "{}LOOP\n{}ENDLOOP; GC;",
        each(count, "p# := NEW Cell;"),
        each(count, &step)
    );
    program(&each(count, "VAR p# : Cell;"), &body)
}

fn deep_nests(count: usize) -> String {
    const DEPTH: usize = 50;
    let nest = format!(
        "{}BEGIN\n{}a[i0 * x + i49] := a[i48 * x + i47];\n{}END;",
        each(DEPTH, "VAR i# : INTEGER;"),
        each(DEPTH, "FOR i# := 0 TO x DO"),
        each(DEPTH, "ENDFOR;")
    );
    let nests = count / (2 * DEPTH);
    program(
        &each(nests, &format!("PROCEDURE Nest#();\n{nest}")),
        &each(nests, "Nest#();"),
    )
}

fn under_ifs(count: usize) -> String {
    let sets = each(count, "IF x <= # THEN p# := NEW Cell; p#^ := #; ENDIF;");
    let uses = each(count, "x := x + p#^;");
    program(
        &each(count, "VAR p# : Cell;"),
        &format!("{sets}{uses}WRITE x;"),
    )
}

fn in_one_call(count: usize) -> String {
    let formals = each(count, "p# : Cell;");
    let procedure = format!(
        "PROCEDURE Sum({formals}); BEGIN GC;\n{}END;\n",
        each(count, "x := x + p#^;")
    );
    program(
        &procedure,
        &format!("Sum(NEW Cell{});", each(count - 1, ", NEW Cell")),
    )
}
