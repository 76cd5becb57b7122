// Compiles contracts/ into src/generated: for each contract that can be deployed, its ABI and its creation code.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { compileSolidity } from "../solidity.js";

const contracts = readdirSync("contracts", { recursive: true })
  .filter((file) => file.endsWith(".sol"))
  .sort()
  .flatMap((file) => Object.entries(compileSolidity(`contracts/${file.replaceAll("\\", "/")}`)))
  .filter(([, { abi, bytecode }]) => bytecode !== "0x" && abi.some(({ type }) => type === "function"));

const lowerFirst = (name) => name[0].toLowerCase() + name.slice(1);
const write = (file, declare) =>
  writeFileSync(`src/generated/${file}`, `${contracts.map(declare).join("\n")}\nexport {};\n`);

rmSync("src/generated", { recursive: true, force: true });
mkdirSync("src/generated");
write("abis.ts", ([name, { abi }]) => `export const ${lowerFirst(name)}Abi = ${JSON.stringify(abi)} as const;`);
write("bytecodes.ts", ([name, { bytecode }]) => `export const ${lowerFirst(name)}Bytecode: string = "${bytecode}";`);
