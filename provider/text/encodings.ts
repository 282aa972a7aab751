// Text as editors and Windows save it.

/** A file's text, with LF for its line ends. Windows PowerShell's `>` and Notepad's "Unicode" write UTF-16. */
export function savedText(bytes: Buffer): string {
  const [first, second] = bytes;
  const little = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const big = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const even = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  const text = little || big ? (big ? even.swap16() : even).toString("utf16le") : bytes.toString();
  // DOS ends a file with Ctrl-Z.
  return text
    .replace(/^\uFEFF/, "")
    .replaceAll("\x1a", "")
    .replace(/\r\n?/g, "\n");
}

/** Why a file that was read as UTF-8 is not text, if it is not. `binary` says what such a file is likely to be. */
export function encodingFault(text: string, binary: string): string | undefined {
  const start = text.slice(0, 200);
  if (/(?:[ -~\r\n]\0){4}/.test(start))
    return 'is UTF-16 text, as Windows PowerShell and Notepad can save it. Save the file as UTF-8, or read it as "utf16le"';
  return /(?![\t\r\n])\p{Cc}|\uFFFD/u.test(start) ? `is binary data, ${binary}` : undefined;
}
