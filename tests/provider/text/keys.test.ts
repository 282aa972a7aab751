import { createPublicKey, X509Certificate } from "node:crypto";
import { join } from "node:path";
import { trustFrom } from "../../../provider/clients/address";
import { pemFault, withoutPrivateKeys } from "../../../provider/text/pem";
import { sshPublicKey, withoutPrivateKey } from "../../../provider/text/ssh-key";
import { sourceMaker } from "../../support/baota";
import { selfSigned } from "../../support/certificates";

const source = sourceMaker();
const { cert, key } = selfSigned("DNS:example.com");
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
const body = Buffer.concat([Buffer.from("\0\0\0\x0bssh-ed25519\0\0\0\x20"), Buffer.alloc(32, 7)]).toString("base64");
const sshKey = `ssh-ed25519 ${body} me@laptop`;

test.each([
  [String(utf16(cert)), "is UTF-16 text"],
  [String(utf16(cert).swap16()), "is UTF-16 text"],
  [String(new X509Certificate(cert).raw), "is binary data, such as DER"],
  [" \n", "is empty"],
  [key, "but is a private key"],
  [cert.replaceAll("CERTIFICATE", "CERTIFICATE REQUEST"), "(a CSR)"],
  [cert.replaceAll("CERTIFICATE", "PKCS7"), "PKCS #7"],
  [cert + cert.slice(0, 200), "cut short"],
  [cert.slice(30), "lacks its first line"],
  [cert.replaceAll("-----", "—–"), "hyphens turned into dashes"],
  [Buffer.from(cert).toString("base64"), "base64 once more"],
  ["C:\\certs\\site.crt", "not a file's name"],
])("a certificate that is refused has its cause named (%#)", (text, cause) =>
  expect(pemFault(text, "a certificate")).toContain(cause),
);

test.each([
  [cert, "but is a certificate"],
  [key.replaceAll("PRIVATE", "OPENSSH PRIVATE"), "but is an SSH private key"],
  [sshKey, "but is an SSH key"],
  [String(utf16(key)), "is UTF-16 text"],
])("so has a private key (%#)", (text, cause) => expect(pemFault(text, "a private key")).toContain(cause));

test.each([
  [String(utf16(sshKey)), "is UTF-16 text"],
  [createPublicKey(key).export({ type: "spki", format: "pem" }), "ssh-keygen -i"],
  [cert, "but is a certificate"],
  [`from="192.0.2.1" ${sshKey}`, "something before the key's type"],
  [body, "lacks the key's type"],
  ["256 SHA256:abc me@laptop (ED25519)", "is a key's fingerprint"],
  ["~/.ssh/id_ed25519.pub", "not its file's name"],
])("and an SSH key (%#)", (text, cause) => expect(() => sshPublicKey(String(text))).toThrow(cause));

test("a private key that was given by mistake is kept out of the refusal, however it is encoded", () => {
  const line = key.split("\n")[2];
  for (const given of [key, String(utf16(key))].flatMap((text) => [withoutPrivateKey(text), withoutPrivateKeys(text)]))
    expect(String(given).replaceAll("\0", "")).not.toContain(line);
  expect(withoutPrivateKeys(key + cert)).toContain(cert);
});

test("caCert reads a UTF-16 file, and names one that is missing", () => {
  const folder = source({ "ca.pem": utf16(cert) });
  expect(trustFrom("baota", { caCert: join(folder, "ca.pem") }).caCert).toBe(cert);
  expect(() => trustFrom("baota", { caCert: join(folder, "no.pem") })).toThrow("which does not exist");
});
