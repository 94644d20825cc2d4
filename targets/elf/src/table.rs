//! The macro that defines an instruction table.

use crate::Row;

/// Defines a machine's `TABLE` of rows, and the enum `Op` that names them.
///
/// An entry is `Name = row;` or `First, Second = [row, row];`. After `..` may come one more name, which stands for
/// all the rows of a list of slices: those that a back end never asks for.
#[macro_export]
macro_rules! instruction_table {
    (@rows $name:ident = $row:expr) => { &[$row] };
    (@rows $($name:ident),+ = $rows:expr) => { &{ let [$($name),+] = $rows; [$($name),+] } };
    (
        $($(#[$documentation:meta])* $name:ident $(, $more:ident)* = $rows:expr;)*
        $(.. $(#[$rest_documentation:meta])* $rest:ident = $rest_rows:expr;)?
    ) => {
        /// The name of a row of [`TABLE`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Op {
            $($(#[$documentation])* $name, $($more,)*)*
            $($(#[$rest_documentation])* $rest,)?
        }

        #[allow(non_snake_case)]
        const GROUPS: &[&[&[$crate::Row]]] =
            &[&[$($crate::instruction_table!(@rows $name $(, $more)* = $rows),)*], $($rest_rows,)?];

        pub static TABLE: &[$crate::Row] = &$crate::table::flatten::<{ $crate::table::count(GROUPS) }>(GROUPS);

        impl Op {
            pub const ALL: &[Op] = &[$(Op::$name, $(Op::$more,)*)* $(Op::$rest,)?];

            pub fn row(self) -> &'static $crate::Row {
                &TABLE[self as usize]
            }
        }

        impl From<Op> for $crate::Opcode {
            fn from(op: Op) -> Self {
                Self(op as u16)
            }
        }

        impl From<$crate::Opcode> for Op {
            fn from(opcode: $crate::Opcode) -> Self {
                Op::ALL[usize::from(opcode.0).min(Op::ALL.len() - 1)]
            }
        }
    };
}

type Groups = &'static [&'static [&'static [Row]]];

/// Copies as many rows as fit into `table`, and returns how many there are.
const fn copy_rows(mut lists: Groups, table: &mut [Row]) -> usize {
    let mut count = 0;
    while let &[mut groups, ref later_lists @ ..] = lists {
        while let &[mut rows, ref later_groups @ ..] = groups {
            while let [row, later_rows @ ..] = rows {
                if count < table.len() {
                    table[count] = *row;
                }
                (rows, count) = (later_rows, count + 1);
            }
            groups = later_groups;
        }
        lists = later_lists;
    }
    count
}

pub const fn count(groups: Groups) -> usize {
    copy_rows(groups, &mut [])
}

pub const fn flatten<const COUNT: usize>(groups: Groups) -> [Row; COUNT] {
    let mut table = [Row::new("", 0, ("", &[])); COUNT];
    copy_rows(groups, &mut table);
    table
}
