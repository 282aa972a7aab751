import { encodingFault } from "./encodings";

/**
 * The PEM blocks in a text, each written out afresh. People paste them with CRLF, indentation or notes around them,
 * and CI variables turn their line ends into spaces or a literal \n.
 */
export function pemBlocks(text: string, label: RegExp): string[] {
  return [...text.matchAll(/-----BEGIN ([A-Z ]+)-----([^-]+)-----END \1-----/g)]
    .filter(([, name = ""]) => label.test(name))
    .map(([, name, body = ""]) => {
      const lines = body.replace(/\\[rn]|\s/g, "").replace(/.{1,64}/g, "$&\n");
      return `-----BEGIN ${name}-----\n${lines}-----END ${name}-----\n`;
    });
}

const KINDS: [label: RegExp, what: string][] = [
  [/^OPENSSH PRIVATE KEY$/, "an SSH private key"],
  [/^PGP/, "a PGP key"],
  [/PRIVATE KEY$/, "a private key"],
  [/PUBLIC KEY$/, "a public key"],
  [/CERTIFICATE REQUEST$/, "a request for a certificate (a CSR)"],
  [/^PKCS7$/, "a PKCS #7 bundle, which `openssl pkcs7 -print_certs` converts"],
  [/^TRUSTED CERTIFICATE$/, "a certificate with trust settings, which `openssl x509` converts"],
  [/^CERTIFICATE$/, "a certificate"],
];

/** What the first PEM block in a text is, in words. */
export function pemKind(text: string): string | undefined {
  const labels = [...text.matchAll(/-----BEGIN ([A-Z0-9 ]+)-----/g)].map(([, label = ""]) => label);
  const label = labels.find((one) => !one.endsWith("PARAMETERS")) ?? labels[0];
  return label && (KINDS.find(([pattern]) => pattern.test(label))?.[1] ?? `a block of the kind ${label}`);
}

/** Whether someone gave a file's name or path in place of its content. */
export function looksLikePath(text: string): boolean {
  return /^[^\n]{1,300}$/.test(text.trim()) && /^(~|\.{0,2}\/|[a-z]:\\)|\.[a-z0-9]{2,4}$|^id_\w+$/i.test(text.trim());
}

/** Why a text holds no usable block of a kind that `pemKind` names, or is cut short. Nothing, if it seems whole. */
export function pemFault(text: string, wanted: "a certificate" | "a private key"): string | undefined {
  const label = wanted === "a certificate" ? "CERTIFICATE" : "(?:RSA |EC |DSA )?PRIVATE KEY";
  const begun = text.match(new RegExp(`-----BEGIN ${label}-----`, "g"))?.length ?? 0;
  const whole = pemBlocks(text, new RegExp(`^${label}$`)).length;
  if (begun > whole) return `holds ${wanted} that is cut short or damaged before its END line. Copy all of it again`;
  if (whole > 0) return undefined;

  const header = `-----BEGIN ${wanted.slice(2).toUpperCase()}-----`;
  const bare = text.replace(/\\n|\s/g, "");
  const encoding = encodingFault(text, "such as DER or a .pfx file. Convert it to PEM with openssl");
  if (encoding) return encoding;
  if (bare === "") return "is empty";
  if (/[\u2010-\u2015\u2212] ?BEGIN/.test(text))
    return "has had its hyphens turned into dashes, as by a word processor. Copy it from the file";
  if (pemKind(text)) return `must be ${wanted}, but is ${pemKind(text)}`;
  if (/^LS0tLS1/.test(bare)) return "is PEM text that has been encoded in base64 once more. Decode it";
  if (/^(ssh|ecdsa)-|^PuTTY/.test(bare)) return `must be ${wanted} in PEM, but is an SSH key`;
  if (/END [A-Z ]+-/.test(text) || /^[A-Za-z0-9+/]{60,}=*$/.test(bare))
    return `lacks its first line, ${header}, or part of it`;
  return `must be PEM text with ${header}${looksLikePath(text) ? ", not a file's name" : ""}`;
}

/** Empties each private key, which a refusal would otherwise print with the value. */
export function withoutPrivateKeys(given: unknown): unknown {
  if (typeof given !== "string" || !given.replaceAll("\0", "").includes("PRIVATE KEY")) return given;
  if (given.includes("\0")) return given.slice(0, 40);
  return given.replace(/(-----BEGIN [A-Z ]*PRIVATE KEY-----)[^]*?(?=-----END|-----BEGIN|$)/g, "$1");
}
