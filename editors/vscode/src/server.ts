// The life of the language server.

import * as vscode from "vscode";
import { LanguageClient, type StaticFeature } from "vscode-languageclient/node";

import { findProgram } from "./program";
import { settings } from "./settings";

/** A pattern for other tools' files in any letter case: unsaved edits to them reach their importers. */
const FOREIGN_FILES = "**/*.{gen,wmod,cif,fsm,ads,xml,xmd}".replace(
  /[a-z]/g,
  (letter) => `[${letter}${letter.toUpperCase()}]`,
);

/** Tells the server which commands its lenses and code actions may name. */
const OWN_COMMANDS: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { hscc: { commands: ["hscc.showDiagram", "hscc.replayWitness"] } };
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

/** Whether the server checks it even if nothing imports it. */
export function isModel(document: vscode.TextDocument): boolean {
  return document.languageId === "hsc" || /\.(cif|wmod)$/i.test(document.uri.path);
}

export class Server {
  /** False until a model is opened, so that other projects start no server. */
  isWanted = false;
  private client: LanguageClient | undefined;
  /** Starts and stops wait for each other, so that two servers never run. */
  private lastChange = Promise.resolve();
  private readonly log = vscode.window.createOutputChannel("hscc server", { log: true });

  restart(): Promise<void> {
    this.isWanted = true;
    return this.change(true);
  }

  stop(): Promise<void> {
    return this.change(false);
  }

  async running(): Promise<LanguageClient | undefined> {
    await this.lastChange;
    return this.client?.isRunning() ? this.client : undefined;
  }

  private change(start: boolean): Promise<void> {
    const report = (error: unknown): void => {
      this.log.error(String(error));
    };
    this.lastChange = this.lastChange.then(async () => {
      await this.client?.dispose().catch(report);
      this.client = start ? await this.createClient() : undefined;
      await this.client?.start().catch(report);
    });
    return this.lastChange;
  }

  private async createClient(): Promise<LanguageClient | undefined> {
    const command = await findProgram();
    if (command === undefined) {
      return undefined;
    }
    const client = new LanguageClient(
      "hscc",
      "hscc",
      { command, args: ["lsp"] },
      {
        documentSelector: [
          { scheme: "file", language: "hsc" },
          { scheme: "untitled", language: "hsc" },
          { scheme: "file", pattern: FOREIGN_FILES },
        ],
        initializationOptions: settings(),
        outputChannel: this.log,
      },
    );
    client.registerFeature(OWN_COMMANDS);
    return client;
  }
}
