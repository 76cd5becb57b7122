import { createTheme, type CSSVariablesResolver } from "@mantine/core";

export const theme = createTheme({
  fontFamily: "Inter, system-ui, sans-serif",
  fontFamilyMonospace: "ui-monospace, SFMono-Regular, Menlo, Consolas, 'DejaVu Sans Mono', monospace",
  primaryColor: "brand",
  primaryShade: 6,
  defaultRadius: "md",
  cursorType: "pointer",
  respectReducedMotion: true,
  // prettier-ignore
  colors: {
    brand: ["#eef0ff", "#e0e4ff", "#c7cdfe", "#a5adfc", "#8a8ff8", "#6a67f1", "#4f46e5", "#4338ca", "#3730a3", "#312e81"],
    gray: ["#f7f8fa", "#f0f2f5", "#e6e8ee", "#dcdfe7", "#c9ced9", "#8f96a6", "#646b7c", "#4a5060", "#30353f", "#181b22"],
    dark: ["#e7e9ef", "#c0c5d1", "#9aa1b1", "#737a8b", "#2e3340", "#262a35", "#1d212a", "#161920", "#0e1015", "#090a0e"],
  },
  headings: {
    fontWeight: "650",
    sizes: {
      h1: { fontSize: "clamp(1.5rem, 4vw, 1.875rem)", lineHeight: "1.2" },
      h2: { fontSize: "1.0625rem", lineHeight: "1.35" },
      h3: { fontSize: "0.9375rem", lineHeight: "1.35" },
    },
  },
  components: {
    Alert: {
      defaultProps: { px: "md", py: "sm" },
      styles: { body: { gap: 2, minWidth: 0 }, icon: { marginInlineEnd: 10 } },
    },
    Paper: { defaultProps: { radius: "lg" } },
    Badge: {
      defaultProps: { variant: "light", radius: "sm" },
      styles: {
        root: {
          textTransform: "none",
          flex: "none",
          fontSize: 12,
          fontWeight: 600,
          letterSpacing: 0,
          paddingInline: 8,
        },
        label: { overflow: "visible" },
      },
    },
    Modal: {
      defaultProps: { centered: true, padding: "lg", closeButtonProps: { "aria-label": "Close" } },
      styles: { title: { fontWeight: 650 } },
    },
    InputWrapper: { defaultProps: { inputWrapperOrder: ["label", "input", "description", "error"] } },
    Table: { defaultProps: { verticalSpacing: "sm" } },
  },
});

/** The background and the text of a badge, an alert or a quiet button, for each colour that the console uses. */
const TINTS = {
  light: {
    brand: ["#eef0ff", "#4338ca"],
    teal: ["#e6f7f0", "#06694b"],
    red: ["#fdeeee", "#b02222"],
    yellow: ["#fdf4dc", "#7d4e00"],
  },
  dark: {
    gray: ["#2e3340", "#e7e9ef"],
    brand: ["#24254a", "#c7cdfe"],
    teal: ["#122d28", "#63e6be"],
    red: ["#371d22", "#ffa8a8"],
    yellow: ["#332a16", "#ffd866"],
  },
};

function tintsOf(scheme: keyof typeof TINTS): Record<string, string> {
  const pairs = Object.entries(TINTS[scheme]).flatMap(([name, [background, text]]) => [
    [`--mantine-color-${name}-light`, background],
    [`--mantine-color-${name}-light-color`, text],
  ]);
  return Object.fromEntries(pairs) as Record<string, string>;
}

export const variables: CSSVariablesResolver = () => ({
  variables: {},
  light: { ...tintsOf("light"), "--mantine-color-text": "#181b22", "--mantine-color-error": "#c92a2a" },
  dark: { ...tintsOf("dark"), "--mantine-color-anchor": "#a5adfc", "--mantine-color-error": "#ff8787" },
});
