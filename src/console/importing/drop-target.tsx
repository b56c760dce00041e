import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { Icon } from "../ui/icon.tsx";

/** Makes the whole window take dropped files. */
export function DropTarget({ onFiles }: { onFiles(files: File[]): void }): VNode | null {
  // A count, since the browser fires dragenter and dragleave for each element that the drag crosses.
  const [depth, setDepth] = useState(0);

  useLayoutEffect(() => {
    const controller = new AbortController();
    function on(type: "dragenter" | "dragleave" | "dragover" | "drop", handle?: (files: FileList) => void): void {
      function listener(event: DragEvent): void {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        handle?.(event.dataTransfer.files);
      }
      addEventListener(type, listener, { signal: controller.signal });
    }
    on("dragenter", () => setDepth((before) => before + 1));
    on("dragleave", () => setDepth((before) => Math.max(0, before - 1)));
    on("dragover");
    on("drop", (files) => {
      setDepth(0);
      if (files.length > 0) onFiles([...files]);
    });
    return () => controller.abort();
  }, []);

  if (depth === 0) return null;
  return (
    <div class="drop-veil">
      <Icon name="upload" />
      Drop files to import them
    </div>
  );
}
