% Days by people, with an automaton for the runs and `global_cardinality` for all counts.
include "roster.mzn";
array[1..days, 1..staff] of var 0..shifts: duty;
array[1..days, 1..shifts] of var 0..staff: present;
% State 1 is the start. Then come the first run, which may be short, by its length; a later run by its length; and a
% rest by its length. The first rest counts as long enough.
predicate runs(array[int] of var int: works, int: longest, int: shortest, int: rest) =
    let { int: rested = 1 + 2 * longest + rest } in
    regular([w + 1 | w in works], rested, 2, array2d(1..rested, 1..2, [rested, 2] ++
        [v | k in 1..longest, v in [2 * longest + 2, if k < longest then k + 2 else 0 endif]] ++
        [v | k in 1..longest, v in [if k >= shortest then 2 * longest + 2 else 0 endif, if k < longest then longest + k + 2 else 0 endif]] ++
        [v | k in 1..rest, v in [min(2 * longest + k + 2, rested), if k = rest then longest + 2 else 0 endif]]), 1, 1..rested);
constraint forall(p in 1..staff)(let { array[1..shifts] of var 0..days: taken } in
    forall(d in days_off[p])(duty[d, p] = 0) /\
    forall(d in 2..days, s in 1..shifts where card(cannot_follow[s]) > 0)(duty[d - 1, p] = s -> not (duty[d, p] in cannot_follow[s])) /\
    global_cardinality(col(duty, p), [s | s in 1..shifts], taken) /\ forall(s in 1..shifts)(taken[s] <= most_shifts[p, s]) /\
    sum(s in 1..shifts)(minutes[s] * taken[s]) in least_minutes[p]..most_minutes[p] /\
    runs([duty[d, p] != 0 | d in 1..days], longest_run[p], shortest_run[p], shortest_rest[p]) /\
    count(w in 1..days div 7)(duty[7 * w - 1, p] + duty[7 * w, p] > 0) <= most_weekends[p]);
constraint forall(d in 1..days)(global_cardinality(row(duty, d), [s | s in 1..shifts], row(present, d)));
solve minimize
    sum(r in index_set_1of2(wishes) where duty[wishes[r, 2], wishes[r, 1]] != wishes[r, 3])(wishes[r, 4]) +
    sum(r in index_set_1of2(dislikes) where duty[dislikes[r, 2], dislikes[r, 1]] = dislikes[r, 3])(dislikes[r, 4]) +
    sum(r in index_set_1of2(cover))(let { var int: lack = cover[r, 3] - present[cover[r, 1], cover[r, 2]] } in
        max(cover[r, 4] * lack, -cover[r, 5] * lack));
