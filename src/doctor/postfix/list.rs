//! Postfix's lists, such as `inet:localhost:8891, { unix:a.sock, default_action=accept }`.

/// The items of a list, without spaces. Commas and spaces divide them, except within braces.
pub fn items(list: &str) -> Vec<String> {
    let (mut items, mut depth) = (vec![String::new()], 0_usize);
    for word in words(list) {
        if let Some(item) = items.last_mut() {
            let is_joined =
                item.is_empty() || item.ends_with(['{', '=']) || word.starts_with(['}', '=']);
            item.push_str(if is_joined { "" } else { "," });
            item.push_str(word);
        }
        depth = (depth + word.matches('{').count()).saturating_sub(word.matches('}').count());
        if depth == 0 {
            items.push(String::new());
        }
    }
    items.retain(|item| !item.is_empty());
    items
}

/// The list as people write it.
pub fn with_spaces(items: &[String]) -> String {
    let spaced = |item: &String| match item.strip_prefix('{').and_then(|it| it.strip_suffix('}')) {
        Some(inner) => format!("{{ {} }}", inner.replace(',', ", ")),
        None => item.clone(),
    };
    items.iter().map(spaced).collect::<Vec<_>>().join(", ")
}

fn words(list: &str) -> impl Iterator<Item = &str> {
    list.split([',', ' ', '\t']).filter(|word| !word.is_empty())
}

/// The socket of an item in a list of milters, and the settings that follow it within braces.
fn parts(item: &str) -> impl Iterator<Item = &str> {
    item.split(',').map(|part| part.trim_matches(['{', '}']))
}

pub fn socket(item: &str) -> &str {
    parts(item).next().unwrap_or_default()
}

/// The host and port of `inet:HOST:PORT`.
pub fn tcp(item: &str) -> Option<(&str, &str)> {
    socket(item).strip_prefix("inet:")?.rsplit_once(':')
}

/// The path of `unix:PATH` or `local:PATH`.
pub fn path(item: &str) -> Option<&str> {
    socket(item).strip_prefix("unix:").or(socket(item).strip_prefix("local:"))
}

/// The default action that this milter has for itself.
pub fn default_action(item: &str) -> Option<&str> {
    parts(item).filter_map(|part| part.strip_prefix("default_action=")).last()
}

pub fn with_default_action(item: &str, action: &str) -> String {
    let others: Vec<&str> =
        parts(item).filter(|part| !part.starts_with("default_action=")).collect();
    format!("{{{},default_action={action}}}", others.join(","))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn braces_keep_a_milter_and_its_settings_together() {
        let found =
            items(" inet:[::1]:1,,${more}\t{ local:a  { default_action = accept }, x=1 } {unix:b}");
        assert_eq!(
            found,
            ["inet:[::1]:1", "${more}", "{local:a,{default_action=accept},x=1}", "{unix:b}"]
        );
        assert_eq!(tcp(&found[0]), Some(("[::1]", "1")));
        assert_eq!((path(&found[2]), default_action(&found[2])), (Some("a"), Some("accept")));
        assert_eq!((path(&found[3]), default_action(&found[3])), (Some("b"), None));
        assert_eq!(items("} {a b"), ["}", "{a,b"]);
    }
}
