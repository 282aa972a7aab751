/** Which certificates to accept. With none of these set, the system's authorities decide. */
export interface Trust {
  caCert?: string;
  /** SHA-256, as 64 upper-case hex digits. */
  fingerprint?: string;
  insecure?: boolean;
  /** The name to ask for, when it is not the URL's host. */
  serverName?: string;
  /** The config namespace of these settings, which an error names. */
  namespace?: string;
}
