export const compilerSettings = {};
