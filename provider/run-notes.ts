// Pulumi tells no provider what has failed, what it has skipped, or what another provider's process has done. So the
// processes of one run leave each other notes in a temporary file.
import { closeSync, constants, fstatSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { digest } from "./text/digest";

const { O_APPEND, O_CREAT, O_NOFOLLOW = 0, O_RDONLY, O_WRONLY } = constants;

interface Line {
  /** The writer's process. A later run may get the same address, and must ignore notes from dead processes. */
  pid: number;
  topic: string;
  note: unknown;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Notes are written to disk, so they must hold no secret. */
export class RunNotes {
  private readonly path: string;
  private readonly byTopic = new Map<string, Line[]>();
  private bytesRead = 0;

  /** The engine gives the same address to the program and to every provider. */
  constructor(engineAddress: string) {
    this.path = join(tmpdir(), `pulumi-hostkit-run-${digest([engineAddress, process.getuid?.()], 16)}.jsonl`);
  }

  add(topic: string, note: object): void {
    const line: Line = { pid: process.pid, topic, note };
    this.open(O_WRONLY | O_APPEND | O_CREAT, (file) => writeSync(file, `${JSON.stringify(line)}\n`));
  }

  read<Note>(topic: string): Note[] {
    try {
      this.open(O_RDONLY, (file) => this.readNewLines(file));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    }
    return (this.byTopic.get(topic) ?? []).filter(({ pid }) => isRunning(pid)).map(({ note }) => note as Note);
  }

  discard(): void {
    rmSync(this.path, { force: true });
  }

  private readNewLines(file: number): void {
    const added = Buffer.alloc(Math.max(0, fstatSync(file).size - this.bytesRead));
    readSync(file, added, { position: this.bytesRead });
    // Any text after the last newline is a line that another process is still writing.
    const whole = added.subarray(0, added.lastIndexOf("\n") + 1);
    this.bytesRead += whole.length;
    for (const text of whole.toString().split("\n").filter(Boolean)) {
      const line = JSON.parse(text) as Line;
      this.byTopic.set(line.topic, [...(this.byTopic.get(line.topic) ?? []), line]);
    }
  }

  private open<T>(flags: number, use: (file: number) => T): T {
    const file = openSync(this.path, flags | O_NOFOLLOW, 0o600);
    try {
      const { uid } = fstatSync(file);
      if (uid !== (process.getuid?.() ?? uid)) throw new Error(`${this.path} belongs to another user`);
      return use(file);
    } finally {
      closeSync(file);
    }
  }
}
