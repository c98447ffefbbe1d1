% MiniZinc's standard annotations. Choices such as `first_fail` need no declaration: they stand for their strings.

% Search.
annotation int_search(array[$X] of var int: variables, ann: choice, ann: value, ann: exploration);
annotation int_search(array[$X] of var int: variables, ann: choice, ann: value) :: inline =
    int_search(variables, choice, value, complete);
annotation bool_search(array[$X] of var bool: variables, ann: choice, ann: value, ann: exploration);
annotation bool_search(array[$X] of var bool: variables, ann: choice, ann: value) :: inline =
    bool_search(variables, choice, value, complete);
annotation set_search(array[$X] of var set of int: variables, ann: choice, ann: value, ann: exploration);
annotation set_search(array[$X] of var set of int: variables, ann: choice, ann: value) :: inline =
    set_search(variables, choice, value, complete);
annotation float_search(array[$X] of var float: variables, float: precision, ann: choice, ann: value, ann: exploration);
annotation float_search(array[$X] of var float: variables, float: precision, ann: choice, ann: value) :: inline =
    float_search(variables, precision, choice, value, complete);
annotation seq_search(array[int] of ann: searches);
annotation warm_start(array[$X] of var $T: variables, array[$Y] of $U: values);
annotation warm_start_array(array[int] of ann: starts);
annotation restart_none;
annotation restart_constant(int: scale);
annotation restart_linear(int: scale);
annotation restart_luby(int: scale);
annotation restart_geometric(float: base, int: scale);
annotation relax_and_reconstruct(array[int] of var int: variables, int: percentage);
annotation relax_and_reconstruct(array[int] of var int: variables, int: percentage, array[int] of int: start);

% Constraints.
annotation MIP_lazy;
annotation MIP_cut;
annotation bounds;
annotation bounds_propagation;
annotation domain;
annotation domain_propagation;
annotation value_propagation;
annotation constraint_name(string: name);
annotation expression_name(string: name);
annotation expression_name_dbg(string: name);
annotation maybe_partial;
annotation empty_annotation;

% Functions.
annotation promise_total;
annotation promise_commutative;
annotation promise_ctx_monotone;
annotation promise_ctx_antitone;
annotation cache_result;
annotation no_cse;
annotation doc_comment(string: text);

% Output.
annotation 'output';
annotation add_to_output;
annotation no_output;
annotation output_only;
annotation is_output;
annotation mzn_check_var;

% What a compiler writes into FlatZinc.
annotation output_var;
annotation output_array(array[int] of set of int: index_sets);
annotation var_is_introduced;
annotation is_defined_var;
annotation is_reverse_map;
annotation defines_var(var $T: variable);
annotation domain_change_constraint;
annotation ctx_root;
annotation ctx_pos;
annotation ctx_neg;
annotation ctx_mix;
annotation mzn_path(string: path);
annotation mzn_constraint_name(string: name);
annotation mzn_expression_name(string: name);
annotation mzn_rhs_from_assignment;
annotation mzn_was_undefined;
annotation mzn_break_here;
