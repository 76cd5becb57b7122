// What plugins may rely on for good, so each name is listed. The other files here serve only the built-in validators.
export type { Json, JsonObject } from "../json.js";
export type { BlockHeader, CallResult, ChainReader, Log, LogFilter, MinedTransaction } from "./chain-reader.js";
export { ExactNumber, parseExactJson } from "./exact-json.js";
export { excerpt } from "./excerpt.js";
export { describeExpect, type Expectation, judgeExpect } from "./expect.js";
export { fillJson } from "./fill.js";
export { parseAmount } from "./formats.js";
export { type Http, type HttpCall, HttpError, type HttpReply } from "./http.js";
export type { Claim, InputDeclaration, InputValue, JudgeContext, OptionProblem, Rule, Validator } from "./validator.js";
export { defineValidator } from "./validator.js";
export { error, type Evidence, fail, type Outcome, pass, type Score, type Verdict, VerdictError } from "./verdict.js";
