/** A failure that the caller can mend. Its message is written for a person and is safe to show. */
export class AppError extends Error {
  constructor(
    readonly code: string,
    readonly status: number,
    message: string,
  ) {
    super(message);
    this.name = new.target.name;
  }
}

export class Invalid extends AppError {
  constructor(message: string, code = "invalid_input") {
    super(code, 400, message);
  }
}

export class SignInNeeded extends AppError {
  constructor(message: string) {
    super("unauthorized", 401, message);
  }
}

export class Forbidden extends AppError {
  constructor(message: string) {
    super("forbidden", 403, message);
  }
}

/** Also the answer for what belongs to someone else, so that ids reveal nothing. */
export class NotFound extends AppError {
  constructor(what: string) {
    super("not_found", 404, `${what} was not found.`);
  }
}

/** The request is well formed, but the thing is in the wrong state for it. */
export class Conflict extends AppError {
  constructor(message: string, code = "conflict") {
    super(code, 409, message);
  }
}

export class TooLarge extends AppError {
  constructor(message: string) {
    super("too_large", 413, message);
  }
}

export class LimitReached extends AppError {
  constructor(message: string, code = "limit_reached") {
    super(code, 429, message);
  }
}

/** Something outside did not do its part: a site, a model, a network. */
export class Unavailable extends AppError {
  constructor(message: string, code = "unavailable") {
    super(code, 502, message);
  }
}

/** Only for whoever answers a caller. Below that, the driver's error must stay a fault and not pass for a refusal. */
export class DatabaseDown extends AppError {
  constructor(detail = "Try again in a moment.") {
    super("database_down", 503, `The database does not answer. ${detail}`);
  }
}

/** Stops the start. The message is all that the operator sees. */
export class CannotStart extends AppError {
  constructor(message: string) {
    super("cannot_start", 500, message);
  }
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or Postgres error, such as `ENOENT` or `23505`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}
