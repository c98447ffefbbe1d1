//! The syntax tree. Its nodes live in flat tables, so that neither a long nor a deep text makes it costly to drop.

use std::rc::Rc;

use rewrite_engine::Symbol;

use crate::sources::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExprId(u32);

#[derive(Clone, Copy, Debug)]
pub struct TypeId(u32);

#[derive(Clone, Copy, Debug)]
pub struct LetId(u32);

/// A sequence of expressions.
#[derive(Clone, Copy, Debug, Default)]
pub struct List {
    start: u32,
    length: u32,
}

impl List {
    pub fn len(self) -> usize {
        self.length as usize
    }

    pub fn is_empty(self) -> bool {
        self.length == 0
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Expr {
    Bool(bool),
    Int(i64),
    Float(f64),
    Infinity,
    /// `<>`
    Absent,
    String(Symbol),
    Name(Symbol),
    /// `_`
    Anonymous,
    /// A call, or a prefix operator. A generator call has one comprehension as its argument.
    Call(Symbol, List),
    Binary(Symbol, ExprId, ExprId),
    /// `F^-1(x)`, for a constructor `F` of an enum.
    Inverse(Symbol, ExprId),
    /// A range with one end or both left out. Each flag says that its end is excluded.
    OpenRange {
        low: ExprId,
        high: ExprId,
        above: bool,
        below: bool,
    },
    /// The end that an open range leaves out.
    Omitted,
    Set(List),
    Array(List),
    /// An array literal of several dimensions: a `Tuple` of their sizes, and its elements.
    Grid(ExprId, List),
    /// A tuple, or a record if its fields are `Labelled`.
    Tuple(List),
    /// `label: value`
    Labelled(ExprId, ExprId),
    /// A body and its generators. These look like expressions: `i, j in S` is the two expressions `i` and `j in S`.
    Comprehension {
        body: ExprId,
        generators: List,
        is_set: bool,
    },
    /// A generator and its condition.
    Where(ExprId, ExprId),
    If(ExprId, ExprId, Option<ExprId>),
    Let(LetId, ExprId),
    Access(ExprId, List),
    Field(ExprId, Symbol),
    Position(ExprId, u32),
    Annotated(ExprId, ExprId),
}

/// Whether a type is written with `var`, with `any`, or with neither.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inst {
    Par,
    Var,
    Any,
}

#[derive(Clone, Debug)]
pub struct TypeInst {
    pub inst: Inst,
    pub form: TypeForm,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeForm {
    Bool,
    Int,
    Float,
    String,
    Ann,
    /// `any`, which takes the type of the definition.
    Inferred,
    /// `$T` or `$$E`.
    Generic(Symbol),
    /// A set of values, or the name of a type.
    Domain(ExprId),
    Set(TypeId),
    Optional(TypeId),
    Array(Rc<[Declaration]>, TypeId),
    Tuple(Rc<[Declaration]>),
    Record(Rc<[Declaration]>),
}

/// Anything that has a type and perhaps a name: a variable, a parameter of a function, a field, an index set.
#[derive(Clone, Copy, Debug)]
pub struct Declaration {
    pub declared: TypeId,
    /// [`Symbol::ANONYMOUS`] if there is none.
    pub name: Symbol,
    /// Where the name stands.
    pub span: Span,
    pub annotations: List,
    pub value: Option<ExprId>,
}

#[derive(Clone, Copy, Debug)]
pub enum LetItem {
    Declaration(Declaration),
    Constraint(ExprId),
}

/// A function, predicate, test or annotation. Its `head` holds the result type and the body.
#[derive(Clone, Debug)]
pub struct FunctionItem {
    pub head: Declaration,
    pub parameters: Rc<[Declaration]>,
}

#[derive(Clone, Copy, Debug)]
pub enum Goal {
    Satisfy,
    Minimize(ExprId),
    Maximize(ExprId),
}

#[derive(Clone, Copy, Debug)]
pub struct Assignment {
    pub name: Symbol,
    pub span: Span,
    pub value: ExprId,
}

#[derive(Clone, Copy, Debug)]
pub struct Solve {
    pub annotations: List,
    pub goal: Goal,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Item {
    Include(Symbol, Span),
    Declaration(Declaration),
    Enum(Declaration),
    Synonym(Declaration),
    Assignment(Assignment),
    /// A constraint, and the string that names it.
    Constraint(ExprId, Option<ExprId>),
    Solve(Solve),
    Output(ExprId),
    Function(Rc<FunctionItem>),
}

/// The nodes of every file parsed so far.
#[derive(Default)]
pub struct Ast {
    expressions: Vec<(Expr, Span)>,
    lists: Vec<ExprId>,
    types: Vec<TypeInst>,
    lets: Vec<Rc<[LetItem]>>,
}

impl Ast {
    pub fn add(&mut self, expression: Expr, span: Span) -> ExprId {
        self.expressions.push((expression, span));
        ExprId(self.expressions.len() as u32 - 1)
    }

    pub fn add_list(&mut self, items: &[ExprId]) -> List {
        self.lists.extend_from_slice(items);
        List { start: (self.lists.len() - items.len()) as u32, length: items.len() as u32 }
    }

    pub fn add_type(&mut self, form: TypeForm, span: Span) -> TypeId {
        self.types.push(TypeInst { inst: Inst::Par, form, span });
        TypeId(self.types.len() as u32 - 1)
    }

    pub fn add_let(&mut self, items: Vec<LetItem>) -> LetId {
        self.lets.push(items.into());
        LetId(self.lets.len() as u32 - 1)
    }

    pub fn get(&self, id: ExprId) -> Expr {
        self.expressions[id.0 as usize].0
    }

    pub fn span(&self, id: ExprId) -> Span {
        self.expressions[id.0 as usize].1
    }

    pub fn list(&self, list: List) -> &[ExprId] {
        &self.lists[list.start as usize..][..list.len()]
    }

    pub fn type_inst(&self, id: TypeId) -> &TypeInst {
        &self.types[id.0 as usize]
    }

    pub fn type_inst_mut(&mut self, id: TypeId) -> &mut TypeInst {
        &mut self.types[id.0 as usize]
    }

    pub fn let_items(&self, id: LetId) -> Rc<[LetItem]> {
        self.lets[id.0 as usize].clone()
    }

    /// Takes the annotations off the last operand of an expression, where `1..n :: a` has put them.
    pub fn take_last_annotations(&mut self, mut id: ExprId) -> Vec<ExprId> {
        let mut annotations = Vec::new();
        loop {
            match self.get(id) {
                Expr::Binary(_, _, right) => id = right,
                Expr::Annotated(bare, annotation) => {
                    annotations.push(annotation);
                    self.expressions[id.0 as usize] = self.expressions[bare.0 as usize];
                }
                _ => return annotations,
            }
        }
    }
}
