const REGION = '[tabindex="-1"]';

/**
 * When the element that has the focus leaves the page, gives the focus to the nearest region around it that is still
 * there. A browser would drop it, and the next Tab would start from the top.
 */
export function keepFocus(): void {
  let focused: Element | undefined;
  let regions: HTMLElement[] = [];
  addEventListener("focusin", ({ target }) => {
    focused = target instanceof Element ? target : undefined;
    regions = regionsAround(focused);
  });
  new MutationObserver(() => {
    if (!focused || focused.isConnected || document.activeElement !== document.body) return;
    focused = undefined;
    regions.find(({ isConnected }) => isConnected)?.focus({ preventScroll: true });
  }).observe(document.body, { childList: true, subtree: true });
}

function regionsAround(element: Element | undefined): HTMLElement[] {
  const region = element?.parentElement?.closest<HTMLElement>(REGION);
  return region ? [region, ...regionsAround(region)] : [];
}
