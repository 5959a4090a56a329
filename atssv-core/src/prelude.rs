//! The prelude's declarations, read once for each thread.

use crate::elaborate::{Builtin, Global, StaticName};
use crate::name::Name;
use crate::syntax::parse_prelude;
use crate::whole::{Checked, Environment, check_block};

const TEXT: &str = include_str!("prelude.ats");

thread_local! {
    static PRELUDE: Environment = read(false).environment;
}

pub fn environment() -> Environment {
    PRELUDE.with(Environment::clone)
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
