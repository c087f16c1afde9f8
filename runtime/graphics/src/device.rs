//! An open device: its measures, and the way from marks to its surface.

use raot_core::{Env, Result, Str};

use crate::colour::Colour;
use crate::geometry::{Outline, Point, Rect, cut};
use crate::mark::{Clip, Mark, POINTS_PER_INCH, Paint, Shape, Stroke};
use crate::text::Typesetter;

/// Makes one kind of file. Marks come only between the start of a page and its end.
pub trait Surface {
    fn begin_page(&mut self, background: Colour) -> Result<()>;
    fn draw(&mut self, mark: &Mark) -> Result<()>;
    fn end_page(&mut self) -> Result<()>;
    fn finish(&mut self) -> Result<()>;
}

/// What the function that opens a device has settled.
pub struct Setup {
    pub name: Str,
    pub file: Option<Str>,
    /// In points.
    pub size: Point,
    /// The device's own units in an inch.
    pub resolution: f64,
    pub is_y_down: bool,
    pub pointsize: f64,
    pub background: Colour,
    pub foreground: Colour,
    pub family: Str,
    /// Whether polygons are always filled by the even-odd rule.
    pub is_even_odd: bool,
}

/// The present page, while it is kept for copying.
#[derive(Clone)]
pub struct DisplayList {
    /// `None` before the first page.
    pub fill: Option<Colour>,
    pub marks: Vec<Mark>,
}

pub struct Device {
    pub setup: Setup,
    pub typesetter: Typesetter,
    pub state: Env,
    pub pages: usize,
    pub display_list: Option<DisplayList>,
    /// While there are any, marks go to the last of these and not to the page.
    pub captures: Vec<Vec<Mark>>,
    surface: Box<dyn Surface>,
    has_page: bool,
    /// A clip waits for something to be drawn in it, since most are replaced before that.
    waiting_clip: Option<Clip>,
    clip_box: Option<Rect>,
}

impl Device {
    pub fn new(setup: Setup, typesetter: Typesetter, surface: Box<dyn Surface>) -> Self {
        Self {
            setup,
            typesetter,
            state: Env::new(&Env::empty()),
            pages: 0,
            display_list: None,
            captures: Vec::new(),
            surface,
            has_page: false,
            waiting_clip: None,
            clip_box: None,
        }
    }

    pub fn page(&self) -> Rect {
        Rect::of_size(self.setup.size)
    }

    /// Nothing beyond these can show on the page.
    pub fn limits(&self) -> Rect {
        Rect::around(self.setup.size * 0.5, 4.5 * self.setup.size.x.max(self.setup.size.y))
    }

    /// The size of a pixel, or of whatever the device counts in.
    pub fn unit(&self) -> f64 {
        POINTS_PER_INCH / self.setup.resolution
    }

    fn end_page(&mut self) -> Result<()> {
        if std::mem::take(&mut self.has_page) { self.surface.end_page() } else { Ok(()) }
    }

    pub fn new_page(&mut self, fill: Colour) -> Result<()> {
        self.waiting_clip = None;
        self.end_page()?;
        self.surface.begin_page(fill.visible().unwrap_or(self.setup.background))?;
        (self.has_page, self.clip_box) = (true, Some(self.page()));
        self.pages += 1;
        if let Some(list) = &mut self.display_list {
            *list = DisplayList { fill: Some(fill), marks: Vec::new() };
        }
        Ok(())
    }

    pub fn draw(&mut self, mark: Mark) -> Result<()> {
        if let Some(capture) = self.captures.last_mut() {
            capture.push(mark);
            return Ok(());
        }
        if let Mark::Clip(clip) = mark {
            self.waiting_clip = Some(clip);
            return Ok(());
        }
        let clip = self.waiting_clip.take();
        if !self.has_page {
            self.new_page(Colour::TRANSPARENT)?;
        }
        if let Some(clip) = clip {
            let area = if let Outline::Rect(area) = clip.outline { Some(area) } else { None };
            if area.is_none() || area != self.clip_box {
                self.clip_box = area;
                self.show(Mark::Clip(clip))?;
            }
        }
        self.show(mark)
    }

    fn show(&mut self, mark: Mark) -> Result<()> {
        self.surface.draw(&mark)?;
        if let Some(list) = &mut self.display_list {
            list.fill.get_or_insert(Colour::TRANSPARENT);
            list.marks.push(mark);
        }
        Ok(())
    }

    pub fn draw_shape(
        &mut self,
        outline: Outline,
        fill: Option<Paint>,
        stroke: Option<Stroke>,
        is_even_odd: bool,
    ) -> Result<()> {
        // A captured shape may be wanted for its outline alone.
        if fill.is_none() && stroke.is_none() && self.captures.is_empty() {
            return Ok(());
        }
        match cut::within(outline, self.limits()) {
            Outline::Path(contours) if contours.is_empty() => Ok(()),
            outline => self.draw(Mark::Shape(Shape { outline, fill, stroke, is_even_odd })),
        }
    }

    pub fn close(mut self) -> Result<()> {
        let ended = self.end_page();
        ended.and(self.surface.finish())
    }
}
