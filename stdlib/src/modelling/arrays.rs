//! Makes arrays, and names their cells.

use rustc_hash::FxHashMap;
use tauten_engine::{Array, Atom, Build, Exception, Functor, Machine, Result, Solved, Term};

use super::ranges::{bounds, integer, integer_bounds, range_term};
use crate::shown;

pub(super) const MOST_DIMENSIONS: usize = 64;

/// `Low..High` or `keys(...)` for a dimension as a program states it, with its length.
fn axis(m: &mut Machine, dimension: Term) -> Result<(Term, usize)> {
    let heap = &mut m.heap;
    let is_list =
        dimension == Term::NIL || heap.arguments_of::<2>(dimension, Functor::LIST).is_some();
    let [low, high] = if is_list {
        let keys = heap.expect_list(dimension)?;
        let low = keys.first().and_then(|key| key.as_small()).unwrap_or(1);
        if !(low..)
            .zip(&keys)
            .all(|(number, key)| key.as_small() == Some(number))
        {
            return keyed_axis(m, &keys);
        }
        [low, low + keys.len() as i64 - 1]
    } else if let Some(range) = integer_bounds(heap, dimension)? {
        range
    } else if dimension.as_atom().is_some() {
        return Err(Exception::type_error("dimension", dimension).because(
            "a dimension is a range, a length or a list of keys, as in [1..7, 3, [ann,bob]]",
        ));
    } else {
        let length = integer(heap, dimension)?.build(heap);
        [1, heap.expect_count(length)? as i64]
    };
    let length = usize::try_from(high.saturating_sub(low).saturating_add(1)).unwrap_or(0);
    if Term::small(low).and(Term::small(high)).is_none() {
        return Err(Exception::representation("array_index"));
    }
    Ok((range_term(heap, [low, high.max(low - 1)]), length))
}

fn keyed_axis(m: &mut Machine, keys: &[Term]) -> Result<(Term, usize)> {
    let heap = &mut m.heap;
    let axis = heap.compound("keys", keys);
    if !heap.is_ground(axis) {
        return Err(Exception::instantiation().because("the keys of an array must be ground"));
    }
    let mut sorted = keys.to_vec();
    sorted.sort_by(|&a, &b| heap.compare(a, b));
    match sorted
        .windows(2)
        .find(|pair| heap.compare(pair[0], pair[1]).is_eq())
    {
        Some(pair) => Err(Exception::domain("unique_key", pair[0])
            .because("it occurs twice in a dimension of the array")),
        None => Ok((axis, keys.len())),
    }
}

fn new_array(m: &mut Machine, dimensions: &[Term]) -> Result<Term> {
    if dimensions.len() > MOST_DIMENSIONS {
        return Err(Exception::representation("array_dimensions"));
    }
    let axes = dimensions.iter().map(|&dimension| axis(m, dimension));
    let (axes, lengths): (Vec<_>, Vec<_>) = axes.collect::<Result<_>>()?;
    // The number of rows at each level, and last that of the cells.
    let mut counts = vec![1_usize];
    for (level, &length) in lengths.iter().enumerate() {
        counts.push(counts[level].saturating_mul(length));
        m.reserve(counts[level + 1].saturating_mul(2))?;
        if length > Functor::MAX_ARITY {
            return Err(Exception::representation("array_length"));
        }
    }
    let Some((&width, outer)) = lengths.split_last() else {
        return Err(Exception::domain("non_empty_list", Term::NIL)
            .because("an array has at least one dimension"));
    };
    let heap = &mut m.heap;
    let new_row = |_| heap.most_general(Functor::named("row", width));
    let mut rows: Vec<_> = (0..counts[outer.len()]).map(new_row).collect();
    for (level, &length) in outer.iter().enumerate().rev() {
        let group = |index| heap.compound("rows", &rows[index * length..][..length]);
        rows = (0..counts[level]).map(group).collect();
    }
    let parts = [heap.list(&axes), rows[0]];
    Ok(heap.compound(Atom::ARRAY, &parts))
}

/// The indices of each dimension.
fn keys(m: &mut Machine, array: Array) -> Result<Vec<Vec<Term>>> {
    let heap = &mut m.heap;
    let (axes, mut row) = (heap.expect_list(array.axes)?, array.rows);
    let mut keys = Vec::new();
    for axis in axes {
        let found = heap.expect_callable(row)?;
        keys.push(match heap.arguments_of(axis, Functor::RANGE) {
            Some([low]) => {
                let numbers = (heap.expect_integer(low)?..).take(found.functor.arity());
                numbers.map(|number| heap.integer(number)).collect()
            }
            None => heap.arguments(heap.expect_callable(axis)?).to_vec(),
        });
        row = heap.arguments(found).first().copied().unwrap_or(row);
    }
    Ok(keys)
}

/// The indices of the cell at `place`, counting row by row from 0.
fn indices_at(keys: &[Vec<Term>], mut place: usize) -> Option<Vec<Term>> {
    let mut indices = Vec::new();
    for axis in keys.iter().rev() {
        indices.push(axis[place.checked_rem(axis.len())?]);
        place /= axis.len();
    }
    indices.reverse();
    Some(indices)
}

/// A name such as `X[ann,3]` for each unbound cell of `value`, if that is an array.
pub fn cell_names(m: &mut Machine, name: &str, value: Term) -> FxHashMap<Term, String> {
    let mut names = FxHashMap::default();
    let Some(array) = m.heap.as_array(value) else {
        return names;
    };
    let keys = keys(m, array).unwrap_or_default();
    for (place, cell) in m.heap.array_cells(array).into_iter().enumerate() {
        if cell.is_variable()
            && let Some(indices) = indices_at(&keys, place)
        {
            let indices: Vec<_> = indices.into_iter().map(|key| shown(m, key)).collect();
            names
                .entry(cell)
                .or_insert_with(|| format!("{name}[{}]", indices.join(",")));
        }
    }
    names
}

fn expect_array(m: &Machine, term: Term) -> Result<Array> {
    m.heap
        .as_array(term)
        .ok_or_else(|| m.heap.mismatch("array", term))
}

builtins!(
    /// '$new_array'(+Dimensions, -Array)
    fn make_array(m: &mut Machine, [dimensions, array]: [Term; 2]) -> Solved {
        let made = m
            .heap
            .expect_list(dimensions)
            .and_then(|dimensions| new_array(m, &dimensions));
        m.unify(array, made?)
    }

    /// '$is_array'(@Term)
    fn is_array(m: &mut Machine, [term]: [Term; 1]) -> Solved {
        Ok(m.heap.as_array(term).is_some())
    }

    /// '$array_keys'(+Array, -Keys)
    /// Keys has the list of the indices of each dimension.
    fn array_keys(m: &mut Machine, [array, found]: [Term; 2]) -> Solved {
        let keys = keys(m, expect_array(m, array)?)?;
        m.unify(found, keys)
    }

    /// '$array_rows'(+Array, -Lists)
    fn array_rows(m: &mut Machine, [array, lists]: [Term; 2]) -> Solved {
        let found = m.heap.nested_lists(expect_array(m, array)?);
        m.unify(lists, found)
    }

    /// array_cells(+Array, -Cells)
    /// Cells is the list of the cells of an array, row by row, or of the items of nested lists.
    fn array_cells(m: &mut Machine, [array, cells]: [Term; 2]) -> Solved {
        let found = match m.heap.as_array(array) {
            Some(array) => Some(m.heap.array_cells(array)),
            None => m.heap.flattened(array)?,
        };
        m.unify(cells, found.ok_or_else(|| m.heap.mismatch("array", array))?)
    }

    /// '$notation_cells'(+Block, -Cells)
    /// The same as array_cells/2, under a name that no program defines.
    fn block_cells(m: &mut Machine, arguments: [Term; 2]) -> Solved {
        array_cells(m, arguments)
    }

    /// '$range_bounds'(@Range, -Low, -High)
    fn range_bounds(m: &mut Machine, [range, low, high]: [Term; 3]) -> Solved {
        let Some(found) = bounds(&mut m.heap, range) else {
            return Ok(false);
        };
        Ok(m.unify(low, found[0])? && m.unify(high, found[1])?)
    }
);
