// Finds the preview's JSON in output that a shell has saved to a file.
import { stripVTControlCharacters } from "node:util";
import { refuse } from "../../../provider/errors";
import { documentSchema, type PreviewDocument } from "./document";

const OPENING = /\{\s*"(?:config|steps|diagnostics|duration|changeSummary)"\s*:/g;

function encodingOf(bytes: Buffer): string {
  // Without a byte-order mark, UTF-16 still shows in the zero beside the first character.
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0) return "utf-16be";
  return "utf-8";
}

export function decode(bytes: Buffer, source: string): string {
  try {
    const text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text;
  } catch {
    // Other encodings are refused below, because a guess at the code page could show wrong names.
  }
  return refuse(`${source} is neither UTF-8 nor UTF-16 text. Save it as UTF-8.`);
}

/** The index after the brace that closes the one at `start`. */
function endOfObject(text: string, start: number): number | undefined {
  let depth = 0;
  let quoted = false;
  for (let index = start; index < text.length; index++) {
    const character = text[index];
    if (character === '"') quoted = !quoted;
    else if (quoted) index += character === "\\" ? 1 : 0;
    else if (character === "{") depth++;
    else if (character === "}" && --depth === 0) return index + 1;
  }
  return undefined;
}

/** The text from the first line that Pulumi or PowerShell marks as an error. */
function errorsIn(text: string): string | undefined {
  return /^(?:pulumi(?:\.exe)? : )?error:.*/ims.exec(stripVTControlCharacters(text))?.[0].trim();
}

function parseJson(json: string, source: string): PreviewDocument {
  let data: unknown;
  try {
    data = JSON.parse(json);
  } catch {
    // The parser's own message quotes the text around the fault, which may be anything.
    refuse(`The JSON in ${source} is malformed. Save Pulumi's standard output alone, without wrapping its lines.`);
  }
  const { data: document, error } = documentSchema.safeParse(data);
  if (!document) {
    const [issue] = error.issues;
    refuse(`${source} is not the output of \`pulumi preview --json\`: at ${issue?.path.join(".")}, ${issue?.message}.`);
  }
  const counted = Object.entries(document.changeSummary ?? {}).some(([op, count]) => op !== "same" && count > 0);
  if (document.steps.length + document.diagnostics.length === 0 && (counted || !document.changeSummary)) {
    refuse(`${source} lists no steps, so it is not the whole output of \`pulumi preview --json\`.`);
  }
  // In the preview of a refresh, `delete` and `update` tell what has happened, and not what will.
  const stackSteps = document.steps.filter(({ urn }) => urn.includes("::pulumi:pulumi:Stack::"));
  const failed = document.diagnostics.some(({ severity }) => severity === "error");
  if (!failed && stackSteps.length === 1 && stackSteps[0]?.op === "refresh") {
    refuse(`${source} is of a refresh alone. Save \`pulumi preview --json --refresh --show-sames\` instead.`);
  }
  return document;
}

/** Reads the document, whatever is printed before or after it. Errors printed there count as the preview's. */
export function parsePreview(text: string, source: string): PreviewDocument {
  const start = text.search(OPENING);
  if (start < 0) {
    refuse(
      errorsIn(text) ??
        (text.trim()
          ? `${source} holds no preview. It must be the output of \`pulumi preview --json\`.`
          : `${source} is empty. Pulumi prints nothing when it fails before the preview starts: see its error output.`),
    );
  }
  const end = endOfObject(text, start) ?? refuse(`The JSON in ${source} is cut short. Run the preview again.`);
  const [before, after] = [text.slice(0, start), text.slice(end)];
  if (after.search(OPENING) >= 0) refuse(`${source} holds more than one preview. Save each in a file of its own.`);
  const document = parseJson(text.slice(start, end), source);
  const message = errorsIn(before) ?? errorsIn(after);
  if (message) document.diagnostics.push({ message, severity: "error" });
  return document;
}
