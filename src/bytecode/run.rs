//! The boundary with the C interpreter that build.rs links in.
#![expect(unsafe_code, reason = "the interpreter is C")]

use std::ffi::{CString, c_char, c_int};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::context::Counting;
use super::image::{Image, LayoutAt};
use super::opcode::Instruction;
use super::tally::tally;
use super::translate::translate;
use crate::lvm::tally::Tally;
use crate::lvm::typed::Program;

/// How `lucax` is to run a program.
#[derive(Debug)]
pub struct Interpretation<'a> {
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
    counters: *mut u64,
    unfinished: *mut u64,
    report: Option<extern "C" fn()>,
    lists_callers: bool,
}

unsafe extern "C" {
    static luca_reference: Part;
    fn luca_start(source_name: *const c_char);
    fn luca_preload_input(bytes: *const u8, length: usize);
    fn luca_interpret(program: *const Bytecode) -> !;
    safe fn luca_os_memory() -> usize;
    safe fn luca_os_allowance() -> usize;
    fn atexit(handler: extern "C" fn()) -> c_int;
}

/// The least of the machine's memory, and of what `ulimit` or a container leaves this process.
pub fn memory_allowance() -> usize {
    luca_os_memory().min(luca_os_allowance())
}

/// The address of what shows the profile. It is a `&dyn Fn()` on the stack of `run`.
static SHOW_PROFILE: AtomicUsize = AtomicUsize::new(0);

/// This is called as the process ends, by `exit` or by a signal. It does its work only the first time.
extern "C" fn show_profile() {
    let work = SHOW_PROFILE.swap(0, Ordering::SeqCst) as *const &dyn Fn();
    // SAFETY: `run` has set the address and never returns, and the program is no longer running.
    if let Some(work) = unsafe { work.as_ref() } {
        work();
    }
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
        counters: std::ptr::null_mut(),
        unfinished: std::ptr::null_mut(),
        report: None,
        lists_callers: true,
    }
}

/// Takes over the standard streams, and ends the process. `file` is the source that line numbers refer to, if that is
/// known. With a `report`, the run is counted, and that is called at its end.
pub fn run(
    program: &Program,
    file: Option<&str>,
    how: &Interpretation<'_>,
    report: Option<&dyn Fn(&Tally)>,
) -> ! {
    let counting = Counting {
        steps: how.max_steps.is_some(),
        blocks: report.is_some(),
    };
    let image = translate(program, counting);
    let mut bytecode = lay_out(&image, program, how);
    if counting.blocks {
        bytecode.counters = leak((0..image.counter_count).map(|_| 0));
        bytecode.unfinished = leak(image.code.iter().map(|_| 0));
        bytecode.report = Some(show_profile);
    }
    let finish: &dyn Fn() = &|| {
        // SAFETY: this is called only if the two have been made above, and when the interpreter has done with them.
        let (counters, unfinished) = unsafe {
            (
                std::slice::from_raw_parts(bytecode.counters, image.counter_count),
                std::slice::from_raw_parts(bytecode.unfinished, image.code.len()),
            )
        };
        if let (Some(report), Some(tally)) = (report, tally(program, &image, counters, unfinished))
        {
            report(&tally);
        }
    };
    // SAFETY: the structs mirror interpreter.h, and the bytecode comes from a verified program.
    unsafe {
        if counting.blocks {
            SHOW_PROFILE.store(&raw const finish as usize, Ordering::SeqCst);
            atexit(show_profile);
        }
        luca_start(file.map_or(std::ptr::null(), c_string));
        luca_preload_input(how.input_so_far.as_ptr(), how.input_so_far.len());
        luca_interpret(&bytecode)
    }
}
