import { outputOf } from "../script.js";

export const title = "Replicas";

export const measure = () => outputOf("replicas.js");
