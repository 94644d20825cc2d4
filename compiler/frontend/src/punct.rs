//! The punctuators of C, each with its usual spelling.

macro_rules! punctuators {
    ($($variant:ident $spelling:literal)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        pub enum Punct { $($variant),* }

        impl Punct {
            pub const ALL: &[Punct] = &[$(Punct::$variant),*];

            pub fn spelling(self) -> &'static str {
                match self { $(Punct::$variant => $spelling),* }
            }
        }
    };
}

punctuators! {
    OpenParen "("  CloseParen ")"  OpenBracket "["  CloseBracket "]"  OpenBrace "{"  CloseBrace "}"
    Dot "."  Arrow "->"  Ellipsis "..."  Comma ","  Colon ":"  Semicolon ";"  Question "?"  Hash "#"  HashHash "##"
    Plus "+"  Minus "-"  Star "*"  Slash "/"  Percent "%"  Increment "++"  Decrement "--"
    Ampersand "&"  Bar "|"  Caret "^"  Tilde "~"  Not "!"  AndAnd "&&"  OrOr "||"  ShiftLeft "<<"  ShiftRight ">>"
    Less "<"  Greater ">"  LessEqual "<="  GreaterEqual ">="  Equal "=="  NotEqual "!="
    Assign "="  PlusAssign "+="  MinusAssign "-="  StarAssign "*="  SlashAssign "/="  PercentAssign "%="
    AmpersandAssign "&="  BarAssign "|="  CaretAssign "^="  ShiftLeftAssign "<<="  ShiftRightAssign ">>="
}
