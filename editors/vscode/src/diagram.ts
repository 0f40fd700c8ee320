// The live diagram: a panel that follows the automaton under the cursor.

import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";

import { rangeOf, reveal } from "./places";
import type { DiagramParams, FromPage, Picture, ToPage } from "./protocol";
import { isModel, type Server } from "./server";
import type { Witness } from "./witness";

const PAUSE_MS = 120;

/** What to draw: the automaton at an offset, unless `names` has one that still exists. */
interface Subject {
  document: vscode.TextDocument;
  offset: number;
  names?: Pick<DiagramParams, "root" | "supervisor" | "component">;
}

export class Diagram implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  /** Where the user last pointed. */
  private wanted: Subject | undefined;
  /** What was last drawn. It is drawn again while the cursor is between automata. */
  private shown: Subject | undefined;
  /** Where a click on the picture has put the cursor, which must not change the picture. */
  private revealed: vscode.Position | undefined;
  private timer: NodeJS.Timeout | undefined;
  private request: vscode.CancellationTokenSource | undefined;

  constructor(
    private readonly server: Server,
    private readonly witness: Witness,
    private readonly assets: vscode.Uri,
  ) {}

  show(params?: DiagramParams): void {
    this.followCursor(vscode.window.activeTextEditor);
    const uri = params && vscode.Uri.parse(params.textDocument.uri).toString();
    const document = vscode.workspace.textDocuments.find((it) => it.uri.toString() === uri);
    if (params && document) {
      const position = new vscode.Position(params.position.line, params.position.character);
      const { root, supervisor, component } = params;
      this.wanted = {
        document,
        offset: document.offsetAt(position),
        names: { root, supervisor, component },
      };
    }
    this.panel ??= this.createPanel();
    this.panel.reveal(undefined, true);
    this.schedule();
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private createPanel(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel(
      "hscc.diagram",
      "Diagram",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [this.assets] },
    );
    const listeners = vscode.Disposable.from(
      panel.webview.onDidReceiveMessage((message: FromPage) => this.receive(message)),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (editor?.document !== this.wanted?.document) {
          this.followCursor(editor);
        }
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (!this.revealed?.isEqual(textEditor.selection.active)) {
          this.followCursor(textEditor);
        }
      }),
      vscode.workspace.onDidChangeTextDocument(this.followEdit),
      vscode.languages.onDidChangeDiagnostics(this.schedule),
      this.witness.onDidChange(this.followWitness),
    );
    panel.onDidDispose(() => {
      listeners.dispose();
      clearTimeout(this.timer);
      this.panel = this.shown = undefined;
    });
    panel.webview.html = this.page(panel.webview);
    return panel;
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.kind) {
      // The page reports in each time that it is loaded, also after its tab was hidden.
      case "ready":
        this.schedule();
        break;
      case "reveal": {
        const [place, subject] = [rangeOf(message.location).start, this.shown];
        const editor = await reveal(message.location, true);
        [this.revealed, this.wanted] = [place, subject];
        editor.selection = new vscode.Selection(place, place);
        break;
      }
      case "step":
        await this.witness.goTo(message.step);
        break;
      case "stop":
        this.witness.stop();
    }
  }

  private followCursor(editor: vscode.TextEditor | undefined): void {
    if (editor && isModel(editor.document)) {
      this.wanted = {
        document: editor.document,
        offset: editor.document.offsetAt(editor.selection.active),
      };
      this.revealed = undefined;
      this.schedule();
    }
  }

  private readonly followWitness = (): void => {
    const { run, moment } = this.witness;
    if (this.wanted && run && moment.component !== null) {
      this.wanted = { ...this.wanted, names: { root: run.root, component: moment.component } };
    }
    this.schedule();
  };

  private readonly followEdit = (edit: vscode.TextDocumentChangeEvent): void => {
    for (const subject of new Set([this.wanted, this.shown])) {
      if (subject?.document !== edit.document) {
        continue;
      }
      for (const { rangeOffset, rangeLength, text } of edit.contentChanges) {
        const isAfter = subject.offset >= rangeOffset + rangeLength;
        subject.offset = isAfter
          ? subject.offset + text.length - rangeLength
          : Math.min(subject.offset, rangeOffset);
      }
    }
    if (edit.document.uri.scheme !== "output") {
      this.schedule();
    }
  };

  private readonly schedule = (): void => {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.refresh(), PAUSE_MS);
  };

  private async refresh(): Promise<void> {
    const client = await this.server.running();
    if (!this.wanted || !client || !this.panel?.visible) {
      return;
    }
    this.request?.cancel();
    const { token } = (this.request = new vscode.CancellationTokenSource());
    const implied = { ...this.wanted, names: { supervisor: "Main" } };
    try {
      let picture = null;
      for (const subject of [this.wanted, this.shown ?? implied]) {
        picture = await this.draw(client, subject, token);
        if (picture) {
          this.shown = subject;
          break;
        }
      }
      if (!token.isCancellationRequested) {
        const message: ToPage = { picture, progress: this.witness.progress() };
        await this.panel.webview.postMessage(message);
      }
    } catch (error) {
      // An edit overtook the request, and has scheduled the next one.
      client.debug("No diagram", error, false);
    }
  }

  private draw(
    client: LanguageClient,
    { document, offset, names }: Subject,
    token: vscode.CancellationToken,
  ): Promise<Picture | null> {
    const place = client.code2ProtocolConverter.asTextDocumentPositionParams(
      document,
      document.positionAt(offset),
    );
    const { run, step } = this.witness;
    const isOfRun = run && (names?.root ?? run.root) === run.root;
    const params: DiagramParams = {
      ...place,
      ...names,
      ...(isOfRun && { root: run.root, run: run.events.slice(0, step) }),
    };
    return client.sendRequest<Picture | null>("hscc/diagram", params, token);
  }

  private page(webview: vscode.Webview): string {
    const asset = (name: string): string =>
      webview.asWebviewUri(vscode.Uri.joinPath(this.assets, name)).toString();
    const own = webview.cspSource;
    return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${own}; script-src ${own}">
<link rel="stylesheet" href="${asset("diagram.css")}">
</head>
<body>
<header>
<h1></h1>
<button id="out" aria-label="Zoom out">−</button>
<button id="in" aria-label="Zoom in">+</button>
<button id="fit">Fit</button>
</header>
<p id="note">Put the cursor in an automaton or a supervisor.</p>
<section id="witness" hidden aria-label="Witness">
<nav></nav>
<p id="remarks" role="status"></p>
</section>
<main tabindex="0" aria-label="Diagram. Arrow keys move it, plus and minus zoom, 0 fits it."></main>
<pre id="details"></pre>
<script src="${asset("diagram.js")}"></script>
</body>
</html>`;
  }
}
