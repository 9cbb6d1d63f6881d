//! The times in a recording.

use joulesmith_lang::Overrides;

use crate::harvest::{harvest, hourly, read, recording, units};
use crate::support::dice;

/// A file with these `times` under `header`, and a column `sun` that counts from 1.
fn file(header: &str, times: &str) -> String {
    let rows = times
        .split('|')
        .zip(1..)
        .map(|(time, sun)| format!("{time},{sun}\n"));
    format!("{header},sun\n{}", String::from_iter(rows))
}

fn timed(column: &str) -> String {
    format!("time: '{column}', columns: {{x: sun}}, energy: x")
}

#[test]
fn a_hole_is_a_gap_however_the_times_are_written() {
    // Each goes on by an hour twice, and then by two. Most pass midnight.
    for (header, column, times) in [
        (
            "t",
            "t",
            "2023-12-31T22:00:00Z|2023-12-31T23:00:00Z|2024-01-01T00:00:00Z|2024-01-01T02:00:00Z",
        ),
        (
            "t",
            "1",
            "2024-10-27 01:00:00.5+02:00|2024-10-27 02:00:00.5+02:00|2024-10-27 02:00:00.5 +0100|2024-10-26 20:00:00.5-07",
        ),
        (
            "t",
            "t",
            "2024/02/28 23:00|2024/02/29 0:00|2024/02/29 1:00|2024/02/29 3:00",
        ),
        (
            "t",
            "t",
            "20160101:2210|20160101:2310|20160102:0010|20160102:0210",
        ),
        (
            "t",
            "t",
            "201601012200|201601012300|201601020000|201601020200",
        ),
        ("t", "t", "2016010122|2016010123|2016010200|2016010202"),
        (
            "t",
            "t",
            "01/02/2018 22:00|01/02/2018 23:00|02/02/2018 00:00|02/02/2018 02:00",
        ),
        (
            "t",
            "t",
            "1/2/18 10:00:00 PM|1/2/18 11:00:00 PM|1/3/18 12:00:00 AM|1/3/18 2:00:00 AM",
        ),
        (
            "t",
            "t",
            "31.01.2018 22:00|31.01.2018 23:00|01.02.2018 00:00|01.02.2018 02:00",
        ),
        (
            "t",
            "t",
            "31-Jan-2018 22:00|31-Jan-2018 23:00|01-Feb-2018 00:00|01-Feb-2018 02:00",
        ),
        (
            "t",
            "t",
            "Wed Jan 31 22:00:00 2018|Wed Jan 31 23:00:00 2018|Thu Feb  1 00:00:00 2018|Thu Feb  1 02:00:00 2018",
        ),
        (
            "t",
            "t",
            "Jan 1 11:00 am|Jan 1 12:00 pm|Jan 1 1:00 pm|Jan 1 3:00 pm",
        ),
        (
            "t",
            "t",
            "2020-06-01T12:00/2020-06-01T13:00|2020-06-01T13:00/2020-06-01T14:00|2020-06-01T14:00/2020-06-01T15:00|2020-06-01T16:00/2020-06-01T17:00",
        ),
        ("t", "t", "22:00|23:00|00:00|02:00"),
        ("t", "t", "1700000000|1700003600|1700007200|1700014400"),
        (
            "t",
            "t",
            "1700000000000|1700003600000|1700007200000|1700014400000",
        ),
        ("t", "t", "45000.875|45000.91667|45000.95833|45001.04167"),
        ("uptime (ms)", "uptime (ms)", "5|3600005|7200005|14400005"),
        (
            "Date,MST",
            "MST",
            "01/31/1988,23:00|01/31/1988,24:00|02/01/1988,01:00|02/01/1988,03:00",
        ),
        (
            "Year,Month,Day,Hour,Minute",
            "Year",
            "2017,1,31,22,30|2017,1,31,23,30|2017,2,1,0,30|2017,2,1,2,30",
        ),
        (
            "Year,DOY,MST",
            "MST",
            "2018,365,2230|2018,365,2330|2019,1,30|2019,1,230",
        ),
    ] {
        let text = file(header, times);
        let (recording, warnings) =
            read(&timed(column), &text).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(units(&recording), (vec![1, 2, 3, 0, 4], 1), "{text}");
        assert!(
            warnings.starts_with("warning: a.csv, line 5: 1 of 5 rows is a gap"),
            "{warnings}"
        );
        assert_eq!(warnings.matches("warning:").count(), 1, "{warnings}");

        let (recording, warnings) = read("columns: {x: sun}, energy: x", &text).unwrap();
        assert_eq!(units(&recording), (vec![1, 2, 3, 4], 0));
        assert!(
            warnings.contains("line 5: read on where the file's times jump"),
            "{text}{warnings}"
        );
    }
}

#[test]
fn jitter_makes_no_holes_and_hides_none() {
    let mut roll = dice(7);
    for _ in 0..20 {
        let is_kept = Vec::from_iter((0..400).map(|place| place % 399 == 0 || roll(6) > 0));
        let kept = (0..400).filter(|&place| is_kept[place]);
        let times =
            Vec::from_iter(kept.map(|place| (1_700_000_000 + 3600 * place + roll(90)).to_string()));
        let (recording, _) = read(&timed("t"), file("t", &times.join("|"))).unwrap();
        assert_eq!(
            Vec::from_iter(recording.slots.iter().map(|&parts| parts > 0)),
            is_kept
        );
        assert_eq!((recording.pace.slots, recording.pace.steps), (1, 1));
    }
}

#[test]
fn a_stray_row_adds_no_time() {
    let text = file("t", "1:00|2:00|3:00|3:05|4:00|5:00|6:00");
    let (recording, warnings) = read(&timed("t"), &text).unwrap();
    assert_eq!(units(&recording), (vec![1, 2, 3, 9, 6, 7], 0));
    assert!(warnings.contains("line 5: added a row"), "{warnings}");
    let (recording, _) = read("time: t, columns: {x: sun}, power: x * 1 J / 1 h", &text).unwrap();
    assert_eq!(units(&recording), (vec![1, 2, 3, 5, 6, 7], 0));
}

#[test]
fn the_times_go_on_from_file_to_file() {
    let texts = [
        file("t", "01/02/18 22:00|01/02/18 23:00"),
        file("t", "02/02/18 01:00"),
    ];
    let spec = |files| hourly(&format!("file: {files}, {}", timed("t")));
    let (read, _) = harvest(&spec("[a.csv, b.csv]"), &Overrides::default(), &texts).unwrap();
    assert_eq!(units(&recording(read)), (vec![1, 2, 0, 1], 1));
    let error = harvest(&spec("[a.csv, a.csv]"), &Overrides::default(), &texts).unwrap_err();
    assert!(error.contains("go back by 1 h"), "{error}");
}

#[test]
fn bad_times_are_refused_at_their_line() {
    for (times, words) in [
        ("1:00|2:00|3:00|2:30", ["a.csv:5", "go back by 30 min"]),
        (
            "1:00|2:00|3:00|3:00|4:00|5:00",
            ["a.csv:5", "the same time"],
        ),
        ("1:00|2:00|25:00", ["a.csv:4", "`25:00` is not a time"]),
        ("1:00|2:00||4:00", ["a.csv:4", "no time"]),
        (
            "2023-02-27|2023-02-28|2023-02-29",
            ["a.csv:4", "not a time"],
        ),
        ("dawn|noon", ["a.csv:2", "`dawn` is not a time"]),
        (
            "20180131:2200|20180131:2300|20070201:0000",
            ["a.csv:4", "a typical year"],
        ),
        (
            "2020-01-01 0:00:00|2020-01-01 0:00:01|2120-01-01 0:00:00",
            ["a.csv:4", "more than 32000000 rows"],
        ),
        ("1:00", ["spec.yaml:3", "give `every`"]),
    ] {
        let error = read(&timed("t"), file("t", times)).unwrap_err();
        assert!(words.iter().all(|word| error.contains(word)), "{error}");
    }
    let error = read(&timed("when"), file("t", "1:00|2:00")).unwrap_err();
    assert!(
        error.contains("no column for the times") && error.contains("under `time`"),
        "{error}"
    );
    let (_, warnings) = read(&timed("n"), file("n", "0|3600|7200")).unwrap();
    assert!(
        warnings.contains("took the times for seconds"),
        "{warnings}"
    );
}

#[test]
fn a_file_that_shows_another_interval_is_not_misread() {
    let halves = file("Month,Day,Hour,Minute", "1,1,0,0|1,1,0,30|1,1,1,0|1,1,1,30");
    for (keys, words) in [
        ("columns: {x: sun}", "without `every`"),
        ("columns: {x: 5}", "without `every`"),
        ("columns: {x: sun}, every: 15 min", "`every` is 15 min"),
    ] {
        let error = read(&format!("{keys}, energy: x"), &halves).unwrap_err();
        assert!(
            error.contains(words)
                && error.contains("write `every: 30 min`")
                && error.contains("a.csv:2"),
            "{error}"
        );
    }
    let keys = "columns: {x: sun}, energy: x";
    let (_, warnings) = read(keys, file("hour", "0|0|1|1|2|2|3|3")).unwrap();
    assert!(warnings.contains("seem to be 30 min apart"), "{warnings}");
    for (header, times) in [
        ("n", "0|30|60|90"),
        ("n,T_min", "0,1|1,2|2,3|3,4"),
        (
            "t",
            "20180131:2200|20180131:2300|20070201:0000|20070201:0100",
        ),
        (
            "t",
            "2020-02-28 22:00|2020-02-28 23:00|2020-03-01 00:00|2020-03-01 01:00",
        ),
    ] {
        assert_eq!(read(keys, file(header, times)).unwrap().1, "");
    }
}
