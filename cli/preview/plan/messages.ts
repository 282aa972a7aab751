import type { Diagnostic } from "../input/document";
import { type Resource, resourceOf } from "./resource";

export interface Message {
  text: string;
  resource?: Resource;
}

export interface Messages {
  errors: Message[];
  warnings: Message[];
  /** What the program and its providers wrote to standard error. Sometimes only this explains a failure. */
  errorOutput: string;
}

/** The engine's closing words, which add nothing to an error before them. */
const CLOSING_WORDS = /^(preview failed|one or more errors occurred)\.?$/i;

function tidy(message: string): string {
  return message
    .replace(/\r\n?/g, "\n")
    .trim()
    .replace(/^(error|warning): (Preview failed: )?/i, "");
}

function ofSeverity(diagnostics: Diagnostic[], wanted: string): Message[] {
  const distinct = new Map<string, Message>();
  for (const { urn, message, severity } of diagnostics) {
    if (severity !== wanted) continue;
    const resource = urn ? resourceOf(urn) : undefined;
    const text = tidy(message) || "(no message)";
    distinct.set(`${urn} ${text}`, { text, resource: resource?.role === "stack" ? undefined : resource });
  }
  return [...distinct.values()];
}

export function messagesOf(diagnostics: Diagnostic[]): Messages {
  const all = ofSeverity(diagnostics, "error");
  const specific = all.filter(({ text }) => !CLOSING_WORDS.test(text));
  const errors = specific.length > 0 ? specific : all;
  // The SDK's host also prints each error that it hands to the engine.
  const known = errors.map(({ text }) => text).join("\n");
  const errorOutput = diagnostics
    .filter(({ severity }) => severity === "info#err")
    .map(({ message }) => message.replace(/\r\n?/g, "\n").trimEnd())
    .filter((message) => !known.includes(tidy(message).replace(/:$/, "")))
    .join("\n");
  // A dynamic provider can only print, so the engine reports its warnings with the severity `info`.
  const printed = diagnostics
    .filter(({ severity }) => severity === "info")
    .flatMap(({ message }) => message.split("\n").filter((line) => line.includes(": warning: ")))
    .map((line) => ({ severity: "warning", message: line.replace(": warning: ", ": ") }));
  return { errors, warnings: ofSeverity([...diagnostics, ...printed], "warning"), errorOutput };
}
