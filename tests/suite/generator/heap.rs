//! Luca programs that grow a long list at its tail, and need only its last cell. Something that the program will
//! never read again has held the head, and would keep the whole list if the collector took it for a root.

use super::dice::Dice;

/// What each kind of cell has besides its link, and how many of them overflow the heap several times.
const CELLS: [(&str, usize); 3] = [("CHAR", 300_000), ("Numbers", 12_000), ("Links", 12_000)];

const DECLARATIONS: &str = "TYPE Holder = RECORD [count : INTEGER; link : Link]; TYPE Boxed = REF Holder;
VAR shared : Link; VAR sharedHolder : Holder;
PROCEDURE Step(VAR last : Link); BEGIN last^.next := NEW Link; last^.next^.n := last^.n + 1; last := last^.next; END;
PROCEDURE Grow(VAR last : Link; count : INTEGER); VAR i : INTEGER; BEGIN FOR i := 1 TO count DO Step(last); ENDFOR; END;
PROCEDURE GrowFrom(last : Link; count : INTEGER); BEGIN Grow(last, count); WRITE last^.n; END;
PROCEDURE GrowTwo(VAR last : Link; VAR count : INTEGER); BEGIN WHILE count > 0 DO Step(last); count := count - 1; ENDDO; END;
PROCEDURE Recur(last : Link; count : INTEGER);
BEGIN IF count > 0 THEN Grow(last, 500); Recur(last, count - 500); WRITE 0; ENDIF; END;
PROCEDURE Onward(last : Link; count : INTEGER);
BEGIN IF count > 0 THEN Step(last); Onward(last, count - 1); ELSE WRITE last^.n; ENDIF; END;
PROCEDURE FromCopy(holder : Holder; VAR original : Holder; count : INTEGER); VAR last : Link;
BEGIN original.link := NULL; last := holder.link; Grow(last, count); WRITE last^.n; END;
PROCEDURE Through(VAR n : INTEGER; last : Link; count : INTEGER); BEGIN n := 0; GrowFrom(last, count); END;
PROCEDURE Start(VAR head : Link); BEGIN head := NEW Link; END;
TYPE Grower = CLASS [link : Link] [METHOD go(last : Link; count : INTEGER); BEGIN GrowFrom(last, count); END];
TYPE Other = CLASS EXTENDS Grower [] [METHOD go(last : Link; count : INTEGER); BEGIN Grow(last, count); WRITE 1; END];
";

const VARIABLES: &str =
    "VAR head : Link; VAR last : Link; VAR kept : Link; VAR holder : Holder; VAR boxed : Boxed;
VAR grower : Grower; VAR i : INTEGER; VAR n : INTEGER;\n";

/// Each leaves the head of a new list in `last`, and in something else.
const STARTS: [&str; 8] = [
    "head := NEW Link; last := head",
    "Start(head); last := head",
    "head := NEW Link; head^.next := NEW Link; last := head^.next",
    "boxed := NEW Boxed; boxed^.link := NEW Link; last := boxed^.link",
    "grower := NEW Other; grower@link := NEW Link; last := grower@link",
    "head := NEW Link; last := head; IF n > 100 THEN WRITE head^.n; ENDIF",
    "FOR i := 1 TO 3 DO head := NEW Link; GC; last := head; ENDFOR",
    "last := NEW Link",
];

/// `#` stands for the number of cells.
const GROWTHS: [&str; 13] = [
    "FOR i := 1 TO # DO last^.next := NEW Link; last := last^.next; last^.n := i; ENDFOR; WRITE last^.n",
    "FOR i := 1 TO # DO Step(last); ENDFOR; WRITE last^.n",
    "Grow(last, #); WRITE last^.n",
    "GrowFrom(last, #)",
    "i := #; GrowTwo(last, i); WRITE last^.n",
    "Recur(last, #)",
    "Onward(last, #)",
    "shared := last; Grow(shared, #); WRITE shared^.n",
    "sharedHolder.link := last; Grow(sharedHolder.link, #); WRITE sharedHolder.link^.n",
    "holder.link := last; FromCopy(holder, holder, #)",
    "boxed := NEW Boxed; boxed^.link := last; Grow(boxed^.link, #); WRITE boxed^.link^.n",
    "Through(last^.n, last, #)",
    "IF n > 2 THEN grower := NEW Grower; ELSE grower := NEW Other; ENDIF; grower@go(last, #)",
];

pub fn program(dice: &mut Dice, _bits: u32) -> String {
    let (payload, count) = dice.pick(&CELLS);
    let is_in_main = dice.one_in(2);
    let mut variables = VARIABLES.to_owned();
    let mut body = "READ n; kept := NEW Link; kept^.n := 7;\n".to_owned();
    let mut last_words = "WRITE kept^.n;\n".to_owned();
    // So many references are live at once that they are listed once for the whole procedure.
    if dice.one_in(4) {
        for number in 0..40 {
            variables += &format!("VAR crowd{number} : Link;\n");
            body += &format!("crowd{number} := NEW Link; crowd{number}^.n := n + {number};\n");
            last_words += &format!("WRITE crowd{number}^.n;\n");
        }
    }
    // So many statements that the procedure is split.
    let padding = if dice.one_in(10) {
        "WRITE ' ';\n".repeat(650)
    } else {
        String::new()
    };
    // An array or a record is a root for as long as it is global, or any part of it will be used.
    let (start, growth) = if !is_in_main && dice.one_in(6) {
        (
            "holder.link := NEW Link; last := holder.link",
            dice.pick(&GROWTHS[..4]),
        )
    } else {
        (dice.pick(&STARTS), dice.pick(&GROWTHS))
    };
    let growth = growth.replace('#', &count.to_string());
    body += &format!("{start};\n{padding}{growth};\n{padding}");
    let types = format!(
        "TYPE Link = REF Node; TYPE Numbers = ARRAY 70 OF INTEGER; TYPE Links = ARRAY 70 OF Link;
TYPE Node = RECORD [n : INTEGER; payload : {payload}; next : Link];"
    );
    let block = format!("{variables}BEGIN\n{body}{last_words}END");
    let rest = if is_in_main {
        block
    } else {
        format!("PROCEDURE Run();\n{block};\nBEGIN Run(); END")
    };
    format!("PROGRAM Heap;\n{types}\n{DECLARATIONS}{rest}.\n")
}
