// The life of the language server.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { findProgram } from "./program";

/** A pattern for other tools' files in any letter case: unsaved edits to them reach their importers. */
const FOREIGN_FILES = "**/*.{gen,wmod,cif,fsm,ads,xml,xmd}".replace(
  /[a-z]/g,
  (letter) => `[${letter}${letter.toUpperCase()}]`,
);

export class Server {
  private client: LanguageClient | undefined;
  /** Starts and stops wait for each other, so that two servers never run. */
  private lastChange = Promise.resolve();
  private readonly log = vscode.window.createOutputChannel("hscc server", { log: true });

  restart(): Promise<void> {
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
    const settings = vscode.workspace.getConfiguration("hscc");
    return new LanguageClient(
      "hscc",
      "hscc",
      { command, args: ["lsp"] },
      {
        documentSelector: [
          { scheme: "file", language: "hsc" },
          { scheme: "untitled", language: "hsc" },
          { scheme: "file", pattern: FOREIGN_FILES },
        ],
        initializationOptions: {
          memoryLimit: settings.get<number>("memoryLimit"),
          modular: settings.get<boolean>("modular"),
        },
        outputChannel: this.log,
      },
    );
  }
}
