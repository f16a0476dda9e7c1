% Made has an attribute of the library with a value that the library would not give it.

made(Made) :-
    random_member(Module, ['$symbols', '$symbols', '$booleans', '$chr', '$coroutines', '$linear', '$propagators']),
    random_member(Value, [[], 0, f(x), [a, b], [1-2], _]),
    put_attr(Made, Module, Value).
