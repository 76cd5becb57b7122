import { join } from "node:path";
import { UsageError } from "#src/errors.js";
import { readTextFile } from "#src/text/file.js";
import { tempFile, tempFolder } from "../support/files.js";

const TEXT = "città: 東京 🏃\nnext line\n";
const read = (content, options) => readTextFile(tempFile("a.txt", content), options);

test.each([
  ["UTF-8", TEXT],
  ["UTF-8 with a mark and CRLF", `\uFEFF${TEXT.replaceAll("\n", "\r\n")}`],
  ["UTF-16 LE", Buffer.from(`\uFEFF${TEXT}`, "utf16le")],
  ["UTF-16 BE with no mark and CR", Buffer.from(TEXT.replaceAll("\n", "\r"), "utf16le").swap16()],
])("reads %s", (_, content) => {
  expect(read(content)).toBe(TEXT);
});

test("an empty file is empty text", () => {
  expect(read("")).toBe("");
});

test("the limit counts the text, however it was saved", () => {
  expect(read(Buffer.from(`\uFEFF${"a".repeat(1024)}`, "utf16le"), { maxBytes: 1024 })).toHaveLength(1024);
  expect(() => read("a".repeat(1025), { maxBytes: 1024 })).toThrow(/a\.txt is larger than the limit of 1 KB/);
  expect(() => read("a".repeat(300_000), { maxBytes: 1024 })).toThrow(/larger than the limit/);
});

test.each([
  ["a missing file", () => readTextFile(join(tempFolder(), "gone")), /gone does not exist/],
  ["a folder", () => readTextFile(tempFolder()), /is a folder/],
  ["Windows-1252", () => read(Buffer.from("one\r\ncittà\r\n", "latin1")), /a\.txt:2 .*Save it as UTF-8/],
  ["UTF-32", () => read(Buffer.from("fffe000061000000", "hex")), /is not text in UTF-8 or UTF-16/],
  ["an image", () => read(Buffer.from("89504e470d0a1a0a0000000d", "hex")), /is not text/],
])("refuses %s, and says why", (_, attempt, message) => {
  expect(attempt).toThrow(message);
  expect(attempt).toThrow(UsageError);
});
