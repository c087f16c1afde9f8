//! Looks addresses up in the line tables of an executable.

use std::fs::File;
use std::path::Path;

use crate::cache::Cache;
use crate::source::failure::Failure;

/// For each address, the lines that are known, from the innermost inlined function outwards.
pub fn lines_at(executable: &Path, addresses: &[u64], cache: &Cache) -> Result<Vec<Vec<u32>>, Failure> {
    let list = String::from_iter(addresses.iter().map(|address| format!("{address:#x}\n")));
    let list = cache.scratch_file("addresses", list.as_bytes())?;
    let mut command = super::tool("llvm-addr2line", "addr2line");
    command.args(["-a", "-i", "-e"]).arg(executable);
    let output = File::open(list).and_then(|list| command.stdin(list).output());
    let output = output.map_err(|error| Failure::new(format!("cannot run `addr2line`, of binutils: {error}")))?;
    if !output.status.success() {
        return Err(Failure::new(format!("`addr2line` failed:\n{}", String::from_utf8_lossy(&output.stderr))));
    }
    // Each address is echoed, and followed by rows such as `file:12 (discriminator 3)` or `??:?`.
    let mut lines: Vec<Vec<u32>> = Vec::new();
    for row in String::from_utf8_lossy(&output.stdout).lines() {
        match (row.rsplit_once(':'), lines.last_mut()) {
            (Some((_, rest)), Some(found)) => {
                found.extend(rest.split(' ').next().and_then(|line| line.parse::<u32>().ok()))
            }
            _ => lines.push(Vec::new()),
        }
    }
    Ok(lines)
}
