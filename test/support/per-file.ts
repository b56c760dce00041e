const closers: (() => Promise<unknown>)[] = [];

/**
 * Something that a test file opens when it first asks, and that is closed after its last test. A support module cannot
 * do this with hooks of its own, since it is loaded once for many files.
 */
export function perFile<Resource extends { close(): Promise<unknown> }>(
  open: () => Promise<Resource>,
): () => Promise<Resource> {
  let resource: Promise<Resource> | undefined;
  const close = async (): Promise<unknown> => {
    const opened = resource;
    resource = undefined;
    return (await opened)?.close();
  };
  return () => {
    if (!resource) closers.push(close);
    resource ??= open();
    return resource;
  };
}

export async function closeFileResources(): Promise<void> {
  await Promise.all(closers.splice(0).map((close) => close()));
}
