import { existsSync, realpathSync } from "node:fs";
import { badInput } from "../../core/errors.ts";
import type { Source, SourceOptions } from "./source.ts";

const SCHEME = /^([a-z][a-z\d+.-]+):\/\//i;
const POSTGRES = /^postgres(ql)?$/i;
const SECRET_PARAMETER = /pass|secret|token/i;

export function isUrl(address: string): boolean {
  return SCHEME.test(address);
}

/** Each database's client is loaded only when it is needed. */
export async function withSource<T>(
  address: string,
  options: SourceOptions,
  work: (source: Source) => Promise<T>,
): Promise<T> {
  const source = isUrl(address)
    ? await (await import("./postgres/source.ts")).PostgresSource.open(
        postgresUrl(address),
        displayName(address),
        options,
      )
    : await (await import("./sqlite/source.ts")).SqliteSource.open(address, options);
  try {
    return await work(source);
  } finally {
    await source.close();
  }
}

/** The address as it is stored: a file's real path, or a URL with no password. */
export function withoutSecrets(address: string): string {
  if (!isUrl(address)) return existsSync(address) ? realpathSync(address) : address;
  const url = postgresUrl(address);
  url.password = "";
  for (const name of [...url.searchParams.keys()]) if (SECRET_PARAMETER.test(name)) url.searchParams.delete(name);
  return url.href;
}

/** The address as it is shown: a URL has neither its user nor its parameters. */
export function displayName(address: string): string {
  if (!isUrl(address)) return address;
  const { host, pathname } = postgresUrl(address);
  return `postgres://${host}${pathname}`;
}

/** No message repeats the URL, since the password of a malformed one could be anywhere in it. */
function postgresUrl(address: string): URL {
  const [, scheme] = SCHEME.exec(address) ?? [];
  if (!POSTGRES.test(scheme)) throw badInput(`siftql follows SQLite files and postgres:// URLs, not ${scheme}://.`);
  // psql takes a user with no host, as in postgres://me@/shop?host=/run/postgresql, which is no URL.
  const text = address.replace(/^([^/]*\/\/[^/]*@)\//, "$1localhost/");
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && !url.pathname.includes("@") && !url.hash && !/^[^=]*@/.test(url.search)) return url;
  throw badInput(
    "The URL is not of the form postgres://USER:PASSWORD@HOST:PORT/DATABASE. In a password, write / as %2F, ? as %3F and # as %23.",
  );
}
