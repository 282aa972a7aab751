/**
 * The PEM blocks in a text, each written out afresh. People paste them with CRLF, indentation or notes around them,
 * and CI variables turn their line ends into spaces or a literal \n.
 */
export function pemBlocks(text: string, label: RegExp): string[] {
  return [...text.matchAll(/-----BEGIN ([A-Z ]+)-----([^-]+)-----END \1-----/g)]
    .filter(([, name = ""]) => label.test(name))
    .map(([, name, body = ""]) => {
      const lines = body.replace(/\\[rn]|\s/g, "").replace(/.{1,64}/g, "$&\n");
      return `-----BEGIN ${name}-----\n${lines}-----END ${name}-----\n`;
    });
}
