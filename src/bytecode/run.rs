//! The boundary with the C interpreter that build.rs links in.
#![expect(unsafe_code, reason = "the interpreter is C")]

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char, c_int};
use std::io::Write;

use super::context::Stepping;
use super::image::{Image, LayoutAt};
use super::opcode::Instruction;
use super::trace::Tracer;
use super::translate::translate;
use crate::lvm::Module;
use crate::lvm::typed::Program;
use crate::source::Source;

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

/// `luca_instruction`
#[repr(C, align(8))]
struct Encoded {
    op: u32,
    line: u32,
    operands: [i32; 6],
}

/// `luca_part`
#[repr(C)]
struct Part {
    offset: u64,
    count: u64,
    stride: u64,
    layout: *const Part,
}

/// `luca_shape`
#[repr(C)]
struct Shape {
    size: u64,
    layout: *const Part,
}

/// `luca_live_range`
#[repr(C)]
struct LiveRange {
    slot: i32,
    first_point: i32,
    end_point: i32,
    layout: *const Part,
}

/// `luca_bytecode`
#[repr(C)]
struct Bytecode {
    code: *mut Encoded,
    code_length: usize,
    strings: *const *const c_char,
    classes: *const ClassEntry,
    methods: *const i32,
    shapes: *const Shape,
    shape_count: usize,
    roots: *const LiveRange,
    global_root_count: usize,
    globals_size: usize,
    word_bits: c_int,
    max_steps: u64,
    trace: Option<extern "C" fn(i32, *const u64)>,
    lists_callers: bool,
}

unsafe extern "C" {
    static luca_reference: Part;
    fn luca_start(source_name: *const c_char);
    fn luca_preload_input(bytes: *const u8, length: usize);
    fn luca_interpret(program: *const Bytecode) -> !;
}

thread_local! {
    static TRACER: RefCell<Option<Tracer>> = const { RefCell::new(None) };
}

extern "C" fn trace(stop: i32, stack_end: *const u64) {
    let string_at = |bits: u64| {
        if bits == 0 {
            return String::new();
        }
        // SAFETY: the verifier has shown that the value is a STRING, which ends with a NUL.
        let string = unsafe { CStr::from_ptr(bits as *const c_char) };
        string.to_string_lossy().into_owned()
    };
    TRACER.with_borrow_mut(|tracer| {
        let Some(tracer) = tracer else { return };
        let depth = tracer.depth(stop as usize);
        // SAFETY: while tracing, the whole operand stack lies in the slots below `stack_end`.
        let stack = unsafe { std::slice::from_raw_parts(stack_end.sub(depth), depth) };
        let lines = tracer.lines(stop as usize, stack, string_at);
        _ = std::io::stderr().write_all(lines.as_bytes());
    });
}

/// Nothing that the interpreter is given is ever freed, since it ends the process.
fn leak<T>(items: impl Iterator<Item = T>) -> *mut T {
    items.collect::<Vec<_>>().leak().as_mut_ptr()
}

fn c_string(text: &str) -> *const c_char {
    CString::new(text)
        .expect("source text holds no NUL")
        .into_raw()
}

fn encode(instruction: &Instruction) -> Encoded {
    let mut operands = [0; 6];
    let used = instruction.operation.encoded_operands();
    operands[..used.len()].copy_from_slice(&used);
    Encoded {
        op: instruction.operation.opcode(),
        line: instruction.line,
        operands,
    }
}

fn lay_out(image: &Image, program: &Program, how: &Interpretation<'_>) -> Bytecode {
    // The parts point at one another, so they get their place before their contents.
    let parts = Box::leak(Box::<[Part]>::new_uninit_slice(image.parts.len()))
        .as_mut_ptr()
        .cast::<Part>();
    let pointer_to = |layout| match layout {
        LayoutAt::NoReferences => std::ptr::null(),
        LayoutAt::Reference => &raw const luca_reference,
        LayoutAt::Parts(index) => parts.wrapping_add(index).cast_const(),
    };
    for (index, part) in image.parts.iter().enumerate() {
        let part = Part {
            offset: part.offset,
            count: part.count,
            stride: part.stride,
            layout: pointer_to(part.layout),
        };
        // SAFETY: `parts` has room for all of the image's.
        unsafe { parts.add(index).write(part) };
    }
    let classes = image.classes.iter().map(|class| ClassEntry {
        name: c_string(&class.name),
        number: class.number,
        descendants: class.descendants,
        first_method: class.first_method,
    });
    let shapes = image.shapes.iter().map(|shape| Shape {
        size: shape.size,
        layout: pointer_to(shape.layout),
    });
    let roots = image.roots.iter().map(|root| LiveRange {
        slot: root.slot.0,
        first_point: root.first_point,
        end_point: root.end_point,
        layout: pointer_to(root.layout),
    });
    Bytecode {
        code: leak(image.code.iter().map(encode)),
        code_length: image.code.len(),
        strings: leak(image.strings.iter().map(|text| c_string(text))),
        classes: leak(classes),
        methods: leak(image.methods.iter().copied()),
        shapes: leak(shapes),
        shape_count: image.shapes.len(),
        roots: leak(roots),
        global_root_count: image.global_root_count,
        globals_size: image.globals_size,
        word_bits: program.word.bits() as c_int,
        max_steps: how.max_steps.unwrap_or(u64::MAX),
        trace: how.trace.then_some(trace),
        lists_callers: true,
    }
}

/// `source` is what the module's line numbers refer to, if that is at hand.
/// `text` is what the program was read from, which is its source unless it `is_lvm`.
pub fn run(
    text: &Source,
    is_lvm: bool,
    module: &Module,
    program: &Program,
    how: &Interpretation<'_>,
) -> ! {
    let source = (!is_lvm).then_some(text);
    let stepping = match how.max_steps {
        _ if how.trace => Stepping::Trace,
        Some(_) => Stepping::Count,
        None => Stepping::None,
    };
    let image = translate(program, stepping);
    let bytecode = lay_out(&image, program, how);
    if how.trace {
        TRACER.set(Some(Tracer::new(
            text,
            is_lvm,
            module,
            program,
            image.stops,
        )));
    }
    // SAFETY: the structs mirror interpreter.h, and the bytecode comes from a verified program.
    unsafe {
        luca_start(source.map_or(std::ptr::null(), |source| c_string(source.file_name())));
        luca_preload_input(how.input_so_far.as_ptr(), how.input_so_far.len());
        luca_interpret(&bytecode)
    }
}
