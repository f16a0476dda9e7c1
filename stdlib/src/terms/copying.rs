//! Copies terms together with their constraints and attributes, and collects solutions.

use rustc_hash::FxHashMap;
use tauten_engine::{Machine, Record, Result, Solved, Term, TermCopy};

/// Copies that outlive backtracking, filed under ground terms.
#[derive(Default)]
struct Shelves(FxHashMap<Record, Vec<TermCopy>>);

/// Takes all the copies that are filed under `key`.
pub(crate) fn clear_shelf(m: &mut Machine, key: Term) -> Vec<TermCopy> {
    let (shelves, heap) = m.state_and_heap::<Shelves>();
    shelves.0.remove(&heap.record(key)).unwrap_or_default()
}

fn shelf(m: &mut Machine, key: Term) -> &mut Vec<TermCopy> {
    let (shelves, heap) = m.state_and_heap::<Shelves>();
    shelves.0.entry(heap.record(key)).or_default()
}

fn paste_all(m: &mut Machine, copies: &[TermCopy]) -> Vec<Term> {
    copies.iter().map(|copy| m.paste(copy)).collect()
}

/// The solutions of one findall/3, and how many choice points there were when it began.
struct Bag {
    height: usize,
    solutions: Vec<TermCopy>,
}

#[derive(Default)]
struct Bags(Vec<Bag>);

/// Drops the bags that an exception has left behind. One in use has its choice point.
pub(crate) fn drop_abandoned_bags(m: &mut Machine) -> usize {
    let height = m.choice_height();
    let bags = &mut m.state::<Bags>().0;
    while bags.pop_if(|bag| bag.height >= height).is_some() {}
    bags.len()
}

fn bags_up_to(m: &mut Machine, bag: Term) -> Result<&mut Vec<Bag>> {
    let count = m.heap.expect_count(bag)?;
    let bags = &mut m.state::<Bags>().0;
    bags.truncate(count);
    Ok(bags)
}

builtins!(
    /// copy_term(@Term, -Copy)
    /// Copy is Term with new variables, which have the same constraints among themselves.
    fn copy_term(m: &mut Machine, [term, copy]: [Term; 2]) -> Solved {
        if m.heap.is_ground(term) {
            return m.unify(copy, term);
        }
        duplicate_term(m, [term, copy])
    }

    /// duplicate_term(@Term, -Copy)
    /// The same as copy_term/2, but a ground term is copied too, for the sake of setarg/3.
    fn duplicate_term(m: &mut Machine, [term, copy]: [Term; 2]) -> Solved {
        let copied = m.copy(term);
        let built = m.paste(&copied);
        m.unify(copy, built)
    }

    /// copy_term_nat(@Term, -Copy)
    /// Copy is Term with new variables, which have no constraints.
    fn copy_term_nat(m: &mut Machine, [term, copy]: [Term; 2]) -> Solved {
        let built = m.heap.duplicate(term);
        m.unify(copy, built)
    }

    /// '$open_bag'(-Bag)
    fn open_bag(m: &mut Machine, [bag]: [Term; 1]) -> Solved {
        let (count, height) = (drop_abandoned_bags(m), m.choice_height());
        m.state::<Bags>().0.push(Bag {
            height,
            solutions: Vec::new(),
        });
        m.unify(bag, Term::index(count + 1))
    }

    /// '$add_to_bag'(+Bag, @Solution)
    /// Fails, so that the search goes on.
    fn add_to_bag(m: &mut Machine, [bag, solution]: [Term; 2]) -> Solved {
        let copy = m.copy(solution);
        if let Some(bag) = bags_up_to(m, bag)?.last_mut() {
            bag.solutions.push(copy);
        }
        // The solutions must not outlast an error for want of the memory that they hold.
        m.reserve(0).inspect_err(|_| {
            m.state::<Bags>()
                .0
                .last_mut()
                .into_iter()
                .for_each(|bag| bag.solutions = Vec::new())
        })?;
        Ok(false)
    }

    /// '$empty_bag'(+Bag, -Solutions, ?Tail)
    fn empty_bag(m: &mut Machine, [bag, solutions, tail]: [Term; 3]) -> Solved {
        let Some(bag) = bags_up_to(m, bag)?.pop() else {
            return Ok(false);
        };
        let terms = paste_all(m, &bag.solutions);
        let list = m.heap.list_with_tail(terms, tail);
        m.unify(solutions, list)
    }

    /// '$choice_height'(-Height)
    fn choice_height(m: &mut Machine, [height]: [Term; 1]) -> Solved {
        m.unify(height, m.choice_height())
    }

    /// '$hide_assignments'(+Height)
    fn hide_assignments(m: &mut Machine, [height]: [Term; 1]) -> Solved {
        m.hide_assignments(m.heap.expect_count(height)?);
        Ok(true)
    }

    /// '$shelve'(+Key, @Term)
    /// Files a copy of Term, with its constraints, under the ground Key.
    fn shelve(m: &mut Machine, [key, term]: [Term; 2]) -> Solved {
        let copy = m.copy(term);
        shelf(m, key).push(copy);
        Ok(true)
    }

    /// '$shelved'(+Key, -Terms)
    fn shelved(m: &mut Machine, [key, terms]: [Term; 2]) -> Solved {
        let copies = clear_shelf(m, key);
        let built = paste_all(m, &copies);
        *shelf(m, key) = copies;
        m.unify(terms, built)
    }

    /// '$unshelve'(+Key, -Terms)
    /// Leaves nothing under Key.
    fn unshelve(m: &mut Machine, [key, terms]: [Term; 2]) -> Solved {
        let copies = clear_shelf(m, key);
        let built = paste_all(m, &copies);
        m.unify(terms, built)
    }
);
