// A CA that issues real certificates. Node reads X.509 but does not write it.
import { generateKeyPairSync, type KeyObject, randomBytes, sign, X509Certificate } from "node:crypto";

function der(tag: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  const size = body.length;
  const longForm = size < 256 ? [0x81, size] : [0x82, size >> 8, size & 0xff];
  const length = size < 128 ? [size] : longForm;
  return Buffer.concat([Buffer.from([tag, ...length]), body]);
}

const hex = (digits: string): Buffer => Buffer.from(digits, "hex");
const sequence = (...parts: Buffer[]): Buffer => der(0x30, ...parts);
const oid = (digits: string): Buffer => der(0x06, hex(digits));
const attribute = (type: string, value: string): Buffer =>
  der(0x31, sequence(oid(type), der(0x0c, Buffer.from(value))));
const extension = (type: string, value: Buffer): Buffer => sequence(oid(type), der(0x04, value));

const [COMMON_NAME, ORGANISATION, ALT_NAMES, BASIC_CONSTRAINTS] = ["550403", "55040a", "551d11", "551d13"];
const ECDSA_WITH_SHA256 = sequence(oid("2a8648ce3d040302"));
const ISSUER = sequence(attribute(ORGANISATION, "Let's Encrypt"), attribute(COMMON_NAME, "Sandbox, not trusted"));
const DAY_MS = 86_400_000;

function moment(ms: number): Buffer {
  const digits = new Date(ms).toISOString().replace(/[-:T]|\.\d+/g, "");
  return digits < "2050" ? der(0x17, Buffer.from(digits.slice(2))) : der(0x18, Buffer.from(digits));
}

const newKeys = (): { publicKey: KeyObject; privateKey: KeyObject } =>
  generateKeyPairSync("ec", { namedCurve: "prime256v1" });

export interface Issued {
  cert: string;
  root: string;
  key: string;
  /** Unix milliseconds. */
  end: number;
}

/** Each certificate has an issuer of its own, whose key is thrown away. */
export function issue(names: string[], now: number, validDays: number): Issued {
  const [issuer, own] = [newKeys(), newKeys()];
  const end = now + validDays * DAY_MS;
  const certify = (subject: Buffer, key: KeyObject, purpose: Buffer): string => {
    const content = sequence(
      der(0xa0, der(0x02, hex("02"))),
      der(0x02, hex("01"), randomBytes(8)),
      ECDSA_WITH_SHA256,
      ISSUER,
      sequence(moment(now), moment(end)),
      subject,
      key.export({ type: "spki", format: "der" }),
      der(0xa3, sequence(purpose)),
    );
    const signature = der(0x03, hex("00"), sign("sha256", content, issuer.privateKey));
    return new X509Certificate(sequence(content, ECDSA_WITH_SHA256, signature)).toString();
  };
  const altNames = extension(ALT_NAMES, sequence(...names.map((name) => der(0x82, Buffer.from(name)))));
  return {
    cert: certify(sequence(attribute(COMMON_NAME, names[0] ?? "")), own.publicKey, altNames),
    root: certify(ISSUER, issuer.publicKey, extension(BASIC_CONSTRAINTS, sequence(der(0x01, hex("ff"))))),
    key: own.privateKey.export({ type: "pkcs8", format: "pem" }).toString(),
    end,
  };
}
