% The rules take this global whole, so its assertion must be checked apart from its definition.
% expect: error must have one index set
array[0..1] of var 0..3: start;
constraint disjunctive(start, [1, 2]);
solve satisfy;
