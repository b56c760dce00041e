/** A GET request has room for the longest query string, escaped. */
export const MAX_HEADER_BYTES = 128 * 1024;

/** These describe one connection, and do not pass from a message on it to a message on another. */
export const FRAMING_HEADERS: ReadonlySet<string> = new Set([
  "connection",
  "content-length",
  "expect",
  "keep-alive",
  "transfer-encoding",
  "upgrade",
]);
