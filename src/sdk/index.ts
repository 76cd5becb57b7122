export type { Json, JsonObject } from "../json.js";
export type * from "./chain-reader.js";
export * from "./http.js";
export * from "./validator.js";
export * from "./verdict.js";
