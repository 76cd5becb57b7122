/** What a style element needs, to pass the page's Content-Security-Policy. */
export const STYLE_NONCE = document.querySelector<HTMLElement>('meta[name="style-nonce"]')?.nonce ?? "";

// The package with which a dialog stops the page from scrolling looks for it under this name, whatever the bundler.
Object.assign(globalThis, { __webpack_nonce__: STYLE_NONCE });
