/** An error that the vendor reports in its own envelope. Each simulator catches it and words the reply. */
export class Refusal extends Error {}

export function refuse(message: string): never {
  throw new Refusal(message);
}
