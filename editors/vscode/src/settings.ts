// The settings that checking as you type and building have in common.

import * as vscode from "vscode";

/** The budget of `hscc build` in MiB, which the editor's smaller one must not lower. */
const BUILD_LIMIT = 640;

export interface Settings {
  memoryLimit: number;
  modular: boolean;
  engine: string;
}

export function settings(): Settings {
  const all = vscode.workspace.getConfiguration("hscc");
  return {
    memoryLimit: all.get("memoryLimit", 128),
    modular: all.get("modular", false),
    engine: all.get("engine", "auto"),
  };
}

/** Adds the flags that make a build agree with the server, unless `given` has its own. */
export function withSettings(given: string[]): string[] {
  const { memoryLimit, modular, engine } = settings();
  const flags = [
    ...(modular ? ["--modular"] : []),
    ...(engine === "auto" ? [] : [`--engine=${engine}`]),
    ...(memoryLimit > BUILD_LIMIT ? [`--limit=${Math.floor(memoryLimit)}`] : []),
  ];
  const name = (flag: string): string => flag.replace(/=.*/s, "");
  return [...flags.filter((flag) => !given.map(name).includes(name(flag))), ...given];
}
