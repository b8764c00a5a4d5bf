use sunlit_model::flatzinc;
use sunlit_model::mip::{LinearRow, linearise};

use super::*;

const ITEMS: usize = 6;
const WEEKS: usize = 4;
const DEMAND: [f64; WEEKS] = [3.0, 0.0, 5.0, 2.0];

/// Lot sizing. The columns of an item in a week are what is made, what is kept and the set-up.
fn lots() -> Program {
    let (mut variables, mut constraints) = (String::new(), String::new());
    for (i, t) in (0..ITEMS).flat_map(|i| (0..WEEKS).map(move |t| (i, t))) {
        let (at, before) = (format!("{i}_{t}"), if t == 0 { "0".into() } else { format!("s{i}_{}", t - 1) });
        variables += &format!("var 0..99: x{at}; var 0..99: s{at}; var 0..1: y{at};");
        constraints += &format!(
            "constraint int_lin_eq([1,1,-1],[{before},x{at},s{at}],{}); constraint int_lin_le([1,-99],[x{at},y{at}],0);",
            DEMAND[t]
        );
    }
    for t in 0..WEEKS {
        let made: Vec<_> = (0..ITEMS).map(|i| format!("x{i}_{t}")).collect();
        constraints += &format!("constraint int_lin_le({:?},[{}],90);", [1; ITEMS], made.join(","));
    }
    let model = flatzinc::read(format!("{variables}{constraints} solve satisfy;").as_bytes()).unwrap();
    linearise(model, f64::INFINITY).unwrap().program
}

/// The values of the columns, from those of the three variables of each item and week.
fn point(program: &Program, values: impl Fn(usize, usize) -> [f64; 3]) -> Vec<f64> {
    let value = |column: &sunlit_model::mip::Column| {
        let sunlit_model::mip::Provenance::Variable(id) = column.provenance else { panic!("{column:?}") };
        values(id.index() / 3 / WEEKS, id.index() / 3 % WEEKS)[id.index() % 3]
    };
    program.columns.iter().map(value).collect()
}

#[test]
fn items_and_weeks_are_found_in_the_matrix() {
    let (program, mut rng) = (lots(), Rng::with_seed(1));
    let mut axes = axes::of(&program);
    assert_eq!(axes.iter().map(Axis::length).collect::<Vec<_>>(), [ITEMS, WEEKS]);
    let (items, weeks) = (point(&program, |i, _| [i as f64; 3]), point(&program, |_, t| [t as f64; 3]));
    let freed = |free: Vec<bool>, places: &[f64]| {
        let chosen =
            (0..free.len()).filter(|&column| free[column] && program.columns[column].purpose == Purpose::Choice);
        chosen.map(|column| places[column] as usize).collect::<std::collections::BTreeSet<_>>()
    };
    let mut swept: Vec<_> = (0..ITEMS).flat_map(|_| freed(axes[0].places(&program, 0.0, &mut rng), &items)).collect();
    swept.sort_unstable();
    assert!(swept.into_iter().eq(0..ITEMS) && axes[0].is_swept());
    let window = Vec::from_iter(freed(axes[1].window(&program, 0.0, &mut rng), &weeks));
    assert!(matches!(window[..], [first, second] if second == first + 1), "{window:?}");
}

#[test]
fn path_cuts_remove_fractions_and_no_plan() {
    let (program, mut rng) = (lots(), Rng::with_seed(1));
    let is_met = |cut: &LinearRow, values: &[f64]| {
        cut.terms.iter().map(|&(column, weight)| weight * values[column]).sum::<f64>() >= cut.low - 1e-9
    };
    let paths = FlowPaths::new(&program);
    let mut cuts = paths.cuts(&point(&program, |_, t| [DEMAND[t], 0.0, DEMAND[t] / 99.0]));
    assert!(cuts.len() >= 2 * ITEMS);
    for _ in 0..20 {
        cuts.extend(
            paths.cuts(&program.columns.iter().map(|column| rng.f64() * column.high.min(3.0)).collect::<Vec<_>>()),
        );
    }
    for setups in (1..1 << WEEKS).step_by(2) {
        let is_set_up = |t: usize| setups >> t & 1 == 1;
        let kept =
            |t: usize| (t + 1..WEEKS).take_while(|&later| !is_set_up(later)).map(|later| DEMAND[later]).sum::<f64>();
        let plan =
            point(
                &program,
                |_, t| if is_set_up(t) { [DEMAND[t] + kept(t), kept(t), 1.0] } else { [0.0, kept(t), 0.0] },
            );
        assert!(cuts.iter().all(|cut| is_met(cut, &plan)), "{setups:b}");
    }
}
