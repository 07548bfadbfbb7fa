//! Looks for input whose cost grows faster than its size, in mail and in files.
//!
//! All costs are CPU time, and so are the budgets that bound the run. A busy machine therefore makes
//! it slower, and does not make it try less.

mod cost;
mod files;
mod readers;
mod search;
mod values;

use std::time::Duration;

use self::{
    cost::ms,
    readers::{RECIPIENT, Reader, SENDER},
    search::{FIELD_LIMIT, Search},
    values::Value,
};

/// The most that one field may cost the milter.
const MOST_FOR_A_FIELD: Duration = Duration::from_millis(50);

/// What the milter reads apart from the signs, or more of than their start.
const READ_IN_FULL: [&str; 8] = [
    "From",
    "Subject",
    "Solicitation",
    "Received",
    "List-Id",
    "Solicitation-Results",
    SENDER,
    RECIPIENT,
];

/// What `choices ask` reads apart from the signs and the carriers' fields.
const READ_BY_ASK: [&str; 15] = [
    "From",
    "Reply-To",
    "To",
    "Cc",
    "Subject",
    "Return-Path",
    "List-Id",
    "List-Post",
    "List-Unsubscribe",
    "List-Unsubscribe-Post",
    "Delivered-To",
    "X-Original-To",
    "Authentication-Results",
    "X-Spam-Status",
    "Solicitation-Results",
];

pub fn run() {
    let (pieces, all) = (values::of_one_piece(), values::all());
    println!(
        "| Reader | Values tried | Costliest at {FIELD_LIMIT} bytes | CPU |\n|---|--:|---|--:|"
    );
    let [milter, ask] = [in_the_milter(&all), in_ask(&pieces, &all)];
    let verdict = if milter.most() <= MOST_FOR_A_FIELD { "within" } else { "OVER" };
    println!(
        "\nThe costliest field for the milter is {}: {}, which is {verdict} the limit of {}.\n",
        milter.costliest(),
        ms(milter.most()),
        ms(MOST_FOR_A_FIELD),
    );
    let growing: Vec<String> = [milter.growing, ask.growing, files::growing(&pieces)].concat();
    if growing.is_empty() {
        println!("\nNothing grows faster than its input.");
    } else {
        println!("\nThese grow faster than their input:\n");
        growing.iter().for_each(|line| println!("- {line}"));
    }
}

fn in_the_milter(values: &[Value]) -> Search {
    let mut search = Search::new(Reader::milter());
    for field in READ_IN_FULL {
        search.row(field, &[field.to_owned()], values, Duration::from_secs(6));
    }
    let mut others: Vec<String> = readers::fields_of_signs();
    others.extend(readers::fields_of_writers());
    others.extend(["No-Solicit", "Solicitation-Contact", "Return-Path"].map(String::from));
    others.retain(|field| !READ_IN_FULL.contains(&field.as_str()));
    others.sort();
    others.dedup();
    search.row(&format!("{} other fields", others.len()), &others, values, Duration::from_secs(20));
    search.try_many_of_each(&READ_IN_FULL.map(String::from));
    search
}

/// Each value costs a start of the program, so the pairs go into all fields at once. An unreadable
/// field may end the reading early, so each field also gets the single pieces alone.
fn in_ask(pieces: &[Value], values: &[Value]) -> Search {
    let mut search = Search::new(Reader::ask());
    let mut fields: Vec<String> = READ_BY_ASK.map(String::from).into();
    fields.extend(readers::fields_of_writers());
    search.row(
        &format!("{} fields at once", fields.len()),
        &fields,
        values,
        Duration::from_secs(40),
    );
    search.row_for_each("each of them alone", &fields, pieces, Duration::from_secs(1));
    search.try_many_of_each(&fields);
    search
}
