//! What people who know other languages write in MiniLAX. tests/habits/minilax.txt has an example of each.

use super::habit::Cure::{Rewrite, StandIn, Unknown};
use super::habit::{Table, habit};

pub static HABITS: Table = Table::new(&[
    // Comments
    habit(
        r"(?P<at>//)(.*)",
        "MiniLAX has no `//` comments",
        "",
        Rewrite("(* $2 *)"),
    ),
    habit(
        r"(?P<at>/\*)(.*?)\*/",
        "MiniLAX has no `/* */` comments",
        "",
        Rewrite("(* $2 *)"),
    ),
    habit(
        r"(?P<at>/\*)(?s:.*?)\*/",
        "MiniLAX has no `/* */` comments",
        "a comment stands between `(*` and `*)`",
        StandIn(""),
    ),
    habit(
        r"(?P<at>--|#)\s([A-Za-z]+\s.*)",
        "MiniLAX has no `$1` comments",
        "",
        Rewrite("(* $2 *)"),
    ),
    habit(
        r"(?P<at>\{)([^{};=\n]*[A-Za-z][^{};=\n]*)\}",
        "MiniLAX has no `{ }` comments",
        "",
        Rewrite("(* $2 *)"),
    ),
    // Declarations
    habit(
        r"(?i)\b(?P<word>FUNCTION)\s+\w+",
        "MiniLAX has no functions",
        "write a procedure that gives its result through a VAR formal",
        Unknown,
    ),
    habit(
        r"(?i)\b(?P<word>CONST|TYPE|RECORD)\s+\w+ [=:]",
        "MiniLAX has no `$1`",
        "`DECLARE` takes only variables and procedures; write numbers and array types out in full",
        Unknown,
    ),
    habit(
        r"\bPROGRAM\s+\w+ ;\s*(?P<at>VAR)\b",
        "declarations start with `DECLARE`",
        "write `DECLARE a : INTEGER; b : REAL`, with no `VAR`",
        Unknown,
    ),
    habit(
        r"\b(\w+) (?P<at>,) (\w+) : (INTEGER|REAL|BOOLEAN)\b",
        "each name has a type of its own",
        "write `$1 : $4; $3 : $4`, with a `VAR` before each if they are VAR formals",
        StandIn("$1 : $4; $3 : $4"),
    ),
    habit(
        r"(?i): (?P<word>CHAR|STRING)\b",
        "MiniLAX has no type `$1`",
        "its types are INTEGER, REAL, BOOLEAN and arrays",
        StandIn(": INTEGER"),
    ),
    habit(
        r"\bARRAY (?P<at>\[? (\d+) \]?) OF\b",
        "an array has a range of indices",
        "",
        Rewrite("ARRAY [1..$2] OF"),
    ),
    // Statements
    habit(
        r"(?i)\b(?P<word>FOR)\b \(? \w+",
        "MiniLAX has no `FOR`",
        "write `i := 1; WHILE i < n + 1 DO ...; i := i + 1 END`",
        Unknown,
    ),
    habit(
        r"(?i)\b(?P<word>REPEAT|LOOP)\b",
        "MiniLAX has no `$1`",
        "its only loop is `WHILE c DO ... END`",
        Unknown,
    ),
    habit(
        r"(?i)\b(?P<word>ELSIF|ELSEIF|ELIF|CASE|SWITCH)\b",
        "MiniLAX has no `$1`",
        "write `IF c THEN ... ELSE IF d THEN ... ELSE ... END END`",
        Unknown,
    ),
    habit(
        r"(?i)\b(?P<word>RETURN|EXIT|BREAK|CONTINUE)\b",
        "MiniLAX has no `$1`",
        "put the statements that are to be skipped in an `IF`; a procedure gives a result through a VAR formal",
        Unknown,
    ),
    habit(
        r"\b(THEN|ELSE|DO)\s+(?P<at>BEGIN)\b",
        "`$1` needs no `BEGIN`",
        "write `IF c THEN ... ELSE ... END` or `WHILE c DO ... END`",
        Unknown,
    ),
    habit(
        r"\b(?P<word>ENDIF|ENDDO|ENDWHILE|FI|OD)\b",
        "every block ends with `END`",
        "",
        Rewrite("END"),
    ),
    habit(
        r"([\w\[\]]+) (?P<at>([+*])=) ([\w.]+) (;|$)",
        "MiniLAX has no `$2`",
        "",
        Rewrite("$1 := $1 $3 $4$5"),
    ),
    habit(
        r"([\w\[\]]+) (?P<at>\+\+)",
        "MiniLAX has no `++`",
        "",
        Rewrite("$1 := $1 + 1"),
    ),
    habit(
        r"(?i)\b(?P<word>INC) \( ([\w\[\]]+) \)",
        "MiniLAX has no `$1`",
        "",
        Rewrite("$2 := $2 + 1"),
    ),
    habit(
        r"\[([^,.\[\]\n]+)(?P<at>,)([^,\[\]\n]+)\]",
        "each index has brackets of its own",
        "",
        Rewrite("[$1][$3]"),
    ),
    // Input and output
    habit(
        r#"(?P<at>"[^"\n]*"|'[^'\n]*')"#,
        "MiniLAX has no strings or characters",
        "`WRITE` prints only a number or a BOOLEAN",
        StandIn("0"),
    ),
    habit(
        r"(?i)\b(?P<word>WRITELN|PRINT|PRINTLN) \(",
        "MiniLAX has no `$1`",
        "`WRITE` prints a value and ends the line",
        Rewrite("WRITE ("),
    ),
    habit(
        r"(?i)\b(?P<word>READLN) \(",
        "MiniLAX has no `$1`",
        "",
        Rewrite("READ ("),
    ),
    habit(
        r"\b(WRITE|READ) \(([^,;()\n]+)(?P<at>,)([^,;()\n]+)\)",
        "`$1` takes one item",
        "",
        Rewrite("$1 ($2); $1 ($4)"),
    ),
    habit(
        r"\b(WRITE|READ)\s+(?P<at>[\w\[\]]+) (;|$)",
        "`$1` needs parentheses",
        "",
        Rewrite("$1 ($2)$3"),
    ),
    // Expressions
    habit(
        r"(?i)\b(?P<word>AND)\b|&&",
        "MiniLAX has no `AND`",
        "put one `IF` inside another; for BOOLEANs p and q, `NOT p < q` is true if both are",
        StandIn("<"),
    ),
    habit(
        r"(?i)\b(?P<word>OR)\b|\|\|",
        "MiniLAX has no `OR`",
        "write `IF p THEN ... ELSE IF q THEN ... ELSE ... END END`",
        StandIn("<"),
    ),
    habit(
        r"(?i)\b(?P<word>MOD|DIV)\b",
        "MiniLAX has no `$1`",
        "its only arithmetic is `+` and `*`",
        StandIn("*"),
    ),
    habit(
        r"(?i)\b(?P<word>abs|sqrt|sqr|pow|exp|sin|cos|min|max|odd|ord|chr|succ|pred|round|random|rand|len|length|high|sizeof|trunc|float) \([^();\n]*\)",
        "MiniLAX has no `$1`",
        "only `READ` and `WRITE` are built in; write a procedure with a VAR formal for the result",
        StandIn("0"),
    ),
]);
