/**
 * Unlike an async generator, whose `return()` queues behind a pending `next()`, this passes it on at once: a
 * subscriber may leave while waiting for an event.
 */
export function mapResults<From, To>(
  source: AsyncIterable<From>,
  map: (result: From) => To,
): AsyncIterableIterator<To> {
  const results = source[Symbol.asyncIterator]();
  return {
    async next() {
      const { done, value } = await results.next();
      return done ? { done, value: undefined } : { value: map(value) };
    },
    async return() {
      await results.return?.();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
