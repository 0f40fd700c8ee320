// Steps through a witness, and marks in the source where each step leads.

import * as vscode from "vscode";

import { isIn, rangeOf, reveal } from "./places";
import type { Mark, Moment, Progress, Run } from "./protocol";
import type { Server } from "./server";

const NOWHERE: Moment = { marks: [], objections: [], component: null };

function decoration(colour: string, background?: string): vscode.TextEditorDecorationType {
  return vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: background && new vscode.ThemeColor(background),
    after: { color: new vscode.ThemeColor(colour), margin: "0 0 0 2ch", fontStyle: "italic" },
  });
}

export class Witness implements vscode.Disposable {
  run: Run | undefined;
  step = 0;
  moment = NOWHERE;
  private failure: string | undefined;
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changes.event;

  private readonly current = decoration("editorCodeLens.foreground");
  private readonly changed = decoration(
    "charts.green",
    "editor.focusedStackFrameHighlightBackground",
  );
  private readonly objecting = decoration("errorForeground", "inputValidation.errorBackground");
  private readonly status = vscode.window.createStatusBarItem(vscode.StatusBarAlignment.Left);
  private readonly listeners = vscode.Disposable.from(
    vscode.window.onDidChangeVisibleTextEditors(() => {
      this.decorate();
    }),
    // After an edit the same run may lead elsewhere, or nowhere.
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (document.languageId === "hsc" && contentChanges.length > 0) {
        void this.ask();
      }
    }),
  );
  private requests = 0;

  constructor(private readonly server: Server) {
    this.status.command = "hscc.nextStep";
    this.status.tooltip = "Next step of the witness";
  }

  start(run: Run): Promise<void> {
    this.run = run;
    return this.goTo(0);
  }

  move(steps: number): Promise<void> {
    return this.goTo(this.step + steps);
  }

  async goTo(step: number): Promise<void> {
    this.step = Math.max(0, Math.min(step, this.run?.events.length ?? 0));
    if (await this.ask()) {
      const { objections, marks } = this.moment;
      const location = (objections[0] ?? marks.find((mark) => mark.changed))?.location;
      await (location && reveal(location, false));
    }
  }

  stop(): void {
    this.run = undefined;
    this.requests++;
    this.show(NOWHERE);
  }

  progress(): Progress | null {
    const remarks = this.failure ? [this.failure] : this.moment.objections.map((it) => it.text);
    return this.run ? { events: this.run.events, step: this.step, remarks } : null;
  }

  dispose(): void {
    const { changes, current, changed, objecting, status, listeners } = this;
    vscode.Disposable.from(changes, current, changed, objecting, status, listeners).dispose();
  }

  /** False if a later request has overtaken this one. */
  private async ask(): Promise<boolean> {
    const request = ++this.requests;
    const client = await this.server.running();
    if (!this.run || !client) {
      return false;
    }
    const run: Run = { root: this.run.root, events: this.run.events.slice(0, this.step) };
    const [moment, failure] = await client.sendRequest<Moment>("hscc/replay", run).then(
      (found) => [found, undefined] as const,
      (error: unknown) => [NOWHERE, `Cannot step here: ${(error as Error).message}.`] as const,
    );
    if (request === this.requests) {
      this.show(moment, failure);
    }
    return request === this.requests;
  }

  private show(moment: Moment, failure?: string): void {
    [this.moment, this.failure] = [moment, failure];
    void vscode.commands.executeCommand("setContext", "hscc.replaying", this.run !== undefined);
    this.status.text = `$(debug-step-over) Witness: step ${this.step} of ${this.run?.events.length ?? 0}`;
    this.status[this.run ? "show" : "hide"]();
    this.decorate();
    this.changes.fire();
  }

  private decorate(): void {
    const { marks, objections } = this.moment;
    for (const editor of vscode.window.visibleTextEditors) {
      const set = (type: vscode.TextEditorDecorationType, some: Mark[]): void => {
        const options = some.flatMap(({ text, location }) => {
          if (!location || !isIn(location, editor.document)) {
            return [];
          }
          const { end } = editor.document.lineAt(
            Math.min(rangeOf(location).start.line, editor.document.lineCount - 1),
          ).range;
          return {
            range: new vscode.Range(end, end),
            renderOptions: { after: { contentText: `◀ ${text}` } },
          };
        });
        editor.setDecorations(type, options);
      };
      set(
        this.current,
        marks.filter((mark) => !mark.changed),
      );
      set(
        this.changed,
        marks.filter((mark) => mark.changed),
      );
      set(this.objecting, objections);
    }
  }
}
