/** What a real file may be unable to carry. */
export interface Attributes {
  owner?: string;
  mode?: number;
  immutable?: boolean;
}

interface Branch {
  attributes: Attributes;
  children?: Map<string, Branch>;
}

/** Attributes by path. It is a tree, so that moving or removing a folder costs the same whatever it holds. */
export class AttributeTable {
  private readonly root: Branch = { attributes: {} };

  get(path: string): Attributes {
    let branch: Branch | undefined = this.root;
    for (const name of segments(path)) branch = branch?.children?.get(name);
    return branch?.attributes ?? {};
  }

  update(path: string, changes: Attributes): void {
    Object.assign(this.grow(segments(path)).attributes, changes);
  }

  remove(path: string): void {
    this.detach(path);
  }

  move(from: string, to: string): void {
    const moved = this.detach(from);
    Object.assign(this.grow(segments(to)), { attributes: moved?.attributes ?? {}, children: moved?.children });
  }

  private detach(path: string): Branch | undefined {
    const names = segments(path);
    const name = names.pop() ?? "";
    const siblings = this.grow(names).children;
    const branch = siblings?.get(name);
    siblings?.delete(name);
    return branch;
  }

  private grow(names: string[]): Branch {
    let branch = this.root;
    for (const name of names) {
      const child = branch.children?.get(name) ?? { attributes: {} };
      (branch.children ??= new Map()).set(name, child);
      branch = child;
    }
    return branch;
  }
}

export function segments(path: string): string[] {
  return path.split("/").filter((name) => name !== "" && name !== ".");
}
