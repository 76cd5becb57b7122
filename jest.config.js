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
};
