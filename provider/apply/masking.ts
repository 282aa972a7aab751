// Masks a resource's secrets, and leaves our own words and paths readable. The engine does not mask our text.
import type { Declaration } from "../declaration/declaration";
import { isSecretField } from "../declaration/values";
import { HostkitError, messageOf } from "../errors";
import { redact } from "../http/redact";
import { type Leaf, sortedBySecrecy, type Valued } from "../state/secrets";

const NAME = /^[\w./-]+$/;
/** A word, a number or a path, any of which our own sentences may hold by chance. */
const MAY_BE_OURS = /^([A-Za-z][a-z ./_-]*|[\d.]+|\/[\w./-]+)$/;

export class Masking {
  /** What must not appear in the words of a vendor or a command. An operation adds what it learns. */
  readonly secrets: string[] = [];
  /** The names that Pulumi shows anyway, such as a site's. A secret that is only a part of one is not masked there. */
  readonly ownNames: string[] = [];
  /** The secrets in arguments that our own sentences quote. */
  private readonly quotable = new Set<string>();

  constructor(
    private readonly declaration: Declaration,
    ...resources: Valued[]
  ) {
    this.add(...resources);
  }

  add(...resources: Valued[]): void {
    const { inputs, outputs, identity } = this.declaration;
    const { secret, open } = sortedBySecrecy(this.declaration, resources);
    for (const { path, text } of secret) {
      const [name = ""] = path;
      const field = inputs[name] ?? outputs[name];
      this.secrets.push(text);
      if (!field || !isSecretField(field) || identity.by.includes(name)) this.quotable.add(text);
    }
    // An output may echo a secret argument, and must not then vouch for it.
    const isEcho = ({ path: [name = ""], text }: Leaf): boolean =>
      !(name in inputs) && [...this.quotable].some((quoted) => text.includes(quoted));
    this.ownNames.push(...open.filter((leaf) => NAME.test(leaf.text) && !isEcho(leaf)).map(({ text }) => text));
  }

  /**
   * For a message of ours. What it has from a vendor or a command is masked already, and we never quote a password. So
   * where one reads like our own words, that is chance, and masking it would spoil the message and betray the password.
   */
  ownText(text: string): string {
    const isChance = (secret: string): boolean =>
      !this.quotable.has(secret) && (MAY_BE_OURS.test(secret) || this.ownNames.includes(secret));
    const secrets = this.secrets.filter((secret) => !isChance(secret));
    return redact(text, secrets, this.ownNames);
  }

  /** An error that we did not write may quote anything. */
  error(error: unknown, text = messageOf(error)): string {
    return error instanceof HostkitError ? this.ownText(text) : redact(text, this.secrets, this.ownNames);
  }
}
