% How far propagation alone gets with SEND + MORE = MONEY, step by step.
% Loading the puzzle also prints its answer.

:- ensure_loaded(send_more).
:- explain(puzzle(_)).
