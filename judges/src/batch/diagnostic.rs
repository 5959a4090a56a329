//! One error, as rustc prints it.

pub struct Diagnostic(pub String);

impl Diagnostic {
    pub fn all(printed: &str) -> Vec<Diagnostic> {
        format!("\n{printed}").split("\nerror").skip(1).map(|rest| Diagnostic(format!("error{rest}"))).collect()
    }

    /// Such as `E0308`.
    pub fn code(&self) -> Option<&str> {
        Some(self.0.strip_prefix("error[")?.split_once(']')?.0)
    }

    /// The first line, less its `error: `.
    pub fn message(&self) -> &str {
        self.0.lines().next().and_then(|line| line.split_once(": ")).map_or("", |parts| parts.1)
    }

    /// What is written beside the carets.
    pub fn label(&self) -> &str {
        let marked = self.0.lines().find(|line| line.trim_start().starts_with('|') && line.contains('^'));
        marked.and_then(|line| line.rsplit_once('^')).map_or("", |parts| parts.1)
    }

    /// Every line but the footnote that says which macro was being expanded.
    pub fn lines(&self) -> impl Iterator<Item = &str> {
        self.0.lines().filter(|line| !line.contains("this error originates in"))
    }

    /// The case, the line and the column that it points at.
    fn location(&self) -> Option<[usize; 3]> {
        let place = self.0.split_once("--> case_")?.1.lines().next()?.replace(".rs", "");
        place.split(':').map(|number| number.parse().ok()).collect::<Option<Vec<usize>>>()?.try_into().ok()
    }

    pub fn case(&self) -> Option<usize> {
        Some(self.location()?[0])
    }

    /// The byte that it points at, in the text of its case.
    pub fn byte(&self, text: &str) -> Option<usize> {
        let [_, line, column] = self.location()?;
        let start: usize = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
        text[start..].char_indices().nth(column - 1).map(|(offset, _)| start + offset)
    }
}

pub fn printed(errors: &[Diagnostic]) -> String {
    errors.iter().map(|error| error.0.as_str()).collect::<Vec<_>>().join("\n")
}
