import { DocumentError, positionsIn } from "./problem.js";

/** The text of a file saved as UTF-8 or UTF-16, with no byte-order mark and with LF line ends. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const encoding = encodingOf(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    if (bytes.includes(0)) throw notText(name);
    // Which code page was meant cannot be known, and a guess could change what a config asks for.
    const lossy = normalizeText(new TextDecoder(encoding).decode(bytes));
    const message = 'is not UTF-8 or UTF-16: its encoding may be Windows-1252 ("ANSI"). Save it as UTF-8.';
    throw new DocumentError(name, [{ ...positionsIn(lossy)(lossy.indexOf("\uFFFD")), field: "", message }]);
  }
  if (text.includes("\0")) throw notText(name);
  return normalizeText(text);
}

/** Takes away what an editor adds: byte-order marks, CRLF or CR line ends, and the end-of-file mark of DOS. */
export function normalizeText(text: string): string {
  const body = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return body.replace(/^\uFEFF+/, "").replace(/\r\n?/g, "\n");
}

function encodingOf(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows in the zero that stands beside each ASCII character.
  let [even, odd] = [0, 0];
  for (let at = bytes.indexOf(0); at !== -1; at = bytes.indexOf(0, at + 1)) {
    if (at % 2 === 0) even++;
    else odd++;
  }
  if (Math.abs(odd - even) * 10 <= bytes.length) return "utf-8";
  return odd > even ? "utf-16le" : "utf-16be";
}

function notText(name: string): DocumentError {
  const message = "is not text in UTF-8 or UTF-16. Save it as plain text with the encoding UTF-8.";
  return new DocumentError(name, [{ line: 1, column: 1, field: "", message }]);
}
