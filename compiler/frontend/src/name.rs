//! Interned spellings. Equal text has equal [`Name`]s, so tokens compare and hash as integers.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::punct::Punct;

/// The spelling of a token. It is made of bytes, since literals keep the encoding of their file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Name(u32);

impl Name {
    pub const EMPTY: Name = Name(Punct::ALL.len() as u32);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Punctuators are interned first, so the lexer need not look them up.
    pub fn of_punct(punct: Punct) -> Name {
        Name(punct as u32)
    }
}

pub struct Names {
    by_text: FxHashMap<Arc<[u8]>, Name>,
    texts: Vec<Arc<[u8]>>,
}

impl Default for Names {
    fn default() -> Self {
        let mut names = Names { by_text: FxHashMap::default(), texts: Vec::new() };
        for punct in Punct::ALL {
            names.intern(punct.spelling());
        }
        names.intern("");
        names
    }
}

impl Names {
    pub fn intern(&mut self, text: impl AsRef<[u8]>) -> Name {
        let text = text.as_ref();
        self.find(text).unwrap_or_else(|| {
            let name = Name(self.texts.len() as u32);
            self.texts.push(text.into());
            self.by_text.insert(self.texts[name.index()].clone(), name);
            name
        })
    }

    pub fn find(&self, text: impl AsRef<[u8]>) -> Option<Name> {
        self.by_text.get(text.as_ref()).copied()
    }

    pub fn bytes(&self, name: Name) -> &[u8] {
        &self.texts[name.index()]
    }

    pub fn text(&self, name: Name) -> Cow<'_, str> {
        String::from_utf8_lossy(self.bytes(name))
    }

    pub fn count(&self) -> usize {
        self.texts.len()
    }
}
