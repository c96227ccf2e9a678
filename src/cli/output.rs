//! Where a tool's result goes.

use std::fs::{File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;
use tempfile::TempPath;

use super::safeguard::{HEAD, Safeguard};

/// The widest that Linux lets anyone make a pipe.
#[cfg(target_os = "linux")]
const PIPE: usize = 1024 * 1024;
/// As much as a plain pipe holds.
const BUFFER: usize = 64 * 1024;

/// Standard output, or a file that appears whole or not at all.
pub struct Output {
    stream: BufWriter<Stream>,
    pending: Option<Pending>,
}

/// A file that has not yet been given its name.
struct Pending {
    /// Its temporary name, if it has one.
    temporary: Option<TempPath>,
    /// The name that the user gave, and the file that it leads to.
    given: PathBuf,
    target: PathBuf,
    /// The first bytes that were written.
    head: Vec<u8>,
}

enum Stream {
    Standard(io::Stdout),
    File(File),
}

impl Output {
    /// Standard output for `None` or `-`.
    pub fn open(target: Option<&Path>) -> io::Result<Self> {
        let buffered = |stream, pending| Self { stream: BufWriter::with_capacity(BUFFER, stream), pending };
        let Some(target) = target.filter(|path| *path != Path::new("-") && *path != Path::new("/dev/stdout")) else {
            // A wider pipe lets both of its ends work in longer stretches. It does no harm if this is no pipe.
            #[cfg(target_os = "linux")]
            rustix::pipe::fcntl_setpipe_size(io::stdout(), PIPE).ok();
            return Ok(buffered(Stream::Standard(io::stdout()), None));
        };
        let existing = std::fs::metadata(target).ok();
        if let Some(existing) = &existing {
            // This refuses a folder or a protected file now. A device or a named pipe cannot be replaced, only written.
            let file = OpenOptions::new().write(true).open(target)?;
            if !existing.is_file() {
                return Ok(buffered(Stream::File(file), None));
            }
        }
        // A link stays a link, and what it points to is replaced.
        let given = target.to_owned();
        let target = target.canonicalize().unwrap_or_else(|_| given.clone());
        let (file, temporary) = match nameless::create(folder_of(&target)) {
            Some(file) => (file, None),
            None => beside(&target, |path| File::create_new(path)).map(|(file, path)| (file, Some(path)))?,
        };
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(buffered(Stream::File(file), Some(Pending { temporary, given, target, head: Vec::new() })))
    }

    /// Flushes, and gives the file its name, unless the `safeguard` forbids that.
    pub(super) fn commit(mut self, safeguard: &Safeguard) -> io::Result<()> {
        self.flush()?;
        if let (Some(pending), Stream::File(file)) = (self.pending.take(), self.stream.get_ref()) {
            safeguard.check(&pending.given, &pending.head)?;
            pending.name(file).map_err(unwritable)?;
        }
        Ok(())
    }

    /// Drops what has not been written yet.
    pub fn abandon(self) {
        drop(self.stream.into_parts());
    }
}

impl Pending {
    fn name(self, file: &File) -> io::Result<()> {
        // A full disk may only show here, and the old file must not be replaced before that is known.
        file.sync_data()?;
        let temporary = match self.temporary {
            Some(temporary) => temporary,
            None => beside(&self.target, |path| nameless::link(file, path)).map(|((), temporary)| temporary)?,
        };
        Ok(temporary.persist(self.target)?)
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes a file under a new name in the folder of `target`. It goes when its path is dropped.
fn beside<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    Ok(tempfile::Builder::new().prefix(".halfloop-").make_in(folder_of(target), make)?.into_parts())
}

/// A file that has no name until it is whole, so that a tool which is killed leaves no litter.
#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, io};

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    /// None if this file system has no such files.
    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from(0o666)).ok()?);
        Path::new(&handle(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Standard(out) => out.write(bytes),
            Self::File(file) => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Standard(out) => out.flush(),
            Self::File(file) => file.flush(),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.stream.write(bytes).map_err(unwritable)?;
        if let Some(Pending { head, .. }) = &mut self.pending {
            head.extend(bytes[..count].iter().take(HEAD - head.len()));
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush().map_err(unwritable)
    }
}

/// Says that it was writing that failed, since a message otherwise names the input.
pub fn unwritable(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write the output: {error}"))
}

/// Writes files by their names into `folder`, which is made if need be. Each appears whole or not at all.
pub fn write_files(folder: &Path, files: &[(String, Vec<u8>)]) -> anyhow::Result<()> {
    std::fs::create_dir_all(folder).map_err(unwritable).with_context(|| folder.display().to_string())?;
    files.iter().try_for_each(|(name, bytes)| write_file(&folder.join(name), bytes))
}

/// Writes a file, which appears whole or not at all. It is an error if its extension is that of another CAD format.
pub fn write_file(path: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    let write = || {
        let mut out = Output::open(Some(path)).map_err(unwritable)?;
        out.write_all(bytes)?;
        out.commit(&Safeguard::default())
    };
    write().with_context(|| path.display().to_string())
}
