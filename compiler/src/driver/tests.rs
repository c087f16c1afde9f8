//! Takes real programs as far as the IR. In a test, the verifier then runs after every pass.

use std::path::{Path, PathBuf};

use super::*;

/// `RAOT_PROGRAMS` names another folder of programs than the workloads.
fn programs() -> Vec<PathBuf> {
    let workloads = Path::new(env!("CARGO_MANIFEST_DIR")).join("../benches/workloads");
    let folder = std::env::var_os("RAOT_PROGRAMS").map_or(workloads, PathBuf::from);
    crate::library::gather::files(&folder, "R").unwrap()
}

fn round_trips(path: &Path, library: &Library) -> Result<bool, Failure> {
    let options = Options {
        optimise: true,
        allow_missing: true,
        cpu: Cpu::portable(),
        debug: false,
        is_static: false,
        package_path: Vec::new(),
        packages: Vec::new(),
        takes_shared_objects: true,
        system_libraries: true,
        product: Product::Executable,
        embedded: Vec::new(),
    };
    let compiler = Compiler { library, arena: &Arena::new(), options };
    let module = compiler.lower_program(&compiler.analyse(path, Sources::read(path)?)?)?.code.module;
    let text = module.to_string();
    let reread: ir::Module = text.parse().map_err(Failure::new)?;
    ir::verify(&reread).map_err(Failure::new)?;
    if reread.to_string() != text {
        return Err(Failure::new("its IR reads back as other code"));
    }
    Ok(module.live_typed().next().is_some())
}

#[test]
fn the_ir_of_programs_is_sound_after_every_pass_and_reads_back() {
    let work = || {
        let (library, mut typed_count, mut failures) = (Library::load().unwrap(), 0, String::new());
        for path in programs() {
            match round_trips(&path, &library) {
                Ok(has_typed_code) => typed_count += usize::from(has_typed_code),
                Err(failure) => failures += &format!("{}: {}", path.display(), failure.0),
            }
        }
        assert!(failures.is_empty(), "{failures}");
        assert!(typed_count > 0, "no program has typed code");
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).unwrap().join().unwrap();
}
