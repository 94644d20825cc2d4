//! The assembler, object files and static linker of icc.
