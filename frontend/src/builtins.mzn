% The built-in functions: those that the evaluator implements. All others are defined in the model library.
%
% A call becomes a term of the same name, or of the name that `functor` gives. If every argument is fixed, so is
% the result. Each declaration starts on a new line, so that it can be found without parsing the others.

% Arithmetic.
function var int: '+'(var int, var int);
function var float: '+'(var float, var float);
function var int: '-'(var int, var int);
function var float: '-'(var float, var float);
function var int: '-'(var int);
function var float: '-'(var float);
function var int: '*'(var int, var int);
function var float: '*'(var float, var float);
function var float: '/'(var float, var float);
function var int: 'div'(var int, var int);
function var int: 'mod'(var int, var int);
function var int: pow(var int, var int);
function var float: pow(var float, var float);
function var int: abs(var int);
function var float: abs(var float);
function var int: sum(array[$X] of var int);
function var float: sum(array[$X] of var float);
function var int: product(array[$X] of var int);
function var float: product(array[$X] of var float);
function var $$E: min(array[$X] of var $$E);
function var float: min(array[$X] of var float);
function $$E: min(set of $$E);
function float: min(set of float);
function var $$E: max(array[$X] of var $$E);
function var float: max(array[$X] of var float);
function $$E: max(set of $$E);
function float: max(set of float);
% The sum of the products of corresponding elements.
function var int: scalar_product(array[int] of int, array[int] of var int);
function var float: scalar_product(array[int] of float, array[int] of var float);

% Functions of fixed floats.
function float: sqrt(float);
function float: exp(float);
function float: ln(float);
function float: log2(float);
function float: log10(float);
function float: log(float, float);
function float: sin(float);
function float: cos(float);
function float: tan(float);
function float: asin(float);
function float: acos(float);
function float: atan(float);
function float: sinh(float);
function float: cosh(float);
function float: tanh(float);
function float: asinh(float);
function float: acosh(float);
function float: atanh(float);

% Coercions.
function int: ceil(float);
function int: floor(float);
function int: round(float);
function var int: bool2int(var bool);
function var float: int2float(var int);
function array[int] of $T: set2array(set of $T);
function set of $T: array2set(array[$X] of $T);

% Comparisons. Fixed arrays, sets and tuples are ordered lexicographically.
predicate '='(var bool, var bool) :: functor("<->");
predicate '='(var int, var int);
predicate '='(var float, var float);
predicate '='($T, $T);
predicate '='(array[$X] of $T, array[$X] of $T);
predicate '='(var set of int, var set of int) :: functor("set_eq");
predicate '!='(var bool, var bool) :: functor("xor");
predicate '!='(var int, var int);
predicate '!='(var float, var float);
predicate '!='($T, $T);
predicate '!='(array[$X] of $T, array[$X] of $T);
predicate '<'(var int, var int);
predicate '<'(var float, var float);
predicate '<'($T, $T);
predicate '<'(array[$X] of $T, array[$X] of $T);
predicate '<'(var set of int, var set of int) :: functor("set_lt");
predicate '<='(var int, var int);
predicate '<='(var float, var float);
predicate '<='($T, $T);
predicate '<='(array[$X] of $T, array[$X] of $T);
predicate '<='(var set of int, var set of int) :: functor("set_le");
predicate '>'(var int, var int);
predicate '>'(var float, var float);
predicate '>'($T, $T);
predicate '>'(array[$X] of $T, array[$X] of $T);
predicate '>='(var int, var int);
predicate '>='(var float, var float);
predicate '>='($T, $T);
predicate '>='(array[$X] of $T, array[$X] of $T);

% Logic.
predicate '/\'(var bool, var bool);
predicate '\/'(var bool, var bool);
predicate '->'(var bool, var bool);
predicate '<->'(var bool, var bool);
predicate 'xor'(var bool, var bool);
predicate 'not'(var bool);
predicate forall(array[$X] of var bool);
predicate exists(array[$X] of var bool);

% Sets. A set of floats is a range.
function set of $$E: '..'($$E, $$E);
function set of float: '..'(float, float);
predicate 'in'(var int, var set of int);
predicate 'in'(float, set of float);
predicate 'in'($T, set of $T);
predicate 'subset'(set of $T, set of $T);
predicate 'subset'(var set of int, var set of int);
function set of $T: 'union'(set of $T, set of $T);
function var set of $$E: 'union'(var set of $$E, var set of $$E);
function set of $T: 'intersect'(set of $T, set of $T);
function var set of $$E: 'intersect'(var set of $$E, var set of $$E);
function set of $T: 'diff'(set of $T, set of $T);
function var set of $$E: 'diff'(var set of $$E, var set of $$E);
function set of $T: 'symdiff'(set of $T, set of $T);
function var set of $$E: 'symdiff'(var set of $$E, var set of $$E);
function int: card(set of $T);
function var int: card(var set of int);
function set of $T: array_union(array[$X] of set of $T);
function var set of $$E: array_union(array[$X] of var set of $$E);
function set of $T: array_intersect(array[$X] of set of $T);
function var set of $$E: array_intersect(array[$X] of var set of $$E);

% Arrays.
function int: length(array[$X] of any $T);
function set of $A: index_set(array[$A] of any $T);
function set of $$A: index_set_1of2(array[$$A, int] of any $T);
function set of $$A: index_set_2of2(array[int, $$A] of any $T);
function set of $$A: index_set_1of3(array[$$A, int, int] of any $T);
function set of $$A: index_set_2of3(array[int, $$A, int] of any $T);
function set of $$A: index_set_3of3(array[int, int, $$A] of any $T);
function set of $$A: index_set_1of4(array[$$A, int, int, int] of any $T);
function set of $$A: index_set_2of4(array[int, $$A, int, int] of any $T);
function set of $$A: index_set_3of4(array[int, int, $$A, int] of any $T);
function set of $$A: index_set_4of4(array[int, int, int, $$A] of any $T);
function set of $$A: index_set_1of5(array[$$A, int, int, int, int] of any $T);
function set of $$A: index_set_2of5(array[int, $$A, int, int, int] of any $T);
function set of $$A: index_set_3of5(array[int, int, $$A, int, int] of any $T);
function set of $$A: index_set_4of5(array[int, int, int, $$A, int] of any $T);
function set of $$A: index_set_5of5(array[int, int, int, int, $$A] of any $T);
function set of $$A: index_set_1of6(array[$$A, int, int, int, int, int] of any $T);
function set of $$A: index_set_2of6(array[int, $$A, int, int, int, int] of any $T);
function set of $$A: index_set_3of6(array[int, int, $$A, int, int, int] of any $T);
function set of $$A: index_set_4of6(array[int, int, int, $$A, int, int] of any $T);
function set of $$A: index_set_5of6(array[int, int, int, int, $$A, int] of any $T);
function set of $$A: index_set_6of6(array[int, int, int, int, int, $$A] of any $T);
function array[int] of any $T: array1d(array[$X] of any $T);
function array[$A] of any $T: array1d(set of $A, array[$X] of any $T);
function array[$$A, $$B] of any $T: array2d(set of $$A, set of $$B, array[$X] of any $T);
function array[$$A, $$B, $$C] of any $T: array3d(set of $$A, set of $$B, set of $$C, array[$X] of any $T);
function array[$$A, $$B, $$C, $$D] of any $T:
    array4d(set of $$A, set of $$B, set of $$C, set of $$D, array[$X] of any $T);
function array[$$A, $$B, $$C, $$D, $$E] of any $T:
    array5d(set of $$A, set of $$B, set of $$C, set of $$D, set of $$E, array[$X] of any $T);
function array[$$A, $$B, $$C, $$D, $$E, $$F] of any $T:
    array6d(set of $$A, set of $$B, set of $$C, set of $$D, set of $$E, set of $$F, array[$X] of any $T);
% The elements of the second array under the index sets of the first.
function array[$X] of any $T: arrayXd(array[$X] of any $U, array[$Y] of any $T);
function array[int] of any $T: '++'(array[int] of any $T, array[int] of any $T);
% The first array in ascending order of the second, counted from 1. Ties keep their order.
function array[int] of any $T: sort_by(array[int] of any $T, array[int] of $U);

% What is known of a variable before solving.
function $$E: lb(var $$E);
function float: lb(var float);
function set of $$E: lb(var set of $$E);
function $$E: ub(var $$E);
function float: ub(var float);
function set of $$E: ub(var set of $$E);
function set of $$E: dom(var $$E);
test has_bounds(var int);
test has_bounds(var float);
test is_fixed(var $T);
test is_fixed(array[$X] of var $T);
function $T: fix(var $T);
function array[$X] of $T: fix(array[$X] of var $T);

% Strings. A value that holds members of an enum, or records, is shown by `show(Value, Shape)`; likewise `showJSON`.
function string: show(var $T);
function string: show(array[$X] of var $T);
function string: showJSON(var $T);
function string: showJSON(array[$X] of var $T);
% The width comes first; a negative one aligns to the left. Then comes the number of decimal places.
function string: show_float(int, int, var float);
function string: format_justify_string(int, string);
function string: '++'(string, string);
function string: concat(array[$X] of string);
function string: join(string, array[$X] of string);
function int: string_length(string);

% Optional values, which are pairs.
function var opt $T: option_pair(var bool, var $T) :: functor("tuple");
predicate option_flag(var opt $T, int) :: functor("field");
function var $T: option_value(var opt $T, int) :: functor("field");
test is_fixed(var opt $T);
function opt $T: fix(var opt $T);
function array[$X] of opt $T: fix(array[$X] of var opt $T);
function string: show(var opt $T);
function string: show(array[$X] of var opt $T);
function string: showJSON(var opt $T);
function string: showJSON(array[$X] of var opt $T);

% Whether the conditions of a variable's definition hold.
predicate is_defined(var $T);
predicate is_defined(array[$X] of var $T);

% Checking and tracing. The last argument of `assert` is not evaluated if the assertion fails.
test assert(bool, string);
function any $T: assert(bool, string, any $T);
function array[$X] of any $T: assert(bool, string, array[$X] of any $T);
function any $T: trace(string, any $T);
function array[$X] of any $T: trace(string, array[$X] of any $T);
