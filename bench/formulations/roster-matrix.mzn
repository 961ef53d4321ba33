% A 0/1 variable for each person, day and shift, with slack variables for the cover, as for a MIP solver.
include "roster.mzn";
array[1..staff, 1..days, 1..shifts] of var 0..1: on;
array[index_set_1of2(cover)] of var 0..staff: under;
array[index_set_1of2(cover)] of var 0..staff: over;
function var int: works(int: p, set of int: span) = sum(d in span, s in 1..shifts)(on[p, d, s]);
constraint forall(p in 1..staff)(
    forall(d in 1..days)(if d in days_off[p] then forall(s in 1..shifts)(on[p, d, s] = 0) else works(p, d..d) <= 1 endif) /\
    forall(d in 1..days - 1, s in 1..shifts, t in cannot_follow[s])(on[p, d, s] + on[p, d + 1, t] <= 1) /\
    forall(s in 1..shifts)(sum(d in 1..days)(on[p, d, s]) <= most_shifts[p, s]) /\
    sum(d in 1..days, s in 1..shifts)(minutes[s] * on[p, d, s]) in least_minutes[p]..most_minutes[p] /\
    forall(d in 1..days - longest_run[p])(works(p, d..d + longest_run[p]) <= longest_run[p]) /\
    forall(k in 1..shortest_run[p] - 1, d in 1..days - k - 1)(works(p, d + 1..d + k) - works(p, {d, d + k + 1}) < k) /\
    forall(k in 1..shortest_rest[p] - 1, d in 1..days - k - 1)(works(p, {d, d + k + 1}) - works(p, d + 1..d + k) < 2) /\
    let { array[1..days div 7] of var 0..1: weekend } in
    sum(weekend) <= most_weekends[p] /\ forall(w in 1..days div 7)(works(p, 7 * w - 1..7 * w) <= 2 * weekend[w]));
constraint forall(r in index_set_1of2(cover))(sum(p in 1..staff)(on[p, cover[r, 1], cover[r, 2]]) + under[r] - over[r] = cover[r, 3]);
solve minimize
    sum(r in index_set_1of2(wishes))(wishes[r, 4] * (1 - on[wishes[r, 1], wishes[r, 2], wishes[r, 3]])) +
    sum(r in index_set_1of2(dislikes))(dislikes[r, 4] * on[dislikes[r, 1], dislikes[r, 2], dislikes[r, 3]]) +
    sum(r in index_set_1of2(cover))(cover[r, 4] * under[r] + cover[r, 5] * over[r]);
