% Each value above 1 occurs in xs only after the next lower one has.
predicate oriel_seq_precede_chain(array[int] of var int: xs);

predicate fzn_seq_precede_chain_int(array[int] of var int: xs) = oriel_seq_precede_chain(array1d(xs));
