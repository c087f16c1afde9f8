//! Graphical parameters, from a list whose elements recycle over the items that are drawn.

use raot_core::{Kind, Result, Str, Value, View, bail, error};

use crate::colour::{Colour, colour, colours};
use crate::compose;
use crate::device::Setup;
use crate::mark::{Cap, Join, LINE_UNIT, Paint, Stroke};
use crate::text::{Font, Style};

/// Never empty.
struct Recycled<T>(Vec<T>);

impl<T> Recycled<T> {
    fn read(gp: &Value, name: &str, default: T, parse: impl FnOnce(&Value) -> Result<Vec<T>>) -> Result<Self> {
        let given = gp.field(name).filter(|given| !given.is_empty());
        Ok(Self(given.map_or_else(|| Ok(vec![default]), parse)?))
    }

    fn at(&self, item: usize) -> &T {
        recycled(&self.0, item)
    }
}

pub fn recycled<T>(elements: &[T], item: usize) -> &T {
    elements.get(item).unwrap_or_else(|| &elements[item % elements.len()])
}

fn numbers(gp: &Value, name: &str, default: f64) -> Result<Recycled<f64>> {
    Recycled::read(gp, name, default, |given| Ok(given.doubles()?.into_owned()))
}

/// The colours of one parameter, with the opacity that `alpha` leaves.
pub struct Inks {
    colours: Recycled<Colour>,
    alpha: Recycled<f64>,
}

impl Inks {
    pub fn new(gp: &Value, name: &str, default: Colour) -> Result<Self> {
        let zero = gp.field("zero").filter(|zero| !zero.is_empty());
        let zero = zero.map_or(Ok(Colour::TRANSPARENT), |zero| colour(zero, Some(Colour::TRANSPARENT)))?;
        let colours = Recycled::read(gp, name, default, |given| colours(given, Some(zero)))?;
        Ok(Self { colours, alpha: numbers(gp, "alpha", 1.0)? })
    }

    pub fn at(&self, item: usize) -> Option<Colour> {
        self.colours.at(item).faded(*self.alpha.at(item)).visible()
    }
}

pub enum Fills {
    Plain(Inks),
    Patterns(Vec<Option<Paint>>),
}

impl Fills {
    pub fn new(gp: &Value) -> Result<Self> {
        let is_list = |value: &Value| value.kind() == Kind::List;
        let patterns = match gp.field("fill").map(|fill| (fill, fill.view())) {
            Some((fill, View::List(_))) if fill.field("type").is_some() => std::slice::from_ref(fill),
            Some((_, View::List(items))) if items.iter().any(is_list) => items,
            _ => return Inks::new(gp, "fill", Colour::TRANSPARENT).map(Self::Plain),
        };
        let paint = |fill: &Value| match is_list(fill) {
            true => compose::pattern(fill).map(Some),
            false => Ok(colour(fill, Some(Colour::TRANSPARENT))?.visible().map(Paint::Solid)),
        };
        patterns.iter().map(paint).collect::<Result<_>>().map(Self::Patterns)
    }

    pub fn at(&self, item: usize) -> Option<Paint> {
        match self {
            Self::Plain(inks) => inks.at(item).map(Paint::Solid),
            Self::Patterns(paints) => recycled(paints, item).clone(),
        }
    }
}

const LINE_TYPES: [(&str, Option<u32>); 7] = [
    ("blank", None),
    ("solid", Some(0)),
    ("dashed", Some(0x44)),
    ("dotted", Some(0x31)),
    ("dotdash", Some(0x3431)),
    ("longdash", Some(0x37)),
    ("twodash", Some(0x2622)),
];

/// `None` is no line.
fn dashes_named(name: &Str) -> Result<Option<u32>> {
    let Some(name) = name.present() else { return Ok(None) };
    if let Some(&(_, dashes)) = LINE_TYPES.iter().find(|choice| choice.0 == name) {
        return Ok(dashes);
    }
    if !matches!(name.len(), 2 | 4 | 6 | 8) {
        bail!("invalid line type: must be length 2, 4, 6 or 8");
    }
    let add = |dashes: u32, digit: char| match digit.to_digit(16) {
        None => bail!("invalid hex digit in 'color' or 'lty'"),
        Some(0) => bail!("invalid line type: zeroes are not allowed"),
        Some(units) => Ok(dashes << 4 | units),
    };
    name.chars().rev().try_fold(0, add).map(Some)
}

fn line_types(given: &Value) -> Result<Vec<Option<u32>>> {
    let numbered = |&number: &f64| match number {
        ..0.0 | f64::INFINITY => bail!("invalid line type"),
        1.0.. => Ok(LINE_TYPES[(number as usize - 1) % 6 + 1].1),
        _ => Ok(None),
    };
    match given.view() {
        View::String(names) => names.iter().map(dashes_named).collect(),
        View::Double(_) | View::Integer(_) | View::Logical(_) => given.doubles()?.iter().map(numbered).collect(),
        _ => bail!("invalid line type"),
    }
}

fn choices<T: Copy>(given: &Value, all: [(&str, T); 3], what: &str) -> Result<Vec<T>> {
    let chosen: Option<Vec<T>> = match given.view() {
        View::String(names) => names.iter().map(|name| Some(all.iter().find(|choice| *name == choice.0)?.1)).collect(),
        _ => {
            let place = |number: i32| {
                usize::try_from(number).ok().map(|step| step.checked_sub(1).map_or(0, |step| step % 2 + 1))
            };
            given.integers()?.iter().map(|&number| Some(all[place(number)?].1)).collect()
        }
    };
    chosen.ok_or_else(|| error!("invalid line {what}"))
}

pub struct Pens {
    pub inks: Inks,
    widths: Recycled<f64>,
    dashes: Recycled<Option<u32>>,
    caps: Recycled<Cap>,
    joins: Recycled<Join>,
    mitre_limits: Recycled<f64>,
}

impl Pens {
    pub fn new(gp: &Value) -> Result<Self> {
        let caps = [("round", Cap::Round), ("butt", Cap::Butt), ("square", Cap::Square)];
        let joins = [("round", Join::Round), ("mitre", Join::Mitre), ("bevel", Join::Bevel)];
        Ok(Self {
            inks: Inks::new(gp, "col", Colour::BLACK)?,
            widths: numbers(gp, "lwd", 1.0)?,
            dashes: Recycled::read(gp, "lty", Some(0), line_types)?,
            caps: Recycled::read(gp, "lend", Cap::Round, |given| choices(given, caps, "end"))?,
            joins: Recycled::read(gp, "ljoin", Join::Round, |given| choices(given, joins, "join"))?,
            mitre_limits: numbers(gp, "lmitre", 10.0)?,
        })
    }

    pub fn at(&self, item: usize) -> Option<Stroke> {
        let width = Some(*self.widths.at(item)).filter(|width| width.is_finite() && *width >= 0.0)?;
        Some(Stroke {
            colour: self.inks.at(item)?,
            width: width.clamp(0.01, 1e5) * LINE_UNIT,
            dashes: (*self.dashes.at(item))?,
            cap: *self.caps.at(item),
            join: *self.joins.at(item),
            mitre_limit: if *self.mitre_limits.at(item) >= 1.0 { self.mitre_limits.at(item).min(1e3) } else { 1.0 },
        })
    }
}

/// In points.
const LARGEST_FONT: f64 = 1e5;

pub struct Fonts {
    sizes: Recycled<f64>,
    scales: Recycled<f64>,
    line_heights: Recycled<f64>,
    styles: Recycled<Style>,
    families: Recycled<Str>,
}

impl Fonts {
    pub fn new(gp: &Value, setup: &Setup) -> Result<Self> {
        let styles = |given: &Value| Ok(given.integers()?.iter().map(|&face| Style::numbered(face)).collect());
        let family = |name: &Str| if name.is_na() || name.is_empty() { setup.family.clone() } else { name.clone() };
        let families = |given: &Value| Ok(given.texts()?.iter().map(family).collect());
        Ok(Self {
            sizes: numbers(gp, "fontsize", setup.pointsize)?,
            scales: numbers(gp, "cex", 1.0)?,
            line_heights: numbers(gp, "lineheight", 1.0)?,
            styles: Recycled::read(gp, "fontface", Style::Plain, styles)?,
            families: Recycled::read(gp, "fontfamily", setup.family.clone(), families)?,
        })
    }

    pub fn scale(&self, item: usize) -> Option<f64> {
        Some(*self.scales.at(item)).filter(|scale| scale.is_finite() && *scale > 0.0)
    }

    pub fn at(&self, item: usize) -> Option<Font> {
        let size = Some(self.sizes.at(item) * self.scale(item)?).filter(|size| size.is_finite() && *size > 0.0)?;
        Some(Font {
            family: self.families.at(item).clone(),
            style: *self.styles.at(item),
            size: size.min(LARGEST_FONT),
        })
    }

    pub fn line_height(&self, item: usize) -> f64 {
        *self.line_heights.at(item)
    }
}
