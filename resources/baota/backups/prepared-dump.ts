// A dump that has been checked and rewritten, and waits on this machine to be uploaded.
import { randomBytes } from "node:crypto";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import type { Terminal } from "../../../provider/declaration";
import { textOfDump } from "./local-file";
import { Rewriter } from "./sql/rewriter";

export interface PreparedDump {
  /** It is gzipped. */
  handle: FileHandle;
  sqlBytes: number;
  otherName: string | undefined;
}

export async function withPreparedDump<T>(
  { file, database }: { file: string; database: string },
  terminal: Terminal,
  work: (dump: PreparedDump) => Promise<T>,
): Promise<T> {
  const path = join(tmpdir(), `hostkit-restore-${randomBytes(8).toString("hex")}`);
  const handle = await open(path, "wx+", 0o600);
  const rewriter = new Rewriter(file, database);
  let sqlBytes = 0;
  async function* rewritten(): AsyncGenerator<Buffer> {
    for await (const text of textOfDump(file, terminal)) {
      sqlBytes += text.length;
      yield Buffer.from(rewriter.push(text), "latin1");
    }
    yield Buffer.from(rewriter.end(), "latin1");
  }
  try {
    // Without a name, no copy of the data stays behind, however this process ends.
    await unlink(path);
    await pipeline(rewritten, createGzip({ level: 1, chunkSize: 64 * 1024 }), async (chunks: AsyncIterable<Buffer>) => {
      for await (const chunk of chunks) await handle.appendFile(chunk);
    });
    return await work({ handle, sqlBytes, otherName: rewriter.otherName });
  } finally {
    await handle.close();
  }
}
