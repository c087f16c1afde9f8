//! `raot build`: writes each form of output.

use std::path::{Path, PathBuf};

use super::Emit;
use super::output::{Writer, print};
use crate::cache::Cache;
use crate::codegen::{self, Format};
use crate::driver::{Analysed, Compiler};
use crate::export::{self, glue, header};
use crate::link;
use crate::source::Sources;
use crate::source::failure::Failure;

pub fn build(
    compiler: &Compiler<'_>,
    file: &Path,
    output: Option<PathBuf>,
    emit: Emit,
    list_embedded: bool,
) -> Result<(), Failure> {
    let program = compiler.analyse(file, Sources::read(file)?)?;
    eprint!("{}{}", program.warnings, program.survey.sourced.notes);
    if list_embedded {
        print(crate::tools::embedded::listing(&program.survey, compiler.options.system_libraries).as_bytes())?;
    }
    let writer = Writer { sources: &program.sources };
    if matches!(emit, Emit::Asm | Emit::Llvm | Emit::Ir) {
        let unit = compiler.lower_program(&program)?.code;
        let format = if emit == Emit::Asm { Format::Assembly } else { Format::Llvm };
        let text = match emit {
            Emit::Ir => unit.module.to_string().into_bytes(),
            _ => [codegen::typed(&unit, &compiler.options.cpu, format)?, codegen::boxed(&unit, None, format)?].concat(),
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
        Emit::Object => format!("{stem}.o").into(),
        _ => file.file_stem().unwrap_or_default().into(),
    });
    let cache = Cache::open()?;
    match emit {
        Emit::Exe => writer.replace(&output, |path| executable(compiler, &program, &cache, path)),
        Emit::Object => {
            let inputs = compiler.objects(&compiler.lower(&program)?, &program.sources, &cache)?;
            writer.replace(&output, |path| link::object(&inputs, path, &["main".to_owned()], compiler.options.debug))
        }
        _ => library(compiler, &program, &cache, &stem, &output, emit),
    }
}

pub fn executable<'a>(
    compiler: &Compiler<'a>,
    program: &Analysed<'a>,
    cache: &Cache,
    output: &Path,
) -> Result<(), Failure> {
    let (mut inputs, native) =
        (compiler.objects(&compiler.lower(program)?, &program.sources, cache)?, &program.survey.native);
    if !native.lacking.is_empty() {
        inputs.insert(0, link::compile_c(&native.refusals(), cache)?);
    }
    link::executable(&inputs, output, compiler.options.debug, compiler.options.is_static, &native.interface)
}

/// The script's name is the prefix of the library's functions, and the name of its header.
fn library<'a>(
    compiler: &Compiler<'a>,
    program: &Analysed<'a>,
    cache: &Cache,
    stem: &str,
    output: &Path,
    emit: Emit,
) -> Result<(), Failure> {
    let prefix = export::c_identifier(&stem.replace(['-', ' '], "_"))
        .filter(|prefix| prefix.starts_with(char::is_alphabetic) && prefix != "raot" && !prefix.starts_with("raot_"));
    let prefix = prefix
        .ok_or_else(|| Failure::new(format!("`{stem}` cannot start the names of C functions; rename the script")))?;
    let (lowered, writer) = (compiler.lower(program)?, Writer { sources: &program.sources });
    let (exports, debug) = (&lowered.main.exports, compiler.options.debug);
    if exports.is_empty() && emit != Emit::Session {
        return Err(Failure::new(
            "there is nothing to export: wrap a top-level function in compile(), or declare the types of its parameters",
        ));
    }
    let header_path = output.with_file_name(format!("{stem}.h"));
    let is_foreign = |old: Vec<u8>| !old.is_empty() && !old.starts_with(header::SIGNATURE.as_bytes());
    if emit != Emit::Session && std::fs::read(&header_path).is_ok_and(is_foreign) {
        let advice = "move it, or choose another folder with -o";
        return Err(Failure::new(format!("{} exists, and raot did not write it; {advice}", header_path.display())));
    }
    let text = header::header(&prefix, exports);
    let (source, symbols) = match emit {
        Emit::Session => (glue::SESSION.to_owned(), glue::SESSION_SYMBOLS.map(str::to_owned).into()),
        _ => (glue::source(&text, &prefix, exports, &lowered.main.has_shortcut), glue::symbols(&prefix, exports)),
    };
    let inputs =
        [vec![link::compile_c(&source, cache)?], compiler.objects(&lowered, &program.sources, cache)?].concat();
    match emit {
        Emit::Static => writer.replace(output, |path| link::static_library(&inputs, path, &symbols, debug, cache))?,
        _ => writer.replace(output, |path| link::shared_library(&inputs, path, &symbols, debug, cache))?,
    }
    if emit == Emit::Session {
        return Ok(());
    }
    let name = output.file_stem().unwrap_or_default().to_string_lossy();
    let whole_name = format!(":{}", output.file_name().unwrap_or_default().display());
    writer.write(&header_path, text.as_bytes())?;
    writer.write(
        &output.with_file_name(format!("{stem}.pc")),
        header::pkg_config(&prefix, name.strip_prefix("lib").unwrap_or(&whole_name)).as_bytes(),
    )
}
