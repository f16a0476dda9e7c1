% Five houses stand in a row. Who owns the zebra, and who drinks water? Each
% variable is the number of a house.

zebra(ZebraOwner, WaterDrinker) :-
    People  = [English, Spaniard, Ukrainian, Norwegian, Japanese],
    Colours = [Red, Green, Ivory, Yellow, Blue],
    Pets    = [Dog, Snails, Fox, Horse, Zebra],
    Drinks  = [Coffee, Tea, Milk, Juice, Water],
    Hobbies = [Dancing, Painting, Reading, Football, Chess],
    Groups  = [People, Colours, Pets, Drinks, Hobbies],
    append(Groups, Houses),
    Houses ins 1..5,
    maplist(all_different, Groups),
    English #= Red,      Spaniard #= Dog,     Coffee #= Green,
    Ukrainian #= Tea,    Green #= Ivory + 1,  Dancing #= Snails,
    Painting #= Yellow,  Milk #= 3,           Norwegian #= 1,
    Football #= Juice,   Japanese #= Chess,
    next_to(Reading, Fox),
    next_to(Painting, Horse),
    next_to(Norwegian, Blue),
    label(Houses),
    pairs_keys_values(Names, People, [english, spaniard, ukrainian, norwegian, japanese]),
    memberchk(Zebra-ZebraOwner, Names),
    memberchk(Water-WaterDrinker, Names).

next_to(A, B) :-
    abs(A - B) #= 1.

?- zebra(ZebraOwner, WaterDrinker).
