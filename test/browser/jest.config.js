import usual from "../../jest.config.js";

export default { ...usual, rootDir: "../..", roots: ["test/browser"], testPathIgnorePatterns: [], maxWorkers: 1 };
