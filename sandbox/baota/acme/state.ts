export interface AcmeOrder {
  index: string;
  /** One that has failed stays `pending`. */
  status: "pending" | "valid";
  domains: string[];
  auth_type: string;
  auth_to: string;
  create_time: number;
  renew_time: number;
  cert_timeout?: number;
  save_path?: string;
}

export interface AcmeState {
  orders: AcmeOrder[];
  /** The names of each certificate that the CA has issued. It refuses a sixth for the same ones. */
  issued: string[][];
  /** What the CA meets at a name, by ACME's problem type, such as `dns`. `rejectedIdentifier` refuses the order. */
  problems: Record<string, { type: string; detail: string }>;
  /** Time on the clock from an order to the CA's answer. */
  delayMs: number;
  /** How long a new certificate lasts. */
  validDays: number;
  /** The owner has switched automatic renewal off, which only Baota offers. */
  renewalOff: boolean;
}

export function initialAcme(): AcmeState {
  return { orders: [], issued: [], problems: {}, delayMs: 0, validDays: 90, renewalOff: false };
}
