import "@mantine/core/styles.css";
import "./console.css";
import { MantineProvider } from "@mantine/core";
import { QueryClientProvider } from "@tanstack/react-query";
import { createRoot } from "react-dom/client";
import { App } from "./app.js";
import { STYLE_NONCE } from "./nonce.js";
import { createQueries } from "./service.js";
import { theme, variables } from "./theme.js";

createRoot(document.getElementById("root") as HTMLElement).render(
  <MantineProvider
    theme={theme}
    cssVariablesResolver={variables}
    defaultColorScheme="auto"
    getStyleNonce={() => STYLE_NONCE}
  >
    <QueryClientProvider client={createQueries()}>
      <App />
    </QueryClientProvider>
  </MantineProvider>,
);
