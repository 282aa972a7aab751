// What the command line can do with a resource that is in state. None of it writes Pulumi's state.

/** What a command is about. `run` is that of an update, with the resource's stored values in `prior`. */
export interface Subject<Api, Live, R> {
  api: Api;
  live: Live;
  run: R;
}

/** `status --json` prints this, so its members are permanent. */
export interface Status {
  /** Where it is: a site's name, or an id. */
  place: string;
  /** What is live: a release's id, or the vendor's word for a machine's state. */
  live: string | null;
  /** Since when, in ISO 8601, if that is known. */
  since: string | null;
  /** It is well if there are none. */
  problems: string[];
  /** Whether `rollback` holds it away from what the program says. */
  held?: boolean;
  releases?: { id: string; live: boolean; created: string | null; commit: string | null; dumps: string[] }[];
  processes?: { name: string; problem: string | null }[];
}

/** A file that grows. */
export interface LogFile {
  /** Nothing if there is no such file. */
  size(): Promise<number | undefined>;
  read(start: number, end: number): Promise<Buffer>;
}

export interface Log extends LogFile {
  /** The name that `--process` takes. Several logs may share it. */
  process: string;
  /** Tells it from every other log, such as its path. */
  id: string;
  /** Where its lines go when it is rotated. */
  older?: LogFile;
}

/** The person at the terminal. */
export interface Terminal {
  /** Shows the stack and what is about to happen, and throws unless they agree. */
  confirm(action: string): Promise<void>;
  /** Passes on what a command has printed. */
  write(stream: "stdout" | "stderr", bytes: Buffer): Promise<void>;
  /** Takes Ctrl-C over from now on. A second one ends this process at once. */
  onInterrupt(stop: () => void): void;
  /** Gives a function that shows how many of the bytes are done. */
  progressBar(label: string, total: number): (done: number) => void;
}

/** A file on this machine, or what the server has kept from before a release or a restore. */
export type RestoreSource = ({ file: string } | { before: string }) & { savesFirst: boolean };

export interface Commands<S> {
  status?(subject: S): Promise<Status>;
  /** The logs as they are now. Those of the first process are shown by default. */
  logs?(subject: S): Promise<Log[]>;
  /** How long `logs --follow` waits between two looks. */
  followMs?: number;
  /** Gives the command's exit code. */
  run?(subject: S, command: string[], terminal: Terminal): Promise<number>;
  rollback?(subject: S, to: { release: string | undefined; oldSettings: boolean }, terminal: Terminal): Promise<void>;
  resume?(subject: S, terminal: Terminal): Promise<void>;
  backup?(subject: S, out: string, terminal: Terminal): Promise<void>;
  /** Gives the name by which `before` undoes it, if it has saved first. */
  restore?(subject: S, from: RestoreSource, terminal: Terminal): Promise<string | undefined>;
}

/** It is loaded only by the command line, so that `up` does not pay for it. */
export type CommandLoader<Api, Live, R> = () => Promise<{ commands: Commands<Subject<Api, Live, R>> }>;
