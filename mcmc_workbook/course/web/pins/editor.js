// CodeMirror, set up for a cell of Python. ../runtime.py bundles it; ../static/cells.css colours it.

import { defaultKeymap, history, historyKeymap, indentLess, indentMore } from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import { bracketMatching, indentOnInput, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

/**
 * @param {string} text @param {string} label
 * @param {{onEdit: (text: string) => void, onRun: () => void}} actions
 */
export function editorFor(text, label, { onEdit, onRun }) {
  // Tab passes through, unless the student is at work in this editor. Escape ends that.
  let working = false, setting = false;
  const view = new EditorView({
    doc: text,
    extensions: [
      keymap.of([
        { key: "Shift-Enter", run: () => (onRun(), true) },
        { key: "Escape", run: () => working = false },
        {
          key: "Tab",
          run: (view) => working && indentMore(view),
          shift: (view) => working && indentLess(view),
        },
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      pythonLanguage,
      history(),
      lineNumbers(),
      indentOnInput(),
      bracketMatching(),
      indentUnit.of("    "),
      syntaxHighlighting(classHighlighter),
      EditorState.tabSize.of(4),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.domEventObservers({ click: () => working = true, blur: () => working = false }),
      EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
        if (setting) return;
        working ||= docChanged || (selectionSet && !state.selection.main.empty);
        if (docChanged) onEdit(state.doc.toString());
      }),
    ],
  });
  /** @param {string} insert */
  const set = (insert) => {
    setting = true;
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } });
    setting = false;
  };
  return { node: view.dom, set };
}
