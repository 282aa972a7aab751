import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { LocalStack } from "../scripts/local-stack";

export async function seconds(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

/** Measurements by name. */
export class Samples {
  private readonly values = new Map<string, number[]>();

  add(name: string, value: number): void {
    this.values.set(
      name,
      [...(this.values.get(name) ?? []), value].sort((a, b) => a - b),
    );
  }

  median(name: string): number {
    const all = this.values.get(name) ?? [];
    return ((all[(all.length - 1) >> 1] ?? NaN) + (all[all.length >> 1] ?? NaN)) / 2;
  }

  /** The median, with the least and the most. */
  show(name: string, unit = "s", digits = 2): string {
    const all = this.values.get(name) ?? [];
    return `${this.median(name).toFixed(digits)} ${unit} (${all[0]?.toFixed(digits)} to ${all.at(-1)?.toFixed(digits)})`;
  }

  ratio(name: string, baseline: string): string {
    return (this.median(name) / this.median(baseline)).toFixed(2);
  }
}

export function printTable(title: string, head: string[], rows: (string | number)[][]): void {
  const lines = [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n${title}\n\n${lines.join("\n")}`);
}

export async function inScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "hostkit-bench-"));
  return work(folder).finally(() => rmSync(folder, { recursive: true, force: true }));
}

/** Runs one of the programs as a new stack. They are JavaScript, so that compiling does not pad every time alike. */
export function withStack<T>(
  program: string,
  env: Record<string, string>,
  work: (stack: LocalStack) => Promise<T>,
): Promise<T> {
  return inScratch(async (project) => {
    cpSync(join(__dirname, "programs"), project, { recursive: true });
    symlinkSync(join(__dirname, "..", "node_modules"), join(project, "node_modules"));
    writeFileSync(join(project, "package.json"), JSON.stringify({ main: `${program}.js` }));
    writeFileSync(
      join(project, "Pulumi.yaml"),
      "name: bench\nruntime:\n  name: nodejs\n  options:\n    typescript: false\n",
    );
    const stack = await LocalStack.create(project, env);
    return work(stack).finally(() => stack.dispose());
  });
}

export const UP = ["up", "--yes", "--skip-preview"];

/** The peak resident size of the provider's process during a command. */
export async function peakMegabytes(stack: LocalStack, command: string[]): Promise<number> {
  const file = join(stack.scratch, "peak");
  const preload = `--require ${JSON.stringify(join(__dirname, "programs", "peak-memory.js"))}`;
  await stack.must(command, { env: { NODE_OPTIONS: preload, BENCH_PEAK_FILE: file } });
  return Math.round((Number(readFileSync(file, "utf8")) * 1024) / 1e6);
}
