import { badInput } from "../core/errors.ts";
import { didYouMeanHint } from "../core/nearest-name.ts";
import { checkOrigin } from "./access/origins.ts";
import { DEFAULT_OPTIONS, DEFAULT_REQUEST_LIMITS, type GatewayOptions } from "./options.ts";

/** Every option's name. The type makes the compiler check that none is missing. */
const KNOWN: Record<keyof GatewayOptions, unknown> = {
  ...DEFAULT_OPTIONS,
  ...DEFAULT_REQUEST_LIMITS,
  engine: true,
  adminKey: true,
  publicSearch: true,
  cors: true,
  trustProxy: true,
  plugins: true,
  extend: true,
  authenticate: true,
  jwksUrl: true,
  jwtIssuer: true,
  jwtAudience: true,
  jwtFilter: true,
  logger: true,
};

export function checkOptions(options: Omit<GatewayOptions, "engine">): void {
  const { cors, plugins, jwksUrl, jwtIssuer, jwtAudience, jwtFilter } = options;
  cors?.forEach(checkOrigin);
  if (plugins !== undefined && !Array.isArray(plugins)) throw badInput("`plugins` must be a list of Yoga plugins.");
  for (const name of ["extend", "authenticate"] as const) {
    if (options[name] && typeof options[name] !== "function") throw badInput(`\`${name}\` must be a function.`);
  }
  if (
    [jwksUrl, jwtIssuer, jwtAudience, jwtFilter].some((given) => given !== undefined) &&
    !(jwksUrl && jwtIssuer && jwtAudience)
  ) {
    throw badInput("An identity provider needs all of --jwks-url, --jwt-issuer and --jwt-audience.");
  }
  if (jwksUrl && !(URL.canParse(jwksUrl) && /^https?:/i.test(jwksUrl))) {
    throw badInput(`--jwks-url must be a URL like https://id.example.com/.well-known/jwks.json, not "${jwksUrl}".`);
  }
}

/** An unknown option is only a warning, since a program may pass an object that has other members. */
export function warnOfUnknown(options: GatewayOptions): void {
  for (const name of Object.keys(options).filter((name) => !Object.hasOwn(KNOWN, name))) {
    const message = `createGateway has no option "${name}", and ignores it.${didYouMeanHint(name, Object.keys(KNOWN))}`;
    process.emitWarning(message, "SiftqlWarning");
    options.logger?.warn(message);
  }
}
