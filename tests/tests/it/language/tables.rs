//! Tables against constant lists.

use fastrand::Rng;

use super::assert_alike;

const WALK: &str = "
energy: {capacity: 30}
state:
  hour: {type: 0..=HOURS - 1, init: 0}
  x: {type: 0..=WIDTH - 1, init: 0}
  y: {type: 0..=HEIGHT - 1, init: 0}
every_step:
  energy: SUN[hour] - FLOOR[y][x]
  set: {hour: (hour + 1) % HOURS}
actions:
  right: {set: {x: (x + 1) % WIDTH}}
  down: {set: {y: (y + 1) % HEIGHT}}
";

#[test]
fn a_table_is_the_list_of_its_cells() {
    let folder = tempfile::tempdir().unwrap();
    let [log, map] = ["log.csv", "map.txt"].map(|name| folder.path().join(name));
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let [hours, width, height] = [(); 3].map(|()| rng.usize(1..5));
        let sun: Vec<_> = (0..hours).map(|_| rng.i64(-2..9)).collect();
        let (gap, end) = (
            [',', ';', '\t'][rng.usize(..3)],
            ["\n", "\r\n"][rng.usize(..2)],
        );
        let rows = sun.iter().enumerate();
        let rows: String = rows
            .map(|(hour, sun)| format!("{end}{hour}{gap}{sun}{gap}x"))
            .collect();
        std::fs::write(&log, format!("hour{gap}sun{gap}note{rows}")).unwrap();

        let (marks, costs) = (['.', '#', 'é'], [(); 3].map(|()| rng.i64(0..6)));
        let cells: Vec<Vec<_>> = (0..height)
            .map(|_| (0..width).map(|_| rng.usize(..3)).collect())
            .collect();
        let row = |row: &Vec<usize>| row.iter().map(|&cell| marks[cell]).collect::<String>() + end;
        let grid: String = cells.iter().map(row).collect();
        std::fs::write(&map, &grid).unwrap();
        let grid = if rng.bool() {
            format!("file: {map:?}")
        } else {
            format!("grid: {grid:?}")
        };

        let [dot, hash, accent] = costs;
        let short = format!(
            "
tables:
  SUN: {{file: {log:?}, column: sun}}
  FLOOR: {{legend: {{'.': {dot}, '#': {hash}, é: {accent}}}, {grid}}}
constants: {{HOURS: len(SUN), WIDTH: 'len(FLOOR[0])', HEIGHT: len(FLOOR)}}{WALK}"
        );
        let floor: Vec<Vec<_>> = cells
            .iter()
            .map(|row| row.iter().map(|&cell| costs[cell]).collect())
            .collect();
        let plain = format!(
            "constants: {{SUN: {sun:?}, FLOOR: {floor:?}, HOURS: {hours}, WIDTH: {width}, HEIGHT: {height}}}{WALK}"
        );
        assert_alike(&short, &plain);
    }
}
