% Sets of integers. One is a domain term in normal form, or the atom empty.

%! ?Var in_set +Set is constraint
%! fd_set(?Var, -Set) is reflection
%  Var is in Set, or Set has the values that are left for it.

Var in_set Set :-
    Var in Set.

fd_set(Var, Set) :-
    fd_dom(Var, Set).

%! is_fdset(@Term)
%! empty_fdset(?Set)
%  Term is a set, or Set is the empty one.

is_fdset(Term) :-
    ground(Term),
    catch(range_to_fdset(Term, _), error(_, _), fail).

empty_fdset(empty).

%! range_to_fdset(+Domain, -Set)
%! fdset_to_range(+Set, -Domain)
%! list_to_fdset(+Integers, -Set)
%! fdset_to_list(+Set, -Integers)
%  Converts between a set and a domain or a list.

range_to_fdset(Domain, Set) :-
    (   Var in Domain
    ->  fd_dom(Var, Normal)
    ;   Normal = empty
    ),
    Set = Normal.

fdset_to_range(Set, Domain) :-
    (   Set == empty
    ->  Domain = 1..0
    ;   Domain = Set
    ).

list_to_fdset(Integers, Set) :-
    must_be(list(integer), Integers),
    fdset_union(Integers, Set).

fdset_to_list(Set, Integers) :-
    findall(Integer, fdset_member(Integer, Set), Integers).

%! fdset_parts(?Set, ?Low, ?High, ?Rest)
%  Set starts with the run from Low to High, and goes on with Rest.

fdset_parts(Set, Low, High, Rest) :-
    (   nonvar(Set)
    ->  '$ranges'(Set, [Low-High|Ranges]),
        findall(From..To, member(From-To, Ranges), Others),
        fdset_union(Others, Rest)
    ;   fdset_union(Low..High, Rest, Set),
        fdset_parts(Set, Low, High, Rest)
    ).

%! empty_interval(+Low, +High)
%! fdset_interval(?Set, ?Low, ?High)
%! fdset_singleton(?Set, ?Integer)
%  No integer lies from Low to High; Set is those that do; Set has one member.

empty_interval(Low, High) :-
    range_to_fdset(Low..High, empty).

fdset_interval(Set, Low, High) :-
    fdset_parts(Set, Low, High, empty).

fdset_singleton(Set, Integer) :-
    fdset_interval(Set, Integer, Integer).

%! fdset_min(+Set, -Least)
%! fdset_max(+Set, -Greatest)
%! fdset_size(+Set, -Size)
%! fdset_member(?Integer, +Set)
%  The bounds, the size and the members of a set.

fdset_min(Set, Least) :-
    Var in Set,
    fd_inf(Var, Least).

fdset_max(Set, Greatest) :-
    Var in Set,
    fd_sup(Var, Greatest).

fdset_size(Set, Size) :-
    (   Var in Set
    ->  fd_size(Var, Size)
    ;   Size = 0
    ).

fdset_member(Integer, Set) :-
    Integer in Set,
    indomain(Integer).

%! fdset_union(+Sets, -Union)
%! fdset_union(+Set1, +Set2, -Union)
%! fdset_intersection(+Set1, +Set2, -Common)
%! fdset_subtract(+Set1, +Set2, -Rest)
%! fdset_complement(+Set, -Complement)
%! fdset_add_element(+Set, +Integer, -Larger)
%! fdset_del_element(+Set, +Integer, -Smaller)
%  The operations on sets.

fdset_union(Sets, Union) :-
    foldl(join, Sets, empty, Domain),
    range_to_fdset(Domain, Union).

join(Set, Others, Others\/Set).

fdset_union(Set1, Set2, Union) :-
    range_to_fdset(Set1\/Set2, Union).

fdset_intersection(Set1, Set2, Common) :-
    fdset_complement(Set2, Outside),
    fdset_subtract(Set1, Outside, Common).

fdset_subtract(Set1, Set2, Rest) :-
    fdset_complement(Set1, Outside),
    fdset_complement(Outside\/Set2, Rest).

fdset_complement(Set, Complement) :-
    range_to_fdset(\Set, Complement).

fdset_add_element(Set, Integer, Larger) :-
    fdset_union(Set, Integer, Larger).

fdset_del_element(Set, Integer, Smaller) :-
    fdset_subtract(Set, Integer, Smaller).

%! fdset_disjoint(+Set1, +Set2)
%! fdset_intersect(+Set1, +Set2)
%! fdset_subset(+Set1, +Set2)
%! fdset_eq(+Set1, +Set2)
%  The sets share no member, or some; the second has all of the first; they are equal.

fdset_disjoint(Set1, Set2) :-
    fdset_intersection(Set1, Set2, empty).

fdset_intersect(Set1, Set2) :-
    \+ fdset_disjoint(Set1, Set2).

fdset_subset(Set1, Set2) :-
    fdset_subtract(Set1, Set2, empty).

fdset_eq(Set1, Set2) :-
    range_to_fdset(Set1, Normal),
    range_to_fdset(Set2, Normal).
