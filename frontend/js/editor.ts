// CodeMirror, showing one file at a time and remembering each file's history.
import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { json } from "@codemirror/lang-json";
import { xml } from "@codemirror/lang-xml";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { highlightSelectionMatches, searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightActiveLine, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tagHighlighter, tags } from "@lezer/highlight";

import type { Location } from "minizinc";

import { minizinc } from "./language.ts";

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

export class Editor {
  readonly #view: EditorView;
  readonly #onEdit: (text: string) => void;
  readonly #hidden = new Map<string, EditorState>();
  #name = "";

  constructor(parent: HTMLElement, onEdit: (text: string) => void) {
    this.#view = new EditorView({ parent });
    this.#onEdit = onEdit;
  }

  /** Shows a file. If it has changed since it was last shown, the change can be undone. */
  show(name: string, text: string): void {
    if (name === this.#name && this.#view.state.doc.toString() === text) return;
    this.#hidden.set(this.#name, this.#view.state);
    this.#name = name;
    const state = this.#hidden.get(name) ?? this.#newState(name, text);
    const changes = { from: 0, to: state.doc.length, insert: text };
    this.#view.setState(state.doc.toString() === text ? state : state.update({ changes }).state);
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
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged) this.#onEdit(state.doc.toString());
      }),
    ];
    return EditorState.create({ doc, extensions });
  }
}
