/** For short lists in code that every search runs. V8's own `flat`, `flatMap` and `Set` take ten times as long. */

export function flatMap<From, To>(items: readonly From[], expand: (item: From) => readonly To[]): To[] {
  const all: To[] = [];
  for (let n = 0; n < items.length; n++) {
    const some = expand(items[n]);
    for (let at = 0; at < some.length; at++) all.push(some[at]);
  }
  return all;
}

export function flat<T>(lists: readonly (readonly T[])[]): T[] {
  return flatMap(lists, (list) => list);
}

export function distinct<T>(items: readonly T[]): T[] {
  return items.filter((item, n) => items.indexOf(item) === n);
}
