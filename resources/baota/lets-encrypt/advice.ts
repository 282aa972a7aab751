import { HostkitError } from "../../../provider/errors";
import { adviceFor } from "../../../provider/http/scheme";
import { NEEDS_INCLUDE } from "./challenge-include";

/** Advice for a failed order, matched first by the CA's problem type and then by the panel's own refusals. */
const CAUSES = [
  [/\brateLimited:/, "Let's Encrypt's rate limit is reached. Wait until the time that it names."],
  [/\bcaa:/, "A CAA record in its DNS does not allow Let's Encrypt. Add one for letsencrypt.org."],
  [/\bdns:/, "Its name does not resolve. Add an A record that points at this server, and wait until that has spread."],
  [
    /\b(connection|tls):/,
    "Let's Encrypt could not connect. Check that its A and AAAA records point at this server, and that port 80 is open in the panel's firewall and the provider's.",
  ],
  [
    /\b(unauthorized|incorrectResponse):/,
    "Something else answered in this site's place. Check that its A and AAAA records point at this server, and that no CDN stands in front.",
  ],
  [/\brejectedIdentifier:/, "Let's Encrypt issues only for names in the public DNS. Take that name off the site."],
  [
    /已尝试验证|Attempted verification/,
    "Let's Encrypt did not finish its check while the panel waited. Check that port 80 is open, and try again.",
  ],
  [
    NEEDS_INCLUDE,
    "The panel cannot put its answer ahead of this site's proxy or redirect. That needs nginx, with a valid config in which the site's SSL section is as the panel wrote it.",
  ],
] as const;

export const ORDER_LOG = "/www/server/panel/logs/letsencrypt.log";

export function failedOrder(names: string[], words: string): HostkitError {
  const failed = names.find((name) => words.startsWith(`${name}: `));
  const advice = adviceFor(words, CAUSES, `Check that the server can reach Let's Encrypt. Its ${ORDER_LOG} has more.`);
  const what = failed ? `could not validate ${failed}` : `gave no certificate for ${names.join(", ")}`;
  const said = failed ? words.slice(`${failed}: `.length) : words;
  return new HostkitError("refused", `Let's Encrypt ${what}: "${said}"\n${advice}`, { words });
}
