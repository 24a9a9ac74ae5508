// Reads causes from the log of one run of Postgres, which is in English because it runs under LC_ALL=C.

/** Only the server's own lines: a failed statement is logged too, and may hold anyone's text. */
function said(log: string, pattern: RegExp): RegExpExecArray | undefined {
  for (const [, line = ""] of log.matchAll(/^\d{4}-.*? \[\d+\] (.*)$/gm)) {
    const found = pattern.exec(line);
    if (found) return found;
  }
  return undefined;
}

/** Undefined if it had no time to say. */
export function whyItStopped(log: string): string | undefined {
  const panic = said(log, /^PANIC: +(.*)/);
  if (panic) return `Postgres crashed: ${panic[1]}.`;
  const crash = said(log, /^LOG: +(.*\(PID \d+\) (?:was terminated by|exited with exit code 2\b).*)/);
  if (crash) return `Postgres stopped because its ${crash[1]}.`;
  const request = said(log, /^LOG: +received (\w+) shutdown request/);
  if (said(log, /^LOG: +performing immediate shutdown because data directory lock file is invalid/))
    return "Postgres stopped because its postmaster.pid was removed or changed.";
  return request && `Postgres was told to stop (${request[1]} shutdown) by something other than Aimee.`;
}

export function whyItDidNotStart(log: string): string | undefined {
  // Callers who knock too early are turned away with a FATAL too.
  return (said(log, /^LOG: +(could not bind .*)/) ??
    said(log, /^(?:FATAL|PANIC): +(?! |the database system is)(.*)/))?.[1];
}
