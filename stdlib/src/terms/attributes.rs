//! Attributed variables. Binding one calls `Module:attr_unify_hook(Attribute, Value)`.

use tauten_engine::{Exception, Machine, Solved, Term};

use crate::linear::projection::projected;
use crate::terms::residual::attributed_variables;

const RESIDUE: &str = "$residue";

const MOST_SUBTERMS_OF_SMALL_TERM: usize = 256;

/// Whether the program has ever put an attribute. Searches need not look for any until then.
#[derive(Default)]
struct InUse(bool);

pub(crate) fn are_attributes_in_use(m: &mut Machine) -> bool {
    m.state::<InUse>().0
}

builtins!(
    /// attvar(@Term)
    /// Term is a variable with attributes or constraints.
    fn attvar(m: &mut Machine, [term]: [Term; 1]) -> Solved {
        Ok(m.heap.has_attributes(term) || m.heap.solver_var(term).is_some())
    }

    /// put_attr(-Variable, +Module, ?Value)
    /// Gives Variable this attribute until backtracking. When it is bound,
    /// Module:attr_unify_hook(Value, Other) is called.
    pub(crate) fn put_attr(m: &mut Machine, [variable, module, value]: [Term; 3]) -> Solved {
        if !variable.is_variable() {
            return Err(Exception::uninstantiation(variable));
        }
        let (module, mut attributes) = (m.heap.expect_atom(module)?, m.heap.attributes(variable));
        m.state::<InUse>().0 = true;
        // While call_residue_vars/2 runs, this list keeps the collector from taking the variable.
        if let Some(kept) = m.global(RESIDUE.into()).filter(|_| attributes.is_empty()) {
            let longer = m.heap.list_with_tail([variable], kept);
            m.set_global(RESIDUE.into(), longer);
        }
        match attributes.iter_mut().find(|(owner, _)| *owner == module) {
            Some((_, old)) => *old = value,
            None => attributes.push((module, value)),
        }
        m.heap.set_attributes(variable, &attributes);
        Ok(true)
    }

    /// get_attr(@Variable, +Module, -Value)
    /// Variable has this attribute.
    fn get_attr(m: &mut Machine, [variable, module, value]: [Term; 3]) -> Solved {
        let module = m.heap.expect_atom(module)?;
        let found = m
            .heap
            .attributes(variable)
            .into_iter()
            .find(|&(owner, _)| owner == module);
        found.map_or(Ok(false), |(_, found)| m.unify(value, found))
    }

    /// del_attr(?Variable, +Module)
    /// Takes this attribute from Variable, if it has it.
    pub(crate) fn del_attr(m: &mut Machine, [variable, module]: [Term; 2]) -> Solved {
        let (module, mut attributes) = (m.heap.expect_atom(module)?, m.heap.attributes(variable));
        if let Some(index) = attributes.iter().position(|&(owner, _)| owner == module) {
            attributes.remove(index);
            m.heap.set_attributes(variable, &attributes);
        }
        Ok(true)
    }

    /// del_attrs(?Variable)
    /// Takes all attributes from Variable. Its numeric constraints stay.
    fn del_attrs(m: &mut Machine, [variable]: [Term; 1]) -> Solved {
        if m.heap.has_attributes(variable) {
            m.heap.set_attributes(variable, &[]);
        }
        Ok(true)
    }

    /// get_attrs(@Variable, -Attributes)
    /// Attributes is a chain of att(Module, Value, More) that ends in [].
    fn get_attrs(m: &mut Machine, [variable, attributes]: [Term; 2]) -> Solved {
        let chain = m
            .heap
            .attributes(variable)
            .into_iter()
            .rfold(Term::NIL, |more, (module, value)| {
                m.heap.compound("att", &[module.into(), value, more])
            });
        Ok(chain != Term::NIL && m.unify(attributes, chain)?)
    }

    /// term_attvars(@Term, -Variables)
    /// Variables are the attributed variables of Term, and of their attributes and constraints.
    fn term_attvars(m: &mut Machine, [term, variables]: [Term; 2]) -> Solved {
        let (mut found, _) = attributed_variables(m, term);
        found.retain(|&term| m.heap.has_attributes(term) || m.heap.solver_var(term).is_some());
        m.unify(variables, found)
    }

    /// '$constraints'(@Term, -Variables, -Goals)
    /// The attributed variables that Term leads to, and the goals for their numeric constraints.
    fn constraints(m: &mut Machine, [term, variables, goals]: [Term; 3]) -> Solved {
        let (found, mut constraints) = attributed_variables(m, term);
        let linear = projected(m, &found)?;
        if !linear.is_empty() {
            let all = m.heap.conjunction(&linear);
            constraints.push(m.heap.compound("{}", &[all]));
        }
        Ok(m.unify(variables, found)? && m.unify(goals, constraints)?)
    }

    /// '$is_large'(@Term)
    /// Term is too large to be gone through each time that one of its variables is bound.
    fn is_large(m: &mut Machine, [term]: [Term; 1]) -> Solved {
        Ok(m.heap
            .subterms(term)
            .nth(MOST_SUBTERMS_OF_SMALL_TERM)
            .is_some())
    }

    /// '$watch_domains'(+Module)
    fn watch_domains(m: &mut Machine, [module]: [Term; 1]) -> Solved {
        m.watch_domains(m.heap.expect_atom(module)?);
        Ok(true)
    }

    /// '$attributed_variables'(-Variables)
    /// All that are unbound, whether or not any term leads to them.
    fn all_attributed(m: &mut Machine, [variables]: [Term; 1]) -> Solved {
        let mut found = m.heap.attributed_variables();
        // After nb_setarg/3, backtracking leaves variables on the heap that the store no longer has.
        found.retain(|&variable| {
            let var = m.heap.solver_var(variable);
            var.is_none_or(|var| m.variable_of(var) == Some(variable))
        });
        m.unify(variables, found)
    }
);
