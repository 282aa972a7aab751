import { createHash } from "node:crypto";

const md5 = (text: string): string => createHash("md5").update(text).digest("hex");

/** The two token fields of a Baota request. A token never expires, so it is as secret as the key. */
export function signBaota(apiKey: string, unixSeconds: number): { request_time: string; request_token: string } {
  return { request_time: String(unixSeconds), request_token: md5(`${unixSeconds}${md5(apiKey)}`) };
}
