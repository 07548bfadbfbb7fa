//! Finds what belongs to a header field's name, in one step however many names there are.

use foldhash::HashMap;

/// The longest name that is looked for. The configuration refuses longer ones.
pub const MAX_FIELD_NAME_LEN: usize = 76;

/// A map from field names, in any case. Mail never adds a key, so a fast hash is safe here.
#[derive(Debug, Default)]
pub struct ByName<T>(HashMap<Box<[u8]>, T>);

impl<T: Default> ByName<T> {
    /// The value for a name, which starts as the default.
    pub fn entry(&mut self, name: &str) -> &mut T {
        self.0.entry(name.as_bytes().to_ascii_lowercase().into()).or_default()
    }

    pub fn get(&self, name: &[u8]) -> Option<&T> {
        if self.0.is_empty() {
            return None;
        }
        let mut buffer = [0; MAX_FIELD_NAME_LEN];
        let lower_case = buffer.get_mut(..name.len())?;
        lower_case.copy_from_slice(name);
        lower_case.make_ascii_lowercase();
        self.0.get(lower_case)
    }
}
