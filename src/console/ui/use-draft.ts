import { useLayoutEffect, useState } from "preact/hooks";

/** What a control shows while it is being changed. A new `value` takes its place. */
export function useDraft<Value>(value: Value): [Value, (draft: Value) => void] {
  const [draft, setDraft] = useState(value);
  useLayoutEffect(() => setDraft(value), [value]);
  return [draft, setDraft];
}
