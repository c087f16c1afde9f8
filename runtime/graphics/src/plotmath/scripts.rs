//! What stands above and below: scripts, fractions and the limits of operators.

use raot_core::{Result, Value};

use super::{Laid, Layout, Level, Mode};
use crate::geometry::point;
use crate::text::Style;

/// The thickness, in points, that the clearance of a fraction's bar is reckoned from.
const RULE: f64 = 1.08;

impl Layout<'_> {
    /// How far scripts at least lie above and below the baseline of what is not a letter.
    fn script_reach(&mut self, body: &Laid, mode: Mode) -> (f64, f64) {
        let cap = self.cap_height(mode);
        if body.is_simple { (0.0, 0.0) } else { (body.height - 0.386_110_8 * cap, body.depth + 0.05 * cap) }
    }

    pub(super) fn subscript(&mut self, body: &Value, below: &Value, mode: Mode) -> Result<Laid> {
        let body = self.element(body, mode)?;
        let drop = self.script_reach(&body, mode).1.max(0.35 * self.x_height(mode));
        Ok(body.then(self.element(below, mode.lowered())?.raised(-drop)).compound())
    }

    pub(super) fn superscript(&mut self, body: &Value, above: &Value, mode: Mode) -> Result<Laid> {
        let (body, below) = match body.slice::<Value>() {
            Some([bracket, body, below, ..]) if bracket.is_symbol("[") => (body, Some(below)),
            _ => (body, None),
        };
        let (body, above) = (self.element(body, mode)?, self.element(above, mode.raised())?);
        let ((rise, drop), x_height) = (self.script_reach(&body, mode), self.x_height(mode));
        let least = match mode {
            Mode { is_cramped: true, .. } => 0.7,
            Mode { level: Level::Display, .. } => 0.95,
            _ => 0.825,
        };
        let mut rise = rise.max(least * x_height).max(above.depth + 0.25 * x_height);
        let Some(below) = below else { return Ok(body.then(above.raised(rise)).compound()) };
        let below = self.element(below, mode.lowered())?;
        let mut drop = drop.max(0.45 * self.cap_height(mode));
        if (rise - above.depth) - (below.height - drop) < 4.0 * RULE {
            let lift = (0.8 * x_height - (rise - above.depth)).max(0.0);
            (rise, drop) = (rise + lift, drop - lift);
        }
        let (end, lean) = (body.width + body.lean, body.lean);
        Ok(body.with(below, point(end, -drop)).with(above, point(end + lean, rise)).compound())
    }

    pub(super) fn fraction(&mut self, above: &Value, below: &Value, has_bar: bool, mode: Mode) -> Result<Laid> {
        let is_display = mode.level == Level::Display;
        let inner = if is_display { Mode { level: Level::Text, ..mode } } else { mode.raised() };
        let (above, below) =
            (self.element(above, inner)?.spaced(0.0), self.element(below, inner.cramped())?.spaced(0.0));
        let (axis, cap, figure) = (self.axis(mode), self.cap_height(mode), 0.7 * self.extent('0', mode).ascent);
        let (rise, drop, clearance) = if is_display {
            let descender = 0.7 * self.extent('g', mode).descent;
            (3.51 * RULE + 0.15 * cap + descender, 3.51 * RULE + figure + 0.344_444 * cap, 3.5 * RULE)
        } else {
            (1.51 * RULE + cap / 12.0, 1.51 * RULE + figure + cap / 12.0, 1.5 * RULE)
        };
        let (rise, drop) = (rise.max(above.depth + clearance) + axis, drop.max(below.height + clearance - RULE) - axis);
        let width = above.width.max(below.width);
        let (upper, lower) = (point((width - above.width) / 2.0, rise), point((width - below.width) / 2.0, -drop));
        let stack = Laid::default().with(above, upper).with(below, lower).compound();
        Ok(if has_bar { stack.with_rule([point(0.0, axis), point(width, axis)]) } else { stack })
    }

    /// `args` are the operand, the lower limit and the upper one, as far as they are given.
    pub(super) fn large_operator(&mut self, name: &str, args: &[Value], mode: Mode) -> Result<Laid> {
        let code = [("sum", 229), ("prod", 213), ("union", 200), ("intersect", 199)]
            .iter()
            .find(|sign| sign.0 == name)
            .map(|sign| sign.1);
        let sign = match code {
            Some(code) if mode.level == Level::Display => {
                let sign = self.sign(code, mode.enlarged());
                let rise = self.axis(mode.enlarged()) - 0.5 * (sign.height - sign.depth);
                sign.raised(rise)
            }
            Some(code) => self.sign(code, mode),
            None => self.string(name, mode.styled(Style::Plain)),
        };
        let gap = 0.15 * self.cap_height(mode);
        let mut limit = |index: usize, mode: Mode| args.get(index).map(|limit| self.element(limit, mode)).transpose();
        let lower = limit(1, mode.lowered())?.map(|limit| (-(sign.depth + gap + limit.height), limit));
        let upper =
            limit(2, mode.raised())?.map(|limit| (sign.height + gap.max(gap - limit.depth) + limit.depth, limit));
        let parts: Vec<(f64, Laid)> = [Some((0.0, sign)), lower, upper].into_iter().flatten().collect();
        let width = parts.iter().map(|(_, part)| part.width).fold(0.0, f64::max);
        let stack = parts.into_iter().fold(Laid::default(), |stack, (rise, part)| {
            let offset = point((width - part.width) / 2.0, rise);
            stack.with(part, offset)
        });
        let stack = Laid { height: stack.height + gap, depth: stack.depth + gap, lean: 0.0, ..stack };
        Ok(stack.spaced(self.space(3.0, mode)).then(self.row(&args[..args.len().min(1)], mode)?))
    }

    pub(super) fn integral(&mut self, args: &[Value], mode: Mode) -> Result<Laid> {
        let mut laid = if mode.level == Level::Display {
            let (top, bottom, axis) = (self.sign(243, mode), self.sign(245, mode), self.axis(mode));
            let (rise, drop) = (axis + 0.99 * top.depth, axis - 0.99 * bottom.height);
            top.raised(rise).with(bottom, point(0.0, drop))
        } else {
            self.sign(242, mode)
        };
        let (Laid { width, height, depth, .. }, gap) = (&laid, self.space(3.0, mode));
        let places = [(point(0.5 * width + gap, -depth), mode.lowered()), (point(width + gap, *height), mode.raised())];
        for (limit, (place, mode)) in args.iter().skip(1).zip(places) {
            let limit = self.element(limit, mode)?;
            let centre = point(0.0, 0.5 * (limit.height - limit.depth));
            laid = laid.with(limit, place - centre);
        }
        Ok(Laid { lean: 0.0, ..laid }.then(self.row(&args[..args.len().min(1)], mode)?))
    }
}
