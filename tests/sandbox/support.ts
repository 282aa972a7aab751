import { type Sandbox, startSandbox } from "../../sandbox";

/** A fresh sandbox for each test, in which nothing finishes until the clock is advanced and no simulator may throw. */
export function eachWithSandbox(receive: (sandbox: Sandbox) => void) {
  let sandbox: Sandbox;
  beforeEach(async () => {
    receive((sandbox = await startSandbox({ asyncMs: 60_000 })));
  });
  afterEach(async () => {
    await sandbox.close();
    expect(Object.values(sandbox).flatMap((vendor) => vendor.endpoint?.crashes ?? [])).toEqual([]);
  });
}
