//! Deep recursion works, and endless recursion is reported, whatever the frames and the level.

use crate::support::{Folder, LUCAX, Run};

const OVERFLOW: &str = "ERROR: Stack overflow.\n  in ";

fn large_frames_overflow_under(compiler: &[&str], levels: &[&str]) {
    let text = |length: usize| {
        format!(
            "PROGRAM P; TYPE Big = ARRAY {length} OF INTEGER; VAR n : INTEGER;
             PROCEDURE Down(depth : INTEGER); VAR big : Big;
             BEGIN big[depth % 7] := depth; Down(depth + 1); WRITE big[n]; END;
             BEGIN WRITE \"start\"; Down(0); END."
        )
    };
    for length in [600, 100_000, 3_000_000, 130_000_000] {
        let folder = Folder::with("p.luc", text(length));
        for level in levels {
            folder.build("p.luc", &[compiler, &[level]].concat());
            for limit in ["1", "1M", "50M"] {
                let ran = folder.shell(&format!("LUCA_STACK={limit} ./program"));
                ran.fails(1, OVERFLOW);
                assert_eq!(ran.stdout, "start", "{length} {level} {limit}");
            }
        }
    }
}

#[test]
fn no_frame_leaps_the_guard() {
    large_frames_overflow_under(&[], &["-O0", "-O2"]);
}

#[test]
#[ignore = "needs gcc and clang"]
fn no_frame_leaps_the_guard_under_any_compiler() {
    large_frames_overflow_under(&["--cc", "gcc"], &["-Os", "-g"]);
    large_frames_overflow_under(&["--cc", "clang"], &["-O0", "-O2", "-g"]);
}

/// A recursion 100,000 deep, whose last call runs a statement many times.
fn with_many(statement: &str, count: usize) -> Folder {
    let text = format!(
        "PROGRAM P; TYPE Link = REF Node; TYPE Node = RECORD [next : Link; flag : BOOLEAN]; VAR p : Link; VAR sum : INTEGER;
         PROCEDURE Join(first : Link; flag : BOOLEAN; second : Link); BEGIN first^.next := second; END;
         PROCEDURE Down(n : INTEGER);
         BEGIN IF n = 0 THEN {} ELSE Down(n - 1); sum := sum + 1; ENDIF; END;
         BEGIN p := NEW Link; Down(100000); WRITE sum; END.",
        statement.repeat(count)
    );
    Folder::with("p.luc", text)
}

fn frames_stay_small_with(options: &[&str]) {
    // The second has temporaries that cross blocks, and is so long that it is split.
    for (statement, count) in [
        ("p^.next := NEW Link;", 60),
        ("Join(NEW Link, sum < n, NEW Link);", 170),
    ] {
        let folder = with_many(statement, count);
        let mut command = folder.build("p.luc", options);
        assert_eq!(
            command.env("LUCA_STACK", "40M").run().ok(),
            "100000",
            "{options:?}"
        );
    }
}

#[test]
#[ignore = "slow"]
fn a_frame_does_not_grow_with_its_temporaries() {
    frames_stay_small_with(&["-O0"]);
    frames_stay_small_with(&["-O2"]);
}

#[test]
#[ignore = "needs gcc and clang"]
fn a_frame_does_not_grow_under_any_compiler() {
    frames_stay_small_with(&["--cc", "gcc", "-g"]);
    frames_stay_small_with(&["--cc", "gcc", "-Os"]);
    frames_stay_small_with(&["--cc", "clang"]);
}

#[test]
fn a_recursion_with_no_fixed_bound_is_reported() {
    let slips = [
        "IF a < b THEN R(a + 1, b + 1); ENDIF;",
        "IF a < b / 2 THEN R(a + 1, b + 2); ENDIF;",
        "IF a < goal THEN goal := goal + 1; R(a + 1, b); ENDIF;",
        "IF a < b THEN R(a + 1, b + 1); goal := goal + 1; ENDIF;",
        "goal := goal * 3 + b; R(a, b - 1);",
        "IF b = 0 THEN WRITE b; ENDIF; R(a, b - 1);",
        // Each of these makes a million calls in tail position for each that is not.
        "IF a = 0 THEN R(1000000, b); WRITE a; ELSE R(a - 1, b); ENDIF;",
        "IF a % 1000000 = 0 THEN R(1, b); WRITE a; ELSE R(a * 1 + 1, b); ENDIF;",
    ];
    for slip in slips {
        let text = format!(
            "PROGRAM P; VAR goal : INTEGER; PROCEDURE R(a : INTEGER; b : INTEGER); BEGIN {slip} END;
             BEGIN READ goal; R(1, goal); END."
        );
        let folder = Folder::with("p.luc", text);
        for mut command in [
            folder.command(LUCAX, &["p.luc"]),
            folder.build("p.luc", &[]),
        ] {
            command
                .env("LUCA_STACK", "16M")
                .fed("1000000000000")
                .fails(1, OVERFLOW);
        }
    }
}

/// The scalars would not fit in registers, so inlining would put them in every frame of the recursion.
#[test]
fn a_callee_with_many_scalars_is_kept_out_of_a_recursion() {
    let each = |text: &str| String::from_iter((0..150).map(|n| text.replace('#', &n.to_string())));
    let text = format!(
        "PROGRAM P; VAR n : INTEGER;
         PROCEDURE Leaf(); {} BEGIN {} {} END;
         PROCEDURE Down(k : INTEGER); BEGIN IF k > 0 THEN Down(k - 1); ENDIF; IF k = n THEN Leaf(); ENDIF; END;
         BEGIN READ n; Down(n); END.",
        each("VAR x# : INTEGER;"),
        each("READ x#;"),
        each("WRITE x#;")
    );
    let folder = Folder::with("p.luc", text);
    let c = folder.shell("luca2c p.luc --emit c").ok();
    assert!(c.contains("LUCA_NOINLINE void p_Leaf("));
    let input = format!("1000000 {}", "7 ".repeat(150));
    assert_eq!(folder.build("p.luc", &[]).fed(&input).ok(), "7".repeat(150));
}

/// The callee has no variables, but the C compiler would keep each product until it is needed again.
#[test]
fn a_callee_with_much_code_is_kept_out_of_a_recursion() {
    let sums = String::from_iter((0..170).map(|n| format!("s := s * 3 + a[{n}] * a[{n} + 1];")));
    let text = format!(
        "PROGRAM P; TYPE Row = ARRAY 200 OF INTEGER; VAR a : Row; VAR s : INTEGER;
         PROCEDURE Leaf(); BEGIN {sums} {sums} END;
         PROCEDURE Down(k : INTEGER); BEGIN IF k > 0 THEN Down(k - 1); ENDIF; Leaf(); END;
         BEGIN READ a[s]; Down(a[0]); WRITE s; END."
    );
    let c = Folder::with("p.luc", text)
        .shell("luca2c p.luc --emit c")
        .ok();
    assert!(c.contains("LUCA_NOINLINE void p_Leaf("));
}

/// Each callee alone could be inlined, but the products of all twelve would be worked out before the loop.
#[test]
fn only_a_few_middling_callees_may_join_a_recursion() {
    let leaf = |k: usize| {
        let product = |n| format!("s := s * 3 + a[{n}] * a[{n} + 1];");
        let sums = String::from_iter((25 * k..25 * k + 25).map(product));
        format!("PROCEDURE Leaf{k}(); BEGIN {sums} END;")
    };
    let leaves = String::from_iter((0..12).map(leaf));
    let calls = String::from_iter((0..12).map(|k| format!("Leaf{k}();")));
    let text = format!(
        "PROGRAM P; TYPE Row = ARRAY 400 OF INTEGER; VAR a : Row; VAR s : INTEGER; {leaves}
         PROCEDURE Down(k : INTEGER); VAR i : INTEGER;
         BEGIN IF k > 0 THEN Down(k - 1); ENDIF; FOR i := 1 TO a[1] DO {calls} ENDFOR; END;
         BEGIN READ a[s]; Down(a[0]); WRITE s; END."
    );
    let c = Folder::with("p.luc", text)
        .shell("luca2c p.luc --emit c")
        .ok();
    let is_apart = |k: &usize| c.contains(&format!("LUCA_NOINLINE void p_Leaf{k}("));
    assert!((8..12).contains(&(0..12).filter(is_apart).count()));
}

/// The same, where the callees are methods that may call back, whichever of them is declared first.
#[test]
fn only_a_few_callees_may_join_a_mutual_recursion() {
    let handler = |k: usize| {
        let product = |n| format!("s := s * 3 + a[{n}] * a[{n} + 1];");
        let sums = String::from_iter((25 * k..25 * k + 25).map(product));
        format!("METHOD handler{k}(); BEGIN {sums} IF s = 7 THEN down(0); ENDIF; END;")
    };
    let handlers = String::from_iter((0..12).map(handler));
    let calls = String::from_iter((0..12).map(|k| format!("handler{k}();")));
    let down =
        format!("METHOD down(k : INTEGER); BEGIN IF k > 0 THEN down(k - 1); ENDIF; {calls} END;");
    for methods in [format!("{down}{handlers}"), format!("{handlers}{down}")] {
        let text = format!(
            "PROGRAM P; TYPE Row = ARRAY 400 OF INTEGER; VAR a : Row; VAR s : INTEGER;
             TYPE C = CLASS [] [{methods}]; VAR c : C; BEGIN READ a[s]; c := NEW C; c@down(a[0]); WRITE s; END."
        );
        let c = Folder::with("p.luc", text)
            .shell("luca2c p.luc --emit c")
            .ok();
        let is_apart = |k: &usize| c.contains(&format!("LUCA_NOINLINE void p_C_handler{k}("));
        assert!((0..12).filter(is_apart).count() >= 8);
    }
}

/// Each link has a small array, and the last may call back. Inlined into one another, they would fill a kilobyte.
#[test]
fn a_chain_of_calls_in_a_mutual_recursion_is_broken_up() {
    let link = |k: usize| {
        format!(
            "METHOD link{k}(); VAR own : Row; BEGIN own[s] := {k}; s := own[1]; link{}(); s := s + own[2]; END;",
            k + 1
        )
    };
    let links = String::from_iter((0..12).map(link));
    let text = format!(
        "PROGRAM P; TYPE Row = ARRAY 12 OF INTEGER; VAR s : INTEGER; VAR n : INTEGER;
         TYPE C = CLASS [] [METHOD down(k : INTEGER); BEGIN IF k > 0 THEN down(k - 1); ENDIF; link0(); END;
           {links} METHOD link12(); BEGIN IF n < 0 THEN down(0); ENDIF; END];
         VAR c : C; BEGIN READ n; c := NEW C; c@down(n); WRITE s; END."
    );
    let folder = Folder::with("p.luc", text);
    let c = folder.shell("luca2c p.luc --emit c").ok();
    let is_apart = |k: &usize| c.contains(&format!("LUCA_NOINLINE void p_C_link{k}("));
    assert!((0..12).filter(is_apart).count() >= 10);
    assert_eq!(folder.build("p.luc", &[]).fed("1000000").ok(), "0");
}

/// gcc would inline the call in the loop eight levels deep, but the run goes deep by the other call.
#[test]
fn a_recursion_that_branches_is_not_inlined_into_itself() {
    // The second has few variables, but the C compiler keeps parts of its sum across the call.
    let spilled =
        "g[0] := s * d + i * d * 12 + i * w * 13 + g[3] * (d * w + 6) + g[4] * (d * d + 3);";
    for (length, in_loop) in [(15, ""), (9, spilled)] {
        let text = format!(
            "PROGRAM P; TYPE Row = ARRAY {length} OF INTEGER; VAR g : Row;
             VAR n : INTEGER; VAR m : INTEGER; VAR s : INTEGER;
             PROCEDURE Walk(d : INTEGER; w : INTEGER); VAR seen : Row; VAR i : INTEGER;
             BEGIN
               seen[m] := d;
               IF d < n THEN
                 WHILE i < w DO Walk(d + 1, w); {in_loop} i := i + 1; ENDDO;
                 IF w < 1 THEN Walk(d + 1, w); ENDIF;
               ENDIF;
               s := s + seen[w];
             END;
             BEGIN READ n; READ m; READ g[m]; Walk(0, m); WRITE s; END."
        );
        let folder = Folder::with("p.luc", text);
        let c = folder.shell("luca2c p.luc --emit c").ok();
        assert!(c.contains("LUCA_NOINLINE void p_Walk("), "{length}");
        let ran = folder.build("p.luc", &[]).fed("1000000 0 1");
        assert_eq!(ran.ok(), "500000500000");
    }
}

/// In a function with a computed goto, clang lets no two arrays share their room.
#[test]
#[ignore = "needs gcc and clang"]
fn long_lists_of_roots_share_one_place_in_a_frame() {
    let each = |text: &str| String::from_iter((0..20).map(|n| text.replace('#', &n.to_string())));
    let text = format!(
        "VOID G(INT x) BEGIN STR s; IF x < 0 BEGIN s := READ(); END END
         INT F(INT d {}) BEGIN
           INT i; INT j;
           WHILE i < 1 BEGIN WHILE j > d BEGIN WRITEI(j); j := j - 1; END {} i := i + 1; END
           IF d > 0 BEGIN F := F(d - 1 {}) + 1; END
         END
         INT MAIN() BEGIN STR s; s := READ(); WRITEI(F(ATOI(s) {})); END",
        each(", STR s#"),
        "G(d);".repeat(8),
        each(", s#"),
        each(", s")
    );
    let folder = Folder::with("p.nqc", text);
    for compiler in ["gcc", "clang"] {
        let ran = folder.build("p.nqc", &["--cc", compiler]).fed("1000000\n");
        assert_eq!(ran.ok().trim(), "1000000", "{compiler}");
    }
}

/// All that could be inlined into the last procedure doubles with each one before it.
#[test]
fn a_long_chain_of_double_calls_can_be_measured() {
    let link = |k: usize| {
        format!(
            "PROCEDURE P{}(); BEGIN IF n > {k} THEN P{k}(); ELSE WRITE n; P{k}(); ENDIF; END;",
            k + 1
        )
    };
    let links = String::from_iter((0..80).map(link));
    for recursion in ["", "n := n - 1; IF n > 0 THEN Top(); ENDIF;"] {
        let text = format!(
            "PROGRAM P; VAR n : INTEGER; PROCEDURE P0(); BEGIN WRITE n; END; {links}
             PROCEDURE Top(); BEGIN {recursion} P80(); END; BEGIN READ n; Top(); END."
        );
        let c = Folder::with("p.luc", text)
            .shell("luca2c p.luc --emit c")
            .ok();
        assert_eq!(c.contains("LUCA_NOINLINE void p_P"), !recursion.is_empty());
    }
}
