use std::fmt::Write;

use fastrand::Rng;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sunlit_model::flatzinc::{self, Value};

use super::*;

fn painter(flatzinc: &str, ozn: &str, sources: &[&str]) -> Painter {
    Painter::new(flatzinc::read(flatzinc.as_bytes()).unwrap(), ozn, sources)
}

fn ints(values: impl IntoIterator<Item = i64>) -> Vec<Value> {
    values.into_iter().map(Value::Int).collect()
}

fn scattered(seed: u64) -> Vec<[i64; 2]> {
    let mut rng = Rng::with_seed(seed);
    (0..12).map(|_| [rng.i64(-500..500), rng.i64(0..1000)]).collect()
}

fn length([a, b]: [[f64; 2]; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The drawing of the tour that visits the points in order, given this data.
fn tour(points: &[[i64; 2]], data: &str) -> (Drawing, Vec<[f64; 2]>) {
    let count = points.len();
    let list = |prefix| (0..count).map(|i| format!("{prefix}{i}")).collect::<Vec<_>>().join(",");
    let apart = |a: usize, b: usize| length([a, b].map(|at| points[at].map(|it| it as f64))).round() as i64;
    let mut text: String = (0..count).map(|i| format!("var 1..{count}: n{i}; var 0..9999: d{i};")).collect();
    text += "var 0..99999: total;";
    for i in 0..count {
        let row: Vec<_> = (0..count).map(|j| apart(i, j)).collect();
        write!(text, "constraint array_int_element(n{i}, {row:?}, d{i}) :: defines_var(d{i});").unwrap();
    }
    write!(text, "constraint sunlit_circuit([{}], 1);", list("n")).unwrap();
    write!(text, "constraint int_lin_eq([{}-1], [{},total], 0) :: defines_var(total);", "1,".repeat(count), list("d"))
        .unwrap();
    let legs = (0..count).map(|i| [((i + 1) % count + 1) as i64, apart(i, (i + 1) % count)]);
    let solution = ints(legs.clone().flatten().chain([legs.map(|leg| leg[1]).sum()]));
    let drawing = painter(&format!("{text} solve minimize total;"), "", &[data]).draw(&solution).remove(0);
    let Figure::Plot(plot) = &drawing.figure else { panic!("{drawing:?}") };
    let path = plot.series[0].paths[0].clone();
    (drawing, path)
}

#[test]
fn coordinates_are_known_by_their_distances_however_they_are_written() {
    let (points, decoys) = (scattered(1), scattered(2));
    let column = |points: &[[i64; 2]], axis: usize| points.iter().map(|point| point[axis]).collect::<Vec<_>>();
    let rows =
        |row: fn(usize, [i64; 2]) -> String| points.iter().enumerate().map(|(at, &it)| row(at, it)).collect::<String>();
    let misnamed = format!("x = {:?}; y = {:?};", column(&decoys, 0), column(&decoys, 1));
    for data in [
        format!("{misnamed} % [1, 2\n a = array1d(0..11, {:?}); b = {:?};", column(&points, 0), column(&points, 1)),
        format!("{misnamed} table = [{}|];", rows(|at, [x, y]| format!("| {}, {x}.0, {y}e0 ", at % 3))),
        format!("towns = [{}];", rows(|at, [x, y]| format!("{at}: (name: \"[{at}\", east: {x}, north: {y}),"))),
        format!("\u{feff}{{\"places\": {points:?}}}"),
    ] {
        let (drawing, path) = tour(&points, &data);
        let expected: Vec<_> = points.iter().chain(&points[..1]).map(|point| point.map(|it| it as f64)).collect();
        assert_eq!((drawing.note, path), (None, expected), "{data}");
    }
}

#[test]
fn without_coordinates_that_agree_the_distances_place_the_stops() {
    let points = scattered(1);
    let (drawing, path) = tour(&points, &format!("coordinates = {:?};", scattered(2)));
    assert!(drawing.note.unwrap().contains("placed by their distances"));
    assert_eq!(path.len(), points.len() + 1);
    for at in 0..points.len() {
        let leg = [at, (at + 1) % points.len()].map(|at| points[at].map(|it| it as f64));
        assert!((length([path[at], path[at + 1]]) - length(leg)).abs() < 5.0);
    }
}

#[test]
fn tasks_lie_on_their_resources_clear_of_each_other_with_a_colour_for_each_job() {
    let text = "var 0..30: a; var 0..30: b; var 0..30: c; var 0..30: d; var 0..40: end;
        array [1..4] of var int: X_INTRODUCED_1_ :: output_array([1..4]) = [a,b,c,d];
        constraint int_lin_le([1,-1],[a,b],-3); constraint int_lin_le([1,-1],[c,d],-4);
        constraint int_lin_le([1,-1],[b,end],-2); constraint int_lin_le([1,-1],[d,end],-5);
        constraint sunlit_cumulative([a,b,c,d],[3,2,4,5],[2,1,1,2],3); solve minimize end;";
    let ozn = "array [JOB,1..2] of int: start = array2d(1..2,1..2,X_INTRODUCED_1_);";
    let source = "enum JOB = {Ann, Bo}; array[JOB, 1..2] of var 0..30: start;";
    let drawings = painter(text, ozn, &[source]).draw(&ints([0, 3, 0, 4, 9]));
    let Figure::Gantt(gantt) = &drawings[0].figure else { panic!("{drawings:?}") };
    let track = gantt.tracks.iter().find(|track| track.name == "resource 1 (3)").unwrap();
    let blocks: Vec<_> = track.blocks.iter().map(|it| (&*it.name, it.along, it.group)).collect();
    let expected = [
        ("start[Bo, 1]", [0., 4.], 1),
        ("start[Ann, 1]", [0., 3.], 0),
        ("start[Ann, 2]", [3., 5.], 0),
        ("start[Bo, 2]", [4., 9.], 1),
    ];
    assert_eq!((blocks, gantt.extent()), (expected.into(), [0.0, 9.0]));
    let meet = |a: [f64; 2], b: [f64; 2]| a[0] < b[1] && b[0] < a[1];
    for (at, block) in track.blocks.iter().enumerate() {
        assert!(
            !track.blocks[..at].iter().any(|other| meet(block.along, other.along) && meet(block.across, other.across))
        );
    }
}

fn texts(drawings: &[Drawing]) -> Vec<String> {
    let Figure::Table(table) = &drawings[0].figure else { panic!("{drawings:?}") };
    let rows = table.rows.iter().map(|(name, row)| row.iter().fold(name.clone(), |line, tile| line + " " + &tile.text));
    [table.columns.join(" ")].into_iter().chain(rows).collect()
}

#[test]
fn a_grid_has_the_names_of_enums_from_the_model_or_its_data() {
    let flat = "var 1..3: a; var 1..3: b;
        array [1..4] of var int: X_INTRODUCED_1_ :: output_array([1..4]) = [a,2,3,b]; solve satisfy;";
    let ozn = "array [P,0..1] of int: plan = array2d(1..2,0..1,X_INTRODUCED_1_);";
    let model = "enum P; enum S = {Day, Night, Off}; set of P: STAFF = P; array[STAFF, 0..1] of var Day..Off: plan";
    for data in ["P = {Ann, 'Bo B'}", r#"{"P": [{"e": "Ann"}, "Bo B"]}"#] {
        assert_eq!(
            texts(&painter(flat, ozn, &[model, data]).draw(&ints([1, 2]))),
            ["0 1", "Ann Day Night", "Bo B Off Night"]
        );
    }
    let built = painter(flat, ozn, &[model, "P = {Ann} ++ Other(1..1);"]).draw(&ints([1, 2]));
    assert_eq!(texts(&built), ["0 1", "1 Day Night", "2 Off Night"]);
}

#[test]
fn flags_along_a_third_index_are_a_choice_unless_two_are_set() {
    let flat = "var 0..1: a; array [1..4] of var int: x :: output_array([1..1,1..2,5..6]) = [a,1,0,0]; solve satisfy;";
    assert_eq!(texts(&painter(flat, "", &[]).draw(&ints([0]))), ["1 2", "1 6 "]);
    assert_eq!(painter(flat, "", &[]).draw(&ints([1])), []);
}

#[test]
fn the_lines_that_end_an_output_are_the_values_of_the_vis_calls() {
    let mut requests = Requests::default();
    requests.hear("[1, 2]");
    requests.hear(r#"{"url": "g.html", "userData": {"labels": ["a", "b"], "type": "gantt"}}"#);
    requests.hear(r#"{"url": "own.html", "userData": 3}"#);
    requests.hear(r#"{"url": "s.html", "userData": {"seriesLabels": ["y"], "type": "line-time"}}"#);
    let output = |y: u8| format!("text\nmore [1]{{\"dur\": [2, 3], \"start\": [1, 3]}}\n7\n[{y}]\n");
    requests.draw(&output(9), 0.5);
    let figures: Vec<_> = requests.draw(&output(4), 2.0).into_iter().map(|drawing| drawing.figure).collect();
    let [Figure::Gantt(gantt), Figure::Missing, Figure::Plot(plot)] = &figures[..] else { panic!("{figures:?}") };
    assert_eq!((&*gantt.tracks[1].name, gantt.tracks[1].blocks[0].along), ("b", [3.0, 6.0]));
    assert_eq!(plot.series[0].paths, [[[0.5, 9.0], [2.0, 4.0]]]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_text_is_read_to_its_end(text in r#"(enum |array|set of |é|[E1e.:;,=%/*"'\\\[\]{}+\n -]){0,40}"#) {
        let tokens: Vec<_> = tokens::of(&text).collect();
        prop_assert!(tokens.len() <= text.len() + 1);
        prop_assert_eq!(Legend::read(&tokens).label("absent", 0, &Value::Int(1)), "1");
    }
}
