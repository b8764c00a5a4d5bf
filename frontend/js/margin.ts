// The profile in the editor's margin: what each line adds to the flat model.
import { type EditorState, type Extension, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { GutterMarker, gutter } from "@codemirror/view";

export interface LineCost {
  line: number;
  variables: number;
  constraints: number;
}

const brief = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

class Weight extends GutterMarker {
  constructor(
    readonly cost: LineCost,
    readonly share: number,
  ) {
    super();
  }

  override toDOM(): HTMLElement {
    const [element, { variables, constraints }] = [document.createElement("span"), this.cost];
    element.textContent = `${brief.format(variables)} v · ${brief.format(constraints)} c`;
    element.title = `Variables: ${variables}. Constraints: ${constraints}. ${Math.round(100 * this.share)}% of the model.`;
    element.style.setProperty("--share", String(this.share));
    return element;
  }
}

const replace = StateEffect.define<RangeSet<Weight>>();

const weights = StateField.define<RangeSet<Weight>>({
  create: () => RangeSet.empty,
  update: (old, { effects, changes }) => effects.find((effect) => effect.is(replace))?.value ?? old.map(changes),
});

export const margin: Extension = [weights, gutter({ class: "cm-profile", markers: (view) => view.state.field(weights) })];

/** What puts these costs in the margin. `total` counts the whole model's variables and constraints. */
export function weigh({ doc }: EditorState, costs: LineCost[], total: number): StateEffect<unknown> {
  const marker = (cost: LineCost) => new Weight(cost, (cost.variables + cost.constraints) / total).range(doc.line(cost.line).from);
  return replace.of(RangeSet.of(costs.filter(({ line }) => line <= doc.lines).map(marker), true));
}
