//! Line tables that point debuggers and profilers at the R source.

use std::path::{Path, PathBuf};

use inkwell::context::Context;
use inkwell::debug_info::{
    AsDIScope, DIFlags, DIFlagsConstants, DILocation, DIScope, DWARFEmissionKind, DWARFSourceLanguage, DebugInfoBuilder,
};
use inkwell::module::{FlagBehavior, Module};
use inkwell::values::FunctionValue;

use crate::ir;

const METADATA_VERSION: u64 = 3;

pub(super) struct DebugInfo<'c, 's> {
    context: &'c Context,
    builder: DebugInfoBuilder<'c>,
    files: &'s [(PathBuf, Vec<u32>)],
    is_optimised: bool,
}

/// The lines of one function.
pub(super) struct Lines<'c, 's> {
    info: &'s DebugInfo<'c, 's>,
    scope: DIScope<'c>,
    starts: &'s [u32],
}

fn split(path: &Path) -> (String, String) {
    (path.file_name().unwrap_or_default().display().to_string(), path.parent().unwrap_or(path).display().to_string())
}

impl<'c, 's> DebugInfo<'c, 's> {
    pub fn new(
        context: &'c Context,
        module: &Module<'c>,
        files: &'s [(PathBuf, Vec<u32>)],
        is_optimised: bool,
    ) -> Self {
        module.add_basic_value_flag(
            "Debug Info Version",
            FlagBehavior::Warning,
            context.i32_type().const_int(METADATA_VERSION, false),
        );
        let ((name, folder), language, kind) = (split(&files[0].0), DWARFSourceLanguage::C, DWARFEmissionKind::Full);
        let (builder, _) = module.create_debug_info_builder(
            true,
            language,
            &name,
            &folder,
            "raot",
            is_optimised,
            "",
            0,
            "",
            kind,
            0,
            false,
            false,
            "",
            "",
        );
        Self { context, builder, files, is_optimised }
    }

    pub fn describe(&'s self, target: FunctionValue<'c>, function: &ir::Function) -> Lines<'c, 's> {
        let first = function.insts.iter().map(|inst| inst.offset).find(|&offset| offset > 0).unwrap_or(0);
        let (path, starts) = &self.files[self.files.partition_point(|(_, starts)| starts[0] <= first).max(1) - 1];
        let ((name, folder), line) = (split(path), starts.partition_point(|&start| start <= first) as u32);
        let file = self.builder.create_file(&name, &folder);
        let ty = self.builder.create_subroutine_type(file, None, &[], DIFlags::ZERO);
        let symbol = target.get_name().to_string_lossy();
        let described = self.builder.create_function(
            file.as_debug_info_scope(),
            &symbol,
            None,
            file,
            line,
            ty,
            true,
            true,
            line,
            DIFlags::ZERO,
            self.is_optimised,
        );
        target.set_subprogram(described);
        Lines { info: self, scope: described.as_debug_info_scope(), starts }
    }

    pub fn finish(&self) {
        self.builder.finalize();
    }
}

impl<'c> Lines<'c, '_> {
    /// Offset 0 stands for code of no line.
    pub fn at(&self, offset: u32) -> DILocation<'c> {
        let line = if offset == 0 { 0 } else { self.starts.partition_point(|&start| start <= offset) as u32 };
        self.info.builder.create_debug_location(self.info.context, line, 0, self.scope, None)
    }
}
