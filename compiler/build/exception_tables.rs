//! Ties each function's exception table to its code, so that the linker drops the two together.
//!
//! rustc leaves the tables as free sections, and lld keeps all of those that an object has: a tenth of a small program.
//! Clang marks them with `SHF_LINK_ORDER`, and this does the same afterwards.

use std::collections::HashMap;
use std::mem::offset_of;

use object::elf::{SHF_LINK_ORDER, SectionHeader64};
use object::read::archive::ArchiveFile;
use object::read::elf::{ElfFile64, FileHeader};
use object::{LittleEndian, Object, ObjectSection, ObjectSymbol};

type Header = SectionHeader64<LittleEndian>;

/// The name of the function follows.
const TABLE_PREFIX: &str = ".gcc_except_table.";

pub fn tie_to_code(archive: &mut [u8]) -> object::Result<()> {
    for (header, code) in tables(archive)? {
        archive[header + offset_of!(Header, sh_flags)] |= SHF_LINK_ORDER.0 as u8;
        archive[header + offset_of!(Header, sh_link)..][..size_of::<u32>()].copy_from_slice(&code.to_le_bytes());
    }
    Ok(())
}

/// Where each table's section header is in the archive, and the number of its function's section.
fn tables(archive: &[u8]) -> object::Result<Vec<(usize, u32)>> {
    let mut found = Vec::new();
    for member in ArchiveFile::parse(archive)?.members() {
        let member = member?;
        let file = ElfFile64::<LittleEndian>::parse(member.data(archive)?)?;
        let headers = (member.file_range().0 + file.elf_header().e_shoff(LittleEndian)) as usize;
        let homes: HashMap<_, _> =
            file.symbols().filter_map(|symbol| Some((symbol.name().ok()?, symbol.section_index()?))).collect();
        for section in file.sections() {
            if let Some(code) = section.name()?.strip_prefix(TABLE_PREFIX).and_then(|function| homes.get(function)) {
                found.push((headers + section.index().0 * size_of::<Header>(), code.0 as u32));
            }
        }
    }
    Ok(found)
}
