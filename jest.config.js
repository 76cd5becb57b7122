export default {
  roots: ["test"],
  testMatch: ["**/*.test.js"],
  // They need Chromium, which npm does not bring. `npm run test:browser` runs them.
  testPathIgnorePatterns: ["<rootDir>/test/browser/"],
  // Tests import the build through "#src/…", so they run what ships, workers included.
  transform: {},
  testTimeout: 120_000,
  maxWorkers: 2,
  workerIdleMemoryLimit: "1GB",
  // A process that has run solc cannot exit until V8 has finished optimising its WebAssembly, which takes seconds.
  workerGracefulExitTimeout: 10_000,
};
