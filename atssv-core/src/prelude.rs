//! The prelude's declarations, read once for each thread.

use crate::elaborate::{Builtin, Global, StaticName};
use crate::ir::Program;
use crate::name::Name;
use crate::syntax::parse_prelude;
use crate::syntax::source::Sources;
use crate::whole::{Checked, Environment, check_block};

const TEXT: &str = include_str!("prelude.ats");

thread_local! {
    static PRELUDE: Checked = read(false);
}

pub fn environment() -> Environment {
    PRELUDE.with(|prelude| prelude.environment.clone())
}

/// `ordering` is declared `Copy` by a path, which a crate can make lead elsewhere. So a block that may use it, by
/// name or through a pattern, has rustc check that.
pub fn add_claims(program: &mut Program, sources: &Sources) {
    if sources.mentions("ordering") || sources.mentions("Ordering") {
        PRELUDE.with(|prelude| program.copy_claims.extend_from_slice(&prelude.program.copy_claims));
    }
}

fn read(bodies: bool) -> Checked {
    let mut built_in = Environment::default();
    Builtin::ALL
        .iter()
        .for_each(|&(name, builtin)| built_in.scope.globals.insert(Name::new(name), Global::Builtin(builtin)));
    let (block, errors) = parse_prelude(TEXT);
    let mut checked = check_block(&block, built_in, bodies);
    checked.errors.extend(errors);
    let scope = &mut checked.environment.scope;
    if let Some(StaticName::Alias(alias)) = scope.statics.get(Name::new("ordering")) {
        scope.ordering = Some(alias.body.clone());
    }
    checked
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_lemmas_are_proved() {
        let checked = super::read(true);
        let errors: Vec<String> = checked.errors.iter().map(|error| format!("{error:?}")).collect();
        assert!(errors.is_empty(), "{}", errors.join("\n"));
    }

    /// Blocks do not see the lemmas' bodies, so those must ask nothing of cells that their signatures do not.
    #[test]
    fn the_lemmas_are_generic_in_their_cells() {
        let checked = super::read(true);
        assert!(checked.generic_cells.iter().flatten().count() >= 5);
        assert!(checked.generic_cells.iter().flatten().all(|is_generic| *is_generic));
    }
}
