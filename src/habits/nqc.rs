//! What people who know other languages write in NQC. tests/habits/nqc.txt has an example of each.

use super::habit::Cure::{Rewrite, StandIn, Unknown};
use super::habit::{Table, habit};

pub static HABITS: Table = Table::new(&[
    // Comments
    habit(
        r"(?P<at>//)(.*)",
        "NQC has no `//` comments",
        "",
        Rewrite("/* $2 */"),
    ),
    habit(
        r"(?P<at>\(\*)\s(.*?)\*\)",
        "NQC has no `(* *)` comments",
        "",
        Rewrite("/* $2 */"),
    ),
    habit(
        r"# (include|define)\b.*",
        "NQC has no preprocessor",
        "remove this line: READ, ATOI, WRITEI and WRITES are always there, and numbers are written out",
        StandIn(""),
    ),
    habit(
        r"^ (?P<fix>(?P<at>#|--)\s(.*))",
        "NQC has no `$2` comments",
        "",
        Rewrite("/* $3 */"),
    ),
    habit(
        r"(?P<at>\{)([^{};=\n]*[A-Za-z][^{};=\n]*)\}",
        "NQC has no `{ }` comments",
        "",
        Rewrite("/* $2 */"),
    ),
    // Declarations
    habit(
        r"\bINT (?P<at>\*) (\w+)",
        "NQC writes a pointer type with `REF`",
        "",
        Rewrite("REF INT $2"),
    ),
    habit(
        r"\b(INT|STR)\s+(\w+) (?P<at>,) (\w+) ;",
        "each variable has a declaration of its own",
        "",
        Rewrite("$1 $2; $1 $4;"),
    ),
    habit(
        r"\b(INT|STR)\s+(\w+) (?P<at>:?=)([^;\n]+);",
        "a declaration cannot give a variable a value",
        "after the last declaration, write `$2 := $4;`",
        StandIn("$1 $2;"),
    ),
    habit(
        r"\bINT\s+(\w+) (?P<at>\[ \])",
        "an array is passed as a pointer",
        "",
        Rewrite("REF INT $1"),
    ),
    habit(
        r"\( (?P<at>VOID|void) \)",
        "a function with no parameters has empty parentheses",
        "",
        Rewrite("()"),
    ),
    habit(
        r"(?i)\b(?P<word>CHAR|FLOAT|DOUBLE|REAL|BOOL|BOOLEAN|LONG|INTEGER|STRING)\s+(\w+)",
        "NQC has no type `$1`",
        "its types are `INT`, `STR`, and `REF` of either",
        StandIn("INT $2"),
    ),
    habit(
        r"(?i)\b(?P<word>STRUCT|TYPEDEF|ENUM|CONST)\s+\w+",
        "NQC has no `$1`",
        "it has only variables, arrays and matrices of INT, and pointers",
        Unknown,
    ),
    // Statements
    habit(
        r"(?i)\b(?P<word>FOR)\b [(\w]",
        "NQC has no `FOR`",
        "write `i := 0; WHILE (i < n) BEGIN ... i := i + 1; END`",
        Unknown,
    ),
    habit(
        r"(?i)\b(?P<word>RETURN)\b[^;\n]*;?",
        "NQC has no `RETURN`",
        "a function runs to its `END`; to give a result, assign to the function's name, as in `MAIN := 0;`",
        StandIn(""),
    ),
    habit(
        r"(?i)\b(?P<word>BREAK|CONTINUE|GOTO)\b[^;\n]*;",
        "NQC has no `$1`",
        "put the statements that are to be skipped in an `IF`, and change the loop's condition",
        StandIn(""),
    ),
    habit(
        r"(?i)\b(?P<word>SWITCH|CASE|ELSIF|ELIF)\b",
        "NQC has no `$1`",
        "write `IF (c) BEGIN ... END ELSE BEGIN IF (d) BEGIN ... END END`",
        Unknown,
    ),
    habit(
        r"(?i)\b(?P<word>THEN)\b",
        "NQC has no `THEN`",
        "write `IF (c) BEGIN ... END`",
        Unknown,
    ),
    habit(
        r"\{",
        "NQC has no braces",
        "a block stands between `BEGIN` and `END`",
        Unknown,
    ),
    habit(
        r"(\w+(?:\[[^\[\]\n]*\])?) (?P<at>([-+*/%])=) (\w+) ;",
        "NQC has no `$2`",
        "",
        Rewrite("$1 := $1 $3 $4;"),
    ),
    habit(
        r"(\w+(?:\[[^\[\]\n]*\])?) (?P<at>([-+*/%])=)([^;\n]+);",
        "NQC has no `$2`",
        "",
        Rewrite("$1 := $1 $3 ($4);"),
    ),
    habit(
        r"(\w+(?:\[[^\[\]\n]*\])?) (?P<at>\+\+) ;",
        "NQC has no `++`",
        "",
        Rewrite("$1 := $1 + 1;"),
    ),
    habit(
        r"(\w+(?:\[[^\[\]\n]*\])?) (?P<at>--) ;",
        "NQC has no `--`",
        "",
        Rewrite("$1 := $1 - 1;"),
    ),
    habit(
        r"(?P<at>\+\+)(\w+(?:\[[^\[\]\n]*\])?) ;",
        "NQC has no `++`",
        "",
        Rewrite("$2 := $2 + 1;"),
    ),
    // Input and output
    habit(
        r#"(?i)\b(?P<word>PRINT|PRINTF|PRINTLN|PUTS|COUT|WRITE|WRITELN) [(<"][^;\n]*;?"#,
        "NQC has no `$1`",
        "`WRITEI(n);` writes a number, and `WRITES(\"text\\n\");` a string",
        StandIn(""),
    ),
    habit(
        r"(?i)\b(?P<word>SCANF|CIN|READLN|READI) [(>][^;\n]*;?",
        "NQC has no `$1`",
        "`n := ATOI(READ());` reads a line, and takes its number",
        Unknown,
    ),
    habit(
        r"\bREAD \( (?P<at>\w+) \) ;",
        "`READ` takes no argument, and gives a line",
        "write `$1 := READ();` for a STR, or `$1 := ATOI(READ());` for an INT",
        StandIn(""),
    ),
    habit(
        r"\b(WRITE[IS]) \([^,;()\[\n]+(?P<at>,)[^;\n]+;",
        "`$1` takes one value",
        "give each number a `WRITEI` of its own, and each string a `WRITES`",
        StandIn(""),
    ),
    // Expressions
    habit(
        r"(?:^|[;=(]|\bBEGIN\b) (?P<fix>(?P<at>\*)(\w+))",
        "NQC follows a pointer with `DEREF`",
        "",
        Rewrite("DEREF $3"),
    ),
    habit(
        r"\[([^,\[\]\n]+)(?P<at>\] \[)([^,\[\]\n]+)\]",
        "a matrix has both indices in one pair of brackets",
        "",
        Rewrite("[$1, $3]"),
    ),
    habit(
        r"\b(?P<word>NULL|null|nullptr)\b",
        "NQC has no `$1`",
        "",
        Rewrite("NIL"),
    ),
    habit(
        r"(?i)\b(?P<word>TRUE|FALSE)\b",
        "NQC has no `$1`",
        "0 is false, and any other INT is true",
        StandIn("1"),
    ),
    habit(
        r"(?i)\b(?P<word>AND)\b",
        "NQC has no `$1`",
        "put each side in parentheses, since `&&` binds no more loosely than a comparison",
        Rewrite("&&"),
    ),
    habit(
        r"(?i)\b(?P<word>OR)\b",
        "NQC has no `$1`",
        "put each side in parentheses, since `||` binds no more loosely than a comparison",
        Rewrite("||"),
    ),
    habit(
        r"(?i)\b(?P<word>MOD)\b",
        "NQC has no `$1`",
        "",
        Rewrite("%"),
    ),
    habit(
        r"(?P<at>\?)[^;\n]+:[^;\n]+",
        "NQC has no `? :`",
        "write `IF (c) BEGIN x := a; END ELSE BEGIN x := b; END`",
        StandIn(""),
    ),
    habit(
        r"(?i)\b(?P<word>abs|sqrt|sqr|pow|exp|sin|cos|min|max|odd|ord|chr|succ|pred|round|random|rand|len|length|high|sizeof|strlen|strcmp|malloc) \([^();\n]*\)",
        "NQC has no `$1`",
        "only `READ`, `ATOI`, `WRITEI` and `WRITES` are built in",
        StandIn("0"),
    ),
]);
