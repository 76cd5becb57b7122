import { asPath, list, optional, text, withDefault } from "../setting.js";

export const configSettings = {
  configsDir: asPath(optional(text, "A folder of configs, served beside those registered through the API.")),
  secretsDir: asPath(optional(text, "Secrets for the configs in that folder: one `<organization>.env` each.")),
  plugins: asPath(withDefault(list(text), "", "Your own validators: paths that start with `.` or `/`, or packages.")),
};
