import { randomBytes } from "node:crypto";
import { messageOf } from "../../../../provider/errors";
import { linking, removing, restricting } from "../../server/file-tasks";
import type { ServerTask } from "../../server/tasks";
import { stateFolderOf } from "../layout";
import type { Target } from "../target";
import { WRAPPER } from "./packing";

/** A scratch folder on the server, in which a release is put together. */
export class Staging {
  readonly folder: string;
  /** Where the release's files are. */
  readonly root: string;
  /** Whether the folder may exist, and so has to be removed. */
  used = false;
  private discarded = 0;

  constructor(
    private readonly target: Target,
    parent: string,
  ) {
    this.folder = `${parent}/staging-${randomBytes(8).toString("hex")}`;
    this.root = `${this.folder}/${WRAPPER}`;
  }

  /** Without a job it renames them, which unlike deleting sends no name through the panel's shell. */
  discarding(paths: string[]): ServerTask {
    return removing(paths, (path) => this.discard(path));
  }

  /** Moves a path into the staging folder, which is deleted later. */
  async discard(path: string): Promise<void> {
    if (!this.used) await this.target.files.makeFolder(this.folder);
    this.used = true;
    await this.target.files.rename(path, `${this.folder}/discarded-${this.discarded++}`);
  }

  linking(root: string, links: [string, string][]): ServerTask {
    this.used ||= links.length > 0;
    return linking(root, links, `${this.folder}/links.zip`);
  }

  disposing(): ServerTask {
    return removing([this.folder], () => this.dispose());
  }

  async dispose(): Promise<void> {
    if (!this.used) return;
    await this.target.files.remove(this.folder, "folder").catch((error: unknown) => {
      this.target.run.progress(`${this.folder} is left for the next deployment to remove: ${messageOf(error)}`);
    });
  }
}

/** The archives hold the same files as the release, so their folder is closed too. */
export function keepingPrivate({ site }: Target, root: string, paths: string[] = []): ServerTask[] {
  const files = paths.map((path) => `${root}/${path}`);
  return paths.length > 0 ? [restricting(files, "www", "600"), restricting([stateFolderOf(site)], "root", "700")] : [];
}

export function closingToOthers({ site }: Target, { folder }: Staging): ServerTask[] {
  return [restricting([folder], "www", "700"), restricting([stateFolderOf(site)], "root", "700")];
}

/** For a path that exists nowhere yet: a name with a dot is a file, unless it was declared with a final slash. */
export function makeEmpty({ files }: Target, path: string, declared: string): Promise<void> {
  return /\.[^/]*$/.test(declared) && !declared.endsWith(".well-known") ? files.makeFile(path) : files.makeFolder(path);
}
