import type { Engine } from "../../engine/engine.ts";

type Method = (...args: unknown[]) => unknown;

/** The same engine, with each method as `wrap` makes it, once, from one that calls whatever the engine then has. */
export function wrapMethods(engine: Engine, wrap: (name: keyof Engine, method: Method) => unknown): Engine {
  const wrapped = new Map<keyof Engine, unknown>();
  return new Proxy(engine, {
    get(target, name: keyof Engine) {
      const known = wrapped.get(name);
      if (known) return known;
      const member: unknown = target[name];
      if (typeof member !== "function") return member;
      wrapped.set(
        name,
        wrap(name, (...args) => (target[name] as Method)(...args)),
      );
      return wrapped.get(name);
    },
  });
}
