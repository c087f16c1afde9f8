//! Turns syntax into the resolved tree: finds each function's variables, and the nearest binding of each name.

pub mod captures;
mod clusters;
pub mod debugging;
pub mod declarations;
pub mod dialect;
mod effect_order;
pub mod expand;
mod inclusion;
mod introspection;
pub mod last_value;
mod pipes;
pub mod requests;
pub mod sourced;
pub mod survey;

use std::collections::{BTreeSet, HashMap, HashSet};

use raot_syntax as ast;
use typed_arena::Arena;

use crate::hir::{
    Argument, Call, Callee, Expr, ExprId, Function, FunctionId, Head, Kind, Loop, Operand, Slot, Step, Target, Unit,
    Variable,
};
use crate::library::Library;
use crate::packages::{self, Package};
use crate::source::diagnostic::Diagnostic;
use crate::source::syntax::{Maker, call_of, for_each_child, name_of, qualified, symbol_of, values};
use expand::{Expander, Setting, Shadow};
use survey::Survey;

/// The functions that never evaluate these arguments: all of them, or the first.
const QUOTING: &[(&str, usize)] = &[
    ("quote", 1),
    ("substitute", 1),
    ("bquote", 1),
    ("expression", usize::MAX),
    ("alist", usize::MAX),
    ("~", 2),
    (".Internal", 1),
];

#[derive(Default)]
struct Scope<'a> {
    parent: Option<FunctionId>,
    names: Vec<&'a str>,
    slots: HashMap<&'a str, u32>,
    formal_count: usize,
    slot_count: u32,
    /// The variables that may be given a function: formals, and those assigned a `function` expression.
    callable: HashSet<&'a str>,
    is_compiled: bool,
    reads_dispatch: bool,
}

impl<'a> Scope<'a> {
    fn declare(&mut self, name: &'a str) {
        if !self.slots.contains_key(name) {
            self.slots.insert(name, self.names.len() as u32);
            self.names.push(name);
        }
    }
}

pub struct Resolver<'a, 's> {
    arena: &'a Arena<ast::Expr>,
    survey: &'s Survey<'a>,
    library: &'s Library,
    is_program: bool,
    diagnostics: &'s mut Vec<Diagnostic>,
    expansions: HashMap<*const ast::Expr, &'a ast::Expr>,
    scopes: Vec<Scope<'a>>,
    functions: Vec<Option<Function<'a>>>,
    current: FunctionId,
    next_id: u32,
    /// The name that the function being resolved is assigned to.
    naming: &'a str,
    /// The source package whose code is being resolved.
    package: Option<&'s Package<'a>>,
}

impl<'a, 's> Resolver<'a, 's> {
    pub fn new(
        arena: &'a Arena<ast::Expr>,
        survey: &'s Survey<'a>,
        library: &'s Library,
        diagnostics: &'s mut Vec<Diagnostic>,
    ) -> Self {
        Self {
            arena,
            survey,
            library,
            is_program: false,
            diagnostics,
            expansions: HashMap::new(),
            scopes: Vec::new(),
            functions: Vec::new(),
            current: FunctionId(0),
            next_id: 0,
            naming: "",
            package: None,
        }
    }

    pub fn program(mut self, statements: &'a [ast::Expr]) -> Unit<'a> {
        self.is_program = true;
        self.scopes.push(Scope::default());
        self.functions.push(None);
        let opening = self.survey.sourced.opening;
        opening.iter().chain(statements).for_each(|statement| self.declare_assigned(statement));
        // `<<-` ends up at top level when no function on the way has the variable.
        let files = std::iter::once(statements).chain(self.survey.sourced.files());
        let mut outer_targets = Vec::new();
        files.flatten().for_each(|statement| collect_outer_targets(statement, &mut Vec::new(), &mut outer_targets));
        outer_targets.sort_unstable();
        outer_targets.into_iter().for_each(|name| self.scopes[0].declare(name));
        self.declare_hiding(&self.survey.attached_names);
        self.scopes[0].slot_count = self.scopes[0].names.len() as u32;

        let statements = self
            .survey
            .prologue
            .iter()
            .chain(opening)
            .chain(statements)
            .map(|statement| self.expr(statement))
            .collect();
        let syntax = self.arena.alloc(Maker(ast::Span::default()).expr(ast::Kind::Null));
        let body = self.node(Kind::Block(statements), syntax);
        self.finish_function("top level", Vec::new(), body);
        self.into_unit()
    }

    /// A function of the library.
    pub fn definition(mut self, name: &'a str, params: &'a [ast::Param], body: &'a ast::Expr) -> Unit<'a> {
        self.naming = name;
        self.function(params, body, None, false);
        self.into_unit()
    }

    fn into_unit(self) -> Unit<'a> {
        Unit { functions: self.functions.into_iter().flatten().collect(), is_program: self.is_program }
    }

    fn scope(&mut self) -> &mut Scope<'a> {
        &mut self.scopes[self.current.index()]
    }

    fn node(&mut self, kind: Kind<'a>, syntax: &'a ast::Expr) -> Expr<'a> {
        self.next_id += 1;
        Expr { id: ExprId(self.next_id), kind, syntax }
    }

    fn shadow_of(&self, name: &str) -> Shadow {
        let around = std::iter::successors(Some(self.current), |inner| self.scopes[inner.index()].parent);
        let shadow = |scope: &Scope<'_>| match (scope.callable.contains(name), scope.slots.contains_key(name)) {
            (true, _) => Shadow::Function,
            (_, true) => Shadow::Variable,
            _ => Shadow::None,
        };
        around.map(|function| shadow(&self.scopes[function.index()])).max().unwrap_or(Shadow::None)
    }

    fn expanded(&mut self, expr: &'a ast::Expr) -> &'a ast::Expr {
        if let Some(known) = self.expansions.get(&std::ptr::from_ref(expr)) {
            return known;
        }
        let scope = &self.scopes[self.current.index()];
        let setting = Setting {
            at_top_level: self.is_program && scope.parent.is_none(),
            formals: &scope.names[..scope.formal_count],
            callee: call_of(expr).map_or(Shadow::None, |(name, _)| self.shadow_of(name)),
        };
        let rewritten = match (Expander { survey: self.survey, library: self.library, package: self.package })
            .expand(expr, setting)
        {
            Ok(None) => return expr,
            Ok(Some(rewritten)) => rewritten,
            Err(diagnostic) => {
                self.diagnostics.push(diagnostic);
                Maker(expr.span).expr(ast::Kind::Null)
            }
        };
        let result = self.expanded(self.arena.alloc(rewritten));
        self.expansions.insert(expr, result);
        result
    }

    /// Gives a slot to each variable that `expr` assigns in the current function.
    fn declare_assigned(&mut self, expr: &'a ast::Expr) {
        let expr = self.expanded(expr);
        match call_of(expr) {
            _ if matches!(expr.kind, ast::Kind::Function { .. }) => return,
            Some(("<-" | "=" | "for", [first, second, ..])) => {
                if let Some(name) = first.value.as_ref().and_then(assigned_name) {
                    self.scope().declare(name);
                    if second.value.as_ref().is_some_and(|value| matches!(value.kind, ast::Kind::Function { .. })) {
                        self.scope().callable.insert(name);
                    }
                }
            }
            Some((name, _)) if self.quoted_count(name) > 0 => return,
            _ => {}
        }
        for_each_child(expr, &mut |child| self.declare_assigned(child));
    }

    /// Gives a slot to each of these names from a package that hides one of R's, so that no code takes it for that.
    /// A slot that stays empty sends the search on outwards.
    fn declare_hiding(&mut self, names: &BTreeSet<String>) {
        for name in names {
            if self.library.is_name_of_r(name) || self.library.find(name, &self.survey.packages).is_some() {
                let name = name_of(self.arena.alloc(Maker(ast::Span::default()).string(name))).unwrap_or_default();
                self.scope().declare(name);
            }
        }
    }

    /// A function of a package that has only the library around it.
    fn package_scope(&mut self, expr: &'a ast::Expr) -> Option<Kind<'a>> {
        let (function, name) = packages::scope_of(expr)?;
        let ast::Kind::Function { params, body } = &function.kind else { return None };
        let outer = self.package.replace(self.survey.source_package(name)?);
        let id = self.function(params, body, None, false);
        self.package = outer;
        Some(Kind::Function(id))
    }

    fn quoted_count(&self, name: &str) -> usize {
        let is_own = self.survey.redefines(name, self.package);
        QUOTING.iter().find(|(quoting, _)| *quoting == name && !is_own).map_or(0, |(_, count)| *count)
    }

    fn function(
        &mut self,
        params: &'a [ast::Param],
        body: &'a ast::Expr,
        parent: Option<FunctionId>,
        is_compiled: bool,
    ) -> FunctionId {
        let (id, name) = (FunctionId(self.scopes.len() as u32), std::mem::take(&mut self.naming));
        let mut scope = Scope { parent, formal_count: params.len(), is_compiled, ..Scope::default() };
        params.iter().for_each(|param| scope.declare(&param.name));
        scope.callable.extend(&scope.names);
        self.scopes.push(scope);
        self.functions.push(None);
        let outer = std::mem::replace(&mut self.current, id);
        params
            .iter()
            .filter_map(|param| param.default.as_ref())
            .chain([body])
            .for_each(|part| self.declare_assigned(part));
        if let Some(package) = self.package.filter(|_| parent.is_none()) {
            self.declare_hiding(&package.imported);
        }
        self.scope().slot_count = self.scope().names.len() as u32;
        let defaults = params.iter().map(|param| param.default.as_ref().map(|default| self.expr(default))).collect();
        let body = self.function_body(body);
        self.finish_function(name, defaults, body);
        self.current = outer;
        id
    }

    fn function_body(&mut self, body: &'a ast::Expr) -> Expr<'a> {
        let code = self.expr(body);
        if !self.is_program || !debugging::calls_browser(body) || self.survey.redefines("browser", self.package) {
            return code;
        }
        let callee = Callee::Name(Variable::of_library(debugging::STEPPABLE));
        self.node(Kind::Call(Call { callee, args: vec![Argument { name: None, value: Operand::Expr(code) }] }), body)
    }

    fn finish_function(&mut self, name: &'a str, defaults: Vec<Option<Expr<'a>>>, body: Expr<'a>) {
        let Scope { parent, ref names, slot_count, reads_dispatch, .. } = self.scopes[self.current.index()];
        self.functions[self.current.index()] =
            Some(Function { name, parent, names: names.clone(), defaults, body, slot_count, reads_dispatch });
    }

    /// The nearest binding, not counting the first `skip` frames.
    fn variable(&mut self, name: &'a str, skip: u32, is_called: bool) -> Variable<'a> {
        let (mut next, mut depth) = (Some(self.current), 0);
        let replacement = dialect::override_of(name);
        let mut shadowed_by_data = None;
        while let Some(function) = next {
            let scope = &mut self.scopes[function.index()];
            scope.reads_dispatch |= matches!(name, ".Generic" | ".Group" | ".Class" | ".Method");
            if let Some(&index) = scope.slots.get(name).filter(|_| depth >= skip) {
                let found = Variable::new(name, depth, Some(Slot { function, index }));
                if replacement.is_none() || !is_called || scope.callable.contains(name) {
                    return shadowed_by_data.unwrap_or(found);
                }
                shadowed_by_data.get_or_insert(found);
            }
            if let Some(name) = replacement.filter(|_| scope.is_compiled && skip == 0) {
                return Variable::of_library(name);
            }
            (next, depth) = (scope.parent, depth + 1);
        }
        shadowed_by_data.unwrap_or(Variable::new(name, depth, None))
    }

    /// `f` or `package::f`.
    fn function_name(&mut self, callee: &'a ast::Expr, suffix: &str) -> Option<Variable<'a>> {
        let name = name_of(callee).or_else(|| Some(qualified(callee)?.1))?;
        let name = if suffix.is_empty() { name } else { self.text(callee, &format!("{name}{suffix}")).1 };
        Some(if qualified(callee).is_some() { Variable::of_library(name) } else { self.variable(name, 0, true) })
    }

    fn text(&self, near: &ast::Expr, text: &str) -> (&'a ast::Expr, &'a str) {
        let literal = &*self.arena.alloc(Maker(near.span).string(text));
        (literal, name_of(literal).unwrap_or_default())
    }

    /// A function, with its text if the program has asked R to keep that.
    fn with_kept_source(&mut self, function: FunctionId, syntax: &'a ast::Expr) -> Kind<'a> {
        let is_written = matches!(syntax.kind, ast::Kind::Function { .. });
        let Some(text) = self.survey.kept_sources.get(&syntax.span.start).filter(|_| is_written) else {
            return Kind::Function(function);
        };
        let literal = self.text(syntax, text).0;
        let args = [self.node(Kind::Function(function), syntax), self.node(Kind::Constant(literal), literal)];
        Kind::Call(Call {
            callee: Callee::Name(Variable::of_library(".with_source")),
            args: args.map(|arg| Argument { name: None, value: Operand::Expr(arg) }).into(),
        })
    }

    fn boxed(&mut self, expr: &'a ast::Expr) -> Box<Expr<'a>> {
        Box::new(self.expr(expr))
    }

    fn expr(&mut self, syntax: &'a ast::Expr) -> Expr<'a> {
        crate::source::failure::working_at(syntax.span.start);
        let expr = self.expanded(syntax);
        let kind = match (&dialect::marked(expr).unwrap_or(expr).kind, qualified(expr)) {
            (_, Some((_, name))) => Kind::Variable(Variable::of_library(name)),
            // The library's values are constants, and this one follows `options()`.
            (ast::Kind::Symbol(name), _) if name == ".Options" && self.variable(name, 0, false).slot.is_none() => {
                let make = Maker(expr.span);
                return self
                    .expr(self.arena.alloc(make.library_call("as.pairlist", [make.library_call("options", [])])));
            }
            (ast::Kind::Symbol(name), _)
                if matches!(name.as_str(), ".GenericCallEnv" | ".GenericDefEnv")
                    && self.variable(name, 0, false).slot.is_none() =>
            {
                let make = Maker(expr.span);
                let caller = make.library_call("parent.frame", []);
                let definer = make.library_call(".home_of_generic", [make.symbol(".Generic"), caller.clone()]);
                return self.expr(self.arena.alloc(if name == ".GenericCallEnv" { caller } else { definer }));
            }
            (ast::Kind::Symbol(name), _) => Kind::Variable(self.variable(name, 0, false)),
            (ast::Kind::Function { params, body }, _) => {
                let function = self.function(params, body, Some(self.current), dialect::marked(expr).is_some());
                self.with_kept_source(function, syntax)
            }
            (ast::Kind::Call { callee, args }, _) => {
                self.naming = "";
                self.package_scope(expr)
                    .or_else(|| self.control(expr, args))
                    .unwrap_or_else(|| self.call(expr, callee, args))
            }
            _ => Kind::Constant(expr),
        };
        self.node(kind, syntax)
    }

    /// Whether a name such as `if` may mean the program's own function here. A formal called `switch` is mere data.
    fn is_redefined_syntax(&self, name: &str) -> bool {
        let mut scopes = std::iter::successors(Some(&self.scopes[self.current.index()]), |scope| {
            scope.parent.map(|parent| &self.scopes[parent.index()])
        });
        let may_be_function = self.survey.redefined_syntax.contains(name) || matches!(name, "(" | "{");
        self.survey.assigned_syntax.contains(name)
            || may_be_function && scopes.any(|scope| scope.slots.contains_key(name))
    }

    /// A call that the compiler turns into control flow. One with odd arguments is left to the library's function.
    fn control(&mut self, expr: &'a ast::Expr, args: &'a [ast::Arg]) -> Option<Kind<'a>> {
        let name = call_of(expr).map(|(name, _)| name).filter(|name| !self.is_redefined_syntax(name))?;
        if !raot_abi::operator::SYNTAX.contains(&name)
            || args.iter().any(|arg| arg.value.as_ref().and_then(symbol_of) == Some("..."))
        {
            return None;
        }
        if name == "switch" {
            let (subject, arms) =
                args.split_first().filter(|(first, _)| matches!(first.name.as_deref(), None | Some("EXPR" | "E")))?;
            let has_names = arms.iter().any(|arm| arm.name.is_some());
            if has_names && arms.iter().filter(|arm| arm.name.is_none()).count() > 1 || arms.is_empty() {
                return None;
            }
            return Some(Kind::Switch { subject: self.boxed(subject.value.as_ref()?), arms: self.arguments(arms, 0) });
        }
        let parts: Vec<&ast::Expr> = args.iter().map(|arg| arg.value.as_ref()).collect::<Option<_>>()?;
        let looping = |head: Head<'a>, body: Expr<'a>| Kind::Loop(Box::new(Loop { head, body }));
        Some(match (name, parts.as_slice()) {
            ("{", _) => Kind::Block(parts.iter().map(|statement| self.expr(statement)).collect()),
            ("(", [inner]) => Kind::Parenthesis(self.boxed(inner)),
            ("if", [test, then] | [test, then, _]) => Kind::If {
                test: self.boxed(test),
                then: self.boxed(then),
                otherwise: parts.get(2).map(|last| self.boxed(last)),
            },
            ("&&" | "||", [left, right]) => {
                Kind::ShortCircuit { stop_at: name == "||", left: self.boxed(left), right: self.boxed(right) }
            }
            ("repeat", [body]) => looping(Head::Repeat, self.expr(body)),
            ("while", [test, body]) => looping(Head::While(self.expr(test)), self.expr(body)),
            ("for", [variable, sequence, body]) => {
                let variable = self.variable(symbol_of(variable)?, 0, false).slot?;
                let state = self.scope().slot_count;
                self.scope().slot_count += 3;
                looping(Head::For { variable, sequence: self.expr(sequence), state }, self.expr(body))
            }
            ("break", []) => Kind::Break,
            ("next", []) => Kind::Next,
            ("return", []) => Kind::Return(self.boxed(self.arena.alloc(Maker(expr.span).expr(ast::Kind::Null)))),
            ("return", [value]) => Kind::Return(self.boxed(value)),
            ("<-" | "=" | "<<-", [target, value]) => {
                let variable = self.variable(assigned_name(target)?, u32::from(name == "<<-"), false);
                let (outer, mut steps) = (name == "<<-", Vec::new());
                if !outer && (variable.depth > 0 || variable.slot.is_none()) {
                    return None;
                }
                self.steps(target, &mut steps)?;
                self.naming = variable.name;
                Kind::Assign { value: self.boxed(value), target: Target { variable, outer, steps } }
            }
            _ => return None,
        })
    }

    fn steps(&mut self, target: &'a ast::Expr, steps: &mut Vec<Step<'a>>) -> Option<()> {
        let ast::Kind::Call { callee, args } = &target.kind else { return Some(()) };
        let (object, rest) = args.split_first()?;
        self.steps(object.value.as_ref()?, steps)?;
        let (getter, setter) = (self.function_name(callee, "")?, self.function_name(callee, "<-")?);
        let args = self.field_argument(getter.name, rest).map_or_else(|| self.arguments(rest, 0), |field| vec![field]);
        steps.push(Step { getter, setter, args });
        Some(())
    }

    /// The name after `$` or `@`, as a string.
    fn field_argument(&mut self, operator: &str, args: &'a [ast::Arg]) -> Option<Argument<'a>> {
        let [field] = values(args).filter(|_| matches!(operator, "$" | "@"))?;
        let literal = self.text(field, name_of(field)?).0;
        Some(Argument { name: None, value: Operand::Expr(self.node(Kind::Constant(literal), literal)) })
    }

    fn call(&mut self, expr: &'a ast::Expr, callee: &'a ast::Expr, args: &'a [ast::Arg]) -> Kind<'a> {
        let Some(function) = self.function_name(callee, "") else {
            return Kind::Call(Call { callee: Callee::Computed(self.boxed(callee)), args: self.arguments(args, 0) });
        };
        let args = match self.field_argument(function.name, args.get(1..).unwrap_or_default()) {
            Some(field) => self.arguments(&args[..1], 0).into_iter().chain([field]).collect(),
            // These are also natural names for a program's functions, and the library's take promises just as well.
            None if function.slot.is_some() && matches!(function.name, "expression" | "substitute") => {
                self.arguments(args, 0)
            }
            None => self.arguments(args, self.quoted_count(function.name)),
        };
        let call = Kind::Call(Call { callee: Callee::Name(function), args });
        if function.name == "UseMethod" && function.slot.is_none() {
            Kind::Return(Box::new(self.node(call, expr)))
        } else {
            call
        }
    }

    /// The first `quoted` of them are passed as they stand.
    fn arguments(&mut self, args: &'a [ast::Arg], quoted: usize) -> Vec<Argument<'a>> {
        let mut argument = |(position, arg): (usize, &'a ast::Arg)| Argument {
            name: arg.name.as_deref().filter(|name| !name.is_empty()),
            value: match &arg.value {
                None => Operand::Empty,
                Some(value)
                    if position < quoted && (quoted > 1 || matches!(arg.name.as_deref(), None | Some("expr"))) =>
                {
                    Operand::Expr(self.node(Kind::Constant(value), value))
                }
                Some(value) if symbol_of(value) == Some("...") => Operand::Dots(self.variable("...", 0, false)),
                Some(value) => Operand::Expr(self.expr(value)),
            },
        };
        args.iter().enumerate().map(&mut argument).collect()
    }
}

/// The variable that an assignment to `target` changes.
fn assigned_name(target: &ast::Expr) -> Option<&str> {
    match &target.kind {
        ast::Kind::Call { args, .. } if qualified(target).is_none() => assigned_name(args.first()?.value.as_ref()?),
        _ => name_of(target).filter(|name| !name.is_empty()),
    }
}

/// The names that `<<-` assigns and that are no formal of a function around it.
fn collect_outer_targets<'a>(expr: &'a ast::Expr, formals: &mut Vec<&'a str>, targets: &mut Vec<&'a str>) {
    let known = formals.len();
    match (&expr.kind, call_of(expr)) {
        (ast::Kind::Function { params, .. }, _) => formals.extend(params.iter().map(|param| param.name.as_str())),
        (_, Some(("<<-", [target, ..]))) => {
            targets.extend(target.value.as_ref().and_then(assigned_name).filter(|name| !formals.contains(name)))
        }
        _ => {}
    }
    for_each_child(expr, &mut |child| collect_outer_targets(child, formals, targets));
    formals.truncate(known);
}
