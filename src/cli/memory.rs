//! Ends a job that outgrows the memory at hand with a message and exit code 2, as any other error does.
//!
//! Linux runs out of memory in two ways, and a program can catch neither.
//!
//! - When the machine or the container is full, the kernel kills a process without a word. So a thread watches the room
//!   that is left, and stops the tool just before that.
//! - Under `ulimit -v` or `-d` an allocation is refused, and Rust aborts. So under such a limit the tool runs itself
//!   again as a child, and reports how that ended.

use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;

use rustix::process::{Resource, Rlimit, Signal, getrlimit, set_parent_process_death_signal, setrlimit};

use super::tool::tell;

/// This is set in the child's environment.
const SUPERVISED: &str = "HALFLOOP_SUPERVISED";
const MEGABYTE: u64 = 1 << 20;
/// A tool stops when less than an eighth of what it holds is left, but never while this much is.
const AMPLE: u64 = 256 * MEGABYTE;
/// No tool takes memory faster than this many bytes in a second, so the room need not be looked at more often.
const FASTEST: f64 = 8e9;
const SHORTEST_WAIT: Duration = Duration::from_millis(5);
const ADVICE: &str = "give it more, or take fewer parts or copies at a time";

/// Guards the tool `name`. If a child has done its job, this is the exit code, and nothing is left to do.
pub(super) fn guard(name: &str) -> Option<ExitCode> {
    let limit = [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current).min();
    if std::env::var_os(SUPERVISED).is_some() {
        // An abort is now an ordinary error, and leaves no core file. Neither setting is needed for a right result.
        setrlimit(Resource::Core, Rlimit { current: Some(0), ..getrlimit(Resource::Core) }).ok();
        set_parent_process_death_signal(Some(Signal::KILL)).ok();
    } else if let Some(code) = limit.and_then(|limit| supervise(name, limit).ok()) {
        return Some(code);
    }
    let name = name.to_owned();
    // Without the thread the job is still done, if it fits.
    std::thread::Builder::new().stack_size(64 * 1024).spawn(move || watch(&name)).ok();
    None
}

/// Runs this program again, and passes on its messages. It fails only if the child could not be started.
fn supervise(name: &str, limit: u64) -> io::Result<ExitCode> {
    let mut words = std::env::args_os();
    let mut command = Command::new(std::env::current_exe()?);
    command.arg0(words.next().unwrap_or_default()).args(words).env(SUPERVISED, "1");
    let mut child = command.stderr(Stdio::piped()).spawn()?;

    let mut ran_out = false;
    let messages = child.stderr.take().into_iter().flat_map(|pipe| BufReader::new(pipe).split(b'\n'));
    for line in messages.map_while(Result::ok) {
        // Rust's own last words begin so. A thread cannot be started either, when there is no room for its stack.
        ran_out |=
            line.starts_with(b"memory allocation of") || memchr::memmem::find(&line, b"ThreadPoolBuildError").is_some();
        if !ran_out {
            io::stderr().write_all(&[&line[..], b"\n"].concat()).ok();
        }
    }
    let status = child.wait();
    if ran_out {
        tell(&format!("{name}: this job needs more memory than the limit of {} MB; {ADVICE}\n", limit / MEGABYTE));
        return Ok(ExitCode::from(2));
    }
    // A shell gives a signal's number plus 128.
    let code = status.ok().and_then(|status| status.code().or(status.signal().map(|signal| 128 + signal)));
    Ok(ExitCode::from(code.unwrap_or(2) as u8))
}

/// Stops the tool once it has all but filled the machine or its container.
fn watch(name: &str) {
    // Most jobs are over before the first look.
    std::thread::sleep(4 * SHORTEST_WAIT);
    let groups = control_groups();
    while let Some(room) = room(&groups) {
        if room < AMPLE
            && let Some(held) = figure(Path::new("/proc/self/status"), "RssAnon:")
            && room < held / 8
        {
            tell(&format!("{name}: this job needs more memory than the {} MB at hand; {ADVICE}\n", held / MEGABYTE));
            std::process::exit(2);
        }
        std::thread::sleep(Duration::from_secs_f64(room as f64 / FASTEST).max(SHORTEST_WAIT));
    }
}

/// The folders of the control groups that this process is in, and of those above them, in either version's layout.
fn control_groups() -> Vec<PathBuf> {
    let mut folders = Vec::new();
    for line in std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default().lines() {
        let (root, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", group),
            _ => continue,
        };
        folders.extend(Path::new(group.trim_start_matches('/')).ancestors().map(|each| Path::new(root).join(each)));
    }
    folders
}

/// How many more bytes can be had, swap included.
fn room(groups: &[PathBuf]) -> Option<u64> {
    let machine = Path::new("/proc/meminfo");
    let swap = figure(machine, "SwapFree:")?;
    let in_groups = groups.iter().filter_map(|group| room_in_group(group, swap));
    in_groups.chain([figure(machine, "MemAvailable:")? + swap]).min()
}

/// The same within one control group, if it has a limit. Files that it has cached give way, so they do not count.
fn room_in_group(group: &Path, free_swap: u64) -> Option<u64> {
    let whole = |name: &str| figure(&group.join(name), "");
    let limit = whole("memory.max").or_else(|| whole("memory.limit_in_bytes"))?;
    let statistics = group.join("memory.stat");
    let used = figure(&statistics, "anon ").or_else(|| figure(&statistics, "total_rss "))?;
    let swap = match whole("memory.swap.max") {
        Some(most) => most.saturating_sub(whole("memory.swap.current").unwrap_or(0)).min(free_swap),
        None => free_swap,
    };
    Some(limit.saturating_sub(used).saturating_add(swap))
}

/// The bytes on the first line of one of the kernel's files that begins with `key`.
fn figure(file: &Path, key: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(key))?.trim();
    match value.strip_suffix(" kB") {
        Some(kilobytes) => Some(kilobytes.parse::<u64>().ok()? * 1024),
        None => value.parse().ok(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room_with(files: &[(&str, &str)]) -> Option<u64> {
        let group = tempfile::tempdir().unwrap();
        for (name, text) in files {
            std::fs::write(group.path().join(name), text).unwrap();
        }
        room_in_group(group.path(), 50)
    }

    #[test]
    fn a_container_has_the_room_of_its_limit_and_its_swap() {
        let used = ("memory.stat", "anon 600\nfile 300\nanon_thp 0\n");
        assert_eq!(room_with(&[("memory.max", "1000\n"), used, ("memory.swap.max", "0\n")]), Some(400));
        assert_eq!(room_with(&[("memory.max", "1000\n"), used, ("memory.swap.max", "max\n")]), Some(450));
        assert_eq!(room_with(&[("memory.max", "max\n"), used]), None);
        assert_eq!(
            room_with(&[("memory.limit_in_bytes", "1000\n"), ("memory.stat", "rss 1\ntotal_rss 900\n")]),
            Some(150)
        );
    }
}
