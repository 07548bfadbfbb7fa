//! `scan` over much stored mail.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Write},
    process::{Command, Stdio},
};

use harness::{daemon::Site, process::Process};

use crate::{NOSOLICIT, median, mib, newsletter, seconds, site};

/// This many results are more than the pipe and `scan`'s buffer hold, so it cannot end before they
/// are read. Its memory is read at that point.
const LAST_RESULTS: usize = 400;

/// Scans a path that holds `count` messages. Gives the median seconds, and the peak memory in KiB.
fn scan(site: &Site, path: &str, count: usize) -> (f64, u64) {
    let mut peak: u64 = 0;
    let mut once = || {
        let mut scan =
            Process::start(site.command(NOSOLICIT).args(["scan", path]).stdout(Stdio::piped()));
        let mut out = BufReader::with_capacity(1 << 16, scan.0.stdout.take().unwrap());
        let (mut line, mut results) = (Vec::new(), 0);
        while out.read_until(b'\n', &mut line).unwrap() > 0 {
            // Each result begins with the path.
            if line.starts_with(path.as_bytes()) {
                results += 1;
                if results == count - LAST_RESULTS {
                    peak = peak.max(scan.memory("VmHWM"));
                }
            }
            line.clear();
        }
        assert!(scan.0.wait().unwrap().success());
        assert_eq!(results, count);
    };
    let time = median((0..5).map(|_| seconds(&mut once)).collect());
    (time, peak)
}

pub fn maildir() {
    let (site, message) = (site(""), newsletter().bytes());
    println!("| `scan` over a Maildir of | Messages a second | Peak memory |\n|---|--:|--:|");
    for (name, numbers) in [("25,000", 0..25_000), ("50,000", 25_000..50_000)] {
        let count = numbers.end;
        for n in numbers {
            site.write(&format!("Maildir/cur/1797843600.M{n}P1.mx:2,S"), &message);
        }
        let (time, peak) = scan(&site, "Maildir", count);
        println!("| {name} | {:.0} | {} |", count as f64 / time, mib(peak));
    }
}

pub fn compressed() {
    let site = site("");
    println!(
        "| `scan` over an mbox in | 2,000 messages | 20,000 | Ratio | Peak memory | For 20,000 |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    for (program, level) in [("gzip", "-6"), ("xz", "-1"), ("zstd", "-3")] {
        let measure = |count: usize| {
            write_mbox(&site, Command::new(program).arg(level), count)?;
            io::Result::Ok(scan(&site, "mbox", count))
        };
        match [2000, 20_000].map(measure) {
            [Ok((few, few_peak)), Ok((many, many_peak))] => println!(
                "| `{program} {level}` | {few:.2} s | {many:.2} s | {:.1} | {} | {} |",
                many / few,
                mib(few_peak),
                mib(many_peak)
            ),
            [Err(error), _] | [_, Err(error)] => println!("| `{program}` did not run: {error} |"),
        }
    }
}

/// Writes the file `mbox` through a compressor, as one stream.
fn write_mbox(site: &Site, compressor: &mut Command, count: usize) -> io::Result<()> {
    let file = File::create(site.folder.path().join("mbox"))?;
    let mut compressor = compressor.stdin(Stdio::piped()).stdout(file).spawn()?;
    let separator = b"From news@example.com Mon Dec 21 09:00:00 2026\n";
    let message = [separator, &newsletter().bytes()[..], b"\n"].concat();
    let mut input = compressor.stdin.take().unwrap();
    let written = (0..count).try_for_each(|_| input.write_all(&message));
    drop(input);
    assert!(compressor.wait()?.success());
    written
}
