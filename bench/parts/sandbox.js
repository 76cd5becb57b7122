import { outputOf } from "../script.js";

export const title = "One run in the sandbox";

export const measure = () => outputOf("sandbox.js");
