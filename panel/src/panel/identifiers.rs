//! Turns the names in a panel file into identifiers for C and Verilog.

/// Makes identifiers, each different from those before it.
#[derive(Default)]
pub struct Identifiers {
    made: Vec<String>,
}

impl Identifiers {
    /// Joins `prefix` and the ASCII words of `name` with underscores: `icon` and `°C` give `icon_C`.
    /// A name with no such word is spelt by its code points: `%` gives `icon_U0025`. A number is
    /// added if the identifier is taken.
    pub fn make(&mut self, prefix: &str, name: &str) -> String {
        let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
        let mut words: Vec<String> = words.map(String::from).collect();
        if words.is_empty() {
            words.extend(name.chars().map(|character| format!("U{:04X}", u32::from(character))));
        }
        words.insert(0, prefix.into());
        let plain = words.join("_");
        let mut identifier = plain.clone();
        let mut number = 1;
        while self.made.contains(&identifier) {
            number += 1;
            identifier = format!("{plain}_{number}");
        }
        self.made.push(identifier.clone());
        identifier
    }
}
