//! Drops the declarations in system headers whose names the rest of the program never mentions.
//! In a small program they are nearly all of the text.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::respell::Item;
use crate::name::Name;
use crate::session::Session;
use crate::token::Token;

/// Returns the items that are needed, and the names that the others declare.
pub fn drop_unused(
    items: Vec<Item>,
    tokens: &[Token],
    pragmas: &[(usize, Token)],
    session: &Session,
) -> (Vec<Item>, Vec<Name>) {
    let mut declaring: FxHashMap<Name, SmallVec<[usize; 2]>> = FxHashMap::default();
    let mut pending = Vec::new();
    for (index, item) in items.iter().enumerate() {
        if item.matters_unused || !session.sources.root_place(tokens[item.tokens.start].location).is_system {
            pending.push(index);
        } else {
            item.declared.iter().for_each(|&name| declaring.entry(name).or_default().push(index));
        }
    }
    let pragma_words =
        pragmas.iter().flat_map(|(_, pragma)| session.names.bytes(pragma.text).split(|&byte| byte == b' '));
    pending.extend(pragma_words.filter_map(|word| declaring.remove(&session.names.find(word)?)).flatten());

    let mut is_needed = vec![false; items.len()];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut is_needed[index], true) {
            let mentioned = tokens[items[index].tokens.clone()].iter().filter(|token| token.is_identifier());
            pending.extend(mentioned.filter_map(|token| declaring.remove(&token.text)).flatten());
        }
    }
    let needed = items.into_iter().zip(is_needed).filter_map(|(item, is_needed)| is_needed.then_some(item));
    (needed.collect(), declaring.into_keys().collect())
}
