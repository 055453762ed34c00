//! The boundary with the C interpreter that build.rs links in.
#![expect(unsafe_code, reason = "the interpreter is C")]

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char, c_int};
use std::io::Write;

use super::trace::Tracer;
use super::{Instruction, Pool, Stepping, translate};
use crate::lvm::Module;
use crate::lvm::typed::Program;

/// How `lucax` is to run a program.
#[derive(Debug)]
pub struct Interpretation<'a> {
    /// Print each instruction on stderr.
    pub trace: bool,
    /// Fault after this many LVM instructions.
    pub max_steps: Option<u64>,
    /// The program's input that was taken from stdin along with its text.
    pub input_so_far: &'a [u8],
}

/// `luca_class_entry`
#[repr(C)]
struct ClassEntry {
    name: *const c_char,
    number: u32,
    descendants: u32,
    first_method: usize,
}

/// `luca_bytecode`
#[repr(C)]
struct Bytecode {
    code: *mut Instruction,
    code_length: usize,
    strings: *const *const c_char,
    classes: *const ClassEntry,
    methods: *const i32,
    pools: *const Pool,
    pool_count: usize,
    globals_size: usize,
    first_root: usize,
    word_bits: c_int,
    max_steps: u64,
    trace: Option<extern "C" fn(i32, *const u64)>,
}

unsafe extern "C" {
    fn luca_start(source_name: *const c_char);
    fn luca_preload_input(bytes: *const u8, length: usize);
    fn luca_interpret(program: *const Bytecode) -> !;
}

thread_local! {
    static TRACER: RefCell<Option<Tracer>> = const { RefCell::new(None) };
}

extern "C" fn trace(stop: i32, stack_end: *const u64) {
    TRACER.with_borrow_mut(|tracer| {
        let Some(tracer) = tracer else { return };
        let depth = tracer.depth(stop as usize);
        // SAFETY: while tracing, the whole operand stack lies in the slots below `stack_end`.
        let stack = unsafe { std::slice::from_raw_parts(stack_end.sub(depth), depth) };
        // SAFETY: the verifier has shown that the value is a STRING, which is null or ends with a NUL.
        let string_at = |bits: u64| {
            (bits != 0).then(|| {
                unsafe { CStr::from_ptr(bits as *const c_char) }
                    .to_string_lossy()
                    .into_owned()
            })
        };
        _ = std::io::stderr().write_all(
            tracer
                .line(stop as usize, stack, |bits| {
                    string_at(bits).unwrap_or_default()
                })
                .as_bytes(),
        );
    });
}

pub fn run(module: &Module, program: &Program, how: &Interpretation<'_>) -> ! {
    let counting = if how.max_steps.is_some() {
        Stepping::Count
    } else {
        Stepping::None
    };
    let mut image = translate(program, if how.trace { Stepping::Trace } else { counting });
    TRACER.set(
        how.trace
            .then(|| Tracer::new(module, program, std::mem::take(&mut image.stops))),
    );

    // Source text holds no NUL. The strings are never freed, since the interpreter ends the process.
    let c_string = |text: &String| {
        CString::new(text.as_str())
            .unwrap_or_default()
            .into_raw()
            .cast_const()
    };
    let strings: Vec<_> = image.strings.iter().map(c_string).collect();
    let classes: Vec<_> = (image.classes.iter())
        .map(|it| ClassEntry {
            name: c_string(&it.name),
            number: it.number,
            descendants: it.descendants,
            first_method: it.first_method,
        })
        .collect();
    let bytecode = Bytecode {
        code: image.code.as_mut_ptr(),
        code_length: image.code.len(),
        strings: strings.as_ptr(),
        classes: classes.as_ptr(),
        methods: image.methods.as_ptr(),
        pools: image.pools.as_ptr(),
        pool_count: image.pools.len(),
        globals_size: image.globals_size,
        first_root: image.first_root,
        word_bits: program.word.bits() as c_int,
        max_steps: how.max_steps.unwrap_or(u64::MAX),
        trace: how.trace.then_some(trace),
    };
    // SAFETY: the structs mirror interpreter.h, what they point to outlives a call that never returns, and the
    // bytecode comes from a verified program.
    unsafe {
        luca_start(std::ptr::null());
        luca_preload_input(how.input_so_far.as_ptr(), how.input_so_far.len());
        luca_interpret(&bytecode)
    }
}
