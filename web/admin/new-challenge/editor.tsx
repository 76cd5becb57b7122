import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { type Ref, useEffect, useEffectEvent, useImperativeHandle, useRef } from "react";
import type { ConfigProblem } from "validator-oracle/client";
import { STYLE_NONCE } from "../../nonce.js";

export interface EditorHandle {
  goTo(problem: ConfigProblem): void;
}

const LOOK = [
  EditorView.theme({
    "&": {
      border: "1px solid var(--line)",
      borderRadius: "8px",
      background: "var(--sunken)",
      fontSize: "13px",
      overflow: "hidden",
    },
    "&.cm-focused": { outline: "2px solid var(--accent)", outlineOffset: "-1px" },
    ".cm-scroller": { fontFamily: "var(--mantine-font-family-monospace)", lineHeight: "1.65", maxHeight: "70vh" },
    ".cm-content": { minHeight: "300px", padding: "10px 0", caretColor: "var(--mantine-color-text)" },
    ".cm-gutters": {
      border: "none",
      background: "var(--sunken)",
      color: "var(--mantine-color-dimmed)",
      padding: "0 4px",
    },
    ".cm-tooltip": { background: "var(--mantine-color-body)", border: "1px solid var(--line)" },
    ".cm-lintRange-error": { backgroundColor: "var(--mantine-color-red-light)" },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.propertyName, color: "var(--code-key)" },
      { tag: tags.string, color: "var(--code-string)" },
      { tag: tags.comment, color: "var(--mantine-color-dimmed)" },
    ]),
  ),
];

/** A problem has a start and no end, so the word that starts there is marked. */
function diagnosticOf(doc: Text, { line, column, message }: ConfigProblem): Diagnostic {
  const row = doc.line(Math.min(Math.max(line, 1), doc.lines));
  const from = Math.min(row.from + Math.max(column - 1, 0), row.to);
  const length = /^.?[^\s,:}\]]*/.exec(doc.sliceString(from, row.to))?.[0].length ?? 0;
  return { from, to: from + length, severity: "error", message };
}

interface EditorProps {
  text: string;
  onChange: (text: string) => void;
  problems: ConfigProblem[] | undefined;
  ref: Ref<EditorHandle>;
}

/** Tab is left to the browser, so that the keyboard is never trapped here. */
export function Editor({ text, onChange, problems, ref }: EditorProps) {
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const report = useEffectEvent(onChange);

  useEffect(() => {
    const editor = new EditorView({
      parent: parent.current ?? undefined,
      extensions: [
        yaml(),
        lineNumbers(),
        history(),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        LOOK,
        EditorView.cspNonce.of(STYLE_NONCE),
        EditorView.contentAttributes.of({ "aria-label": "Config" }),
        EditorView.updateListener.of(({ docChanged, state }) => docChanged && report(state.doc.toString())),
      ],
    });
    view.current = editor;
    return () => editor.destroy();
  }, []);

  useEffect(() => {
    const doc = view.current?.state.doc;
    if (doc && doc.toString() !== text) view.current?.dispatch({ changes: { from: 0, to: doc.length, insert: text } });
  }, [text]);

  useEffect(() => {
    const state = view.current?.state;
    if (!state || !problems) return;
    view.current?.dispatch(
      setDiagnostics(
        state,
        problems.map((problem) => diagnosticOf(state.doc, problem)),
      ),
    );
  }, [problems]);

  useImperativeHandle(ref, () => ({
    goTo(problem) {
      const editor = view.current;
      editor?.dispatch({ selection: { anchor: diagnosticOf(editor.state.doc, problem).from }, scrollIntoView: true });
      editor?.focus();
    },
  }));

  return <div ref={parent} />;
}
