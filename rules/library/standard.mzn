% The operators and common functions that are not built in.
%
% Every name of the library is in sight without an `include`. Each declaration starts at the left margin, because
% only those that a model uses are parsed. Two marks say what a call becomes:
%
%   :: global   a term with the predicate's own name, for the rules to match. The body serves the answer check and
%               any use that no rule takes. It declares no variable of its own. One name and arity has one such body.
%   :: inline   the body itself. That must bind no name, and be undefined whenever an argument is.

% Arithmetic.
function var int: '+'(var int: x) :: inline = x;
function var float: '+'(var float: x) :: inline = x;
function var $$E: min(var $$E: x, var $$E: y) :: inline = min([x, y]);
function var float: min(var float: x, var float: y) :: inline = min([x, y]);
function var bool: min(var bool: x, var bool: y) :: inline = x /\ y;
function var bool: min(array[$X] of var bool: xs) :: inline = forall(xs);
function var $$E: max(var $$E: x, var $$E: y) :: inline = max([x, y]);
function var float: max(var float: x, var float: y) :: inline = max([x, y]);
function var bool: max(var bool: x, var bool: y) :: inline = x \/ y;
function var bool: max(array[$X] of var bool: xs) :: inline = exists(xs);
function var int: lin_exp(array[int] of int: a, array[int] of var int: x, int: c) :: inline = scalar_product(a, x) + c;

% Coercions.
function var float: bool2float(var bool: b) :: inline = int2float(bool2int(b));
function array[$X] of var float: bool2float(array[$X] of var bool: bs) = bs;
function array[$X] of var int: bool2int(array[$X] of var bool: bs) = bs;
function array[$X] of var float: int2float(array[$X] of var int: xs) = xs;

% Logic.
predicate '<-'(var bool: a, var bool: b) :: inline = b -> a;
predicate xorall(array[$X] of var bool: bs) = sum(bs) mod 2 = 1;
predicate iffall(array[$X] of var bool: bs) = sum(bs) mod 2 = 0;
predicate clause(array[$X] of var bool: positive, array[$Y] of var bool: negative) =
    exists(positive) \/ not forall(negative);
predicate symmetry_breaking_constraint(var bool: c) :: inline = c;
predicate redundant_constraint(var bool: c) :: inline = c;
predicate implied_constraint(var bool: c) :: inline = c;

% The paper's other name for `colgen_link`.
predicate colgen_link_constraint(array[int] of var $T: originals, var $T: master, var $T: subproblem) :: inline =
    colgen_link(originals, master, subproblem);

% Comparisons of arrays.
predicate '='(array[$X] of var $T: xs, array[$X] of var $T: ys) =
    let { array[int] of var $T: x = array1d(xs); array[int] of var $T: y = array1d(ys) } in
    assert(index_sets_agree(xs, ys), "the arrays on the two sides of a comparison must have the same index sets",
        forall(i in index_set(x))(x[i] = y[i]));
predicate '!='(array[$X] of var $T: xs, array[$X] of var $T: ys) = not (xs = ys);
predicate '<'(array[$X] of var $T: xs, array[$X] of var $T: ys) :: inline = lex_less(array1d(xs), array1d(ys));
predicate '<='(array[$X] of var $T: xs, array[$X] of var $T: ys) :: inline = lex_lesseq(array1d(xs), array1d(ys));
predicate '>'(array[$X] of var $T: xs, array[$X] of var $T: ys) :: inline = ys < xs;
predicate '>='(array[$X] of var $T: xs, array[$X] of var $T: ys) :: inline = ys <= xs;

% Enums.
function var $$E: to_enum(set of $$E: members, var int: x) =
    let { constraint x in min(members)..max(members) } in x;
function array[$X] of var $$E: to_enum(set of $$E: members, array[$X] of var int: xs) =
    arrayXd(xs, [to_enum(members, x) | x in xs]);
function var set of $$E: to_enum(set of $$E: members, var set of int: s) =
    let { constraint s subset min(members)..max(members) } in s;
function var $$E: enum_next(set of $$E: members, var $$E: x) = let { constraint x < max(members) } in x + 1;
function var $$E: enum_prev(set of $$E: members, var $$E: x) = let { constraint x > min(members) } in x - 1;

% What is known of variables before solving.
function $$E: lb_array(array[$X] of var $$E: xs) = min(x in xs)(lb(x));
function float: lb_array(array[$X] of var float: xs) = min(x in xs)(lb(x));
function set of $$E: lb_array(array[$X] of var set of $$E: xs) = array_intersect(x in xs)(lb(x));
function $$E: ub_array(array[$X] of var $$E: xs) = max(x in xs)(ub(x));
function float: ub_array(array[$X] of var float: xs) = max(x in xs)(ub(x));
function set of $$E: ub_array(array[$X] of var set of $$E: xs) = array_union(x in xs)(ub(x));
function array[$X] of $T: lb(array[$X] of var $T: xs) = arrayXd(xs, [lb(x) | x in xs]);
function array[$X] of $T: ub(array[$X] of var $T: xs) = arrayXd(xs, [ub(x) | x in xs]);
function set of $$E: dom_array(array[$X] of var $$E: xs) = array_union(x in xs)(dom(x));
function set of $$E: dom_bounds_array(array[$X] of var $$E: xs) =
    if length(xs) = 0 then {} else lb_array(xs)..ub_array(xs) endif;
function int: dom_size(var int: x) :: inline = card(dom(x));
test has_ub_set(var set of int: s) = true;

% Checking and tracing.
test abort(string: message) :: inline = assert(false, message);
test trace(string: message) :: inline = trace(message, true);
test trace_stdout(string: message) :: inline = trace(message, true);
function any $T: trace_stdout(string: message, any $T: x) :: inline = trace(message, x);
function array[$X] of any $T: trace_stdout(string: message, array[$X] of any $T: x) :: inline = trace(message, x);
function any $T: trace_exp(any $T: x) = trace(if is_fixed(x) then show(x) else "_" endif ++ "\n", x);
% These act only in MiniZinc's debugging mode, which Spelter does not have.
test assert_dbg(bool: condition, string: message) :: inline = true;
function any $T: assert_dbg(bool: condition, string: message, any $T: x) :: inline = x;
test trace_dbg(string: message) :: inline = true;
function any $T: trace_dbg(string: message, any $T: x) :: inline = x;
