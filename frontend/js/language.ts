// MiniZinc's tokens, for highlighting.
import { StreamLanguage, type StringStream } from "@codemirror/language";

const words = (list: string): Set<string> => new Set(list.split(" "));

const KEYWORDS = words(
  "annotation any case constraint default diff div else elseif endif function if in include intersect let " +
    "maximize minimize mod not of output predicate satisfy solve subset superset symdiff test then type union where xor",
);
const TYPES = words("ann array bool enum float int list opt par record set string tuple var");
const CONSTANTS = words("false infinity true");

interface State {
  inComment: boolean;
  /** For each `\(` that is open, how many ordinary brackets are open within it. */
  interpolations: number[];
}

function comment(stream: StringStream, state: State): string {
  if (stream.match(/^.*?\*\//)) state.inComment = false;
  else stream.skipToEnd();
  return "comment";
}

function string(stream: StringStream, state: State): string {
  stream.match(/^(?:[^"\\]|\\[^(])*/);
  if (stream.match("\\(")) state.interpolations.push(0);
  else stream.next();
  return "string";
}

function code(stream: StringStream, state: State): string | null {
  if (stream.eatSpace()) return null;
  if (stream.match(/^%.*/)) return "comment";
  if (stream.match("/*")) {
    state.inComment = true;
    return comment(stream, state);
  }
  if (stream.eat('"')) return string(stream, state);
  if (stream.match(/^(?:0x[\da-f]+|\d+(?:\.\d+)?(?:e[+-]?\d+)?)/i)) return "number";
  if (stream.match(/^(?:[\p{L}_][\p{L}\d_]*|'[^']*')/u)) {
    const word = stream.current();
    if (KEYWORDS.has(word)) return "keyword";
    if (TYPES.has(word)) return "typeName";
    if (CONSTANTS.has(word)) return "number";
    return stream.peek() === "(" ? "variableName.function" : null;
  }
  if (stream.match(/^(?:\/\\|\\\/|[-+*<>=!:.^~]+)/)) return "operator";

  const letter = stream.next();
  if (letter === "(" || letter === ")") {
    const depth = state.interpolations.pop();
    if (depth === 0 && letter === ")") return string(stream, state);
    if (depth !== undefined) state.interpolations.push(depth + (letter === "(" ? 1 : -1));
  }
  return null;
}

export const minizinc = StreamLanguage.define<State>({
  name: "minizinc",
  startState: () => ({ inComment: false, interpolations: [] }),
  token: (stream, state) => (state.inComment ? comment(stream, state) : code(stream, state)),
  languageData: { commentTokens: { line: "%" }, closeBrackets: { brackets: ["(", "[", "{", '"'] } },
});
