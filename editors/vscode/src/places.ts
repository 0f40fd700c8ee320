// The server's places, as the editor's.

import * as vscode from "vscode";
import type { Location } from "vscode-languageclient";

export function rangeOf({ range: { start, end } }: Location): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

export function isIn(location: Location, document: vscode.TextDocument): boolean {
  return vscode.Uri.parse(location.uri).toString() === document.uri.toString();
}

/** Scrolls to a place, in a column that has a text and so leaves the diagram in sight. */
export async function reveal(location: Location, takesFocus: boolean): Promise<vscode.TextEditor> {
  const visible = vscode.window.visibleTextEditors;
  const { viewColumn } = visible.find((it) => isIn(location, it.document)) ?? visible[0] ?? {};
  const editor = await vscode.window.showTextDocument(vscode.Uri.parse(location.uri), {
    viewColumn: viewColumn ?? vscode.ViewColumn.One,
    preserveFocus: !takesFocus,
  });
  editor.revealRange(rangeOf(location), vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  return editor;
}
