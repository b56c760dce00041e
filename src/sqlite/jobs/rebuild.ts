import type { IndexSettingsInput } from "../../engine/settings.ts";
import { logIndexChange } from "../store/change-log.ts";
import { nextSettings, revise, touch } from "../store/index-rows.ts";
import type { Store } from "../store/store.ts";
import { Draft } from "./draft.ts";
import { Stage, StageLost } from "./stage.ts";

export interface RebuildRequest {
  name: string;
  /** Swapped in together with the new segments. */
  settings?: IndexSettingsInput;
  /** Rebuilds even an index that seems not to need it. */
  force?: boolean;
  /** Shared memory, in which it keeps how many documents it has indexed, and of how many. */
  progress?: Int32Array;
}

/** Makes an index's segments again from its documents. Searches and writes go on meanwhile. */
export async function rebuild(store: Store, request: RebuildRequest): Promise<void> {
  const { name, settings: input, force } = request;
  const { draft, isNeeded } = await Stage.take(store, name, "add", (stage) => {
    const index = store.require(name);
    index.refuseIfNewer();
    const draft = new Draft(store, stage, nextSettings(index, input ?? {}), index);
    return { draft, isNeeded: force || draft.needsReindex(index) };
  });
  try {
    if (isNeeded) draft.reindex(request.progress);
    draft.stage.publish(input ? "durable" : "derived", () => {
      const [index] = store.indexes.filter(({ generation }) => generation === draft.stage.generation);
      index.refuseIfNewer();
      draft.install(index, draft.settingsFor(index, input ?? {}));
      if (input) logIndexChange(store, "INDEX_UPDATED", touch(store, index));
      else revise(store, index);
      return true;
    });
  } catch (error) {
    draft.stage.abandon();
    if (!(error instanceof StageLost)) throw error;
    await rebuild(store, request);
  }
}
