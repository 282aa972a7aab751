import { execFileSync } from "node:child_process";
import { X509Certificate } from "node:crypto";

/** A new self-signed certificate. It lasts, because a release's stored state holds one. */
export function selfSigned(subjectAltName: string, subject = "/CN=test") {
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 36500 -keyout -";
  const pem = execFileSync(
    "openssl",
    [...request.split(" "), "-subj", subject, "-addext", `subjectAltName=${subjectAltName}`],
    {
      stdio: "pipe",
    },
  ).toString();
  const [key, cert] = pem.split(/(?=-----BEGIN CERTIFICATE)/);
  return { key, cert, fingerprint: new X509Certificate(cert).fingerprint256 };
}
