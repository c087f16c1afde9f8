//! A cluster's new workers are the executable itself, started again. So a program that may make one first asks whether
//! it is a worker.

use raot_syntax::{Arg, Expr, Kind};

use crate::source::syntax::{Maker, name_of, package_and_name, string_of, symbol_of};

#[derive(Default)]
pub(super) struct Clusters {
    is_named: bool,
    may_use_mpi: bool,
}

impl Clusters {
    pub fn note(&mut self, expr: &Expr) {
        self.is_named |= matches!(word_of(expr), Some("makeCluster" | "makePSOCKcluster"));
        self.may_use_mpi |= string_of(expr) == Some("MPI");
        if let Kind::Call { callee, args } = &expr.kind {
            self.may_use_mpi |= word_of(callee) == Some("makeCluster") && computes_type(args);
        }
    }

    /// The statement that follows the definitions of the packages, any of which may make a cluster.
    pub fn opening(&self, has_installed_packages: bool, make: Maker) -> Option<Expr> {
        let may_use_mpi = make.expr(Kind::Logical(Some(self.is_named && self.may_use_mpi)));
        (self.is_named || has_installed_packages).then(|| make.library_call(".begin_clusters", [may_use_mpi]))
    }
}

fn word_of(expr: &Expr) -> Option<&str> {
    name_of(expr).or_else(|| Some(package_and_name(expr)?.1))
}

fn computes_type(args: &[Arg]) -> bool {
    let named = args.iter().find(|arg| arg.name.as_deref() == Some("type"));
    let given = named.or_else(|| args.get(1).filter(|arg| arg.name.is_none())).and_then(|arg| arg.value.as_ref());
    given.is_some_and(|value| string_of(value).is_none())
        || args.iter().any(|arg| arg.value.as_ref().and_then(symbol_of) == Some("..."))
}
