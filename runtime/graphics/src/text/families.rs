//! Finds faces: those that every drawing program carries, and the system's for other families and scripts.

use std::io::Read;
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use fontdb::{Database, Family, ID, Query, Weight};
use raot_core::Map;
use skrifa::{FontRef, MetadataProvider};

use super::{Face, Style};

/// A file of the folder `fonts`.
macro_rules! packed {
    ($name:literal) => {
        include_bytes!(concat!("../../fonts/", $name, ".gz")).as_slice()
    };
}
pub(super) use packed;

pub(super) fn unpacked(packed: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(packed.len() * 3);
    flate2::read::GzDecoder::new(packed).read_to_end(&mut bytes).expect("the fonts are whole");
    bytes
}

fn embedded(packed: &[u8]) -> Face {
    Face::new(unpacked(packed).leak(), 0).expect("the fonts are valid")
}

/// The families with the metrics of Helvetica, Times and Courier.
#[derive(Clone, Copy)]
pub enum Generic {
    Sans,
    Serif,
    Mono,
}

impl Generic {
    pub fn named(family: &str) -> Option<Self> {
        match family.to_ascii_lowercase().replace(' ', "").as_str() {
            "" | "sans" | "sans-serif" | "helvetica" | "arial" | "arialmt" | "liberationsans" | "nimbussan"
            | "urwhelvetica" | "hersheysans" => Some(Self::Sans),
            "serif" | "times" | "timesnewroman" | "liberationserif" | "nimbusrom" | "urwtimes" | "hersheyserif" => {
                Some(Self::Serif)
            }
            "mono" | "monospace" | "courier" | "couriernew" | "liberationmono" | "nimbusmon" => Some(Self::Mono),
            _ => None,
        }
    }

    /// Its place among the twelve faces.
    pub(super) fn place(self, style: Style) -> usize {
        self as usize * 4 + usize::from(style.is_italic()) * 2 + usize::from(style.is_bold())
    }

    pub fn postscript_name(self, style: Style) -> &'static str {
        const NAMES: [&str; 12] = [
            "Helvetica",
            "Helvetica-Bold",
            "Helvetica-Oblique",
            "Helvetica-BoldOblique",
            "Times-Roman",
            "Times-Bold",
            "Times-Italic",
            "Times-BoldItalic",
            "Courier",
            "Courier-Bold",
            "Courier-Oblique",
            "Courier-BoldOblique",
        ];
        NAMES[self.place(style)]
    }

    pub(super) fn face(self, style: Style) -> &'static Face {
        static FILES: [&[u8]; 12] = [
            packed!("LiberationSans-Regular.ttf"),
            packed!("LiberationSans-Bold.ttf"),
            packed!("LiberationSans-Italic.ttf"),
            packed!("LiberationSans-BoldItalic.ttf"),
            packed!("LiberationSerif-Regular.ttf"),
            packed!("LiberationSerif-Bold.ttf"),
            packed!("LiberationSerif-Italic.ttf"),
            packed!("LiberationSerif-BoldItalic.ttf"),
            packed!("LiberationMono-Regular.ttf"),
            packed!("LiberationMono-Bold.ttf"),
            packed!("LiberationMono-Italic.ttf"),
            packed!("LiberationMono-BoldItalic.ttf"),
        ];
        static FACES: [OnceLock<Face>; 12] = [const { OnceLock::new() }; 12];
        FACES[self.place(style)].get_or_init(|| embedded(FILES[self.place(style)]))
    }
}

/// It has the mathematical signs, arrows and dingbats that the others lack.
pub(super) fn symbols() -> &'static Face {
    static FACE: LazyLock<Face> = LazyLock::new(|| embedded(packed!("DejaVuSans.ttf")));
    &FACE
}

struct System {
    database: Database,
    /// Faces stay for the life of the process.
    loaded: Map<ID, Option<&'static Face>>,
    by_family: Map<(String, Style), Option<&'static Face>>,
    by_character: Map<(char, Style), Option<&'static Face>>,
}

/// The system's fonts are only listed when one of them is wanted.
fn with_system<T>(action: impl FnOnce(&mut System) -> T) -> T {
    static SYSTEM: LazyLock<Mutex<System>> = LazyLock::new(|| {
        let mut database = Database::new();
        database.load_system_fonts();
        Mutex::new(System { database, loaded: Map::default(), by_family: Map::default(), by_character: Map::default() })
    });
    action(&mut SYSTEM.lock().unwrap_or_else(PoisonError::into_inner))
}

impl System {
    fn load(&mut self, id: ID) -> Option<&'static Face> {
        let read = |data: &[u8], index| Face::new(data.to_vec().leak(), index).map(|face| &*Box::leak(Box::new(face)));
        *self.loaded.entry(id).or_insert_with(|| self.database.with_face_data(id, read).flatten())
    }

    fn in_family(&mut self, family: &str, style: Style) -> Option<&'static Face> {
        let is_wanted = |name: &&String| name.eq_ignore_ascii_case(family);
        let name = self.database.faces().flat_map(|face| &face.families).map(|(name, _)| name).find(is_wanted)?;
        let id = self.database.query(&Query {
            families: &[Family::Name(name)],
            weight: if style.is_bold() { Weight::BOLD } else { Weight::NORMAL },
            style: if style.is_italic() { fontdb::Style::Italic } else { fontdb::Style::Normal },
            ..Query::default()
        })?;
        self.load(id)
    }

    fn having(&mut self, character: char, style: Style) -> Option<&'static Face> {
        let weight = if style.is_bold() { Weight::BOLD } else { Weight::NORMAL };
        let unlikeness = |face: &fontdb::FaceInfo| {
            let is_italic = face.style != fontdb::Style::Normal;
            (is_italic != style.is_italic(), face.weight.0.abs_diff(weight.0), face.post_script_name.clone())
        };
        let mut candidates: Vec<_> = self.database.faces().map(|face| (unlikeness(face), face.id)).collect();
        candidates.sort_unstable();
        let has = |data: &[u8], index| {
            FontRef::from_index(data, index).is_ok_and(|font| font.charmap().map(character).is_some())
        };
        candidates.into_iter().find_map(|(_, id)| match self.loaded.get(&id) {
            Some(face) => face.filter(|face| face.glyph(character).is_some()),
            None => self.database.with_face_data(id, has)?.then(|| self.load(id))?,
        })
    }
}

/// A family that the system lacks is the sans one.
pub(super) fn face(family: &str, style: Style) -> &'static Face {
    if let Some(generic) = Generic::named(family) {
        return generic.face(style);
    }
    let found = with_system(|system| {
        let key = (family.to_owned(), style);
        let found = system.by_family.get(&key).copied().unwrap_or_else(|| system.in_family(family, style));
        system.by_family.insert(key, found);
        found
    });
    found.unwrap_or_else(|| Generic::Sans.face(style))
}

/// The face in which to show a character: the wanted one if it has it, or if no other has.
pub(super) fn covering(character: char, wanted: &'static Face, style: Style) -> &'static Face {
    if character.is_control() || wanted.glyph(character).is_some() {
        return wanted;
    }
    if symbols().glyph(character).is_some() {
        return symbols();
    }
    let found = with_system(|system| {
        let found =
            system.by_character.get(&(character, style)).copied().unwrap_or_else(|| system.having(character, style));
        system.by_character.insert((character, style), found);
        found
    });
    found.unwrap_or(wanted)
}
