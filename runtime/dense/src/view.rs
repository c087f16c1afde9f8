//! Borrowed column-major matrices.

use faer::{MatMut, MatRef};

/// A block of a column-major matrix, or the transpose of one.
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    data: &'a [f64],
    /// The extents as stored, before any transposition.
    height: usize,
    width: usize,
    stride: usize,
    transposed: bool,
}

impl<'a> View<'a> {
    /// Views `data` as a whole matrix.
    #[inline]
    pub fn new(data: &'a [f64], rows: usize, cols: usize) -> Self {
        Self::strided(data, rows, cols, rows)
    }

    /// Views a block whose columns start `stride` elements apart.
    #[inline]
    pub fn strided(data: &'a [f64], rows: usize, cols: usize, stride: usize) -> Self {
        View { data, height: rows, width: cols, stride, transposed: false }
    }

    #[inline]
    pub fn rows(&self) -> usize {
        if self.transposed { self.width } else { self.height }
    }

    #[inline]
    pub fn cols(&self) -> usize {
        if self.transposed { self.height } else { self.width }
    }

    #[inline]
    pub fn is_transposed(&self) -> bool {
        self.transposed
    }

    #[inline]
    pub fn transpose(self) -> Self {
        View { transposed: !self.transposed, ..self }
    }

    /// The stored elements, from the first one of the block.
    #[inline]
    pub fn data(&self) -> &'a [f64] {
        self.data
    }

    /// The distance between stored columns.
    #[inline]
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// The distances in [`Self::data`] to the next row and to the next column.
    #[inline]
    pub fn steps(&self) -> (usize, usize) {
        if self.transposed { (self.stride, 1) } else { (1, self.stride) }
    }

    #[inline]
    pub fn get(&self, row: usize, col: usize) -> f64 {
        let (down, across) = self.steps();
        self.data[row * down + col * across]
    }

    /// A column as stored, which is a row of a transposed view.
    #[inline]
    pub fn stored_column(&self, index: usize) -> &'a [f64] {
        &self.data[index * self.stride..][..self.height]
    }

    /// The block of `rows` by `cols` whose first element is at `row`, `col`.
    #[inline]
    pub fn block(self, row: usize, col: usize, rows: usize, cols: usize) -> Self {
        let (down, across) = self.steps();
        let data = self.data.get(row * down + col * across..).unwrap_or_default();
        let (height, width) = if self.transposed { (cols, rows) } else { (rows, cols) };
        View { data, height, width, ..self }
    }

    pub(crate) fn to_faer(self) -> MatRef<'a, f64> {
        let stored = MatRef::from_column_major_slice_with_stride(self.data, self.height, self.width, self.stride);
        if self.transposed { stored.transpose() } else { stored }
    }
}

/// A writable block of a column-major matrix.
#[derive(Debug)]
pub struct ViewMut<'a> {
    data: &'a mut [f64],
    rows: usize,
    cols: usize,
    stride: usize,
}

impl<'a> ViewMut<'a> {
    /// Views `data` as a whole matrix.
    #[inline]
    pub fn new(data: &'a mut [f64], rows: usize, cols: usize) -> Self {
        Self::strided(data, rows, cols, rows)
    }

    /// Views a block whose columns start `stride` elements apart.
    #[inline]
    pub fn strided(data: &'a mut [f64], rows: usize, cols: usize, stride: usize) -> Self {
        ViewMut { data, rows, cols, stride }
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.rows
    }

    #[inline]
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The distance between columns.
    #[inline]
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// The stored elements, from the first one of the block.
    #[inline]
    pub fn data_mut(&mut self) -> &mut [f64] {
        self.data
    }

    #[inline]
    pub fn column(&mut self, index: usize) -> &mut [f64] {
        &mut self.data[index * self.stride..][..self.rows]
    }

    #[inline]
    pub fn view(&self) -> View<'_> {
        View::strided(self.data, self.rows, self.cols, self.stride)
    }

    /// The block of `rows` by `cols` whose first element is at `row`, `col`.
    #[inline]
    pub fn block(&mut self, row: usize, col: usize, rows: usize, cols: usize) -> ViewMut<'_> {
        let data = self.data.get_mut(row + col * self.stride..).unwrap_or_default();
        ViewMut { data, rows, cols, stride: self.stride }
    }

    /// The columns before `col`, and the rest.
    #[inline]
    pub fn split_columns(&mut self, col: usize) -> (ViewMut<'_>, ViewMut<'_>) {
        let (rows, stride) = (self.rows, self.stride);
        let (left, right) = self.data.split_at_mut((col * stride).min(self.data.len()));
        (ViewMut { data: left, rows, cols: col, stride }, ViewMut { data: right, rows, cols: self.cols - col, stride })
    }

    pub(crate) fn into_faer(self) -> MatMut<'a, f64> {
        let ViewMut { data, rows, cols, stride } = self;
        let empty = rows == 0 || cols == 0;
        assert!(empty || (rows <= stride && (cols - 1) * stride + rows <= data.len()), "a block outgrows its slice");
        // SAFETY: by the assertion every element lies in `data` and no two coincide; `data` stays borrowed for 'a.
        unsafe { MatMut::from_raw_parts_mut(data.as_mut_ptr(), rows, cols, 1, stride as isize) }
    }
}
