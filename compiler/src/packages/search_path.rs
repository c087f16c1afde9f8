//! The libraries of installed packages that R would search, found without running R.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::Description;

/// `R_HOME`, or the installation of the first `R` on the `PATH`.
pub fn r_home() -> Option<PathBuf> {
    if let Some(home) = std::env::var_os("R_HOME").filter(|home| !home.is_empty()) {
        return Some(home.into());
    }
    let path = std::env::var_os("PATH")?;
    let command = std::env::split_paths(&path).find_map(|folder| folder.join("R").canonicalize().ok())?;
    let prefix = command.parent()?.parent()?;
    ["", "lib/R", "lib64/R"].into_iter().map(|part| prefix.join(part)).find(|home| home.join("library/base").is_dir())
}

/// In R's order. `script` is the folder of the script, which may be an renv project as the working folder may.
pub fn libraries(script: &Path) -> Vec<PathBuf> {
    let home = r_home();
    let base = home.as_ref().and_then(|home| Description::read(&home.join("library/base")).ok());
    let version = base.as_ref().and_then(|base| Some(base.field("Version")?.rsplit_once('.')?.0));
    let project = [Path::new("."), script].into_iter().find(|folder| folder.join("renv/activate.R").exists());
    let mut libraries = match project {
        Some(project) => of_project(project, version),
        None => of_settings(home.as_deref(), version.unwrap_or_default()),
    };
    libraries.extend(home.map(|home| home.join("library")));
    let mut distinct = Vec::new();
    for library in libraries.into_iter().filter_map(|library| library.canonicalize().ok()) {
        if !distinct.contains(&library) {
            distinct.push(library);
        }
    }
    distinct
}

/// `renv/library/R-4.2/PLATFORM`, with a folder for the system in between from R 4.4 on.
fn of_project(project: &Path, version: Option<&str>) -> Vec<PathBuf> {
    let inside = |folder: &PathBuf| super::contents::entries(folder);
    let first = inside(&project.join("renv/library"));
    let is_for_r = |folder: &&PathBuf| {
        let folder_version = folder.file_name().and_then(|name| name.to_str()?.strip_prefix("R-"));
        folder_version.is_some() && (version.is_none() || folder_version == version)
    };
    let second: Vec<PathBuf> = first.iter().flat_map(inside).collect();
    first.iter().chain(&second).filter(is_for_r).flat_map(inside).collect()
}

fn of_settings(home: Option<&Path>, version: &str) -> Vec<PathBuf> {
    let mut settings = Settings(
        std::env::vars_os().filter_map(|(name, value)| name.into_string().ok().zip(value.into_string().ok())).collect(),
    );
    if let Some(home) = home {
        settings.0.insert("R_HOME".to_owned(), home.to_string_lossy().into_owned());
        settings.read(&home.join("etc/Renviron"));
        settings.read(&settings.get("R_ENVIRON").map_or_else(|| home.join("etc/Renviron.site"), PathBuf::from));
    }
    let user = settings.get("HOME").unwrap_or_default().to_owned();
    let default_file =
        [PathBuf::from(".Renviron"), Path::new(&user).join(".Renviron")].into_iter().find(|file| file.exists());
    if let Some(file) = settings.get("R_ENVIRON_USER").map(PathBuf::from).or(default_file) {
        settings.read(&file);
    }
    let lists = [("R_LIBS", ""), ("R_LIBS_USER", "%U"), ("R_LIBS_SITE", "%S")];
    let expanded = |folder: &str| {
        let site = home.map(|home| home.join("site-library").to_string_lossy().into_owned()).unwrap_or_default();
        let folder = folder.replace("%U", "~/R/%p-library/%v").replace("%S", &site).replace("%v", version);
        let folder = folder.replace("%p", settings.get("R_PLATFORM").unwrap_or("x86_64-pc-linux-gnu"));
        PathBuf::from(folder.strip_prefix('~').map_or(folder.clone(), |rest| format!("{user}{rest}")))
    };
    lists.iter().flat_map(|(name, default)| settings.get(name).unwrap_or(default).split(':')).map(expanded).collect()
}

/// Environment variables, as `?Startup` describes the files that set them.
struct Settings(BTreeMap<String, String>);

impl Settings {
    fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str).filter(|value| !value.is_empty())
    }

    fn read(&mut self, file: &Path) {
        for line in std::fs::read_to_string(file).unwrap_or_default().lines() {
            if let Some((name, value)) = line.split_once('=').filter(|_| !line.trim_start().starts_with('#')) {
                self.0.insert(name.trim().to_owned(), self.expand(value.trim()).replace(['\'', '"'], ""));
            }
        }
    }

    /// Replaces each `${NAME}` and `${NAME-default}`, innermost first.
    fn expand(&self, text: &str) -> String {
        let Some((before, rest)) = text.rsplit_once("${") else { return text.to_owned() };
        let Some((inner, after)) = rest.split_once('}') else { return text.to_owned() };
        let (name, default) = inner.split_once(":-").or_else(|| inner.split_once('-')).unwrap_or((inner, ""));
        self.expand(&format!("{before}{}{after}", self.get(name).unwrap_or(default).replace("${", "")))
    }
}
