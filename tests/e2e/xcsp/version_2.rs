use super::{Meaning, check_meaning, distinct, peak};

const DEFINITIONS: &str = r#"
  <relations>
    <relation name="allowed" arity="2" semantics="supports"> 0 1|1 2|3 3 </relation>
    <relation name="banned" arity="2" semantics="conflicts"> <tuple><i>0</i><i>0</i></tuple> </relation>
    <relation name="odd" arity="1" semantics="supports"> 1|3 </relation>
    <relation name="free" arity="2" semantics="conflicts"/>
  </relations>
  <predicates> <predicate name="apart"> <parameters> int X int Y int Z </parameters>
    <expression> <functional> iff(gt(abs(sub(X,Y)),Z),true) </functional> </expression>
  </predicate> </predicates>"#;

/// Each constraint is its reference, scope and parameters.
#[track_caller]
fn check(constraints: &[(&str, &str, &str)], meaning: Meaning) {
    let variables = ["a", "b", "c", "d", "e"].map(|name| format!(r#"<variable name="{name}" domain="D"/>"#)).concat();
    let constraint = |(reference, scope, parameters): &(&str, &str, &str)| {
        format!(
            r#"<constraint reference="{reference}" scope="{scope}"><parameters>{parameters}</parameters></constraint>"#
        )
    };
    let instance = format!(
        r#"<instance> <presentation format="XCSP 2.1"/> <domains> <domain name="D"> 0 1..3 </domain> </domains>
           <variables>{variables}</variables> {DEFINITIONS} <constraints>{}</constraints> </instance>"#,
        constraints.iter().map(constraint).collect::<String>()
    );
    check_meaning(&instance, meaning);
}

#[test]
fn relations_and_predicates() {
    let constraints = [
        ("allowed", "a b", ""),
        ("banned", "c d", ""),
        ("odd", "e", ""),
        ("free", "a c", ""),
        ("apart", "c e", "c e 1"),
    ];
    check(&constraints, |[a, b, c, d, e]| {
        matches!((a, b), (0, 1) | (1, 2) | (3, 3)) && (c, d) != (0, 0) && e % 2 == 1 && (c - e).abs() > 1
    });
}

#[test]
fn globals() {
    check(&[("global:allDifferent", "a b", ""), ("global:alldifferent", "c d", "[c d 2]")], |[a, b, c, d, _]| {
        a != b && distinct([c, d, 2]) == 3
    });
    check(&[("global:element", "a b c d", "a [b 2 c] d")], |[a, b, c, d, _]| a > 0 && [b, 2, c][a as usize - 1] == d);
    let tagged = r#"<list><dict><entry key="var"><var name="d"/></entry><entry key="coef"><i>2</i></entry></dict></list>
        <ne/><i>4</i>"#;
    let sums = [
        ("global:weightedSum", "a b c", "[{2 a} {-1 b} {/var c /coef 3}] <gt/> 7"),
        ("global:weightedSum", "d", tagged),
    ];
    check(&sums, |[a, b, c, d, _]| 2 * a - b + 3 * c > 7 && d != 2);
    let tasks = "[{a 2 <nil/> 1} {b <nil/> c 2} {<nil/> 1 d 1} {1 e 3 1}] 2";
    check(&[("global:cumulative", "a b c d e", tasks)], |[a, b, c, d, e]| {
        b <= c && e == 2 && peak(&[[a, 2, 1], [b, c - b, 2], [d - 1, 1, 1], [1, e, 1]]) <= 2
    });
}
