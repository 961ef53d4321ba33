//! `--register` and `--unregister`: the solver configuration and the library, where MiniZinc finds them.
//!
//! The program carries both, so an installed binary needs nothing else. A receipt in the library's folder
//! names each file before it is written, and no file that the receipt does not name is replaced or removed.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, ErrorKind, Write};
use std::path::{Component, Path, PathBuf};
use std::{env, fs};

use include_dir::{Dir, DirEntry, include_dir};
use serde_json::Value;

const CONFIGURATION_TEXT: &str = include_str!("../../share/minizinc/solvers/oriel.msc");
static LIBRARY_FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/mznlib");

// Relative to one of MiniZinc's folders.
const SOLVERS: &str = "solvers";
const CONFIGURATION: &str = "solvers/oriel.msc";
const LIBRARY: &str = "oriel";
const RECEIPT: &str = "oriel/receipt.txt";

/// These flags take no model, and are not for MiniZinc to pass on.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Installation")]
pub struct Registration {
    /// Make this program known to your MiniZinc, or write the files for that under PREFIX/share/minizinc
    #[arg(long, value_name = "PREFIX", exclusive = true)]
    register: Option<Option<PathBuf>>,

    /// Remove the files that --register wrote
    #[arg(long, value_name = "PREFIX", exclusive = true)]
    unregister: Option<Option<PathBuf>>,
}

type Outcome<T = ()> = Result<T, String>;

impl Registration {
    /// Does what the flags ask, and says so on standard output.
    pub fn run(&self) -> Outcome {
        let report = match (&self.register, &self.unregister) {
            (Some(prefix), _) => Site::at(prefix.as_deref())?.register()?,
            (None, prefix) => Site::at(prefix.as_ref().and_then(Option::as_deref))?.unregister()?,
        };
        // The work is done, whether or not anyone reads of it.
        let _ = io::stdout().write_all(report.as_bytes());
        Ok(())
    }
}

/// A folder in which MiniZinc looks for `solvers/`.
struct Site {
    folder: PathBuf,
    prefix: Option<PathBuf>,
}

impl Site {
    fn at(prefix: Option<&Path>) -> Outcome<Self> {
        let prefix =
            prefix.map(|path| std::path::absolute(path).map_err(failed("find", path))).transpose()?;
        let folder = match &prefix {
            Some(prefix) => Some(prefix.join("share").join("minizinc")),
            None if cfg!(windows) => dirs::config_dir().map(|roaming| roaming.join("MiniZinc")),
            None => dirs::home_dir().map(|home| home.join(".minizinc")),
        };
        let folder = folder.filter(|folder| folder.is_absolute());
        Ok(Self { folder: folder.ok_or("cannot find your home folder; give a prefix")?, prefix })
    }

    fn register(&self) -> Outcome<String> {
        let executable = env::current_exe().map_err(|error| format!("cannot find this program: {error}"))?;
        let configuration = self.configuration(&executable)?;
        let mut files = BTreeMap::from([(CONFIGURATION.to_owned(), configuration.as_bytes())]);
        list_library(&LIBRARY_FILES, &mut files);

        let old = self.read_receipt()?.unwrap_or_default();
        let mut unknown = files.keys().filter(|name| !old.contains(*name)).map(|name| self.folder.join(name));
        if let Some(path) = unknown.find(|path| path.symlink_metadata().is_ok()) {
            return Err(format!("{} was not written by --register; move it away first", path.display()));
        }
        self.write_receipt(old.iter().chain(files.keys()))?;
        // The library sorts first, so the configuration never points at half of one.
        files.iter().try_for_each(|(name, contents)| self.write(name, contents))?;
        old.iter().filter(|name| !files.contains_key(*name)).try_for_each(|name| self.remove(name))?;
        self.write_receipt(files.keys())?;

        let solvers = self.folder.join(SOLVERS);
        let advice = match self.prefix {
            Some(_) => {
                format!("Unless MiniZinc looks there, add {} to MZN_SOLVER_PATH.\n", solvers.display())
            }
            None => String::new(),
        };
        Ok(format!(
            "Wrote {}, which runs {}\nWrote {} library files and their receipt to {}\n\
            {advice}Solve a model with: minizinc --solver oriel model.mzn\n",
            self.folder.join(CONFIGURATION).display(),
            executable.display(),
            files.len() - 1,
            self.folder.join(LIBRARY).display(),
        ))
    }

    fn unregister(&self) -> Outcome<String> {
        let Some(names) = self.read_receipt()? else {
            return Ok(format!("--register has written nothing to {}\n", self.folder.display()));
        };
        names.iter().rev().map(String::as_str).chain([RECEIPT]).try_for_each(|name| self.remove(name))?;
        let library = self.folder.join(LIBRARY);
        Ok(format!(
            "Removed {}\nRemoved the library from {}{}\n",
            self.folder.join(CONFIGURATION).display(),
            library.display(),
            if library.exists() { ", and left the other files there" } else { "" },
        ))
    }

    /// The checkout's configuration with this site's paths. They are relative if the prefix holds the
    /// program too, so that a packager can move the whole tree.
    fn configuration(&self, executable: &Path) -> Outcome<String> {
        let real = |path: &Path| path.canonicalize().ok();
        let within_prefix =
            |prefix: &Path| Some(real(executable)?.strip_prefix(real(prefix)?).ok()?.to_owned());
        let (library, executable) = match self.prefix.as_deref().and_then(within_prefix) {
            Some(inside) => (Path::new("..").join(LIBRARY), Path::new("../../..").join(inside)),
            None => (self.folder.join(LIBRARY), executable.to_owned()),
        };
        let mut configuration: Value = serde_json::from_str(CONFIGURATION_TEXT).expect("oriel.msc is JSON");
        for (key, path) in [("mznlib", library), ("executable", executable)] {
            let unreadable = || format!("MiniZinc needs paths in Unicode, which {} is not", path.display());
            configuration[key] = path.to_str().ok_or_else(unreadable)?.into();
        }
        Ok(format!("{configuration:#}\n"))
    }

    fn read_receipt(&self) -> Outcome<Option<BTreeSet<String>>> {
        let path = self.folder.join(RECEIPT);
        let text = match fs::read_to_string(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            text => text.map_err(failed("read", &path))?,
        };
        let may_be_ours = |name: &str| {
            let is_plain = Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
            name == CONFIGURATION || (is_plain && Path::new(name).starts_with(LIBRARY))
        };
        match text.lines().find(|name| !may_be_ours(name)) {
            Some(name) => Err(format!("{} is damaged: `{name}` is not a file of Oriel's", path.display())),
            None => Ok(Some(text.lines().map(str::to_owned).collect())),
        }
    }

    fn write_receipt<'a>(&self, names: impl Iterator<Item = &'a String>) -> Outcome {
        self.write(RECEIPT, names.flat_map(|name| [name.as_str(), "\n"]).collect::<String>().as_bytes())
    }

    fn write(&self, name: &str, contents: &[u8]) -> Outcome {
        let path = self.folder.join(name);
        let folder = path.parent().unwrap_or(&self.folder);
        fs::create_dir_all(folder).map_err(failed("create", folder))?;
        // A link is replaced, not followed: what it points to is not Oriel's.
        if path.is_symlink() {
            fs::remove_file(&path).map_err(failed("replace", &path))?;
        }
        fs::write(&path, contents).map_err(failed("write", &path))
    }

    /// Also removes those of the library's folders that this leaves empty.
    fn remove(&self, name: &str) -> Outcome {
        let path = self.folder.join(name);
        match fs::remove_file(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            removed => removed.map_err(failed("remove", &path))?,
        }
        for folder in Path::new(name).ancestors().skip(1).filter(|folder| folder.starts_with(LIBRARY)) {
            // This fails unless the folder is empty.
            let _ = fs::remove_dir(self.folder.join(folder));
        }
        Ok(())
    }
}

fn list_library(folder: &'static Dir, files: &mut BTreeMap<String, &[u8]>) {
    for entry in folder.entries() {
        match entry {
            DirEntry::Dir(inner) => list_library(inner, files),
            DirEntry::File(file) if file.path().extension().is_some_and(|ending| ending == "mzn") => {
                files.insert(format!("{LIBRARY}/{}", file.path().display()), file.contents());
            }
            DirEntry::File(_) => {}
        }
    }
}

fn failed(action: &str, path: &Path) -> impl FnOnce(io::Error) -> String {
    move |error| format!("cannot {action} {}: {error}", path.display())
}
