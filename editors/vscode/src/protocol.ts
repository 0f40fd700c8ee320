// What hscc adds to the protocol, and what the extension and its diagram page tell each other.

import type { Location, TextDocumentPositionParams } from "vscode-languageclient";

/** The parameters of `hscc/diagram`. */
export interface DiagramParams extends TextDocumentPositionParams {
  root?: string | null;
  supervisor?: string | null;
  component?: string | null;
  run?: string[] | null;
}

export interface Picture {
  title: string;
  /** Absent when there is nothing to draw; `note` then says why. */
  svg: string | null;
  note: string;
  details: string[];
  states: { state: number; location: Location | null }[];
  edges: (Transition & { edge: number | null; location: Location | null })[];
  /** Where the run ends, and its last step if that is one of this automaton. */
  current: { state: number; step: Transition | null } | null;
}

export interface Transition {
  source: number;
  event: number;
  target: number;
}

/** The parameters of `hscc/replay`. */
export interface Run {
  root: string;
  events: string[];
}

export interface Mark {
  text: string;
  location: Location | null;
  changed?: boolean;
}

export interface Moment {
  marks: Mark[];
  objections: Mark[];
  component: string | null;
}

/** A witness, of which the first `step` events have happened. */
export interface Progress {
  events: string[];
  step: number;
  remarks: string[];
}

export interface ToPage {
  picture: Picture | null;
  progress: Progress | null;
}

export type FromPage =
  | { kind: "ready" }
  | { kind: "reveal"; location: Location }
  | { kind: "step"; step: number }
  | { kind: "stop" };
