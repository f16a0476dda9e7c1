% Pictures of searches, as standalone SVG files.

:- dynamic node/3.              % Number, Parent, Decision
:- dynamic solved/1.            % Number
:- dynamic improved/1.          % Number
:- dynamic posted/1.            % Goal-Site

%! search_tree(:Goal, +File)
%  Finds all solutions of Goal, and draws the decisions of its labeling, its
%  failures and its solutions. A subtree that does not fit is folded into a
%  triangle with its counts. An optimisation has a branch for each round, with
%  the solution that it found. The search stops after 100,000 decisions.

search_tree(Goal, File) :-
    forget_tree,
    flag('$tree_nodes', _, 0),
    findall(Query-Caption, explore(Goal, Query, Caption), [Query-Caption]),
    findall(Call, posted(Call), Calls),
    '$names'(Query, Calls, Names),
    subtree(0, Tree),
    summary(Summary),
    forget_tree,
    fold_depth([Tree], 0, Depth),
    layout(Depth, Names, 0, Tree, Placed, 0, Columns),
    Width is max(480, 64*Columns+40),
    Height is 64*Depth+130,
    '$svg_file'(File, Width, Height,
                ( '$svg_text'(20, 22, start, "~s~w", [Summary, Caption]),
                  draw_tree(Placed)
                )).

summary(Text) :-
    aggregate_all(count, node(_, _, _), Decisions),
    aggregate_all(count, solved(_), Solutions),
    aggregate_all(count, ( improved(Node), \+ solved(Node) ), Others),
    (   Others =:= 0
    ->  More = ""
    ;   format(string(More), ', and ~D found while optimising', [Others])
    ),
    maplist(plural, [Decisions, Solutions], [DecisionEnding, SolutionEnding]),
    format(string(Text), '~D decision~w, ~D solution~w~s', [Decisions, DecisionEnding, Solutions, SolutionEnding, More]).

plural(Count, Ending) :-
    (   Count =:= 1
    ->  Ending = ''
    ;   Ending = s
    ).

forget_tree :-
    retractall(improved(_)),
    retractall(node(_, _, _)),
    retractall(solved(_)),
    retractall(posted(_)).

explore(Goal, Query, Caption) :-
    '$query_names'(Query),
    b_setval('$tree_node', 0),
    b_setval('$tree_has_decided', false),
    b_setval('$decision_observer', '$pictures':decide),
    b_setval('$tree_observer', '$pictures':note),
    catch(( '$diverting'('$tree_call', ( Goal, '$pictures':note_solution ; true )),
            Caption = ''
          ),
          tree_is_full,
          Caption = ' (the search was cut short)').

note_solution :-
    b_getval('$tree_node', Node),
    assertz(solved(Node)),
    fail.

%! '$tree_call'(+Goal, +Site)

'$tree_call'(Module:Goal, Site) :-
    (   b_getval('$tree_has_decided', false)
    ->  '$identified'(Goal, Ground),
        assertz(posted(Ground-Site))
    ;   true
    ),
    '$call_in'(Module, Goal).

note(round(Objective)) :-
    fd_dom(Objective, Domain),
    add_node(objective in Domain).
note(improvement) :-
    b_getval('$tree_node', Node),
    assertz(improved(Node)).
note(branch(Decision)) :-
    add_node(Decision).

decide(Decision) :-
    add_node(Decision),
    b_setval('$tree_has_decided', true),
    call(Decision).

add_node(Decision) :-
    flag('$tree_nodes', Last, Last+1),
    Node is Last+1,
    (   Node > 100000
    ->  throw(tree_is_full)
    ;   true
    ),
    b_getval('$tree_node', Parent),
    '$identified'(Decision, Ground),
    assertz(node(Node, Parent, Ground)),
    b_setval('$tree_node', Node).

% tree(Decision, DecisionsBelow, Solutions, Subtrees)
subtree(Node, tree(Decision, Size, Solutions, Subtrees)) :-
    (   node(Node, _, Decision)
    ->  true
    ;   Decision = none
    ),
    findall(Child, node(Child, Node, _), Children),
    maplist(subtree, Children, Below),
    own_solutions(Node, Own),
    foldl(add_counts, Below, 0-Own, Size-Solutions),
    (   Own > 0,
        Below \== []
    ->  append(Below, [tree(none, 0, Own, [])], Subtrees)
    ;   Subtrees = Below
    ).

own_solutions(Node, Count) :-
    aggregate_all(count, solved(Node), Answers),
    (   improved(Node)
    ->  Count is max(1, Answers)
    ;   Count = Answers
    ).

add_counts(tree(_, Size, Solutions, _), Size0-Solutions0, Size1-Solutions1) :-
    Size1 is Size0+Size+1,
    Solutions1 is Solutions0+Solutions.

% The deepest cut with at most 32 ends. Trees has those of the present cut.
fold_depth(Trees, Depth0, Depth) :-
    foldl(unfold, Trees, Deeper, []),
    length(Deeper, Count),
    (   Depth0 < 24,
        ( Count =< 32 ; Depth0 =:= 0 ),
        memberchk(tree(_, _, _, [_|_]), Trees)
    ->  Next is Depth0+1,
        fold_depth(Deeper, Next, Depth)
    ;   Depth = Depth0
    ).

unfold(Tree) -->
    (   { Tree = tree(_, _, _, [First|Others]) }
    ->  [First|Others]
    ;   [Tree]
    ).

% placed(X, Y, Label, Shape, Children)
layout(Limit, Names, Depth, Tree, placed(X, Y, Label, Shape, Children), Column0, Column) :-
    Tree = tree(Decision, Size, Solutions, Subtrees),
    Y is 50+64*Depth,
    (   Decision =.. [Relation, _, Value]
    ->  '$named_text'(Value, Names, Text),
        format(string(Label), '~w ~s', [Relation, Text])
    ;   Label = ""
    ),
    (   ( Subtrees == [] ; Depth =:= Limit )
    ->  Children = [],
        X is 52+64*Column0,
        Column is Column0+1,
        Shape = end(Size, Solutions)
    ;   Deeper is Depth+1,
        foldl(layout(Limit, Names, Deeper), Subtrees, Children, Column0, Column),
        Children = [placed(Left, _, _, _, _)|_],
        last(Children, placed(Right, _, _, _, _)),
        X is (Left+Right)//2,
        Subtrees = [tree(First, _, _, _)|_],
        arg(1, First, Variable),
        '$named_text'(Variable, Names, Name),
        Shape = choice(Name)
    ).

draw_tree(placed(X, Y, _, Shape, Children)) :-
    forall(member(placed(ChildX, ChildY, _, _, _), Children),
           format('<line x1="~d" y1="~d" x2="~d" y2="~d" stroke="#aaa"/>~n', [X, Y, ChildX, ChildY])),
    draw_shape(Shape, X, Y),
    forall(member(Child, Children),
           ( draw_tree(Child),
             Child = placed(ChildX, ChildY, Label, _, _),
             '$svg_text'(ChildX, ChildY-15, middle, "~s", [Label])
           )).

draw_shape(choice(Name), X, Y) :-
    string_length(Name, Length),
    format('<rect class="choice" x="~d" y="~d" width="~d" height="18" rx="9" fill="#dce8f8" stroke="#3b6fb6"/>~n',
           [X-3*Length-9, Y-9, 6*Length+18]),
    '$svg_text'(X, Y+4, middle, "~s", [Name]).
draw_shape(end(Size, Solutions), X, Y) :-
    (   Solutions > 0
    ->  Colour = '#2e9e5b'
    ;   Colour = '#cc3d3d'
    ),
    (   Size > 0
    ->  format('<path class="folded" d="M~d ~dl16 32h-32z" fill="~w"/>~n', [X, Y-6, Colour]),
        '$svg_text'(X, Y+40, middle, "~D nodes", [Size]),
        '$svg_text'(X, Y+53, middle, "~D sol.", [Solutions])
    ;   Solutions > 0
    ->  format('<path class="solution" d="M~d ~dl9 9l-9 9l-9 -9z" fill="~w"/>~n', [X, Y-9, Colour]),
        (   Solutions > 1
        ->  '$svg_text'(X, Y+24, middle, "~D sol.", [Solutions])
        ;   true
        )
    ;   format('<path class="failure" d="M~d ~dh12v12h-12z" fill="~w"/>~n', [X-6, Y-6, Colour])
    ).

%! paving(+Vars, +Width, +File)
%  Draws the region that the constraints allow for Vars = [X,Y], which must be
%  bounded. Boxes that are proved to lie inside are green. Undecided ones are
%  yellow, and no wider than Width.

paving(Vars, Limit, File) :-
    must_be(list, Vars),
    (   Vars = [X, Y]
    ->  true
    ;   domain_error(two_variables, Vars)
    ),
    Width is float(Limit),
    maplist(axis, Vars, ['X', 'Y'], [Across, Up]),
    (   Width > 0,
        Across = axis(_, X0, X1),
        Up = axis(_, Y0, Y1),
        max(X1-X0, Y1-Y0) =< 10000*Width
    ->  true
    ;   throw(error(domain_error(width, Limit), context(paving/3, 'it must be at least 1/10000 of the region')))
    ),
    '$svg_file'(File, 600, 600,
                ( forall(box(X, Y, Width, Kind), draw_box(Kind, X, Y, Across, Up)),
                  draw_axes(Across, Up)
                )).

axis(Var, Default, axis(Name, Low, High)) :-
    range(Var, [Least, Greatest]),
    (   Least > -inf,
        Greatest < inf
    ->  Margin is max((Greatest-Least)/25, 1.0e-9*max(1, abs(Least))),
        Low is Least-Margin,
        High is Greatest+Margin
    ;   throw(error(instantiation_error, context(paving/3, 'a variable has no finite bounds')))
    ),
    (   nb_current('$query_variables', Bindings),
        member(Name=Named, Bindings),
        Named == Var
    ->  true
    ;   Name = Default
    ).

box(X, Y, Width, Kind) :-
    '$constraints'(X-Y, _, Goals),
    maplist(delta, [X, Y], [Across, Up]),
    (   \+ ( member(Goal, Goals), Goal \= (_::_) )
    ->  Kind = inside
    ;   max(Across, Up) =< Width
    ->  Kind = undecided
    ;   (   Across >= Up
        ->  Var = X
        ;   Var = Y
        ),
        Half is max(Across, Up)*0.75,
        bisect([Var], Half),
        box(X, Y, Width, Kind)
    ).

% The plot spans 70..570 across and 540..40 up.
position(across, axis(_, Low, High), Value, Position) :-
    Position is 70+500*(Value-Low)/(High-Low).
position(up, axis(_, Low, High), Value, Position) :-
    Position is 540-500*(Value-Low)/(High-Low).

draw_box(Kind, X, Y, Across, Up) :-
    range(X, Xs),
    range(Y, Ys),
    maplist(position(across, Across), Xs, [Left, Right]),
    maplist(position(up, Up), Ys, [Bottom, Top]),
    box_colours(Kind, Fill, Edge),
    format('<rect class="~w" x="~2f" y="~2f" width="~2f" height="~2f" fill="~w" stroke="~w" stroke-width="0.4"/>~n',
           [Kind, Left, Top, max(0.6, Right-Left), max(0.6, Bottom-Top), Fill, Edge]).

box_colours(inside, '#8fd3a8', '#2e9e5b').
box_colours(undecided, '#f7d154', '#b8900f').

draw_axes(Across, Up) :-
    format('<path d="M70 40V540H570" fill="none" stroke="#333"/>~n'),
    forall(tick(across, Across, Value, X),
           ( format('<path d="M~2f 540v5" stroke="#333"/>~n', [X]),
             '$svg_text'(X, 558, middle, "~8g", [Value])
           )),
    forall(tick(up, Up, Value, Y),
           ( format('<path d="M65 ~2fh5" stroke="#333"/>~n', [Y]),
             '$svg_text'(61, Y+4, end, "~8g", [Value])
           )),
    arg(1, Across, NameX),
    arg(1, Up, NameY),
    '$svg_text'(320, 582, middle, "~w", [NameX]),
    '$svg_text'(70, 30, middle, "~w", [NameY]),
    forall(member(Kind-Left-Caption, [inside-340-"proved inside", undecided-470-"undecided"]),
           ( box_colours(Kind, Fill, Edge),
             format('<path d="M~d 12h12v12h-12z" fill="~w" stroke="~w"/>~n', [Left, Fill, Edge]),
             '$svg_text'(Left+18, 22, start, "~s", [Caption])
           )).

tick(Direction, Axis, Value, Position) :-
    Axis = axis(_, Low, High),
    '$svg_tick'(Low, High, 8, Value),
    position(Direction, Axis, Value, Position).
