//! The boundary with JavaScript. Only one buffer crosses it, which needs no tool to generate bindings.

// `no_mangle` is unsafe because a name might clash with another in the link. These two have the project's prefix.
#![allow(unsafe_code)]

use std::cell::RefCell;

use serde_json::json;

use super::Playground;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static PLAYGROUND: RefCell<Playground> = RefCell::default();
}

/// Gives the buffer this length, keeping what it holds, and says where it is.
#[unsafe(no_mangle)]
extern "C" fn luca_buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Replaces the request in the buffer with its answer, and gives the length of that.
#[unsafe(no_mangle)]
extern "C" fn luca_answer() -> usize {
    let request = BUFFER.take();
    let reply = match PLAYGROUND.with_borrow_mut(|playground| playground.answer(&request)) {
        Ok(answer) => json!({ "answer": answer }),
        Err(error) => json!({ "error": error.to_string() }),
    };
    BUFFER.set(reply.to_string().into_bytes());
    BUFFER.with_borrow(Vec::len)
}
