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

/// A row of a table. Its first cell is the tag, and its meaning comes next. Each cell of any other
/// column gets a line that begins with the column's name.
fn tagged_paragraph(columns: &[String], cells: &[String]) -> String {
    let mut lines: Vec<String> = Vec::new();
    for (column, cell) in columns.iter().zip(cells).skip(1).filter(|(_, cell)| !cell.is_empty()) {
        if columns.len() == 2 || column == "Meaning" {
            lines.insert(0, cell.clone());
        } else {
            lines.push(format!("{column}: {cell}"));
        }
    }
    format!(".TP\n{}\n{}\n", cells[0], lines.join("\n.br\n"))
}

/// Gives headings to the text before the first one: a block of usage lines is the synopsis, and
/// the rest is the description.
fn with_first_headings(body: &str) -> String {
    match body.splitn(3, "```").collect::<Vec<&str>>()[..] {
        [before, usage, after] if usage.starts_with("\nnosolicit ") => {
            format!("## SYNOPSIS\n```{usage}```\n## DESCRIPTION\n{before}{after}")
        }
        _ => format!("## DESCRIPTION\n{body}"),
    }
}

pub fn page(name: &str, section: u8, summary: &str, markdown: &str) -> String {
    let (title, version) = (name.to_uppercase(), env!("CARGO_PKG_VERSION"));
    let mut page = format!(
        ".TH {title} {section} \"\" \"nosolicit {version}\"\n.ad l\n.nh\n.SH NAME\n{name} \\- {summary}\n"
    );
    let (_title, body) = markdown.split_once('\n').unwrap();
    let body = with_first_headings(body);
    let (mut columns, mut cells): (Vec<String>, Vec<String>) = Default::default();
    let (mut cell_start, mut link) = (0, String::new());
    for event in Parser::new_ext(&body, Options::ENABLE_TABLES) {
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
            Event::End(TagEnd::TableRow) => tagged_paragraph(&columns, &std::mem::take(&mut cells)),
            _ => continue,
        };
        page += &roff;
    }
    let other = if section == 8 { "nosolicit.toml (5)" } else { "nosolicit (8)" };
    page + &format!(
        ".SH SEE ALSO\n.BR {other}.\nThe pages whose names end in .md are in\n.IR /usr/share/doc/nosolicit/docs .\n"
    )
}

#[test]
fn each_cell_of_a_row_is_named_unless_it_is_the_meaning() {
    let of = |table: &str| page("a", 8, "b", &format!("# A\n\n{table}"));
    let checks = of("| Check | Fault | Warning |\n|-|-|-|\n| x | No. | Odd. |\n| y | | Rare. |\n");
    assert!(checks.contains(".TP\nx\nFault: No.\n.br\nWarning: Odd.\n.TP\ny\nWarning: Rare.\n"));
    let keys = of("| Key | Default | Meaning |\n|-|-|-|\n| x | 1 | How many. |\n");
    assert!(keys.contains(".TP\nx\nHow many.\n.br\nDefault: 1\n"));
}
