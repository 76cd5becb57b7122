import { asPath, list, optional, text, withDefault } from "../setting.js";

export const keySettings = {
  privateKey: optional(
    text,
    "The key that signs results, and by default sends them: hex, file:PATH, web3signer:URL or aws-kms:KEY_ID.",
  ),
  senderKeys: withDefault(list(text), "", "Keys that send transactions and pay their gas, in the same forms."),
  keystorePassword: optional(text, "The password of every key file that is an encrypted keystore."),
  keystorePasswordFile: asPath(optional(text, "A file whose first line is that password.")),
};
