//! A family on Windows. It is a job object, which ends all of its processes when it is dropped.
#![expect(unsafe_code, reason = "the boundary with the operating system")]

use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::process::{Child, Command, ExitStatus};

use win32job::{ExtendedLimitInfo, Job};
use windows_sys::Win32::System::Threading::{OpenProcess, PROCESS_QUERY_LIMITED_INFORMATION};

use crate::submission::Ending;

/// The status of a process that an exception has ended starts with these bits.
const EXCEPTION: u32 = 0xC000;

pub fn prepare(_: &mut Command) {}

pub fn ending(status: ExitStatus) -> Ending {
    let code = status.code().unwrap_or(1);
    if code as u32 >> 16 == EXCEPTION {
        Ending::Crashed(format!("exception {code:#X}"))
    } else {
        Ending::Exited(code)
    }
}

/// There is no job if the process has ended before it could be put in one.
pub struct Family(Option<Job>);

impl Family {
    pub fn of(child: &Child) -> Self {
        let job = Job::create_with_limit_info(ExtendedLimitInfo::new().limit_kill_on_job_close());
        let head = child.as_raw_handle() as isize;
        Self(job.ok().filter(|job| job.assign_process(head).is_ok()))
    }

    /// How many bytes it is using now.
    pub fn memory(&self) -> u64 {
        let members = self.0.iter().flat_map(Job::query_process_id_list).flatten();
        members.filter_map(resident_bytes).sum()
    }
}

fn resident_bytes(process: usize) -> Option<u64> {
    // SAFETY: the call takes no pointer, and a handle that it gives has no other owner.
    let handle = unsafe {
        let handle = OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, 0, process as u32);
        (!handle.is_null()).then(|| OwnedHandle::from_raw_handle(handle))?
    };
    let counters = win32job::utils::get_process_memory_info(handle.as_raw_handle() as isize);
    Some(counters.ok()?.working_set_size as u64)
}
