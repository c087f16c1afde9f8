//! Tells the compiler's build script where the runtime's source is, for the archive and the table of helpers.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::metadata=source={}", std::env::var("CARGO_MANIFEST_DIR").unwrap_or_default());
}
