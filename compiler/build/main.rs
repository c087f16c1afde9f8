//! Builds the runtime as an archive and gathers the R library, for the compiler to carry inside it, and writes
//! the table of helpers.

mod exception_tables;
#[path = "../src/library/gather.rs"]
mod gather;
mod helper_table;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let runtime = PathBuf::from(env::var("DEP_RAOT_RUNTIME_SOURCE")?);
    let (mut archive, mut records, mut library) = (Vec::new(), String::new(), String::new());
    println!("cargo::rerun-if-changed=src");
    if env::var_os("CARGO_FEATURE_EMBEDDED_RUNTIME").is_some() {
        println!("cargo::rerun-if-changed={}", runtime.display());
        println!("cargo::rerun-if-changed={}", runtime.join("../pest/src").display());
        archive = fs::read(build_archive(&runtime, &out)?)?;
        exception_tables::tie_to_code(&mut archive)?;
        records = gather::records(&archive)?;
        library = gather::sources(&runtime.join("library"))?;
    }

    let helpers = helper_table::generate(&runtime)?;

    // Cached objects depend on the code generator alone, so they outlive changes to the runtime's builtins.
    let mut generator = blake3::Hasher::new();
    generator.update(helpers.as_bytes());
    for file in gather::files(Path::new("src"), "rs")? {
        generator.update(&fs::read(file)?);
    }
    println!("cargo::rustc-env=RAOT_GENERATOR_ID={}", &generator.finalize().to_hex()[..16]);
    println!("cargo::rustc-env=RAOT_ARCHIVE_ID={}", &blake3::hash(&archive).to_hex()[..16]);
    fs::write(out.join("helpers.rs"), helpers)?;
    fs::write(out.join("runtime.a"), archive)?;
    fs::write(out.join("records.txt"), records)?;
    fs::write(out.join("library.R"), library)?;
    Ok(())
}

/// Always optimised, in a target folder of its own that all of the compiler's profiles share.
fn build_archive(runtime: &Path, out: &Path) -> Result<PathBuf> {
    let target = out.ancestors().nth(4).unwrap_or(out).join("runtime");
    let mut cargo = Command::new(env::var("CARGO")?);
    cargo.args(["rustc", "--release", "--crate-type", "staticlib", "--manifest-path"]).arg(runtime.join("Cargo.toml"));
    cargo.arg("--target-dir").arg(&target).env("PCRE2_SYS_STATIC", "1");
    for inherited in ["CARGO_ENCODED_RUSTFLAGS", "RUSTC_WORKSPACE_WRAPPER", "CLIPPY_ARGS"] {
        cargo.env_remove(inherited);
    }
    if !cargo.status()?.success() {
        return Err("building the runtime failed".into());
    }
    Ok(target.join("release/libraot_runtime.a"))
}
