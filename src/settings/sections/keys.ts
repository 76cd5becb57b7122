import { optional, text } from "../setting.js";

export const keySettings = {
  privateKey: optional(text, "The key that signs results and sends transactions."),
};
