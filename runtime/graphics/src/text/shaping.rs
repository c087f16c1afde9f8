//! Shapes a line as Pango does for R's cairo devices: in runs of one direction and face, with kerning and ligatures.

use std::cell::RefCell;
use std::ops::Range;

use harfrust::{Buffer, Direction, Script, ShapeOptions, ShapePlan, ShaperFont};
use unicode_bidi::ParagraphBidiInfo;

use super::{Face, Glyph, Line, Style, families};
use crate::geometry::point;

/// Tab stops are so many spaces apart.
const TAB_SPACES: f64 = 8.0;

thread_local! {
    /// By the face's address. Making a plan takes far longer than shaping a label.
    static PLANS: RefCell<Vec<(usize, Option<Script>, ShapePlan)>> = RefCell::default();
}

/// In the order in which they stand from left to right, and with whether they are read from the right.
fn runs(text: &str, wanted: &'static Face, style: Style) -> Vec<(Range<usize>, &'static Face, bool)> {
    let directed: Vec<(Range<usize>, bool)> = if text.is_ascii() {
        vec![(0..text.len(), false)]
    } else {
        let (levels, ranges) = ParagraphBidiInfo::new(text, None).visual_runs(0..text.len());
        ranges.into_iter().map(|range| (range.clone(), levels[range.start].is_rtl())).collect()
    };
    let mut runs: Vec<(Range<usize>, &'static Face, bool)> = Vec::new();
    for (range, is_reversed) in directed {
        let first = runs.len();
        for (place, character) in text[range.clone()].char_indices() {
            let bytes = range.start + place..range.start + place + character.len_utf8();
            let face = families::covering(character, wanted, style);
            match runs[first..].last_mut() {
                Some(run) if std::ptr::eq(run.1, face) => run.0.end = bytes.end,
                _ => runs.push((bytes, face, is_reversed)),
            }
        }
        if is_reversed {
            runs[first..].reverse();
        }
    }
    runs
}

fn shaped(text: &str, face: &'static Face, is_reversed: bool) -> Buffer {
    let direction = if is_reversed { Direction::RightToLeft } else { Direction::LeftToRight };
    let mut buffer = Buffer::new();
    buffer.push_str(text);
    buffer.set_direction(direction);
    buffer.guess_segment_properties();
    PLANS.with_borrow_mut(|plans| {
        let (address, script) = (face.address(), buffer.script());
        let place =
            plans.iter().position(|plan| plan.0 == address && plan.1 == script && plan.2.direction() == direction);
        let place = place.unwrap_or_else(|| {
            plans.push((address, script, ShapePlan::new(&face.shaper, direction, script, None, &[])));
            plans.len() - 1
        });
        let options = ShapeOptions::new().plan(Some(&plans[place].2));
        if harfrust::shape(&ShaperFont::new(&face.shaper), &mut buffer, options).is_err() {
            buffer.clear();
        }
    });
    buffer
}

/// With a `grid` of so many steps to the point, each glyph advances by whole steps.
pub(super) fn shape(text: &str, wanted: &'static Face, style: Style, size: f64, grid: Option<f64>) -> Line {
    let fitted = |length: f64| grid.map_or(length, |steps| (length * steps + 0.5).floor() / steps);
    let (mut glyphs, mut width) = (Vec::new(), 0.0);
    for (range, face, is_reversed) in runs(text, wanted, style) {
        let buffer = shaped(&text[range.clone()], face, is_reversed);
        let length = |units: i32| fitted(f64::from(units) * size / face.units_per_em);
        let mut starts: Vec<usize> =
            buffer.glyph_infos().iter().map(|info| range.start + info.cluster as usize).collect();
        starts.sort_unstable();
        let mut previous = None;
        for (info, position) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
            let start = range.start + info.cluster as usize;
            let end = starts.get(starts.partition_point(|&other| other <= start)).copied().unwrap_or(range.end);
            let source = if previous.replace(start) == Some(start) { start..start } else { start..end };
            if text[start..].starts_with('\t') {
                let stop = TAB_SPACES * fitted(face.advance(face.glyph(' ').unwrap_or(0)) * size);
                width = if stop > 0.0 { ((width / stop).floor() + 1.0) * stop } else { width };
            } else if !text[start..].starts_with(char::is_control) {
                let offset = point(width + length(position.x_offset), length(position.y_offset));
                glyphs.push(Glyph { face, id: info.glyph_id as u16, offset, source });
                width += length(position.x_advance);
            }
        }
    }
    Line { text: text.to_owned(), glyphs, size, width, drawn_width: width }
}
