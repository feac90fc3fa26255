import fc from "fast-check";

// Property tests try the same inputs on every run. SEED=n tries others.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1), numRuns: 300 });
