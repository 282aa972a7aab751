import { execFileSync } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** The shapes in which CAs hand out a site's certificate, each with the site's own first. */
export function caBundles(domain: string) {
  const folder = mkdtempSync(join(tmpdir(), "hostkit-ca-"));
  const openssl = (line: string) => execFileSync("openssl", line.split(" "), { cwd: folder, stdio: "pipe" });
  const read = (file: string) => readFileSync(join(folder, file), "utf8");
  for (const name of ["legacy", "root", "issuer", "spare", "site", "other"]) {
    const { privateKey } = generateKeyPairSync("ec", { namedCurve: "prime256v1" });
    writeFileSync(join(folder, `${name}.key`), privateKey.export({ type: "pkcs8", format: "pem" }));
    openssl(`req -new -key ${name}.key -subj /CN=${name} -out ${name}.csr`);
  }
  const issue = (name: string, by: string, days: number, extensions = "basicConstraints=CA:TRUE") => {
    writeFileSync(join(folder, "extensions"), extensions);
    const signer = name === by ? `-signkey ${by}.key` : `-CA ${by}.pem -CAkey ${by}.key`;
    openssl(`x509 -req -in ${name}.csr ${signer} -days ${days} ${extensions && "-extfile extensions "}-out new.pem`);
    writeFileSync(join(folder, `${name}.pem`), read("new.pem"));
    return read("new.pem");
  };
  // As the oldest roots are: expired, and without the extension that makes one a CA.
  const legacy = issue("legacy", "legacy", -1, "");
  const crossedRoot = issue("root", "legacy", 300);
  const root = issue("root", "root", 3000);
  const crossedIssuer = issue("issuer", "legacy", 200);
  const issuer = issue("issuer", "root", 1000);
  const spare = issue("spare", "root", 1000);
  const leaf = issue("site", "issuer", 90, `subjectAltName=DNS:${domain}`);
  const stranger = issue("other", "issuer", 90, "subjectAltName=DNS:other.example.org");
  const key = read("site.key");
  rmSync(folder, { recursive: true });
  const bundles = {
    "the root included": [leaf, issuer, root],
    "a cross-signed root": [leaf, issuer, root, crossedRoot],
    "a cross-signed intermediate": [leaf, issuer, crossedIssuer],
    "two paths": [leaf, issuer, root, crossedIssuer, crossedRoot, legacy],
    "an expired root that signed nothing": [leaf, issuer, legacy],
    "a spare intermediate": [leaf, spare, issuer],
  };
  return { bundles, key, stranger };
}
