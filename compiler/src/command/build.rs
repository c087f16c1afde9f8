//! `raot build`: writes each form of output.

use std::path::{Path, PathBuf};

use super::Emit;
use super::library::Library;
use super::output::{Writer, print};
use crate::cache::Cache;
use crate::codegen::{self, Format, Versions};
use crate::driver::{Analysed, Compiler, Lowered};
use crate::link;
use crate::source::Sources;
use crate::source::failure::Failure;

pub fn build(
    compiler: &Compiler<'_>,
    file: &Path,
    output: Option<PathBuf>,
    emit: Emit,
    list_embedded: bool,
    wheel_version: Option<&str>,
) -> Result<(), Failure> {
    let program = compiler.analyse(file, Sources::read(file)?)?;
    eprint!("{}{}", program.warnings, program.survey.sourced.notes);
    if list_embedded {
        print(crate::tools::embedded::listing(&program, compiler.options.system_libraries).as_bytes())?;
    }
    let writer = Writer { program: &program };
    if matches!(emit, Emit::Asm | Emit::Llvm | Emit::Ir) {
        let unit = compiler.lower_program(&program)?.code;
        let format = if emit == Emit::Asm { Format::Assembly } else { Format::Llvm };
        let text = match emit {
            Emit::Ir => unit.module.to_string().into_bytes(),
            _ => {
                let versions = Versions::new(&unit, &compiler.options.cpu);
                let typed = (0..versions.count()).map(|number| versions.object(number, format));
                typed.chain([codegen::boxed(&unit, None, format)]).collect::<Result<Vec<_>, _>>()?.concat()
            }
        };
        match output {
            Some(output) => writer.write(&output, &text)?,
            None => print(&text)?,
        }
        return Ok(());
    }
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let output = output.unwrap_or_else(|| match emit {
        Emit::Static => format!("lib{stem}.a").into(),
        Emit::Shared | Emit::Session => format!("lib{stem}.so").into(),
        Emit::Python => ".".into(),
        Emit::Object => format!("{stem}.o").into(),
        _ => file.file_stem().unwrap_or_default().into(),
    });
    let cache = Cache::open()?;
    let library = Library { compiler, program: &program, cache: &cache, writer: &writer, stem: &stem };
    match emit {
        Emit::Exe => writer.replace(&output, |path| executable(compiler, &program, &cache, path)),
        Emit::Object => {
            let inputs = compiler.objects(&compiler.lower(&program)?, &program.sources, &cache)?;
            let (symbols, debug) = (&["main".to_owned()], compiler.options.debug);
            writer
                .replace(&output, |path| link::Library { inputs: &inputs, symbols, wrapped: None, debug }.object(path))
        }
        Emit::Session => library.for_session(&output),
        Emit::Python => print(format!("{}\n", library.for_python(&output, wheel_version)?.display()).as_bytes()),
        _ => library.for_c(&output, emit),
    }
}

pub fn executable<'a>(
    compiler: &Compiler<'a>,
    program: &Analysed<'a>,
    cache: &Cache,
    output: &Path,
) -> Result<(), Failure> {
    link_executable(compiler, program, &compiler.lower(program)?, cache, output)
}

pub fn link_executable(
    compiler: &Compiler<'_>,
    program: &Analysed<'_>,
    lowered: &Lowered<'_>,
    cache: &Cache,
    output: &Path,
) -> Result<(), Failure> {
    let (mut inputs, native) = (compiler.objects(lowered, &program.sources, cache)?, &program.survey.native);
    if !native.lacking.is_empty() {
        inputs.insert(0, link::compile_c(&native.refusals(), cache)?);
    }
    link::executable(&inputs, output, compiler.options.debug, compiler.options.is_static, &native.interface)
}
