//! The pragmas that matter after preprocessing: `pack`, `weak`, `GCC visibility`, `GCC optimize` and `GCC diagnostic`.

use icc_lcode::Visibility;

use super::Checker;
use super::attribute::optimization_flags;
use crate::diagnostic::{Warning, WarningState};
use crate::literal::{self, Number};
use crate::options::Options;
use crate::source::Location;
use crate::tree::Flags;

#[derive(Default)]
pub struct PragmaState {
    /// How many pragmas have been obeyed.
    obeyed: usize,
    pub pack: Option<u32>,
    /// Each with its label, which may be empty.
    pushed_packs: Vec<(Option<u32>, String)>,
    pub visibility: Vec<Visibility>,
    pub warnings: WarningState,
    /// What `GCC optimize` gives to the functions that follow.
    pub optimization: Flags,
    pushed_optimizations: Vec<Flags>,
    /// Whether there is a `#pragma weak` anywhere, even further on.
    pub may_weaken: bool,
    /// Each weak name, with the name that it is an alias of.
    pub weak: Vec<(String, Option<String>, Location)>,
}

impl PragmaState {
    pub fn new(options: &Options, may_weaken: bool) -> PragmaState {
        PragmaState { warnings: WarningState::new(&options.warnings), may_weaken, ..PragmaState::default() }
    }

    /// Returns false if the arguments make no sense.
    fn set_pack(&mut self, arguments: &[&str]) -> bool {
        let number = arguments.last().filter(|last| last.starts_with(|c: char| c.is_ascii_digit()));
        let number = number.and_then(|text| match literal::number(text.as_bytes()) {
            Ok(Number::Integer(integer)) => Some(integer.value),
            _ => None,
        });
        if number.is_some_and(|align| !matches!(align, 0 | 1 | 2 | 4 | 8 | 16)) {
            return false;
        }
        match arguments[..arguments.len() - usize::from(number.is_some())] {
            [] => self.pack = None,
            ["push", ref label @ ..] => self.pushed_packs.push((self.pack, label.concat())),
            ["pop", ref label @ ..] => {
                let labelled = self.pushed_packs.iter().rposition(|pushed| label == [&pushed.1]);
                self.pushed_packs.truncate(labelled.map_or(usize::MAX, |index| index + 1));
                self.pack = self.pushed_packs.pop().map_or(self.pack, |pushed| pushed.0);
            }
            _ => return false,
        }
        if let Some(align) = number {
            self.pack = (align > 0).then_some(align as u32);
        }
        true
    }
}

impl Checker<'_, '_> {
    pub(super) fn obey_pragmas_before(&mut self, token: usize) {
        while let Some(&(_, pragma)) = self.unit.pragmas.get(self.pragmas.obeyed).filter(|(next, _)| *next <= token) {
            let text = self.text(pragma.text).into_owned();
            let words: Vec<&str> =
                text.split([' ', '(', ')', ',', '"', '=', ';']).filter(|word| !word.is_empty()).collect();
            let state = &mut self.pragmas;
            state.obeyed += 1;
            match words[..] {
                ["pack", ref arguments @ ..] if !state.set_pack(arguments) => {
                    self.warn(Warning::Pragmas, pragma.location, "malformed '#pragma pack' ignored");
                }
                ["scalar_storage_order", order, ..] if order != "default" => {
                    self.error(pragma.location, "'#pragma scalar_storage_order' is not supported");
                }
                ["weak", name, ref target @ ..] => {
                    state.weak.push((
                        name.to_owned(),
                        target.first().map(|&target| target.to_owned()),
                        pragma.location,
                    ));
                }
                ["GCC", "visibility", "push", name] => {
                    state.visibility.push(Visibility::from_name(name).unwrap_or(Visibility::Hidden));
                }
                ["GCC", "visibility", "pop"] => _ = state.visibility.pop(),
                ["GCC", "optimize", ref options @ ..] => {
                    state.optimization.extend(options.iter().copied().map(optimization_flags))
                }
                ["GCC", "push_options"] => state.pushed_optimizations.push(state.optimization),
                ["GCC", "pop_options"] => state.optimization = state.pushed_optimizations.pop().unwrap_or_default(),
                ["GCC", "reset_options"] => state.optimization = Flags::empty(),
                _ => state.warnings.obey(&text),
            }
        }
    }
}
