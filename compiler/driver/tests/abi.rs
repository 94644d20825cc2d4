//! Functions with random signatures, called both ways between icc's code and GCC's.

mod support;

use std::fmt::Write;

use rayon::prelude::*;
use support::{Folder, Random};

const FUNCTIONS: usize = 60;
const RECORDS: usize = 24;
#[rustfmt::skip]
const SCALARS: &[&str] = &[
    "signed char", "unsigned char", "short", "unsigned short", "int", "unsigned", "long", "long long", "float", "double",
    "float", "double", "long double", "char *", "_Complex float", "_Complex double",
];

#[derive(Clone)]
struct Type {
    name: String,
    /// The way from an object of this type to each scalar in it, with that scalar's type.
    leaves: Vec<(String, String)>,
}

fn scalar(name: &str) -> Type {
    Type { name: name.to_owned(), leaves: vec![(String::new(), name.to_owned())] }
}

fn any_type(random: &mut Random, records: &[Type]) -> Type {
    if !records.is_empty() && random.below(3) == 0 { random.pick(records) } else { scalar(random.pick(SCALARS)) }
}

fn record(random: &mut Random, earlier: &[Type], header: &mut String) -> Type {
    let is_union = random.below(6) == 0;
    let (mut members, mut leaves) = (String::new(), Vec::new());
    for index in 0..=random.below(3) {
        let (ty, suffix, step) = match random.below(8) {
            0 => (scalar("unsigned"), " : 7", ""),
            1 => (scalar(random.pick(SCALARS)), "[2]", "[1]"),
            _ => (any_type(random, earlier), "", ""),
        };
        let _ = write!(members, "{} m{index}{suffix}; ", ty.name);
        if index == 0 || !is_union {
            leaves.extend(ty.leaves.into_iter().map(|(path, leaf)| (format!(".m{index}{step}{path}"), leaf)));
        }
    }
    let name = format!("{} r{}", if is_union { "union" } else { "struct" }, earlier.len());
    let _ = writeln!(header, "{name} {{ {members}}};");
    Type { name, leaves }
}

/// Statements that fill a variable, and others that check it.
fn fill_and_check(random: &mut Random, variable: &str, ty: &Type) -> (String, String) {
    let pair = |(path, leaf): &(String, String)| {
        let value = match &**leaf {
            "unsigned" => random.below(128).to_string(),
            complex if complex.starts_with('_') => format!("({leaf})({}.5 + 2.0i)", random.below(99)),
            "long long" => format!("-{}1234567890LL", random.below(999) + 1),
            _ => format!("({leaf})-{}", random.below(100)),
        };
        (format!("{variable}{path} = {value}; "), format!("if ({variable}{path} != {value}) fail(__LINE__); "))
    };
    ty.leaves.iter().map(pair).unzip()
}

/// The header, the callees and the caller.
fn generate(seed: u64) -> [String; 3] {
    let (mut random, mut records) = (Random(seed), Vec::new());
    let mut header = "#include <stdarg.h>\nvoid fail(int line);\n".to_owned();
    let (mut callees, mut caller) =
        ("#include \"abi.h\"\n".to_owned(), "#include \"abi.h\"\nvoid call_all(void) {\n".to_owned());
    for _ in 0..RECORDS {
        records.push(record(&mut random, &records, &mut header));
    }
    for function in 0..FUNCTIONS {
        let (result, count) = (any_type(&mut random, &records), random.below(12) + 1);
        let named = if random.below(3) == 0 { random.below(count) + 1 } else { count };
        let (mut parameters, mut arguments, mut setup) = (Vec::new(), Vec::new(), String::new());
        let mut body =
            if named < count { format!("va_list list; va_start(list, a{}); ", named - 1) } else { String::new() };
        for index in 0..count {
            let mut ty = any_type(&mut random, &records);
            if named < count
                && index + 1 >= named
                && (ty.name.ends_with("char") || ty.name.ends_with("short") || ty.name == "float")
            {
                ty = scalar("double");
            }
            let (name, declaration) = (format!("a{index}"), format!("{} a{index}", ty.name));
            let (fill, check) = fill_and_check(&mut random, &name, &ty);
            setup += &format!("{declaration}; {fill}");
            if index < named {
                parameters.push(declaration)
            } else {
                body += &format!("{declaration} = va_arg(list, {}); ", ty.name)
            }
            body += &check;
            arguments.push(name);
        }
        let heading = format!(
            "{} f{function}({}{})",
            result.name,
            parameters.join(", "),
            if named < count { ", ..." } else { "" }
        );
        let (fill, check) = fill_and_check(&mut random, "r", &result);
        let _ = writeln!(header, "{heading};");
        let _ = writeln!(callees, "{heading} {{ {body}{} r; {fill}return r; }}", result.name);
        let _ = writeln!(caller, "{{ {setup}{} r = f{function}({}); {check}}}", result.name, arguments.join(", "));
    }
    [header, callees, caller + "}\n"]
}

fn check(target: &str, gcc: &str) {
    let main = "#include <stdio.h>\n#include <stdlib.h>\nvoid call_all(void);\n\
                void fail(int line) { printf(\"line %d\\n\", line); exit(1); }\nint main(void) { call_all(); }";
    (1..=4).into_par_iter().for_each(|seed| {
        let [header, callees, caller] = generate(seed);
        let folder =
            Folder::with(&[("abi.h", &header), ("callees.c", &callees), ("caller.c", &caller), ("main.c", main)]);
        folder.run(&format!("{gcc} -O1 -w -Wno-psabi -c callees.c caller.c"));
        for (level, files) in
            ["-O0", "-O"].into_iter().flat_map(|level| [(level, "caller.c callees.o"), (level, "caller.o callees.c")])
        {
            folder.run(&format!("icc --target {target} {level} -w main.c {files} && icc run a.out # seed {seed}"));
        }
    });
}

#[test]
fn x86_64() {
    check("x86_64", "gcc");
}

#[test]
fn mips() {
    check("mips", "mips-linux-gnu-gcc -march=mips1 -mfp32 -mno-abicalls -fno-pic");
}

#[test]
fn mipsel() {
    check("mipsel", "mipsel-linux-gnu-gcc -march=mips1 -mfp32 -mno-abicalls -fno-pic");
}

#[test]
fn sparc() {
    check("sparc", "sparc64-linux-gnu-gcc -m32 -mcpu=v8 -fno-pic");
}
