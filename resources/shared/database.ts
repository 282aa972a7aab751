// What every vendor's `Database` gives, so that a program reads them all alike.
import { randomInt } from "node:crypto";
import { isIPv6 } from "node:net";
import { z } from "zod";
import { lasting, output, secretOutput } from "../../provider/declaration";

export const MYSQL_PORT = 3306;

/** For a database whose `password` is an argument. Declare `compute: connectionUrls` with it. */
export const databaseOutputs = {
  /** The host to connect to. */
  host: output<string>(lasting),
  /** The port to connect to. */
  port: output<number>(lasting),
  /** The database's full name, with any prefix that the panel adds. */
  database: output<string>(lasting),
  /** The user to connect as. */
  username: output<string>(lasting),
  /** `mysql://username:password@host:port/database`, percent-encoded. */
  url: secretOutput<string>({ changesWith: ["password", "passwordVersion"] }),
  /** `jdbc:mysql://host:port/database`. It holds no credentials. */
  jdbcUrl: output<string>(lasting),
};

/** For a database whose password the vendor picks. */
export const databaseOutputsWithPassword = {
  ...databaseOutputs,
  /** The user's password. */
  password: secretOutput<string>({ changesWith: ["password", "passwordVersion"] }),
};

export interface DatabaseLogin {
  host: string;
  port: number;
  database: string;
  username: string;
  password: string;
}

/** Also encodes `!'()*`, which `encodeURIComponent` leaves for shells and some URL parsers to trip on. */
function encode(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** Where the password is unknown, as for some adopted databases, `url` has none. */
export function connectionUrls({ host, port = MYSQL_PORT, database, username, password }: Partial<DatabaseLogin>): {
  url?: string;
  jdbcUrl?: string;
} {
  if (!host || !database || !username) return {};
  const place = `${isIPv6(host) ? `[${host}]` : host}:${port}/${encode(database)}`;
  const login = password ? `${encode(username)}:${encode(password)}` : encode(username);
  return { url: `mysql://${login}@${place}`, jdbcUrl: `jdbc:mysql://${place}` };
}

/** A password that the user chose. The line end that comes with reading one from a file is dropped. */
export function chosenPassword(minLength = 1, maxLength = 128): z.ZodString {
  return z
    .string()
    .overwrite((text) => text.replace(/[\r\n]+$/, ""))
    .min(minLength)
    .max(maxLength)
    .regex(/^\P{Cc}*$/u, "must be one line, without control characters");
}

const ALPHABET = "ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz23456789";

/** Letters of both cases and digits, at least one of each: nothing that a panel, shell or config file escapes. */
export function generatePassword(length = 24): string {
  const password = Array.from({ length }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");
  return [/^[A-Za-z]/, /[A-Z]/, /[a-z]/, /\d/].every((needed) => needed.test(password))
    ? password
    : generatePassword(length);
}
