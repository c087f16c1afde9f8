//! Embeds in a PDF file the glyphs that it uses, with the text that each stands for.

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Finish, Name, Pdf, Rect, Ref, Str};
use raot_core::{Result, error};
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};
use skrifa::raw::TableProvider;
use skrifa::string::StringId;
use subsetter::GlyphRemapper;

use super::code::deflated;
use crate::text::Face;

const IDENTITY: SystemInfo<'_> = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

pub struct UsedFont {
    pub face: &'static Face,
    pub id: Ref,
    glyphs: GlyphRemapper,
    /// By code: the text that the glyph first stood for, and its width in thousandths.
    meanings: Vec<(String, f64)>,
}

impl UsedFont {
    pub fn new(face: &'static Face, id: Ref) -> Self {
        Self { face, id, glyphs: GlyphRemapper::new(), meanings: vec![(String::new(), face.advance(0) * 1000.0)] }
    }

    /// The glyph's code and width, and whether a reader will take it for this text.
    pub fn code(&mut self, glyph: u16, text: &str) -> (u16, f64, bool) {
        let code = self.glyphs.remap(glyph);
        if usize::from(code) == self.meanings.len() {
            self.meanings.push((text.to_owned(), self.face.advance(glyph) * 1000.0));
        }
        let (meaning, width) = &self.meanings[usize::from(code)];
        (code, *width, meaning == text && !text.is_empty())
    }

    /// The format wants six capitals before the name of a subset, which differ between subsets.
    fn subset_name(&self) -> String {
        let hash = self.glyphs.remapped_gids().fold(0_u64, |hash, glyph| hash.wrapping_mul(65_599) ^ u64::from(glyph));
        let tag: String = (0..6).map(|place| char::from(b'A' + (hash / 26_u64.pow(place) % 26) as u8)).collect();
        format!("{tag}+{}", self.face.name(StringId::POSTSCRIPT_NAME))
    }

    pub fn write(&self, pdf: &mut Pdf, next_id: &mut Ref) -> Result<()> {
        let [descendant, descriptor, file, meanings] = std::array::from_fn(|_| next_id.bump());
        let (name, is_true_type) = (self.subset_name(), self.face.font.glyf().is_ok());
        let base = Name(name.as_bytes());
        pdf.type0_font(self.id)
            .base_font(base)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(meanings);

        let mut font = pdf.cid_font(descendant);
        font.subtype(if is_true_type { CidFontType::Type2 } else { CidFontType::Type0 });
        font.base_font(base).system_info(IDENTITY).font_descriptor(descriptor);
        font.widths().consecutive(0, self.meanings.iter().map(|&(_, width)| width as f32));
        if is_true_type {
            font.cid_to_gid_map_predefined(Name(b"Identity"));
        }
        font.finish();

        let metrics = self.face.font.metrics(Size::new(1000.0), LocationRef::default());
        let ink = metrics.bounds.unwrap_or_default();
        let mut described = pdf.font_descriptor(descriptor);
        described.name(base).flags(FontFlags::SYMBOLIC).bbox(Rect::new(ink.x_min, ink.y_min, ink.x_max, ink.y_max));
        described.italic_angle(metrics.italic_angle).ascent(metrics.ascent).descent(metrics.descent);
        described.cap_height(metrics.cap_height.unwrap_or(metrics.ascent)).stem_v(80.0);
        if is_true_type {
            described.font_file2(file);
        } else {
            described.font_file3(file);
        }
        described.finish();

        let subset = subsetter::subset(self.face.data, self.face.index, &self.glyphs);
        let subset = subset.map_err(|problem| error!("the font {} cannot be embedded: {problem}", &name[7..]))?;
        let compact = skrifa::FontRef::new(&subset).ok().and_then(|font| font.table_data(skrifa::Tag::new(b"CFF ")));
        let packed = deflated(compact.map_or(&subset[..], |table| table.as_bytes()));
        let mut stream = pdf.stream(file, &packed);
        stream.filter(Filter::FlateDecode);
        if is_true_type {
            stream.pair(Name(b"Length1"), subset.len() as i32);
        } else {
            stream.pair(Name(b"Subtype"), Name(b"CIDFontType0C"));
        }
        stream.finish();

        let mut map = UnicodeCmap::<u16>::new(Name(b"Meanings"), IDENTITY);
        for (code, (text, _)) in self.meanings.iter().enumerate().filter(|(_, (text, _))| !text.is_empty()) {
            map.pair_with_multiple(code as u16, text.chars());
        }
        pdf.cmap(meanings, &map.finish());
        Ok(())
    }
}
