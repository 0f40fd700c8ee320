// The build command: runs `hscc build` on the active file and shows its report.

import { spawn } from "node:child_process";
import * as path from "node:path";
import * as vscode from "vscode";

import { findProgram } from "./program";
import { withSettings } from "./settings";

interface Finding {
  code: string;
  severity: string;
  message: string;
  file: string;
  line: number;
  /** Counts characters, from 1. */
  column: number;
}

interface Report {
  diagnostics: Finding[];
  supervisors: { name: string; files?: string[] }[];
}

interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

export async function build(log: vscode.OutputChannel): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.uri.scheme !== "file") {
    void vscode.window.showErrorMessage("Open a saved model to build it.");
    return;
  }
  const program = await findProgram();
  // The compiler reads imports from disk, so they must be saved too.
  if (program === undefined || !(await vscode.workspace.saveAll())) {
    return;
  }
  const { dir: folder, base: name } = path.parse(document.uri.fsPath);
  const extra = vscode.workspace.getConfiguration("hscc", document).get("buildArguments", []);
  const args = ["build", "--format", "json", ...withSettings(extra), "--", name];
  const outcome = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Notification, title: "Building", cancellable: true },
    (_, cancellation) => run(program, args, folder, cancellation),
  );
  if (outcome) {
    log.clear();
    void present(outcome, folder, log);
  }
}

/** Gives `undefined` if the user cancels. */
function run(
  program: string,
  args: string[],
  cwd: string,
  cancellation: vscode.CancellationToken,
): Promise<Outcome | undefined> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { cwd });
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"] as const) {
      child[stream].setEncoding("utf8").on("data", (text: string) => (output[stream] += text));
    }
    // On an interrupt the compiler leaves no stray files.
    cancellation.onCancellationRequested(() => child.kill("SIGINT"));
    child.on("error", reject).on("close", (status) => {
      resolve(cancellation.isCancellationRequested ? undefined : { status, ...output });
    });
  });
}

async function present(outcome: Outcome, folder: string, log: vscode.OutputChannel): Promise<void> {
  if (outcome.status !== 0 && outcome.status !== 1) {
    log.append(outcome.stderr);
    log.show(true);
    await vscode.window.showErrorMessage("hscc could not build. The output says why.");
    return;
  }
  const report = JSON.parse(outcome.stdout) as Report;
  for (const { file, line, column, severity, code, message } of report.diagnostics) {
    const place = `${path.resolve(folder, file)}:${line}:${column}`;
    log.appendLine(`${place}: ${severity}[${code}]: ${message}`);
  }
  const files = new Set(report.supervisors.flatMap((supervisor) => supervisor.files ?? []));
  for (const file of files) {
    log.appendLine(`wrote ${path.resolve(folder, file)}`);
  }

  if (outcome.status === 0) {
    const summary = `Built ${count(report.supervisors.length, "supervisor")} into ${count(files.size, "file")}.`;
    if (await vscode.window.showInformationMessage(summary, "Show Files")) {
      log.show(true);
    }
    return;
  }
  log.show(true);
  const first = report.diagnostics.find((it) => it.severity === "error") ?? report.diagnostics[0];
  // A notification turns `[text](target)` into a link, so it gets the code and no text of the model.
  if (first && (await vscode.window.showErrorMessage(`Build failed: ${first.code}.`, "Go There"))) {
    await reveal(first, folder);
  }
}

function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

async function reveal(finding: Finding, folder: string): Promise<void> {
  const document = await vscode.workspace.openTextDocument(path.resolve(folder, finding.file));
  const line = document.lineAt(Math.min(finding.line, document.lineCount) - 1);
  const before = Array.from(line.text).slice(0, finding.column - 1);
  const position = new vscode.Position(line.lineNumber, before.join("").length);
  await vscode.window.showTextDocument(document, {
    selection: new vscode.Range(position, position),
  });
}
