//! The store of Constraint Handling Rules, on which the clauses run that
//! `library/constraints/chr_compiler.clp` makes of a program's rules.
//!
//! All of it is terms on the heap that are changed in place, so backtracking takes it back. A
//! constraint is listed in the store of its kind, and on each of its variables: their attribute is
//! a list of bags, one for each kind. A partner is looked up by a variable of its key, if that has
//! one, and otherwise by the key's hash.

mod bag;
mod history;
mod lookup;
mod slots;
mod store;
mod suspension;

use std::cell::Cell;
use std::rc::Rc;

use smallvec::SmallVec;
use tauten_engine::{
    Atom, Exception, Functor, Heap, ListCursor, Machine, ModuleId, Result, Solved, Term,
};

use crate::terms::attributes::{del_attr, put_attr};
use crate::terms::hashing::ground_hash;
use bag::Bag;
use store::Store;
use suspension::Suspension;

/// A store has at most so many indexes. Other look-ups go through all of its constraints.
const MOST_INDEXES: usize = 48;

/// Where a variable with more constraints is bound to another, it may be the other's that are woken.
const MOST_ALWAYS_WOKEN: usize = 64;

/// A declared constraint.
struct Kind {
    number: usize,
    module: Atom,
    functor: Functor,
    /// The predicate that tries all its rules. It takes the constraint's arguments and its suspension.
    activator: Atom,
    /// For each index, a bit for each argument of its key.
    masks: Vec<u64>,
    /// The global variable of its store.
    global: Atom,
    /// How often the list of its store was rebuilt, in all branches.
    compactions: Cell<usize>,
}

struct Kinds {
    declared: Vec<Rc<Kind>>,
    last_id: usize,
    /// The name of suspensions, and of the attribute.
    name: Atom,
}

impl Default for Kinds {
    fn default() -> Kinds {
        Kinds {
            declared: Vec::new(),
            last_id: 0,
            name: Atom::new("$chr"),
        }
    }
}

/// Whether the program has declared a constraint, so that an answer may have some to show.
pub fn has_chr_constraints(m: &mut Machine) -> bool {
    !m.state::<Kinds>().declared.is_empty()
}

/// The kind with this number, and the name of the attribute.
fn kind_numbered(m: &mut Machine, number: usize) -> Result<(Rc<Kind>, Atom)> {
    let Kinds { declared, name, .. } = m.state();
    let kind = declared
        .get(number)
        .ok_or_else(|| Exception::existence("chr_constraint", Term::index(number)))?;
    Ok((kind.clone(), *name))
}

fn expect_suspension(heap: &Heap, term: Term) -> Result<Suspension> {
    Suspension::of(heap, term).ok_or_else(|| heap.mismatch("chr_suspension", term))
}

fn variables_of(heap: &Heap, term: Term) -> SmallVec<[Term; 4]> {
    let mut found = SmallVec::new();
    for &argument in heap
        .as_compound(term)
        .map_or(&[][..], |found| heap.arguments(found))
    {
        let argument = heap.resolve(argument);
        if argument.is_variable() {
            found.push(argument);
        } else if heap.as_compound(argument).is_some() {
            found.extend(heap.variables(argument));
        }
    }
    found
}

fn bags_of(heap: &Heap, name: Atom, variable: Term) -> Term {
    let mut attributes = heap.attributes(variable).into_iter();
    attributes
        .find(|&(owner, _)| owner == name)
        .map_or(Term::NIL, |(_, bags)| bags)
}

fn bags_on(heap: &Heap, name: Atom, variable: Term) -> impl Iterator<Item = Bag> {
    let mut bags = ListCursor::new(heap, bags_of(heap, name, variable));
    std::iter::from_fn(move || Bag::of(heap, bags.next(heap)?))
}

fn bag_on(heap: &Heap, name: Atom, variable: Term, kind: usize) -> Option<Bag> {
    bags_on(heap, name, variable).find(|bag| bag.kind(heap) == kind)
}

fn has_only_empty_bags(heap: &Heap, name: Atom, variable: Term) -> bool {
    bags_on(heap, name, variable).all(|bag| bag.list(heap) == Term::NIL)
}

/// The bag on an unbound variable, which gets one if need be.
fn own_bag(m: &mut Machine, name: Atom, variable: Term, kind: usize) -> Result<Bag> {
    let variable = m.heap.resolve(variable);
    if let Some(bag) = bag_on(&m.heap, name, variable, kind) {
        return Ok(bag);
    }
    let (bag, others) = (
        Bag::empty(&mut m.heap, kind),
        bags_of(&m.heap, name, variable),
    );
    let bags = m.heap.list_with_tail([bag], others);
    put_attr(m, [variable, name.into(), bags])?;
    Ok(Bag::of(&m.heap, bag).expect("it was just made"))
}

/// The bags whose constraints must be woken and listed on `value`, once a variable with `bags` is bound.
///
/// A rule that applies because two variables have become one needs a constraint of each. So it is
/// enough to wake those of either, and `value` takes over `bags` where its own are far fewer.
fn bags_to_move(m: &mut Machine, bags: Term, value: Term) -> Result<Vec<Bag>> {
    let name = m.state::<Kinds>().name;
    let [own, others] = [bags, bags_of(&m.heap, name, value)].map(|list| {
        let elements = m.heap.list_parts(list).0.into_iter();
        Vec::from_iter(elements.filter_map(|bag| Bag::of(&m.heap, bag)))
    });
    let size = |bags: &[Bag]| bags.iter().map(|bag| bag.len(&m.heap)).sum::<usize>();
    if !others.is_empty() && size(&own) > MOST_ALWAYS_WOKEN.max(2 * size(&others)) {
        put_attr(m, [value, name.into(), bags])?;
        return Ok(others);
    }
    Ok(own)
}

/// What is left of a list from the first living suspension on whose arguments in `mask` are `key`'s.
#[inline]
fn from_first_match(heap: &Heap, list: Term, mask: u64, key: Term) -> Term {
    let wanted = heap
        .as_compound(key)
        .map_or(&[][..], |found| heap.arguments(found));
    let is_match = |listed: Suspension| {
        let mut parts = listed.key(heap, mask).zip(wanted);
        listed.is_alive(heap) && parts.all(|(own, &wanted)| heap.identical(own, wanted))
    };
    let found = Suspension::listed(heap, list).find(|&(listed, _)| is_match(listed));
    found.map_or(Term::NIL, |(_, part)| part)
}

/// A bag with all the constraints that have this key, and perhaps others.
fn candidates(m: &mut Machine, kind: &Kind, name: Atom, mask: u64, key: Term) -> Option<Bag> {
    let variables = variables_of(&m.heap, key);
    if !variables.is_empty() {
        let bags = variables
            .into_iter()
            .map(|variable| bag_on(&m.heap, name, variable, kind.number));
        return bags.min_by_key(|bag| bag.map(|bag| bag.len(&m.heap)))?;
    }
    let store = Store::find(m, kind)?;
    let Some(index) = kind.masks.iter().position(|&known| known == mask) else {
        return Some(store.all);
    };
    let parts = m
        .heap
        .arguments(m.heap.as_compound(key)?)
        .iter()
        .map(|&part| m.heap.resolve(part));
    store.bag(&m.heap, index, ground_hash(&m.heap, parts)?)
}

builtins!(
    /// '$chr_declare'(+Module, +Indicator, +Activator, +Masks, -Kind)
    fn declare(
        m: &mut Machine,
        [module, indicator, activator, masks, number]: [Term; 5],
    ) -> Solved {
        // This loads the file that has the hook of the attribute.
        m.definition(ModuleId::SYSTEM, Functor::named("find_chr_constraint", 1))?;
        let masks = m.heap.expect_list(masks)?.into_iter().take(MOST_INDEXES);
        let masks = masks
            .map(|mask| Ok(m.heap.expect_count(mask)? as u64))
            .collect::<Result<_>>()?;
        let count = m.state::<Kinds>().declared.len();
        let kind = Kind {
            number: count,
            module: m.heap.expect_atom(module)?,
            functor: crate::database::predicates::indicated(m, indicator)?,
            activator: m.heap.expect_atom(activator)?,
            masks,
            global: Atom::new(&format!("$chr {count}")),
            compactions: Cell::new(0),
        };
        m.state::<Kinds>().declared.push(Rc::new(kind));
        m.unify(number, count)
    }

    /// '$chr_insert'(+Kind, +Constraint, -Suspension)
    fn insert(m: &mut Machine, [kind, constraint, result]: [Term; 3]) -> Solved {
        let (kind, name) = kind_numbered(m, m.heap.expect_count(kind)?)?;
        let last_id = &mut m.state::<Kinds>().last_id;
        *last_id += 1;
        let (id, store) = (*last_id, Store::find_or_make(m, &kind));
        let Some(suspension) =
            store.and_then(|store| store.insert(&mut m.heap, name, id, constraint))
        else {
            return Ok(false);
        };
        let variables = variables_of(&m.heap, constraint);
        if !variables.is_empty() {
            suspension.note_open_arguments(&mut m.heap);
        }
        for variable in variables {
            own_bag(m, name, variable, kind.number)?.add(&mut m.heap, suspension);
        }
        m.unify(result, suspension.term)
    }

    /// '$chr_remove'(+Suspension)
    fn remove(m: &mut Machine, [suspension]: [Term; 1]) -> Solved {
        let suspension = expect_suspension(&m.heap, suspension)?;
        let (kind, name) = kind_numbered(m, suspension.kind(&m.heap))?;
        suspension.kill(&mut m.heap);
        if let Some(store) = Store::holding(m, &kind, suspension) {
            store.note_death(&mut m.heap, suspension);
        }
        for variable in variables_of(&m.heap, suspension.constraint(&m.heap)) {
            if let Some(bag) = bag_on(&m.heap, name, variable, kind.number) {
                bag.note_death(&mut m.heap);
                if bag.list(&m.heap) == Term::NIL && has_only_empty_bags(&m.heap, name, variable) {
                    del_attr(m, [variable, name.into()])?;
                }
            }
        }
        Ok(true)
    }

    /// '$chr_module'(+Suspension, -Module)
    fn module_of(m: &mut Machine, [suspension, module]: [Term; 2]) -> Solved {
        let (kind, _) = kind_numbered(m, expect_suspension(&m.heap, suspension)?.kind(&m.heap))?;
        m.unify(module, kind.module)
    }

    /// '$chr_partners'(+Kind, +Mask, +Key, -Suspensions)
    /// Suspensions has those whose arguments in Mask are the arguments of Key, among others.
    fn partners(m: &mut Machine, [kind, mask, key, found]: [Term; 4]) -> Solved {
        let ((kind, name), mask) = (
            kind_numbered(m, m.heap.expect_count(kind)?)?,
            m.heap.expect_count(mask)? as u64,
        );
        let list = candidates(m, &kind, name, mask, key)
            .map_or(Term::NIL, |bag| bag.sorted_list(&mut m.heap));
        m.unify(found, from_first_match(&m.heap, list, mask, key))
    }

    /// '$chr_skip'(+Suspensions, +Mask, +Key, -Rest)
    fn skip(m: &mut Machine, [list, mask, key, rest]: [Term; 4]) -> Solved {
        m.unify(
            rest,
            from_first_match(&m.heap, list, m.heap.expect_count(mask)? as u64, key),
        )
    }

    /// '$chr_is_new'(+Rule, +Suspensions)
    /// The rule has not fired for these, and now it has.
    fn is_new(m: &mut Machine, [rule, list]: [Term; 2]) -> Solved {
        let members = Suspension::living(&m.heap, list);
        Ok(history::record(&mut m.heap, rule, &members).is_some())
    }

    /// '$chr_rebind'(+Bags, +Value, -Activations)
    /// The variable with these bags is now Value. Activations has Suspension-Goal for each of its
    /// constraints, by kind and then oldest first.
    fn rebind(m: &mut Machine, [bags, value, activations]: [Term; 3]) -> Solved {
        let mut bags = bags_to_move(m, bags, value)?;
        bags.sort_by_key(|bag| bag.kind(&m.heap));
        let (heirs, mut goals) = (m.heap.variables(value), Vec::new());
        for bag in bags {
            let (kind, name) = kind_numbered(m, bag.kind(&m.heap))?;
            let living = bag.living_with(&m.heap, &[]);
            for &heir in heirs.iter().filter(|_| !living.is_empty()) {
                own_bag(m, name, heir, kind.number)?.merge(&mut m.heap, &living);
            }
            for &suspension in living.iter().rev() {
                if let Some(store) = Store::holding(m, &kind, suspension) {
                    store.index(&mut m.heap, suspension);
                }
                let heap = &mut m.heap;
                let mut arguments = heap
                    .arguments(heap.expect_callable(suspension.constraint(heap))?)
                    .to_vec();
                arguments.push(suspension.term);
                let goal = heap.compound(kind.activator, &arguments);
                let goal = heap.compound(Atom::COLON, &[kind.module.into(), goal]);
                goals.push(heap.pair(suspension.term, goal));
            }
        }
        m.unify(activations, goals)
    }

    /// '$chr_stores'(@Constraint, -Stores)
    /// Stores has Module-Suspensions for each kind that Constraint may be of.
    fn stores(m: &mut Machine, [pattern, found]: [Term; 2]) -> Solved {
        let pattern = m.heap.as_callable(pattern);
        let mut stores = Vec::new();
        for kind in m.state::<Kinds>().declared.clone() {
            if pattern.is_none_or(|found| found.functor == kind.functor)
                && let Some(store) = Store::find(m, &kind)
            {
                let suspensions = lookup::candidates(m, &store, pattern);
                stores.push(m.heap.pair(kind.module.into(), suspensions));
            }
        }
        m.unify(found, stores)
    }
);
