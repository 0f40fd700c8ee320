import * as vscode from "vscode";

import { build } from "./build";
import { Diagram } from "./diagram";
import type { DiagramParams, Run } from "./protocol";
import { isModel, Server } from "./server";
import { settings } from "./settings";
import { Witness } from "./witness";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const started = (server = new Server());
  const witness = new Witness(started);
  const diagram = new Diagram(started, witness, vscode.Uri.joinPath(context.extensionUri, "dist"));
  const buildLog = vscode.window.createOutputChannel("hscc build");
  const startFor = (document: vscode.TextDocument): void => {
    if (!started.isWanted && isModel(document)) {
      void started.restart();
    }
  };
  const { registerCommand } = vscode.commands;
  context.subscriptions.push(
    diagram,
    witness,
    buildLog,
    registerCommand("hscc.build", () => build(buildLog)),
    registerCommand("hscc.restart", () => started.restart()),
    // A lens passes what to draw, and the button in the title bar passes the file.
    registerCommand("hscc.showDiagram", (what?: DiagramParams | vscode.Uri) => {
      diagram.show(what instanceof vscode.Uri ? undefined : what);
    }),
    registerCommand("hscc.replayWitness", (run: Run) => {
      diagram.show();
      return witness.start(run);
    }),
    registerCommand("hscc.nextStep", () => witness.move(1)),
    registerCommand("hscc.previousStep", () => witness.move(-1)),
    registerCommand("hscc.stopReplay", () => {
      witness.stop();
    }),
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (started.isWanted && change.affectsConfiguration("hscc.path")) {
        await started.restart();
      } else if (change.affectsConfiguration("hscc")) {
        const [client, params] = [await started.running(), { settings: { hscc: settings() } }];
        await client?.sendNotification("workspace/didChangeConfiguration", params);
      }
    }),
  );
  vscode.workspace.textDocuments.forEach(startFor);
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
