import { createRequire, Module } from "node:module";

// twitter-text loads a polyfill for `split` that Node does not need. Its feature test sets a regex's `constructor`,
// after which V8 leaves its fast paths for every regex in the process: a split takes hundreds of times as long.

const require = createRequire(import.meta.url);
const polyfill = createRequire(require.resolve("twitter-text")).resolve("core-js/modules/es6.regexp.split");
require.cache[polyfill] ??= Object.assign(new Module(polyfill), { loaded: true });

export const twitter: typeof import("twitter-text") = require("twitter-text");
