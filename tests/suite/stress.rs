//! Running programs when memory, stack or disk is short, or the reader goes away.

use crate::support::{Folder, Ran};

/// Runs a line of shell in which `RUN` stands for the program, once compiled and once on lucax.
fn both_ways(text: &str, line: &str) -> [Ran; 2] {
    let folder = Folder::with("p.luc", text);
    folder.build("p.luc", &[]);
    folder.interpret("p.luc", &[]);
    ["./program", "lucax program.lvm"].map(|command| folder.shell(&line.replace("RUN", command)))
}

/// Reads how many cells to keep, and how many more to throw away.
const ALLOCATING: &str =
    "PROGRAM P; TYPE List = REF Cell; TYPE Cell = RECORD [next : List; value : INTEGER];
    VAR list : List; VAR cell : List; VAR i : INTEGER; VAR n : INTEGER;
    BEGIN
      READ n; FOR i := 1 TO n DO cell := NEW List; cell^.next := list; list := cell; ENDFOR;
      READ n; FOR i := 1 TO n DO cell := NEW List; ENDFOR;
      WRITE \"done\";
    END.";
const CHATTY: &str = "PROGRAM P; BEGIN LOOP WRITE 1; WRITELN; ENDLOOP; END.";

#[test]
fn programs_start_under_small_limits() {
    for ran in both_ways(
        ALLOCATING,
        "ulimit -v 50000 -s 256; echo 1000 5000000 | RUN",
    ) {
        assert_eq!(ran, Ran::printing("done"));
    }
}

#[test]
fn a_full_heap_is_reported() {
    for line in [
        "echo 1000000 0 | LUCA_HEAP=8M RUN",
        "ulimit -v 200000; echo 100000000 0 | RUN",
    ] {
        for ran in both_ways(ALLOCATING, line).iter() {
            ran.fails(1, "ERROR: Out of memory.\n  in $MAIN at");
        }
    }
}

#[test]
fn garbage_does_not_fill_the_heap() {
    for ran in both_ways(
        ALLOCATING,
        "echo 400000 20000000 | LUCA_HEAP=8M LUCA_GC_STATS=1 RUN",
    ) {
        assert_eq!(ran.stdout, "done");
        ran.fails(0, "collections");
    }
}

/// The nest suits vectors, and leaves new values in two references. Their old objects are dead during the recursion.
#[test]
fn a_nest_that_sets_references_does_not_keep_their_old_objects() {
    let text = "PROGRAM P; TYPE Big = ARRAY 100000 OF INTEGER; TYPE Link = REF Big; TYPE Row = ARRAY 64 OF INTEGER;
        VAR shared : Link; VAR n : INTEGER; VAR sum : INTEGER;
        PROCEDURE Down(depth : INTEGER); VAR p : Link; VAR q : Link; VAR a : Row; VAR i : INTEGER; VAR j : INTEGER;
        BEGIN
          p := NEW Link; q := NEW Link; sum := sum + p^[n] + q^[n];
          IF depth > 0 THEN Down(depth - 1); ENDIF;
          REPEAT
            p := shared; q := shared;
            FOR j := 0 TO 63 DO a[j] := a[j] + j * i; ENDFOR;
            i := i + 1;
          UNTIL i >= n;
          sum := sum + p^[0] + q^[0] + a[n];
        END;
        BEGIN READ n; shared := NEW Link; Down(1000); WRITE sum; END.";
    for ran in both_ways(text, "echo 5 | LUCA_HEAP=16M RUN") {
        assert_eq!(ran, Ran::printing("50050"));
    }
}

/// The loop always has a round, which sets `q`. It would not seem so if the loop were entered at its test.
#[test]
fn a_loop_that_sets_a_reference_does_not_keep_its_old_object() {
    let text = "PROGRAM P; TYPE Big = ARRAY 100000 OF INTEGER; TYPE Link = REF Big; VAR shared : Link; VAR sum : INTEGER;
        PROCEDURE Down(depth : INTEGER); VAR q : Link; VAR i : INTEGER;
        BEGIN
          q := NEW Link; sum := sum + q^[depth];
          IF depth > 0 THEN Down(depth - 1); ENDIF;
          i := 0; REPEAT q := shared; i := i + 1; UNTIL i >= 3;
          sum := sum + q^[0] + 1;
        END;
        BEGIN shared := NEW Link; Down(1000); WRITE sum; END.";
    for ran in both_ways(text, "LUCA_HEAP=16M RUN") {
        assert_eq!(ran, Ran::printing("1001"));
    }
}

/// The same, where liveness gives up on `q` at first, because of many references in code that is pruned later.
#[test]
fn nor_does_such_a_loop_in_a_procedure_too_large_to_follow() {
    let many = |text: &str| String::from_iter((0..400).map(|k| text.replace('#', &k.to_string())));
    let text = format!(
        "PROGRAM P; TYPE Big = ARRAY 100000 OF INTEGER; TYPE Link = REF Big; VAR shared : Link; VAR sum : INTEGER;
        PROCEDURE Down(depth : INTEGER); {variables} VAR q : Link; VAR i : INTEGER;
        BEGIN
          IF depth > 5 THEN IF depth < 3 THEN {sets} {branches} {uses} ENDIF; ENDIF;
          q := NEW Link; sum := sum + q^[depth];
          IF depth > 0 THEN Down(depth - 1); ENDIF;
          i := 0; REPEAT q := shared; i := i + 1; UNTIL i >= 3;
          {few_branches}
          sum := sum + q^[0] + 1;
        END;
        BEGIN shared := NEW Link; Down(1000); WRITE sum; END.",
        variables = many("VAR r# : Link;"),
        sets = many("r# := NEW Link;"),
        branches = many("IF sum = # THEN WRITE #; ENDIF;"),
        uses = many("WRITE r#^[0];"),
        few_branches = "IF sum < 0 THEN WRITE sum; ENDIF;".repeat(40),
    );
    let folder = Folder::with("p.luc", text);
    folder.build("p.luc", &[]);
    assert_eq!(
        folder.shell("LUCA_HEAP=16M ./program"),
        Ran::printing("1001")
    );
}

/// The alias analysis loses count of where the address leads, but it cannot lead to `q`.
#[test]
fn an_address_chosen_among_many_integers_keeps_no_reference_alive() {
    const COUNT: usize = 70;
    let variables = String::from_iter((0..COUNT).map(|k| format!("VAR v{k} : INTEGER; ")));
    let reads = String::from_iter((0..COUNT).map(|k| format!("sum := sum + v{k}; ")));
    let text = format!(
        "PROGRAM P; TYPE Big = ARRAY 100000 OF INTEGER; TYPE Link = REF Big; VAR sum : INTEGER;
        TYPE Box = RECORD [link : Link; n : INTEGER];
        PROCEDURE Use(VAR x : Link; VAR y : Link; n : INTEGER);
        BEGIN IF n > 0 THEN Use(y, x, n - 1); ENDIF; sum := sum + x^[0]; IF sum < 0 THEN x := NULL; ENDIF; END;
        PROCEDURE Down(depth : INTEGER); {variables} VAR q : Box;
        BEGIN
          q.link := NEW Link; Use(q.link, q.link, depth % 3);
          IF depth > 0 THEN Down(depth - 1); ENDIF;
          v0 := 1; {reads}
        END;
        BEGIN Down(300); WRITE sum; END."
    );
    let folder = Folder::with("p.luc", text);
    let lvm = folder.shell("lc p.luc").ok();
    let push = |name: &str| {
        let is_wanted =
            |line: &&str| line.starts_with("(apush") && line.ends_with(&format!(" {name})"));
        lvm.lines().map(str::trim).find(is_wanted).unwrap()
    };
    // Each arm has six instructions, and the last of them jumps past the other arms.
    let arms = (1..COUNT).rev().map(|k| {
        let (depth, address) = (push("depth"), push(&format!("v{k}")));
        format!(
            "{depth} (iload 8) (ipush 8 {k}) (ine 8 3) {address} (jmp 8 {})\n",
            6 * (k - 1) + 2
        )
    });
    let choice = String::from_iter(arms) + push("v0");
    folder.write("p.lvm", lvm.replacen(push("v0"), &choice, 1));
    for command in [
        "lucax -w p.lvm",
        "luca2c -w p.lvm --run",
        "luca2c -w -O0 p.lvm --run",
    ] {
        let ran = folder.shell(&format!("LUCA_HEAP=16M {command}"));
        assert_eq!(ran, Ran::printing("301"), "{command}");
    }
}

#[test]
fn the_figures_count_the_bytes_of_objects() {
    for stress in ["", "LUCA_GC_STRESS=1"] {
        let line = format!("echo 2 3 | LUCA_GC_STATS=1 {stress} RUN");
        for ran in both_ways(ALLOCATING, &line) {
            ran.fails(0, "; 80 bytes of objects");
        }
    }
}

#[test]
fn the_stack_has_its_limit() {
    let text = "PROGRAM P; TYPE Big = ARRAY 100000 OF INTEGER; VAR n : INTEGER;
        PROCEDURE Down(n : INTEGER); VAR big : Big; BEGIN big[n] := n; IF n > 0 THEN Down(n - 1); ENDIF; WRITE big[n - n % 2]; END;
        BEGIN READ n; Down(n); END.";
    for ran in both_ways(text, "echo 3 | LUCA_STACK=16M RUN") {
        assert_eq!(ran.ok(), "0020");
    }
    for ran in both_ways(text, "echo 100 | LUCA_STACK=16M RUN").iter() {
        ran.fails(1, "ERROR: Stack overflow.\n  in Down");
    }
    for ran in both_ways(text, "LUCA_STACK=lots RUN").iter() {
        ran.fails(1, "LUCA_STACK must be a size");
    }
}

#[test]
fn a_closed_pipe_ends_a_program_quietly() {
    for ran in both_ways(CHATTY, "trap '' PIPE; RUN | head -1") {
        assert_eq!(ran, Ran::printing("1\n"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    for ran in both_ways(CHATTY, "RUN > /dev/full").iter() {
        ran.fails(1, "ERROR: Can't write the output: No space left");
    }
    for ran in both_ways(ALLOCATING, "echo 0 0 | RUN > /dev/full").iter() {
        ran.fails(1, "ERROR: Can't write the output");
    }
    Folder::with("p.luc", CHATTY)
        .shell("lc p.luc > /dev/full")
        .fails(1, "no space left");
}

/// Recurses as deep as it is told, and then keeps as many kilobytes as it is told.
const DEEP_THEN_WIDE: &str = "PROGRAM P; TYPE Filling = ARRAY 127 OF INTEGER; TYPE List = REF Cell;
    TYPE Cell = RECORD [next : List; filling : Filling]; VAR list : List; VAR cell : List; VAR i : INTEGER; VAR n : INTEGER;
    PROCEDURE Down(n : INTEGER); VAR filling : Filling;
    BEGIN filling[n % 127] := n; IF n > 0 THEN Down(n - 1); ENDIF; i := i + filling[n % 100]; END;
    BEGIN
      READ n; Down(n); WRITE \"deep \";
      READ n; FOR i := 1 TO n DO cell := NEW List; cell^.next := list; list := cell; ENDFOR; WRITE \"wide\";
    END.";

#[test]
#[cfg(target_os = "linux")]
fn the_stack_and_then_the_heap_may_each_have_most_of_a_limit() {
    for limit in ["ulimit -v 204800", "ulimit -d 204800"] {
        for ran in both_ways(
            DEEP_THEN_WIDE,
            &format!("{limit}; echo 140000 150000 | RUN"),
        ) {
            assert_eq!(ran, Ran::printing("deep wide"), "{limit}");
        }
        for ran in both_ways(DEEP_THEN_WIDE, &format!("{limit}; echo 500000 0 | RUN")) {
            ran.fails(1, "ERROR: Stack overflow.\n  in Down");
        }
    }
}

#[test]
fn the_tools_run_in_64_megabytes() {
    let folder = Folder::with("p.luc", ALLOCATING);
    assert_eq!(
        folder
            .shell(
                "ulimit -v 65536; lc p.luc > p.lvm && luca2c p.lvm -o p.c && echo 1 1 | lucax p.lvm"
            )
            .ok(),
        "done"
    );
    folder.write(
        "deep.luc",
        format!("PROGRAM P; BEGIN WRITE {}1; END.", "(".repeat(4000)),
    );
    folder
        .shell("ulimit -v 65536; lc deep.luc")
        .fails(1, "nested too deeply");
    folder.write(
        "long.luc",
        format!("PROGRAM P; BEGIN {} END.", "WRITE 1;".repeat(1_000_000)),
    );
    folder
        .shell("ulimit -v 65536; lc long.luc")
        .fails(1, "error: out of memory");
}

#[test]
fn a_few_survivors_spread_thinly_leave_the_heap_free() {
    let types: String = (1..=6).map(|n| format!("TYPE P{n} = REF R{n}; TYPE R{n} = RECORD [next : P{n}; n : INTEGER]; VAR all{n} : P{n}; VAR few{n} : P{n}; VAR p{n} : P{n};")).collect();
    let phase = |n| {
        format!("FOR i := 1 TO 300000 DO p{n} := NEW P{n};
        IF i % 1000 = 0 THEN p{n}^.next := few{n}; few{n} := p{n}; ELSE p{n}^.next := all{n}; all{n} := p{n}; ENDIF; ENDFOR; all{n} := NULL;")
    };
    let phases: String = (1..=6).map(phase).collect();
    let uses: String = (1..=6).map(|n| format!("WRITE few{n}^.n;")).collect();
    for ran in both_ways(
        &format!("PROGRAM P; {types} VAR i : INTEGER; BEGIN {phases} {uses} END."),
        "LUCA_HEAP=8M RUN",
    ) {
        assert_eq!(ran, Ran::printing("000000"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn memory_is_given_back() {
    // The last cell stays, so the heap cannot just shrink.
    let text = "PROGRAM P; TYPE List = REF Cell; TYPE Cell = RECORD [next : List; n : INTEGER]; VAR list : List; VAR cell : List; VAR i : INTEGER;
        BEGIN FOR i := 1 TO 8000000 DO cell := NEW List; cell^.next := list; list := cell; ENDFOR;
          list^.next := NULL; GC; WRITELN; READ list^.n; END.";
    for ran in both_ways(
        text,
        "coproc { exec RUN; }; read <&${COPROC[0]}; awk '/^VmRSS/ {print $2}' /proc/$COPROC_PID/status; echo 0 >&${COPROC[1]}; wait",
    ) {
        let kilobytes: u32 = ran.ok().trim().parse().unwrap();
        assert!(kilobytes < 40_000, "{kilobytes}");
    }
}

#[test]
fn stores_after_the_last_allocation_leave_collections_minor() {
    let relinking = ALLOCATING.replace(
        "WRITE",
        "FOR i := 1 TO 2 DO cell^.next := list; ENDFOR; WRITE",
    );
    for ran in both_ways(&relinking, "echo 100000 5000000 | LUCA_GC_STATS=1 RUN") {
        assert!(
            ran.stderr.contains(" minor") && !ran.stderr.contains("(0 minor"),
            "{ran:?}"
        );
    }
}

/// Each new node replaces an old one anywhere in a table of 400 KB, and they take 16 MB in all.
#[test]
fn a_small_live_set_that_keeps_changing_stays_close_together() {
    let text = "PROGRAM P; TYPE Link = REF Node; TYPE Node = RECORD [next : Link; other : Link];
        TYPE Links = ARRAY 10000 OF Link; VAR holder : Links; VAR i : INTEGER; VAR seed : INTEGER;
        BEGIN
          FOR i := 0 TO 9999 DO holder[i] := NEW Link; ENDFOR;
          seed := 1;
          FOR i := 1 TO 1000000 DO seed := seed * 48271 % 2147483647; holder[seed % 10000]^.next := NEW Link; ENDFOR;
        END.";
    for ran in both_ways(text, "LUCA_GC_STATS=1 RUN") {
        let (_, peak) = ran.stderr.split_once("peak heap ").unwrap();
        let kilobytes: u32 = peak.split(' ').next().unwrap().parse().unwrap();
        assert!(kilobytes < 2048, "{ran:?}");
    }
}

#[test]
fn many_types_do_not_bring_on_collections() {
    let each = |spell: fn(usize) -> String| String::from_iter((0..120).map(spell));
    let types = each(|n| format!("TYPE T{n} = REF INTEGER; VAR v{n} : T{n};\n"));
    let round = each(|n| format!("v{n} := NEW T{n};\n"));
    let text = format!(
        "PROGRAM P; {types} VAR i : INTEGER; BEGIN FOR i := 1 TO 1000 DO {round} ENDFOR; END."
    );
    for ran in both_ways(&text, "LUCA_GC_STATS=1 RUN") {
        let collections: u32 = ran.stderr.split(' ').nth(1).unwrap().parse().unwrap();
        assert!(collections < 20, "{ran:?}");
    }
}
