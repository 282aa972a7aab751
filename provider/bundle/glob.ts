// Git's wildcards. Matching goes back only to the last star, so no pattern can make it slow.

const ANY_RUN = Symbol("a star, or two between slashes");

type Token = typeof ANY_RUN | ((character: string) => boolean);
export type Segment = typeof ANY_RUN | Token[];

const NAMED_CLASSES = new Map(
  Object.entries({
    alnum: /[a-zA-Z0-9]/,
    alpha: /[a-zA-Z]/,
    blank: /[ \t]/,
    cntrl: /[^ -~\x80-\xff]/,
    digit: /\d/,
    graph: /[!-~]/,
    lower: /[a-z]/,
    print: /[ -~]/,
    punct: /[!-/:-@[-`{-~]/,
    space: /[ \t\n\r]/,
    upper: /[A-Z]/,
    xdigit: /[a-fA-F0-9]/,
  }),
);

/** Reads from just after a `[`, and says where it ended. A class that is not closed is nothing. */
function parseClass(glob: string, start: number): [Token, number] | undefined {
  const negated = glob[start] === "!" || glob[start] === "^";
  const first = start + Number(negated);
  const tests: ((character: string) => boolean)[] = [];
  let at = first;
  const take = (): string => glob[glob[at] === "\\" ? (at += 2) - 1 : at++] ?? "";
  while (at < glob.length) {
    if (glob[at] === "]" && at > first) return [(found) => tests.some((test) => test(found)) !== negated, at + 1];
    const [whole, name = ""] = /^\[:([^\]]*):\]/.exec(glob.slice(at)) ?? [];
    if (whole) {
      const members = NAMED_CLASSES.get(name);
      if (!members) return undefined;
      tests.push((found) => members.test(found));
      at += whole.length;
      continue;
    }
    const low = take();
    const isRange = glob[at] === "-" && (glob[at + 1] ?? "]") !== "]";
    if (isRange) at += 1;
    const high = isRange ? take() : low;
    tests.push((found) => found === low || (found >= low && found <= high));
  }
  return undefined;
}

/** Nothing, for a malformed pattern, which in git matches nothing. */
export function parseGlob(glob: string): Segment[] | undefined {
  let tokens: Token[] = [];
  const parts = [tokens];
  for (let at = 0; at < glob.length;) {
    const escaped = glob[at] === "\\";
    const character = glob[escaped ? (at += 2) - 1 : at++];
    if (character === undefined) return undefined;
    if (character === "/") parts.push((tokens = []));
    else if (escaped || !"*?[".includes(character)) tokens.push((found) => found === character);
    else if (character !== "[") tokens.push(character === "*" ? ANY_RUN : () => true);
    else {
      const parsed = parseClass(glob, at);
      if (!parsed) return undefined;
      tokens.push(parsed[0]);
      at = parsed[1];
    }
  }
  return parts.flatMap((part, index): Segment[] => {
    if (part.length < 2 || part.some((token) => token !== ANY_RUN)) return [part];
    // At the end it means what is inside, and not the folder itself.
    return index === parts.length - 1 ? [ANY_RUN, [ANY_RUN]] : [ANY_RUN];
  });
}

function matchesRun<Step>(
  steps: readonly (Step | typeof ANY_RUN)[],
  items: ArrayLike<string>,
  fits: (step: Step, item: string) => boolean,
): boolean {
  let [at, next, lastRun, runEnd] = [0, 0, -1, 0];
  while (next < items.length) {
    const step = steps[at];
    if (step === ANY_RUN) [lastRun, runEnd] = [at++, next];
    else if (step !== undefined && fits(step, items[next] ?? "")) [at, next] = [at + 1, next + 1];
    else if (lastRun < 0) return false;
    else [at, next] = [lastRun + 1, ++runEnd];
  }
  while (steps[at] === ANY_RUN) at += 1;
  return at === steps.length;
}

export function matchesSegments(segments: readonly Segment[], names: readonly string[]): boolean {
  return matchesRun<Token[]>(segments, names, (tokens, name) =>
    matchesRun<(character: string) => boolean>(tokens, name, (test, character) => test(character)),
  );
}
