// E-mail addresses, and the part of one before its domain.
import { line, parsedBy } from "../../provider/declaration";
import { domainName } from "../../provider/dns/names";
import { refuse } from "../../provider/errors";

const LOCAL_PART = /^[\w+'=-]+(\.[\w+'=-]+)*$/;

/** In lower case. People paste addresses as `mailto:a@example.com` and `Name <a@example.com>` too. */
function address(typed: string, form: string): string {
  const [local = "", domain, ...rest] = typed
    .replace(/^mailto:|^[^<>@]*<(.*)>$/i, "$1")
    .toLowerCase()
    .split("@");
  if (!LOCAL_PART.test(local) || rest.length > 0) throw new Error(`must be ${form}`);
  return domain === undefined ? local : `${local}@${domainName(domain)}`;
}

export const emailAddress = line(254)
  .pipe(parsedBy((typed) => address(typed, "one e-mail address")))
  .refine((text) => text.includes("@"), "must be one e-mail address");

/** `info`, or `info@example.com` in the resource's own domain. */
export const addressInDomain = line(254).pipe(
  parsedBy((typed) => address(typed, 'a name such as "info", or one e-mail address')),
);

/** The same, or `*` for every other address, which people also write as `@example.com` and `*@example.com`. */
export const addressOrCatchAll = line(254).pipe(
  parsedBy((typed) => {
    const [catchAll, domain] = /^(?:\*|\*?@(.+))$/.exec(typed) ?? [];
    if (!catchAll) return address(typed, 'a name such as "sales", one e-mail address, or "*" for all others');
    return domain ? `*@${domainName(domain)}` : "*";
  }),
);

export const localPart = (text: string): string => text.replace(/@.*/, "").toLowerCase();

/** The problem to report if an address is outside the domain. A domain given by id cannot be checked. */
export function foreignTo(domain: string | undefined, typed: string | undefined): string | undefined {
  const foreign = domain?.includes(".") && typed?.includes("@") && !typed.endsWith(`@${domain}`);
  return foreign ? `must be an address of the domain ${domain}` : undefined;
}

export function localPartIn(domain: string, argument: string, typed: string): string {
  const reason = foreignTo(domain, typed);
  return reason ? refuse(`${argument} ${reason}.`) : localPart(typed);
}
