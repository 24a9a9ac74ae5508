// Loaded ahead of the release's command, so that it lives on the story's days and not on the real one.
import { pathToFileURL } from "node:url";

const realNow = Date.now;
Date.now = () => realNow() + Number(process.env.CLOCK_OFFSET);

const { systemClock } = await import(new URL("../dist/core/clock.js", pathToFileURL(process.argv[1])));
systemClock.now = () => new Date(Date.now());
