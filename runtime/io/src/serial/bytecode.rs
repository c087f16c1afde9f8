//! Recovers source code from R's byte code, whose first constant is the expression it was compiled from.

use raot_core::{Arg, Kind, Map, Result, Value, check_stack};

use super::code;
use super::decoder::damaged;
use super::read::{Reader, with_attributes};

/// The calls that occur more than once among the constants, by their numbers.
type SharedCells = Map<usize, Value>;

impl Reader<'_> {
    pub fn bytecode_source(&mut self) -> Result<Value> {
        let _shared_cell_count = self.decoder.count()?;
        self.first_constant(&mut SharedCells::default())
    }

    fn first_constant(&mut self, shared: &mut SharedCells) -> Result<Value> {
        check_stack()?;
        let _instructions = self.item()?;
        let mut first = None;
        for _ in 0..self.decoder.count()? {
            let constant = match self.decoder.integer()? as u8 {
                code::BYTECODE => self.first_constant(shared)?,
                kind => self.language(kind, shared)?,
            };
            first.get_or_insert(constant);
        }
        first.ok_or_else(damaged)
    }

    fn next_language(&mut self, shared: &mut SharedCells) -> Result<Value> {
        let kind = self.decoder.integer()? as u8;
        self.language(kind, shared)
    }

    fn language(&mut self, kind: u8, shared: &mut SharedCells) -> Result<Value> {
        check_stack()?;
        let (kind, has_attributes) = match kind {
            code::SHARED_CELL_USE => return shared.get(&self.decoder.count()?).cloned().ok_or_else(damaged),
            code::SHARED_CELL => {
                let number = self.decoder.count()?;
                let cell = self.next_language(shared)?;
                shared.insert(number, cell.clone());
                return Ok(cell);
            }
            code::CALL => (Kind::Call, false),
            code::CALL_WITH_ATTRIBUTES => (Kind::Call, true),
            code::PAIRLIST => (Kind::Pairlist, false),
            code::PAIRLIST_WITH_ATTRIBUTES => (Kind::Pairlist, true),
            _ => return self.plain_item(),
        };
        let attributes = if has_attributes { self.item()? } else { Value::NULL };
        let name = self.item()?.as_symbol().filter(|name| !name.is_empty());
        let mut cells = vec![Arg { name, value: self.next_language(shared)? }];
        cells.extend(self.next_language(shared)?.to_args());
        with_attributes(Value::from_args(kind, &cells), &attributes, 0)
    }
}
