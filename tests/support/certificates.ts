import { execFileSync } from "node:child_process";
import { X509Certificate } from "node:crypto";

/** A new self-signed certificate, so that no key is kept in the repository. */
export function selfSigned(subjectAltName: string) {
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 30 -keyout - -subj /CN=test";
  const pem = execFileSync("openssl", [...request.split(" "), "-addext", `subjectAltName=${subjectAltName}`], {
    stdio: "pipe",
  }).toString();
  const [key, cert] = pem.split(/(?=-----BEGIN CERTIFICATE)/);
  return { key, cert, fingerprint: new X509Certificate(cert).fingerprint256 };
}
