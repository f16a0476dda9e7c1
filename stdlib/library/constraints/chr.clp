% What Constraint Handling Rules need while they run, beside their store in src/chr.

%! find_chr_constraint(?Constraint)
%! current_chr_constraint(:Constraint)
%  Constraint is in the store: that of any module, or of the caller's.

find_chr_constraint(Constraint) :-
    stored(_, Constraint).

current_chr_constraint(Qualified) :-
    (   Qualified = Module:Constraint,
        ( var(Constraint) ; Constraint \= _:_ )
    ->  stored(Module, Constraint)
    ;   Qualified = _:Inner,
        current_chr_constraint(Inner)
    ).

stored(Module, Constraint) :-
    '$chr_stores'(Constraint, Stores),
    member(Module-Suspensions, Stores),
    member(Suspension, Suspensions),
    is_alive(Suspension),
    arg(3, Suspension, Constraint).

is_alive(Suspension) :-
    arg(2, Suspension, true).

%! chr_show_store(+Module)
%  Prints the constraints of Module, one to a line.

chr_show_store(Module) :-
    forall(stored(Module, Constraint), ( print(Constraint), nl )).

attr_unify_hook(Bags, Value) :-
    Bags \= locked(_),
    '$chr_rebind'(Bags, Value, Activations),
    activate(Activations).

activate([]).
activate([Suspension-Goal|Others]) :-
    (   is_alive(Suspension)
    ->  call(Goal)
    ;   true
    ),
    activate(Others).

%! '$chr_lock'(@Term, -Variables)
%! '$chr_unlock'(+Variables)
%  Between the two, binding a variable of Term fails. So a guard can only ask.

'$chr_lock'(Term, Variables) :-
    term_variables(Term, Variables),
    maplist(lock, Variables).

lock(Variable) :-
    (   get_attr(Variable, '$chr', Bags)
    ->  put_attr(Variable, '$chr', locked(Bags))
    ;   put_attr(Variable, '$chr', locked(none))
    ).

'$chr_unlock'(Variables) :-
    maplist(unlock, Variables).

unlock(Variable) :-
    get_attr(Variable, '$chr', locked(Bags)),
    (   Bags == none
    ->  del_attr(Variable, '$chr')
    ;   put_attr(Variable, '$chr', Bags)
    ).

%! '$chr_answer_goals'(@Term, -Goals)
%  Goals are the whole store, oldest first, after what else constrains it and Term.
%  It empties the store, so the caller must backtrack.

'$chr_answer_goals'(Term, Goals) :-
    '$chr_stores'(_, Stores),
    pairs_values(Stores, Lists),
    append(Lists, Suspensions),
    phrase(taken(Suspensions), Qualified),
    maplist(without_module, Qualified, Constraints),
    '$residual_goals'(Term-Constraints, Others),
    append(Others, Constraints, Goals).

without_module(Qualified, Constraint) :-
    strip_module(Qualified, _, Constraint).

%! '$chr_suspensions'(@Variable, -Suspensions)
%! '$chr_dismiss'(+Suspension)
%! '$chr_constraint'(+Suspension, -Constraint)
%  Suspensions has those of the constraints on Variable. Dismissing one marks it
%  as dead and leaves the store as it is, so the caller must backtrack.

'$chr_suspensions'(Variable, Suspensions) :-
    get_attr(Variable, '$chr', Bags),
    (   is_list(Bags)
    ->  maplist(arg(2), Bags, Lists),
        append(Lists, Suspensions)
    ;   Suspensions = []
    ).

'$chr_dismiss'(Suspension) :-
    setarg(2, Suspension, []).

'$chr_constraint'(Suspension, Constraint) :-
    is_alive(Suspension),
    arg(3, Suspension, Constraint).

attribute_goals(Variable) -->
    { '$chr_suspensions'(Variable, Suspensions) },
    taken(Suspensions).

% Each is marked as dead, so that it is shown only once.
taken(Suspensions) -->
    { sort(1, @=<, Suspensions, Oldest) },
    foldl(take, Oldest).

take(Suspension) -->
    (   { '$chr_constraint'(Suspension, Constraint) }
    ->  { '$chr_dismiss'(Suspension),
          '$chr_module'(Suspension, Module)
        },
        (   { Module == user }
        ->  [Constraint]
        ;   [Module:Constraint]
        )
    ;   []
    ).
