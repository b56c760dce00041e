import { SiftqlError } from "../../core/errors.ts";

const EXPLANATIONS: Readonly<Record<string, string>> = {
  FULL: "The disk is full, so nothing was written. Free some space and try again.",
  IOERR: "The disk refused a read or a write, so nothing was changed. It may be full.",
  BUSY: "Another program keeps the database locked. Try again.",
  PROTOCOL: "Another program keeps the database locked. Try again.",
  READONLY: "The database cannot be written to. Check the permissions of the file and of its folder.",
  CANTOPEN: "The database cannot be opened. Check the path, and the permissions of the file and of its folder.",
  CORRUPT: 'The database file is damaged. Run "siftql check", or restore a backup.',
  NOTADB: 'The database file is damaged. Run "siftql check", or restore a backup.',
};

/** `IOERR` for `SQLITE_IOERR_WRITE`. Undefined for an error that is not SQLite's. */
export function sqliteCode(error: unknown): string | undefined {
  const code = error instanceof Error && "code" in error ? String(error.code) : "";
  return code.startsWith("SQLITE_") ? code.split("_")[1] : undefined;
}

/** As SQLite itself reports a full disk. */
export function diskFull(): Error {
  return Object.assign(new Error("database or disk is full"), { code: "SQLITE_FULL" });
}

/** A quota, or a limit on the size of files, shows as IOERR. Also true of the error once it is explained. */
export function isOutOfSpace(error: unknown): boolean {
  const { FULL, IOERR } = EXPLANATIONS;
  return error instanceof Error && [FULL, IOERR].some((text) => explained(error).message.startsWith(text));
}

/** Turns a failure of the disk or the file into an error that says what to do. Any other is left as it is. */
export function explained(error: unknown): Error {
  if (!(error instanceof Error)) return new Error(String(error));
  const explanation = EXPLANATIONS[sqliteCode(error) ?? ""];
  return explanation ? new SiftqlError("UNAVAILABLE", `${explanation} (SQLite: ${error.message})`) : error;
}

export function engineClosed(): SiftqlError {
  return new SiftqlError("UNAVAILABLE", "The engine is closed.");
}

export function jobCancelled(): SiftqlError {
  return new SiftqlError("UNAVAILABLE", "The work was cancelled, and nothing was written.");
}

export function staleIndex(name: string): SiftqlError {
  const message = `Index "${name}" was built by another version of siftql, or with other plugins. Give every process that opens the file the same ones.`;
  return new SiftqlError("UNAVAILABLE", message, { staleIndex: name });
}

/** The index that must be rebuilt before the call that failed can succeed. */
export function staleIndexOf(error: unknown): string | undefined {
  const name = error instanceof SiftqlError ? error.details?.staleIndex : undefined;
  return typeof name === "string" ? name : undefined;
}
