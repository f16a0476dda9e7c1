//! Evaluates subscripts of arrays, lists, compound terms and JSON objects.

use smallvec::SmallVec;
use tauten_engine::{
    Atom, Build, Compound, Exception, Functor, Heap, ListCursor, Machine, Result, Solved, Term,
};

use super::arrays::MOST_DIMENSIONS;
use super::lookup::{SharedList, list_element, place_of_key};
use super::ranges::{bounds, integer, range_term};
use crate::fd::known_value;
use crate::shown;

/// A term that is being subscripted. Within an array, `axes` has the dimensions that are left.
#[derive(Clone, Copy)]
struct Part {
    term: Term,
    axes: Term,
}

impl Part {
    fn whole(term: Term) -> Part {
        Part {
            term,
            axes: Term::NIL,
        }
    }
}

/// How the entries of a part are found.
#[derive(Clone, Copy)]
enum Axis {
    /// The arguments of a compound, numbered from `low`.
    Numbered {
        row: Compound,
        low: i64,
    },
    /// The arguments of a compound, named by those of `keys`.
    Keyed {
        row: Compound,
        keys: Compound,
    },
    List(Term),
}

enum Index {
    /// It counts from 0.
    Place(usize),
    Slice(std::ops::Range<usize>),
    /// A variable, or an integer expression with variables.
    Unknown,
}

/// The value of a subscript.
enum Selection {
    Known(Term),
    /// One of `items`. `indices` has `Index-Axis` for each unknown index, the outermost first.
    Choice {
        indices: Vec<Term>,
        items: Vec<Term>,
    },
}

struct Subscript<'m> {
    m: &'m mut Machine,
    indices: SmallVec<[Term; 4]>,
    text: Term,
    shared: Option<SharedList>,
    /// The constraints for unknown indices.
    goals: Vec<Term>,
}

impl Subscript<'_> {
    /// What the indices from `level` on select in `part`. Recursion is as deep as there are indices.
    fn select(&mut self, mut part: Part, first_level: usize) -> Result<Selection> {
        for level in first_level..self.indices.len() {
            let (axis, axes) = self.axis(part, level)?;
            let inner = |term| Part { term, axes };
            let places = match self.index(axis, level)? {
                Index::Place(place) => {
                    part = inner(self.entry(axis, place, level)?);
                    continue;
                }
                Index::Slice(places) => places,
                Index::Unknown => return self.choice(axis, axes, level),
            };
            let mut values = Vec::with_capacity(places.len());
            for &entry in &entries(&self.m.heap, axis)?[places] {
                let selection = self.select(inner(entry), level + 1)?;
                values.push(self.value(selection));
            }
            return Ok(Selection::Known(self.m.heap.list(&values)));
        }
        Ok(Selection::Known(match part.axes {
            Term::NIL => part.term,
            axes => self.m.heap.compound(Atom::ARRAY, &[axes, part.term]),
        }))
    }

    fn choice(&mut self, axis: Axis, axes: Term, level: usize) -> Result<Selection> {
        let entries = entries(&self.m.heap, axis)?;
        let values = self.index_set(axis)?;
        let mut indices = vec![self.m.heap.pair(self.indices[level], values)];
        let (mut items, mut width) = (Vec::new(), None);
        for term in entries {
            let (inner, more) = match self.select(Part { term, axes }, level + 1)? {
                Selection::Known(item) => (Vec::new(), vec![item]),
                Selection::Choice { indices, items } => (indices, items),
            };
            if width.is_none() {
                indices.extend(inner);
            }
            if *width.get_or_insert(more.len()) != more.len() {
                let text = self.text();
                return Err(
                    Exception::domain("rectangular_array", term).because(format!(
                        "{text} has several unknown indices, so its rows must be equally long"
                    )),
                );
            }
            items.extend(more);
        }
        Ok(Selection::Choice { indices, items })
    }

    fn value(&mut self, selection: Selection) -> Term {
        let (indices, items) = match selection {
            Selection::Known(value) => return value,
            Selection::Choice { indices, items } => (indices, items),
        };
        let heap = &mut self.m.heap;
        let arguments = [heap.list(&indices), heap.list(&items), heap.variable()];
        self.goals.push(heap.compound("$choose", &arguments));
        arguments[2]
    }

    /// The first dimension of a part, and the others if it is within an array.
    #[inline]
    fn axis(&mut self, mut part: Part, level: usize) -> Result<(Axis, Term)> {
        let heap = &self.m.heap;
        if part.axes == Term::NIL
            && let Some(array) = heap.as_array(part.term)
        {
            (part.term, part.axes) = (array.rows, array.axes);
        }
        let axis = match (
            heap.arguments_of(part.axes, Functor::LIST),
            heap.as_callable(part.term),
        ) {
            (Some([first, axes]), Some(row)) => array_axis(heap, first, row).map(|it| (it, axes)),
            (None, Some(row)) if row.functor == Functor::LIST || part.term == Term::NIL => {
                Some((Axis::List(part.term), Term::NIL))
            }
            (None, Some(row)) if row.functor.arity() > 0 => {
                Some((self.compound_axis(part.term, row), Term::NIL))
            }
            _ => None,
        };
        axis.ok_or_else(|| self.not_an_array(part.term, level))
    }

    /// A JSON object is indexed by its keys, and any other compound by position.
    fn compound_axis(&mut self, term: Term, row: Compound) -> Axis {
        let heap = &mut self.m.heap;
        let mut as_object = || {
            let [members] = heap.matching(term, "json")?;
            let members = heap.expect_list(members).ok()?.into_iter();
            let pairs = members.map(|member| heap.matching(member, "=").map(|[k, v]| (k, v)));
            let (keys, values): (Vec<_>, Vec<_>) = pairs.collect::<Option<_>>()?;
            let [keys, row] = [keys, values].map(|terms| heap.compound("keys", &terms));
            let (keys, row) = heap.as_callable(keys).zip(heap.as_callable(row))?;
            Some(Axis::Keyed { row, keys })
        };
        as_object().unwrap_or(Axis::Numbered { row, low: 1 })
    }

    #[inline]
    fn index(&mut self, axis: Axis, level: usize) -> Result<Index> {
        let index = self.indices[level];
        if index == Atom::STAR.into() {
            return Ok(Index::Slice(0..self.length(axis)?));
        } else if let Some(place) = self.place(axis, index) {
            return Ok(Index::Place(place));
        } else if let Some(ends) = bounds(&mut self.m.heap, index) {
            return self.slice(axis, ends, level);
        } else if self.m.heap.is_ground(index) {
            return self.evaluated_place(axis, index, level).map(Index::Place);
        }
        let has_integer_keys = |keys| {
            let mut keys = self.m.heap.arguments(keys).iter();
            keys.all(|&key| self.m.heap.int(key).is_some())
        };
        match axis {
            Axis::Keyed { keys, .. } if !index.is_variable() && !has_integer_keys(keys) => {
                let text = self.text();
                Err(Exception::instantiation().because(format!("a key in {text} is not ground")))
            }
            _ => Ok(Index::Unknown),
        }
    }

    /// The place of a key or of a simple integer expression. A list may be too short for it.
    #[inline]
    fn place(&mut self, axis: Axis, index: Term) -> Option<usize> {
        let heap = &mut self.m.heap;
        let offset = |value: i64, low| usize::try_from(value.checked_sub(low)?).ok();
        match axis {
            Axis::Numbered { row, low } => {
                offset(known_value(heap, index)?, low).filter(|&place| place < row.functor.arity())
            }
            Axis::List(_) => offset(known_value(heap, index)?, 1),
            Axis::Keyed { keys, .. } if index.as_atom().is_some() => {
                place_of_key(self.m, keys, index)
            }
            Axis::Keyed { keys, .. } if heap.is_ground(index) => {
                // Among keys such as 1-2, an index of that form is a key before it is a difference.
                let is_compound = |&key: &Term| heap.as_compound(key).is_some();
                let key_is_likely = heap.arguments(keys).first().is_some_and(is_compound);
                let value = known_value(heap, index).map_or(index, |value| value.build(heap));
                let [first, second] = if key_is_likely {
                    [index, value]
                } else {
                    [value, index]
                };
                place_of_key(self.m, keys, first).or_else(|| place_of_key(self.m, keys, second))
            }
            Axis::Keyed { .. } => None,
        }
    }

    /// The same for any ground index, with an error if it has no place.
    fn evaluated_place(&mut self, axis: Axis, index: Term, level: usize) -> Result<usize> {
        if let Some(place) = self.place(axis, index) {
            return Ok(place);
        }
        let heap = &mut self.m.heap;
        let value = heap
            .as_compound(index)
            .and_then(|_| integer(heap, index).ok());
        let key = value.map_or(index, |value| value.build(heap));
        self.place(axis, key)
            .ok_or_else(|| self.out_of_range(axis, key, level))
    }

    fn slice(&mut self, axis: Axis, [low, high]: [Term; 2], level: usize) -> Result<Index> {
        let heap = &mut self.m.heap;
        if !heap.is_ground(low) || !heap.is_ground(high) {
            let text = self.text();
            return Err(Exception::instantiation()
                .because(format!("the bounds of the slice in {text} must be known")));
        }
        if let (Some(low), Some(high)) = (known_value(heap, low), known_value(heap, high))
            && low > high
        {
            return Ok(Index::Slice(0..0));
        }
        let first = self.evaluated_place(axis, low, level)?;
        let last = self.evaluated_place(axis, high, level)?;
        self.entry(axis, first.max(last), level)?;
        Ok(Index::Slice(first..first.max(last + 1)))
    }

    #[inline]
    fn entry(&mut self, axis: Axis, place: usize, level: usize) -> Result<Term> {
        match axis {
            Axis::Numbered { row, .. } | Axis::Keyed { row, .. } => {
                Ok(self.m.heap.argument(row, place))
            }
            Axis::List(list) => list_element(self.m, list, place, self.shared).ok_or_else(|| {
                let index = (place + 1).build(&mut self.m.heap);
                self.out_of_range(axis, index, level)
            }),
        }
    }

    fn length(&self, axis: Axis) -> Result<usize> {
        match axis {
            Axis::Numbered { row, .. } | Axis::Keyed { row, .. } => Ok(row.functor.arity()),
            Axis::List(list) => Ok(self.m.heap.expect_list(list)?.len()),
        }
    }

    /// `Low..High`, or a list of keys.
    fn index_set(&mut self, axis: Axis) -> Result<Term> {
        let length = self.length(axis)? as i64;
        let heap = &mut self.m.heap;
        Ok(match axis {
            Axis::Numbered { low, .. } => range_term(heap, [low, low + length - 1]),
            Axis::List(_) => range_term(heap, [1, length]),
            Axis::Keyed { keys, .. } => heap.arguments(keys).to_vec().build(heap),
        })
    }

    fn text(&self) -> &'static str {
        self.text.as_atom().map_or("the subscript", Atom::text)
    }

    /// The name of the array, and which of the indices is meant if there are several.
    fn position(&self, level: usize) -> String {
        let name = self.text().split('[').next().unwrap_or_default();
        match self.indices.len() {
            1 => name.into(),
            _ => format!("dimension {} of {name}", level + 1),
        }
    }

    #[cold]
    fn out_of_range(&mut self, axis: Axis, index: Term, level: usize) -> Exception {
        let values = match self.index_set(axis) {
            Ok(values) => shown(self.m, values),
            Err(error) => {
                return error.because(format!("the list in {} is not complete", self.text()));
            }
        };
        let message = format!("{} has the indices {values}", self.position(level));
        let formal = ["index".into(), index, self.text];
        let formal = self.m.heap.compound("existence_error", &formal);
        crate::registry::builtin::raise(&mut self.m.heap, formal, Some(&message))
    }

    #[cold]
    fn not_an_array(&self, term: Term, level: usize) -> Exception {
        let text = self.text();
        self.m.heap.mismatch("array", term).because(match level {
            0 => {
                let name = text.split('[').next().unwrap_or_default();
                format!("in {text}, {name} must be an array or a list by now")
            }
            _ => format!("{text} has more indices than the array has dimensions"),
        })
    }
}

fn array_axis(heap: &Heap, axis: Term, row: Compound) -> Option<Axis> {
    match heap.arguments_of(axis, Functor::RANGE) {
        Some([low]) => low.as_small().map(|low| Axis::Numbered { row, low }),
        None => heap
            .as_callable(axis)
            .filter(|keys| keys.functor.arity() == row.functor.arity())
            .map(|keys| Axis::Keyed { row, keys }),
    }
}

fn entries(heap: &Heap, axis: Axis) -> Result<Vec<Term>> {
    match axis {
        Axis::Numbered { row, .. } | Axis::Keyed { row, .. } => Ok(heap
            .arguments(row)
            .iter()
            .map(|&it| heap.resolve(it))
            .collect()),
        Axis::List(list) => heap.expect_list(list),
    }
}

builtins!(
    /// '$notation_subscript'(+Array, +Indices, +Text, -Value)
    fn subscript(m: &mut Machine, [array, list, text, value]: [Term; 4]) -> Solved {
        let (array, shared) = SharedList::unmark(&m.heap, array);
        let mut cursor = ListCursor::new(&m.heap, list);
        let indices: SmallVec<_> = std::iter::from_fn(|| cursor.next(&m.heap)).collect();
        if indices.len() > MOST_DIMENSIONS {
            return Err(Exception::representation("array_dimensions"));
        }
        let mut subscript = Subscript {
            m,
            indices,
            text,
            shared,
            goals: Vec::new(),
        };
        let selection = subscript.select(Part::whole(array), 0)?;
        let found = subscript.value(selection);
        let goals = subscript.goals;
        if !goals.is_empty() {
            let goal = m.heap.conjunction(&goals);
            m.then(goal)?;
        }
        m.unify(value, found)
    }

    /// '$notation_share'(?Term, -Marked)
    /// Marked stands for Term in the subscripts of a comprehension.
    fn share(m: &mut Machine, [term, marked]: [Term; 2]) -> Solved {
        let found = SharedList::mark(m, term);
        m.unify(marked, found)
    }
);
