/** `sofa, couch` as its two items. */
export function splitCommas(text: string): string[] {
  return text
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);
}

/** A submit handler. It gives `send` the texts of the form's controls by name, and clears them if that succeeds. */
export function submitting(send: (texts: Record<string, string>) => Promise<boolean>): (event: Event) => void {
  return async (event) => {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    const texts = Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value).trim()]));
    if (await send(texts)) form.reset();
  };
}
