//! One cargo workspace that holds today's crates and every release.
//!
//! Today's crates are linked in at their usual paths, and the target folder and the profile are
//! today's. So cargo builds neither those crates nor other people's a second time. Each released
//! crate, such as `sim` of 443ae87, becomes two packages:
//!
//! - `ht162x-sim-443ae87` is the released library, from which the released command is built.
//! - `programs-443ae87-sim` holds its tests and examples, and depends on today's crates.

use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;

use crate::release::Release;
use crate::rig::{self, *};

/// The released crates that simulate the board, and so are optimised.
const OPTIMISED: [&str; 4] = ["spec", "hdl", "firmware", "sim"];

fn target() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap()
}

pub fn example(name: &str) -> PathBuf {
    target().join("debug/examples").join(name)
}

/// Runs cargo with every member selected, so that the features are those of a plain `cargo test`.
pub fn cargo(arguments: &str) -> Command {
    let mut cargo = rig::cargo(root(), arguments);
    cargo.arg("--workspace").env("CARGO_TARGET_DIR", target()).env("CARGO_BIN_EXE_ht162x", TODAY);
    cargo
}

/// The workspace's folder. The first call makes it afresh.
pub fn root() -> &'static Path {
    static ROOT: LazyLock<PathBuf> = LazyLock::new(create);
    &ROOT
}

fn create() -> PathBuf {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("releases");
    _ = fs::remove_dir_all(&root);
    fs::create_dir_all(&root).unwrap();
    for entry in fs::read_dir(repository()).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), root.join(entry.file_name()));
        if from.ends_with("Cargo.toml") || from.ends_with("Cargo.lock") {
            fs::copy(from, to).unwrap();
        } else if !target().starts_with(&from) && !from.ends_with(".git") {
            symlink(from, to).unwrap();
        }
    }
    let today = packages(repository());
    let mut manifest = fs::read_to_string(root.join("Cargo.toml")).unwrap();
    for release in Release::all() {
        release.unpack(&root);
        for package in packages(&root.join(release.name)) {
            let released = ReleasedCrate { release, package: &package };
            let members = [released.write_library(), released.write_programs(&today)];
            let members = format!("members = [{:?}, {:?}, ", members[0], members[1]);
            manifest = manifest.replacen("members = [", &members, 1) + &released.profile();
        }
        fs::remove_file(root.join(release.name).join("Cargo.toml")).unwrap();
    }
    fs::write(root.join("Cargo.toml"), manifest).unwrap();
    root
}

struct ReleasedCrate<'a> {
    release: Release,
    /// What `cargo metadata` says of the crate.
    package: &'a Value,
}

fn folder_of(package: &Value) -> &Path {
    Path::new(text(&package["manifest_path"])).parent().unwrap()
}

impl ReleasedCrate<'_> {
    /// The name of the crate's folder, such as `sim`.
    fn short_name(&self) -> &str {
        folder_of(self.package).file_name().unwrap().to_str().unwrap()
    }

    fn library_name(&self) -> String {
        format!("{}-{}", text(&self.package["name"]), self.release.name)
    }

    fn profile(&self) -> String {
        let level = if OPTIMISED.contains(&self.short_name()) { 2 } else { 0 };
        let name = self.library_name();
        format!("\n[profile.dev.package.{name}]\nopt-level = {level}\nincremental = false\n")
    }

    /// Writes the manifest of the released library or command, and returns its folder.
    fn write_library(&self) -> PathBuf {
        let release = self.release.name;
        let mut tables = String::from("[dependencies]\n");
        let needed = list(&self.package["dependencies"]).iter();
        for needed in needed.filter(|it| it["kind"].is_null() && it["optional"] == false) {
            let name = text(&needed["name"]);
            tables += &match &needed["path"] {
                Value::Null => published_dependency(needed, list(&needed["features"])),
                path => format!("{name}-{release} = {{ path = {path} }}\n"),
            };
        }
        for program in list(&self.package["targets"]) {
            let path = Path::new(text(&program["src_path"]));
            match text(&program["kind"][0]) {
                "lib" => tables += &format!("[lib]\nname = {}\n", program["name"]),
                // Cargo takes the features of `cargo test` for an example, but not for a binary.
                "bin" => {
                    tables += &target_table("example", &format!("guard-command-{release}"), path);
                    tables += &self.listening_board(release);
                }
                _ => {}
            }
        }
        self.write_manifest(folder_of(self.package), &self.library_name(), &tables)
    }

    /// Writes a package of the crate's tests, examples and doc examples, and returns its folder.
    /// It lies beside the crate, so that a path such as `../README.md` leads where it did.
    fn write_programs(&self, today: &[Value]) -> PathBuf {
        let prefix = format!("{}-{}", self.release.name, self.short_name());
        let folder = folder_of(self.package).with_file_name(format!("programs-{prefix}"));
        fs::create_dir(&folder).unwrap();
        let mut tables = format!("[dev-dependencies]\n{}", self.dependencies_of_programs(today));
        for program in list(&self.package["targets"]) {
            let path = Path::new(text(&program["src_path"]));
            let name = format!("{prefix}-{}", text(&program["name"]));
            match text(&program["kind"][0]) {
                // The release's own guard is not run again.
                "test" if program["name"] == "release" => {}
                kind @ ("test" | "example") => tables += &target_table(kind, &name, path),
                "lib" => {
                    let docs = folder.join("docs.rs");
                    write_source(&docs, &crate::programs::doc_examples(path.parent().unwrap()));
                    tables += &target_table("test", &format!("{prefix}-docs"), &docs);
                }
                "bin" => tables += &self.listening_board("today"),
                _ => {}
            }
        }
        self.write_manifest(&folder, &format!("programs-{prefix}"), &tables)
    }

    /// Writes `listening_board.rs` into the newest release, and returns the table that builds it.
    fn listening_board(&self, version: &str) -> String {
        if !self.release.is_newest() {
            return String::new();
        }
        let path = folder_of(self.package).join("src/listening_board.rs");
        write_source(&path, include_str!("listening_board.rs"));
        target_table("example", &format!("guard-listener-{version}"), &path)
    }

    /// Today's crates of the released names, and other people's in the versions that were asked for.
    fn dependencies_of_programs(&self, today: &[Value]) -> String {
        let all = list(&self.package["dependencies"]);
        let mut names: Vec<_> = all.iter().map(|needed| text(&needed["name"])).collect();
        if list(&self.package["targets"]).iter().any(|it| it["kind"][0] == "lib") {
            names.push(text(&self.package["name"]));
        }
        names.sort();
        names.dedup();
        let lines = names.into_iter().map(|name| {
            // A crate may be named twice, with more features for the tests.
            let mentions: Vec<_> = all.iter().filter(|needed| needed["name"] == name).collect();
            let features = mentions.iter().flat_map(|needed| list(&needed["features"]));
            let features: Vec<Value> = features.cloned().collect();
            if let Some(needed) = mentions.first().filter(|needed| needed["path"].is_null()) {
                return published_dependency(needed, &features);
            }
            let ours = today.iter().find(|package| package["name"] == name);
            let ours = ours.unwrap_or_else(|| panic!("the released crate {name} is gone"));
            let path = Path::new("../..").join(folder_of(ours).strip_prefix(repository()).unwrap());
            format!("{name} = {{ path = {path:?}, features = {} }}\n", Value::from(features))
        });
        lines.collect()
    }

    fn write_manifest(&self, folder: &Path, name: &str, tables: &str) -> PathBuf {
        let (version, edition) = (&self.package["version"], &self.package["edition"]);
        let manifest = format!(
            "[package]\nname = '{name}'\nversion = {version}\nedition = {edition}\n\
             autobins = false\nautotests = false\nautoexamples = false\nautobenches = false\n\
             [lints.rust]\nwarnings = 'allow'\n{tables}"
        );
        fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        folder.into()
    }
}

fn published_dependency(needed: &Value, features: &[Value]) -> String {
    format!(
        "{} = {{ version = {}, default-features = {}, features = {} }}\n",
        text(&needed["name"]),
        needed["req"],
        needed["uses_default_features"],
        Value::from(features)
    )
}

fn target_table(kind: &str, name: &str, path: &Path) -> String {
    format!("[[{kind}]]\nname = '{name}'\npath = {path:?}\n")
}

/// Gives a generated file the date of this program, which alone decides what is in the file. Cargo
/// then builds it again only when the guard has been rebuilt.
fn write_source(path: &Path, source: &str) {
    fs::write(path, source).unwrap();
    let built = std::env::current_exe().and_then(fs::metadata).and_then(|it| it.modified());
    File::options().write(true).open(path).unwrap().set_modified(built.unwrap()).unwrap();
}
