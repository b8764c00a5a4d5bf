// CodeMirror, showing one file at a time and remembering each file's history and place.
import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { json } from "@codemirror/lang-json";
import { xml } from "@codemirror/lang-xml";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { highlightSelectionMatches, searchKeymap } from "@codemirror/search";
import { Annotation, type ChangeSpec, EditorState, type Extension, type StateEffect } from "@codemirror/state";
import { EditorView, highlightActiveLine, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tagHighlighter, tags } from "@lezer/highlight";

import type { Location } from "minizinc";

import { minizinc } from "./language.ts";
import { type LineCost, margin, weigh } from "./margin.ts";

/** Something to underline. */
export interface Mark {
  kind: "error" | "warning" | "conflict";
  message: string;
  location: Location;
}

// The colours are in the page's style sheet, with the rest of each theme.
const highlighter = tagHighlighter([
  { tag: [tags.keyword, tags.tagName], class: "token-keyword" },
  { tag: [tags.typeName, tags.attributeName, tags.propertyName], class: "token-type" },
  { tag: tags.function(tags.variableName), class: "token-call" },
  { tag: [tags.number, tags.bool], class: "token-number" },
  { tag: [tags.string, tags.attributeValue], class: "token-string" },
  { tag: tags.comment, class: "token-comment" },
  { tag: tags.operator, class: "token-operator" },
]);

function languageOf(name: string): Extension {
  if (/\.json$/i.test(name)) return json();
  return /\.[dfm]zn$/i.test(name) ? minizinc : xml();
}

/** Marks a change that the page made, and so knows of. */
const fromPage = Annotation.define<true>();

/** The smallest single change from one text to another, which leaves the cursor and the marks around it alone. */
function difference(old: string, text: string): ChangeSpec {
  const shorter = Math.min(old.length, text.length);
  let [from, tail] = [0, 0];
  while (from < shorter && old[from] === text[from]) from++;
  while (from + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  return { from, to: old.length - tail, insert: text.slice(from, text.length - tail) };
}

export class Editor {
  readonly #view: EditorView;
  readonly #onEdit: (name: string, text: string) => void;
  /** By project and name. */
  readonly #hidden = new Map<string, { state: EditorState; scroll: StateEffect<unknown> }>();
  #key = "";

  constructor(parent: HTMLElement, onEdit: (name: string, text: string) => void) {
    this.#view = new EditorView({ parent });
    this.#onEdit = onEdit;
  }

  /** Shows a file as it was left. If it has changed since, the change can be undone. */
  show(project: string, name: string, text: string): void {
    const [key, view] = [`${project}/${name}`, this.#view];
    if (key !== this.#key) {
      this.#hidden.set(this.#key, { state: view.state, scroll: view.scrollSnapshot() });
      this.#key = key;
      const left = this.#hidden.get(key);
      view.setState(left?.state ?? this.#newState(name, text));
      view.dispatch({ effects: left?.scroll ?? EditorView.scrollIntoView(0, { y: "end" }) });
    }
    const [old, wanted] = [view.state.doc.toString(), text.replace(/\r\n?/g, "\n")];
    if (old !== wanted) view.dispatch({ changes: difference(old, wanted), annotations: fromPage.of(true) });
  }

  /** Forgets the project's other files, so that a new one of the same name begins with no history. */
  retain(project: string, names: string[]): void {
    const kept = new Set(names.map((name) => `${project}/${name}`));
    for (const key of this.#hidden.keys()) {
      if (key.startsWith(`${project}/`) && !kept.has(key)) this.#hidden.delete(key);
    }
  }

  /** Replaces the marks of the file on show. */
  mark(marks: Mark[]): void {
    const diagnostics = marks.map(({ kind, message, location }) => ({
      from: this.#offset(location.firstLine, location.firstColumn - 1),
      to: this.#offset(location.lastLine, location.lastColumn),
      severity: kind === "warning" ? kind : ("error" as const),
      markClass: `mark-${kind}`,
      message,
    }));
    const ordered = diagnostics.map((mark) => ({ ...mark, to: Math.max(mark.from, mark.to) }));
    this.#view.dispatch(setDiagnostics(this.#view.state, ordered));
  }

  /** Replaces the profile in the margin of the file on show. */
  weigh(costs: LineCost[], total: number): void {
    this.#view.dispatch({ effects: weigh(this.#view.state, costs, total) });
  }

  /** Puts the cursor at a line and column, both from 1. */
  reveal(line: number, column: number): void {
    const anchor = this.#offset(line, column - 1);
    this.#view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.#view.focus();
  }

  #offset(line: number, column: number): number {
    const { doc } = this.#view.state;
    const { from, to } = doc.line(Math.min(Math.max(line, 1), doc.lines));
    return Math.min(from + Math.max(column, 0), to);
  }

  #newState(name: string, doc: string): EditorState {
    const extensions = [
      languageOf(name),
      syntaxHighlighting(highlighter),
      lintGutter(),
      margin,
      lineNumbers(),
      history(),
      bracketMatching(),
      closeBrackets(),
      highlightActiveLine(),
      highlightSelectionMatches(),
      placeholder("Write here, or drop files on the page."),
      // The page takes Mod-Enter for Run. Tab is left alone, so that it moves the focus.
      keymap.of([{ key: "Mod-Enter", run: () => true }]),
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...searchKeymap, ...historyKeymap]),
      EditorView.contentAttributes.of({ "aria-label": name }),
      EditorView.updateListener.of(({ docChanged, state, transactions }) => {
        if (docChanged && !transactions[0]?.annotation(fromPage)) this.#onEdit(name, state.doc.toString());
      }),
    ];
    return EditorState.create({ doc, extensions });
  }
}
