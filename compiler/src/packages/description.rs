//! A package's `DESCRIPTION` file.

use std::cmp::Ordering;
use std::path::Path;

use encoding_rs::Encoding;

use crate::source::failure::Failure;

#[derive(Clone, borsh::BorshSerialize, borsh::BorshDeserialize)]
pub struct Description {
    pub fields: Vec<(String, String)>,
}

/// What an entry such as `rlang (>= 1.0.0)` asks for.
pub struct Requirement<'d> {
    pub package: &'d str,
    pub relation: &'d str,
    pub version: &'d str,
}

impl Requirement<'_> {
    pub fn admits(&self, version: &str) -> bool {
        let sign = match version_numbers(version).cmp(&version_numbers(self.version)) {
            Ordering::Less => '<',
            Ordering::Equal => '=',
            Ordering::Greater => '>',
        };
        if self.relation == "!=" { sign != '=' } else { self.relation.contains(sign) }
    }
}

pub(super) fn version_numbers(version: &str) -> Vec<u32> {
    version.trim().split(['.', '-']).map_while(|part| part.parse().ok()).collect()
}

impl Description {
    /// Fails with the reason.
    pub fn read(folder: &Path) -> Result<Self, String> {
        let path = folder.join("DESCRIPTION");
        let bytes = std::fs::read(&path).map_err(|error| Failure::io("read", &path, &error).reason().to_owned())?;
        let declared = bytes.split(|&byte| byte == b'\n').find_map(|line| line.strip_prefix(b"Encoding:"));
        let text = declared.and_then(Encoding::for_label).unwrap_or(encoding_rs::UTF_8).decode(&bytes).0;
        let mut fields: Vec<(String, String)> = Vec::new();
        for line in text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#')) {
            match (line.starts_with([' ', '\t']), fields.last_mut(), line.split_once(':')) {
                (true, Some((name, value)), _) => {
                    let keeps_indent = matches!(name.as_str(), "Description" | "Author" | "Authors@R");
                    value.extend((!value.is_empty()).then_some('\n'));
                    value.push_str(if keeps_indent { line } else { line.trim() });
                }
                (false, _, Some((name, value))) => fields.push((name.to_owned(), value.trim().to_owned())),
                _ => return Err(format!("its DESCRIPTION has a line that is no field: {line}")),
            }
        }
        let description = Self { fields };
        match ["Package", "Version"].into_iter().find(|name| description.field(name).is_none()) {
            Some(name) => Err(format!("its DESCRIPTION has no {name} field")),
            None => Ok(description),
        }
    }

    pub fn field(&self, name: &str) -> Option<&str> {
        self.fields.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// The packages that a field such as `Depends` lists.
    pub fn packages(&self, field: &str) -> Vec<&str> {
        let entries = self.field(field).unwrap_or_default().split(',');
        let names = entries.map(|entry| entry.split('(').next().unwrap_or_default().trim());
        names.filter(|name| !matches!(*name, "" | "R")).collect()
    }

    /// The entries of such a field that have a version.
    pub fn requirements(&self, field: &str) -> impl Iterator<Item = Requirement<'_>> {
        self.field(field).unwrap_or_default().split(',').filter_map(|entry| {
            let (package, condition) = entry.trim().strip_suffix(')')?.split_once('(')?;
            let (relation, version) = condition.split_at(condition.find(|letter: char| letter.is_ascii_digit())?);
            Some(Requirement { package: package.trim(), relation: relation.trim(), version: version.trim() })
        })
    }

    /// The files of code in the order that the package asks for, if it does.
    pub fn collation(&self) -> Option<Vec<&str>> {
        let mut rest = self.field("Collate.unix").or_else(|| self.field("Collate"))?.trim_start();
        let mut files = Vec::new();
        while !rest.is_empty() {
            let (file, after) = match rest.split_at_checked(1) {
                Some((mark @ ("'" | "\""), quoted)) => quoted.split_once(mark).unwrap_or((quoted, "")),
                _ => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
            };
            files.push(file);
            rest = after.trim_start();
        }
        Some(files)
    }

    pub fn encoding(&self) -> Result<Option<&'static Encoding>, String> {
        let known = |label: &str| {
            Encoding::for_label(label.as_bytes()).ok_or_else(|| format!("raot does not know its encoding, {label}"))
        };
        self.field("Encoding").map(known).transpose()
    }
}
