import { HostkitError } from "../../../provider/errors";

/** The release itself is at fault, so another run starts it afresh. After any other failure, it carries on. */
export class BadRelease extends HostkitError {
  constructor(message: string) {
    super("refused", message);
  }
}
