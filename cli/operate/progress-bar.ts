import { sizeInWords } from "../../provider/bundle/manifest";

const WIDTH = 20;
const REDRAW_MS = 100;
/** A CI log cannot redraw a line, so it gets few. */
const LOG_EVERY_MS = 10_000;

let isDrawn = false;

/** Wipes a bar that has not finished, so that the next message starts on a clean line. */
export function clearProgressBar(): void {
  if (isDrawn) process.stderr.write("\r\x1b[K");
  isDrawn = false;
}

export function progressBar(label: string, total: number): (done: number) => void {
  const { isTTY, columns } = process.stderr;
  let [shownAt, hasEnded] = [performance.now(), false];
  return (done) => {
    if (hasEnded || (done < total && performance.now() - shownAt < (isTTY ? REDRAW_MS : LOG_EVERY_MS))) return;
    [shownAt, hasEnded] = [performance.now(), done >= total];
    const share = hasEnded ? 1 : done / total;
    const bar = "#".repeat(Math.floor(share * WIDTH)).padEnd(WIDTH, "-");
    const line = `[${bar}] ${String(Math.floor(share * 100)).padStart(3)}% of ${sizeInWords(total)}, ${label}`;
    clearProgressBar();
    isDrawn = isTTY && !hasEnded;
    process.stderr.write(isDrawn ? line.slice(0, (columns || 80) - 1) : `${line}\n`);
  };
}
