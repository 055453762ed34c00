//! The stepper's settings, from the variables that the C runtime obeys.

use std::env;

use luca2c::{Settings, tools};

/// A debugger copies the stack for its checkpoints, so it gives up on an endless recursion sooner.
const STACK_FOR_DEBUGGER: usize = 256 << 20;

pub fn for_a_run() -> Result<Settings, String> {
    let mut usual = Settings::default();
    // The rest is for the tool itself, and for the room that its vectors have not yet filled.
    usual.memory_limit = tools::memory_allowance() / 4 * 3;
    from_environment(usual)
}

pub fn for_a_debugger() -> Result<Settings, String> {
    let mut usual = Settings::default();
    usual.stack_limit = STACK_FOR_DEBUGGER;
    // The checkpoints need room too.
    usual.memory_limit = tools::memory_allowance() / 2;
    from_environment(usual)
}

fn from_environment(mut settings: Settings) -> Result<Settings, String> {
    settings.heap_limit = size("LUCA_HEAP")?.unwrap_or(settings.heap_limit);
    settings.stack_limit = size("LUCA_STACK")?.unwrap_or(settings.stack_limit);
    settings.collects_always = is_set("LUCA_GC_STRESS");
    Ok(settings)
}

pub fn is_set(name: &str) -> bool {
    env::var_os(name).is_some_and(|value| !value.is_empty() && value != "0")
}

fn size(name: &str) -> Result<Option<usize>, String> {
    let text = env::var_os(name)
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    if text.is_empty() {
        return Ok(None);
    }
    let size = parse_size(&text)
        .ok_or_else(|| format!("{name} must be a size such as 64M or 2G, not \"{text}\"."))?;
    Ok(Some(size))
}

fn parse_size(text: &str) -> Option<usize> {
    let text = text.to_ascii_uppercase();
    let unit = text.trim_start_matches(|it: char| it.is_ascii_digit());
    let digits = text[..text.len() - unit.len()].trim_start_matches('0');
    let unit = unit.strip_suffix('B').unwrap_or(unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|&it| it == unit)?;
    let number: usize = digits.parse().unwrap_or(usize::MAX);
    (!digits.is_empty()).then(|| number.saturating_mul(1 << (10 * power)))
}
