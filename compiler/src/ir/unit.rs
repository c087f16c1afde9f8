//! What the compiler hands to code generation.

use super::Module;
use super::image::ImageBuilder;
use crate::source::failure::Failure;

/// One unit, ready for LLVM. Its descriptor is called `symbol`.
#[derive(Hash)]
pub struct UnitCode {
    pub symbol: String,
    pub image: Vec<u8>,
    pub module: Module,
    /// For line numbers: each file's path, and the offsets at which its lines start.
    pub source_map: Option<Vec<(std::path::PathBuf, Vec<u32>)>>,
}

impl UnitCode {
    pub fn new(symbol: String, image: &ImageBuilder<'_>, module: Module) -> Result<Self, Failure> {
        Ok(Self { symbol, image: borsh::to_vec(&image.image).map_err(Failure::internal)?, module, source_map: None })
    }
}
