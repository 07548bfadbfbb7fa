//! A page of the docs as a man page. Each row of a table becomes a tagged paragraph.

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

fn escaped(text: &str) -> String {
    let line = |line: &str| {
        let line = line.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq");
        let ascii = line
            .chars()
            .map(|c| if c.is_ascii() { c.into() } else { format!("\\[u{:04X}]", u32::from(c)) });
        format!("{}{}", if line.starts_with('.') { "\\&" } else { "" }, ascii.collect::<String>())
    };
    text.split_inclusive('\n').map(line).collect()
}

pub fn page(name: &str, section: u8, summary: &str, markdown: &str) -> String {
    let (title, version) = (name.to_uppercase(), env!("CARGO_PKG_VERSION"));
    let mut page = format!(
        ".TH {title} {section} \"\" \"nosolicit {version}\"\n.ad l\n.nh\n.SH NAME\n{name} \\- {summary}\n.SH DESCRIPTION\n"
    );
    let (_title, body) = markdown.split_once('\n').unwrap();
    let (mut columns, mut cells): (Vec<String>, Vec<String>) = Default::default();
    let (mut cell_start, mut link) = (0, String::new());
    for event in Parser::new_ext(body, Options::ENABLE_TABLES) {
        let roff = match event {
            Event::Start(Tag::Heading { level: HeadingLevel::H2, .. }) => ".SH ".into(),
            Event::Start(Tag::Heading { .. }) => ".SS ".into(),
            Event::Start(Tag::Paragraph) => ".PP\n".into(),
            Event::Start(Tag::Item) => ".IP \\(bu 2\n".into(),
            Event::Start(Tag::CodeBlock(_)) => ".PP\n.RS 4\n.nf\n".into(),
            Event::End(TagEnd::CodeBlock) => ".fi\n.RE\n".into(),
            Event::End(TagEnd::Heading(_) | TagEnd::Paragraph | TagEnd::Item)
            | Event::SoftBreak => "\n".into(),
            Event::Text(text) => escaped(&text),
            Event::Code(code) => format!("\\fB{}\\fR", escaped(&code)),
            Event::Start(Tag::Link { dest_url, .. }) => {
                link = dest_url.split('#').next().unwrap().to_owned();
                continue;
            }
            Event::End(TagEnd::Link) if !link.is_empty() => {
                format!(" (\\fI{}\\fR)", escaped(&link))
            }
            Event::Start(Tag::TableCell) => {
                cell_start = page.len();
                continue;
            }
            Event::End(TagEnd::TableCell) => {
                cells.push(page.split_off(cell_start));
                continue;
            }
            Event::End(TagEnd::TableHead) => {
                columns = std::mem::take(&mut cells);
                continue;
            }
            Event::End(TagEnd::TableRow) => match &std::mem::take(&mut cells)[..] {
                [tag, middle, text] if !middle.is_empty() => {
                    format!(".TP\n{tag}\n{text}\n{}: {middle}.\n", columns[1])
                }
                [tag, .., text] => format!(".TP\n{tag}\n{text}\n"),
                _ => continue,
            },
            _ => continue,
        };
        page += &roff;
    }
    page + ".SH SEE ALSO\n.BR nosolicit (8),\n.BR nosolicit.toml (5),\nand the pages in\n.IR /usr/share/doc/nosolicit/docs .\n"
}
