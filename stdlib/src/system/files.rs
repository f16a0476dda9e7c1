//! Files by name.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use tauten_engine::{Exception, Machine, Result, Solved, Term};
use tauten_lang::{decode_verbatim, with_plain_line_ends};

use crate::system::permissions::require_files;
use crate::system::warnings::warn_once;
use crate::text::{atomic, expect_text};

/// The path that a text or `folder/file` names. Every use of a file starts here.
pub(crate) fn path_of(m: &mut Machine, name: Term) -> Result<PathBuf> {
    require_files(m, name)?;
    m.heap.expect_acyclic(name)?;
    let (mut rest, mut parts) = (name, Vec::new());
    while let Some([folder, last]) = m.heap.matching(rest, "/") {
        parts.push(expect_text(&m.heap, last)?);
        rest = folder;
    }
    parts.push(
        atomic(&m.heap, rest)
            .map_or_else(|| expect_text(&m.heap, rest), Ok)
            .map_err(|error| {
                if rest.is_variable() {
                    error
                } else {
                    Exception::domain("source_sink", name)
                }
            })?,
    );
    Ok(parts.iter().rev().map(|part| &**part).collect())
}

/// What the system says of an error, without its number.
pub(crate) fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error")
        .next()
        .unwrap_or_default()
        .to_lowercase()
}

pub(crate) fn file_error(path: &Path, error: &io::Error) -> Exception {
    let name = Term::from(&*path.to_string_lossy());
    match error.kind() {
        ErrorKind::NotFound => Exception::existence("source_sink", name),
        _ => Exception::permission("open", "source_sink", name).because(reason(error)),
    }
}

/// Reads in blocks, because a device may never end.
pub(crate) fn read_bytes(m: &mut Machine, path: &Path) -> Result<Vec<u8>> {
    let failed = |error| file_error(path, &error);
    let (mut file, mut bytes) = (File::open(path).map_err(failed)?, Vec::new());
    while file
        .by_ref()
        .take(1 << 20)
        .read_to_end(&mut bytes)
        .map_err(failed)?
        > 0
    {
        m.check_signals()?;
        m.reserve(bytes.len() / 4)?;
    }
    Ok(bytes)
}

/// Reads a file however it was saved, and warns if it is damaged.
pub(crate) fn read_text(m: &mut Machine, path: &Path) -> Result<String> {
    read_verbatim(m, path).map(with_plain_line_ends)
}

/// The same as [`read_text`], but line ends stay as they are.
pub(crate) fn read_verbatim(m: &mut Machine, path: &Path) -> Result<String> {
    let (text, strays) = decode_verbatim(read_bytes(m, path)?);
    if let [first, others @ ..] = &strays[..] {
        let place = format!("{}:{first}", path.display());
        let more = match others.len() {
            0 => String::new(),
            count => format!(", and so were others on {count} more lines"),
        };
        let message = format!("{place}: a byte that is not UTF-8 was read as Windows-1252{more}");
        warn_once(m, place, &message)?;
    }
    Ok(text)
}

/// Does some `work` on the file that a term names.
fn with_path<T>(
    m: &mut Machine,
    name: Term,
    work: impl FnOnce(&Path) -> io::Result<T>,
) -> Result<T> {
    let path = path_of(m, name)?;
    work(&path).map_err(|error| file_error(&path, &error))
}

fn unify_path(m: &mut Machine, term: Term, path: &Path) -> Solved {
    m.unify(term, &*path.to_string_lossy())
}

builtins!(
    /// exists_file(+File)
    /// File exists, and is no folder.
    fn exists_file(m: &mut Machine, [file]: [Term; 1]) -> Solved {
        Ok(path_of(m, file)?.is_file())
    }

    /// exists_directory(+Folder)
    /// Folder exists.
    fn exists_directory(m: &mut Machine, [folder]: [Term; 1]) -> Solved {
        Ok(path_of(m, folder)?.is_dir())
    }

    /// delete_file(+File)
    /// Deletes File.
    fn delete_file(m: &mut Machine, [file]: [Term; 1]) -> Solved {
        with_path(m, file, |path| fs::remove_file(path)).map(|()| true)
    }

    /// make_directory(+Folder)
    /// Makes Folder.
    fn make_directory(m: &mut Machine, [folder]: [Term; 1]) -> Solved {
        with_path(m, folder, |path| fs::create_dir(path)).map(|()| true)
    }

    /// delete_directory(+Folder)
    /// Deletes an empty Folder.
    fn delete_directory(m: &mut Machine, [folder]: [Term; 1]) -> Solved {
        with_path(m, folder, |path| fs::remove_dir(path)).map(|()| true)
    }

    /// rename_file(+Old, +New)
    /// Gives a file or a folder another name.
    fn rename_file(m: &mut Machine, [old, new]: [Term; 2]) -> Solved {
        let new = path_of(m, new)?;
        with_path(m, old, |old| fs::rename(old, new)).map(|()| true)
    }

    /// size_file(+File, -Bytes)
    /// File has this size.
    fn size_file(m: &mut Machine, [file, bytes]: [Term; 2]) -> Solved {
        let size = with_path(m, file, |path| path.metadata())?.len();
        m.unify(bytes, size as i64)
    }

    /// time_file(+File, -Stamp)
    /// File was last changed at this time.
    fn time_file(m: &mut Machine, [file, stamp]: [Term; 2]) -> Solved {
        let changed = with_path(m, file, |path| path.metadata()?.modified())?;
        m.unify(
            stamp,
            changed
                .duration_since(UNIX_EPOCH)
                .unwrap_or_default()
                .as_secs_f64(),
        )
    }

    /// tmp_file(+Base, -File)
    /// File is a new name in the folder for temporary files.
    fn tmp_file(m: &mut Machine, [base, file]: [Term; 2]) -> Solved {
        require_files(m, base)?;
        let name = format!(
            "tauten_{}_{:016x}",
            expect_text(&m.heap, base)?,
            fastrand::Rng::new().u64(..)
        );
        unify_path(m, file, &std::env::temp_dir().join(name))
    }

    /// working_directory(-Old, +New)
    /// Old is the working folder, with a final slash, and New becomes it.
    fn working_directory(m: &mut Machine, [old, new]: [Term; 2]) -> Solved {
        let present = with_path(m, ".".into(), |_| std::env::current_dir())?;
        if !unify_path(m, old, &present.join(""))? {
            return Ok(false);
        }
        let new = m.heap.resolve(new);
        with_path(m, new, |path| std::env::set_current_dir(present.join(path))).map(|()| true)
    }

    /// directory_files(+Folder, -Names)
    /// Names are those of the files and folders in Folder, in order.
    fn directory_files(m: &mut Machine, [folder, names]: [Term; 2]) -> Solved {
        let path = path_of(m, folder)?;
        let entries = fs::read_dir(&path).map_err(|error| file_error(&path, &error))?;
        let mut found: Vec<_> = entries
            .flatten()
            .map(|entry| entry.file_name().to_string_lossy().into_owned())
            .collect();
        found.sort();
        m.unify(
            names,
            [".", ".."]
                .into_iter()
                .chain(found.iter().map(String::as_str))
                .collect::<Vec<_>>(),
        )
    }

    /// absolute_file_name(+File, -Absolute)
    /// Absolute is the path of File from the root.
    fn absolute_file_name(m: &mut Machine, [file, absolute]: [Term; 2]) -> Solved {
        let path = path_of(m, file)?;
        let found = path.canonicalize().or_else(|_| std::path::absolute(&path));
        unify_path(
            m,
            absolute,
            &found.map_err(|error| file_error(&path, &error))?,
        )
    }

    /// file_base_name(+Path, -Name)
    /// Name is the last part of Path.
    fn file_base_name(m: &mut Machine, [path, name]: [Term; 2]) -> Solved {
        let text = expect_text(&m.heap, path)?;
        unify_path(
            m,
            name,
            Path::new(&*text).file_name().unwrap_or_default().as_ref(),
        )
    }

    /// file_directory_name(+Path, -Folder)
    /// Folder is Path without its last part.
    fn file_directory_name(m: &mut Machine, [path, folder]: [Term; 2]) -> Solved {
        let text = expect_text(&m.heap, path)?;
        let parent = Path::new(&*text).parent().unwrap_or(Path::new(&*text));
        unify_path(
            m,
            folder,
            if parent.as_os_str().is_empty() {
                Path::new(".")
            } else {
                parent
            },
        )
    }

    /// getenv(+Name, -Value)
    /// The environment has this variable.
    fn getenv(m: &mut Machine, [name, value]: [Term; 2]) -> Solved {
        require_files(m, name)?;
        std::env::var(&*expect_text(&m.heap, name)?)
            .map_or(Ok(false), |found| m.unify(value, &*found))
    }
);
