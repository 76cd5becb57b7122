export const functionsSettings = {};
