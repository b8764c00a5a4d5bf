// Prints a solution as the model asks. MiniZinc's wasm has no standard input from which `--ozn-file` could read,
// so the output model is solved as a model of its own, with the solution as its data.
import { Model } from "minizinc";

/** The model's output, given the flat model's values. MiniZinc must have been loaded. */
export async function print(ozn: string, assignments: string): Promise<string> {
  const model = new Model();
  // An output model has one item a line, and may have a function twice.
  model.addString([...new Set(ozn.split("\n"))].join("\n"));
  // It tests optional values by this name, which a model has only for variables.
  model.addString("test int_ne(int: a, int: b) = a != b;");
  model.addDznString(assignments);
  const options = { solver: "gecode_presolver", "allow-multiple-assignments": true };
  const { solution } = await model.solve({ jsonOutput: false, options });
  if (!solution) throw new Error("it is undefined for this solution");
  // It was compiled for MiniZinc's JSON stream, and so prints the fields of a message.
  const { output } = JSON.parse(`{${solution.output.default}}`) as { output: Record<string, string> };
  return output.raw ?? output.dzn ?? "";
}

/**
 * The model with `("a" ++ show(x) ++ "b")` for each `"a\(x)b"`. They mean the same, but an output model keeps the names
 * of enums only for `show`. Every line keeps its number.
 */
export function withShow(model: string): string {
  const token = /%.*|\/\*[^]*?\*\/|'[^'\n]*'|::\s*"|["()]|[^%/'":()]+|[^]/y;
  const stretch = /((?:[^"\\\n]|\\[^(])*)("|\\\()/y;
  const next = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position;
    const match = pattern.exec(model);
    position += match?.[0].length ?? 0;
    return match;
  };
  let position = 0;

  /** Up to the end, or past the bracket that closes an interpolation. */
  function code(isInside: boolean): string {
    let text = "";
    for (let depth = 0, word; (word = next(token)?.[0]); ) {
      depth += Number(word === "(") - Number(word === ")");
      if (isInside && depth < 0) break;
      // An annotation that names a constraint or a section must stay one string.
      text += word === '"' ? literal(true) : /^::\s*"$/.test(word) ? word.slice(0, -1) + literal(false) : word;
    }
    return text;
  }

  /** From after the opening quote. */
  function literal(mayChange: boolean): string {
    let [text, hasChanged] = ['"', false];
    for (let part; (part = next(stretch)); ) {
      text += part[1];
      if (part[2] === '"') return hasChanged ? `(${text}")` : `${text}"`;
      text += mayChange ? `" ++ show(${code(true)}) ++ "` : `\\(${code(true)})`;
      hasChanged = mayChange;
    }
    return text;
  }
  return code(false);
}
