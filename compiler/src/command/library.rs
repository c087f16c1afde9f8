//! `raot build` for a caller: a library with its header, a wheel, or a library for an R session.

use std::path::{Path, PathBuf};

use super::Emit;
use super::output::Writer;
use crate::cache::Cache;
use crate::driver::{Analysed, Compiler, Lowered};
use crate::export::c::{self, Interface, glue, header};
use crate::export::python::{self, wheel};
use crate::link;
use crate::source::failure::Failure;

pub struct Library<'l> {
    pub compiler: &'l Compiler<'l>,
    pub program: &'l Analysed<'l>,
    pub cache: &'l Cache,
    pub writer: &'l Writer<'l>,
    /// The script's name, which is also that of the header or the package, and starts those of the C functions.
    pub stem: &'l str,
}

impl<'l> Library<'l> {
    fn prefix(&self) -> Option<String> {
        c::identifier(&self.stem.replace(['-', ' '], "_"))
            .filter(|name| name.starts_with(char::is_alphabetic) && name != "raot" && !name.starts_with("raot_"))
    }

    fn lower(&self) -> Result<Lowered<'l>, Failure> {
        let lowered = self.compiler.lower(self.program)?;
        eprint!("{}", lowered.main.warnings);
        Ok(lowered)
    }

    /// The linker's inputs, and the symbol that it is to wrap.
    fn inputs(&self, lowered: &Lowered<'_>, glue_source: &str) -> Result<(Vec<PathBuf>, String), Failure> {
        let mut inputs = self.compiler.objects(lowered, &self.program.sources, self.cache)?;
        let handler = link::allocation_handler_symbol(&inputs)?;
        inputs.insert(0, link::compile_c(&format!("{glue_source}{}", glue::allocation_handler(&handler)), self.cache)?);
        Ok((inputs, handler))
    }

    fn link(
        &self,
        lowered: &Lowered<'_>,
        glue: &str,
        symbols: &[String],
        emit: Emit,
        path: &Path,
    ) -> Result<(), Failure> {
        let (inputs, handler) = self.inputs(lowered, glue)?;
        let library =
            link::Library { inputs: &inputs, symbols, wrapped: Some(&handler), debug: self.compiler.options.debug };
        match emit {
            Emit::Static => library.archive(path, self.cache),
            _ => library.shared(path, self.cache, emit == Emit::Python),
        }
    }

    pub fn for_session(&self, output: &Path) -> Result<(), Failure> {
        let (lowered, symbols) = (self.lower()?, crate::export::session::SYMBOLS.map(str::to_owned));
        let glue = crate::export::session::glue(&lowered.main.session_entry);
        self.writer.replace(output, |path| self.link(&lowered, &glue, &symbols, Emit::Session, path))
    }

    pub fn for_c(&self, output: &Path, emit: Emit) -> Result<(), Failure> {
        let stem = self.stem;
        let prefix = self.prefix();
        let prefix = prefix.ok_or_else(|| {
            Failure::new(format!("`{stem}` cannot start the names of C functions; rename the script"))
        })?;
        let lowered = self.lower()?;
        let exports = &lowered.main.exports;
        if exports.is_empty() {
            return Err(Failure::new(
                "there is nothing to export: wrap a top-level function in compile(), or declare the types of its parameters",
            ));
        }
        let header_path = output.with_file_name(format!("{stem}.h"));
        let is_foreign = |old: Vec<u8>| !old.is_empty() && !old.starts_with(header::SIGNATURE.as_bytes());
        if std::fs::read(&header_path).is_ok_and(is_foreign) {
            let advice = "move it, or choose another folder with -o";
            return Err(Failure::new(format!("{} exists, and raot did not write it; {advice}", header_path.display())));
        }
        let interface = Interface::new(&prefix, exports);
        let text = header::header(&interface);
        let source = glue::source(&text, &interface, exports, &lowered.main.has_shortcut);
        self.writer.replace(output, |path| self.link(&lowered, &source, &interface.symbols(), emit, path))?;
        let name = output.file_stem().unwrap_or_default().to_string_lossy();
        let whole_name = format!(":{}", output.file_name().unwrap_or_default().display());
        self.writer.write(&header_path, text.as_bytes())?;
        self.writer.write(
            &output.with_file_name(format!("{stem}.pc")),
            header::pkg_config(&prefix, name.strip_prefix("lib").unwrap_or(&whole_name)).as_bytes(),
        )
    }

    /// Gives the wheel's path.
    pub fn for_python(&self, folder: &Path, version: Option<&str>) -> Result<PathBuf, Failure> {
        let package = self.prefix().filter(|name| python::identifier(name).as_ref() == Some(name) && name != "numpy");
        let package = package.ok_or_else(|| {
            Failure::new(format!("`{}` cannot be the name of a Python package; rename the script", self.stem))
        })?;
        if folder.extension().is_some_and(|extension| extension == "whl") {
            return Err(Failure::new("pip reads a wheel's name, so raot chooses it; give -o a folder"));
        }
        let lowered = self.lower()?;
        let (exports, module) = (&lowered.main.exports, self.cache.scratch.path().join("_native.abi3.so"));
        if exports.is_empty() {
            return Err(Failure::new("there is nothing to export: the script defines no function at its top level"));
        }
        self.link(
            &lowered,
            &python::glue(&package, exports),
            &[python::MODULE_SYMBOL.to_owned()],
            Emit::Python,
            &module,
        )?;
        let module = std::fs::read(&module).map_err(|error| Failure::io("read", &module, &error))?;
        let wheel =
            wheel::pack(&package, version, python::files(&package, exports, module)).map_err(Failure::internal)?;
        std::fs::create_dir_all(folder).map_err(|error| Failure::io("create", folder, &error))?;
        let path = folder.join(wheel.file_name);
        self.writer.write(&path, &wheel.bytes).map(|()| path)
    }
}
