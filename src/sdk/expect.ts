export { withBytes } from "./expect/bytes.js";
export { judgeExpect } from "./expect/judge.js";
export { describeExpect, type Expectation, expectSchema, lintExpect } from "./expect/language.js";
