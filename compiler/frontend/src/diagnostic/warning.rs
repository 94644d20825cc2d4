//! The warnings that icc gives, under GCC's names, and the `-W` flags and pragmas that select them.

/// The least that the user must ask for to get a warning.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Group {
    Default,
    All,
    /// Only by its own name.
    Named,
}

macro_rules! warnings {
    ($($variant:ident $name:literal $group:ident)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        pub enum Warning { $($variant),* }

        const WARNINGS: &[(Warning, &str, Group)] = &[$((Warning::$variant, $name, Group::$group)),*];
    };
}

warnings! {
    Attributes "attributes" Default
    Cpp "cpp" Default
    DeprecatedDeclarations "deprecated-declarations" Default
    DiscardedQualifiers "discarded-qualifiers" Default
    DivisionByZero "div-by-zero" Default
    ExcessInitializers "excess-initializers" Default
    ExtraTokens "extra-tokens" Default
    Format "format" All
    ImplicitFunctionDeclaration "implicit-function-declaration" Default
    ImplicitInt "implicit-int" Default
    IncompatiblePointerTypes "incompatible-pointer-types" Default
    IntConversion "int-conversion" Default
    MacroRedefined "macro-redefined" Default
    MissingDeclarations "missing-declarations" Default
    Multichar "multichar" Default
    Overflow "overflow" Default
    PointerSign "pointer-sign" All
    Pragmas "pragmas" Default
    ReturnMismatch "return-mismatch" Default
    ReturnType "return-type" All
    Undef "undef" Named
    UnknownEscape "unknown-escape-sequence" Default
    UnusedFunction "unused-function" All
    UnusedResult "unused-result" Default
    UnusedVariable "unused-variable" All
}

impl Warning {
    pub fn name(self) -> &'static str {
        WARNINGS[self as usize].1
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Severity {
    Note,
    Warning,
    Error,
}

#[derive(Clone, Default, Debug)]
pub struct WarningOptions {
    /// `-w`
    pub silent: bool,
    all: bool,
    all_are_errors: bool,
    enabled: [Option<bool>; WARNINGS.len()],
    is_error: [Option<bool>; WARNINGS.len()],
}

impl WarningOptions {
    /// Applies the flag `-W<flag>`. GCC has hundreds of warnings that icc lacks, so other names are ignored.
    pub fn apply(&mut self, flag: &str) {
        let (flag, on) = flag.strip_prefix("no-").map_or((flag, true), |rest| (rest, false));
        match flag {
            "all" => self.all = on,
            "error" => self.all_are_errors = on,
            _ => match flag.strip_prefix("error=").or(flag.strip_prefix("error-")) {
                Some(name) => selected_by(name).for_each(|index| {
                    self.is_error[index] = Some(on);
                    if on {
                        self.enabled[index] = Some(true);
                    }
                }),
                None => selected_by(flag).for_each(|index| self.enabled[index] = Some(on && !flag.ends_with("=0"))),
            },
        }
    }

    fn severity(&self, warning: Warning) -> Option<Severity> {
        let index = warning as usize;
        let group = WARNINGS[index].2;
        let by_default = group == Group::Default || (group == Group::All && self.all);
        if self.silent || !self.enabled[index].unwrap_or(by_default) {
            return None;
        }
        Some(if self.is_error[index].unwrap_or(self.all_are_errors) { Severity::Error } else { Severity::Warning })
    }
}

/// The options as `#pragma GCC diagnostic` has changed them so far. Each stage follows the pragmas as it passes them.
#[derive(Default)]
pub struct WarningState {
    from_command_line: WarningOptions,
    current: WarningOptions,
    pushed: Vec<WarningOptions>,
}

impl WarningState {
    pub fn new(options: &WarningOptions) -> WarningState {
        WarningState { from_command_line: options.clone(), current: options.clone(), pushed: Vec::new() }
    }

    /// Nothing if the warning is off.
    pub fn severity(&self, warning: Warning) -> Option<Severity> {
        self.current.severity(warning)
    }

    /// Takes the text of any pragma.
    pub fn obey(&mut self, pragma: &str) {
        let words: Vec<&str> = pragma.split([' ', '"', '=']).filter(|word| !word.is_empty()).collect();
        match words[..] {
            ["GCC", "diagnostic", "push"] => self.pushed.push(self.current.clone()),
            ["GCC", "diagnostic", "pop"] => {
                self.current = self.pushed.pop().unwrap_or_else(|| self.from_command_line.clone())
            }
            ["GCC", "diagnostic", severity, flag, ..] => self.set_severity(severity, flag.trim_start_matches("-W")),
            _ => {}
        }
    }

    fn set_severity(&mut self, severity: &str, name: &str) {
        match severity {
            "ignored" => self.current.apply(&format!("no-{name}")),
            "error" => self.current.apply(&format!("error={name}")),
            _ => {
                self.current.apply(name);
                self.current.apply(&format!("no-error={name}"));
            }
        }
    }
}

/// The warnings that a name selects. `unused` and `implicit` each stand for their family.
fn selected_by(flag: &str) -> impl Iterator<Item = usize> {
    let flag = flag.split('=').next().unwrap_or(flag);
    let is_family = matches!(flag, "unused" | "implicit");
    (0..WARNINGS.len()).filter(move |&index| {
        let name = WARNINGS[index].1;
        name == flag || (is_family && name.starts_with(flag))
    })
}
