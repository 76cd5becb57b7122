export const evmSettings = {};
