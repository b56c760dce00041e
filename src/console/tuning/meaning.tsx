import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { Index } from "../api/catalog.ts";
import { useSession } from "../api/session.ts";
import { useSave } from "../api/use-save.ts";
import type { Routing } from "../shell/use-route.ts";
import { countOf, formatCount, formatShare } from "../ui/format.ts";
import { Notice } from "../ui/notice.tsx";
import { Option } from "../ui/option.tsx";
import { useDraft } from "../ui/use-draft.ts";
import { Failures, Section } from "./section.tsx";
import { updating, useIndex } from "./settings.ts";

interface Status {
  model: string | null;
  embedded: number;
  pending: number;
  error: string | null;
}

interface Data {
  settings: { embedding: { model: string | null; vectorField: string | null } };
  /** Null while embeddings are off. */
  embeddingStatus: Status | null;
}

const SELECTION = "settings { embedding { model vectorField } } embeddingStatus { model embedded pending error }";
/** The server's, for a search that names none. */
const USUAL_SHARE = 0.5;

export function Meaning({ index, route, go }: Routing & { index: Index }): VNode {
  const { feed } = useSession();
  const { value, failure: loadFailure } = useIndex<Data>(index, SELECTION, { polls: true });
  const { save, failure } = useSave();
  const [model, setModel] = useDraft(value?.settings.embedding.model ?? "");
  const status = value?.embeddingStatus;
  const vectorField = value?.settings.embedding.vectorField;
  const share = route.semantic ?? USUAL_SHARE;

  // New vectors change the hits, but are no write that the feed would tell of.
  useEffect(() => {
    if (status) feed.announce(index.name);
  }, [status?.embedded, status?.error]);

  useEffect(() => {
    if (status === null && route.semantic !== undefined) go({ ...route, semantic: undefined }, "replace");
  }, [status, route.semantic]);

  const update = (embedding: object): Promise<boolean> => save(updating(index, { embedding }));
  return (
    <Section name="Meaning" open={Boolean(status?.pending || status?.error)}>
      {value && (
        <Option checked={Boolean(status)} onChange={(enabled) => update({ enabled })}>
          Also find documents by their meaning
        </Option>
      )}
      {value && !vectorField && (
        <label class="labelled">
          Model
          <input
            type="text"
            autocomplete="off"
            placeholder={status?.model ?? "The server’s default"}
            value={model}
            onInput={({ currentTarget }) => setModel(currentTarget.value)}
            onChange={() => update({ model: model.trim(), enabled: Boolean(status) })}
          />
        </label>
      )}
      <Failures load={loadFailure} save={failure} />
      {status && <Progress status={status} />}
      {vectorField && (
        <p class="footnote">Documents bring their own vectors, in {vectorField}. A search must bring one too.</p>
      )}
      {status && !vectorField && (
        <label class="labelled">
          Share of meaning: {formatShare(share)}
          <input
            type="range"
            max="1"
            step="0.1"
            value={share}
            onInput={({ currentTarget }) => go({ ...route, semantic: currentTarget.valueAsNumber, page: 1 }, "replace")}
          />
          <span class="footnote">For this search only. Copy as GraphQL shows it as options.semantic.</span>
        </label>
      )}
    </Section>
  );
}

function Progress({ status: { embedded, pending, error } }: { status: Status }): VNode {
  return (
    <>
      <p>
        {countOf(embedded, "document")} embedded{pending > 0 && `, ${formatCount(pending)} waiting`}.
      </p>
      {pending > 0 && <progress aria-label="Embedding" value={embedded} max={embedded + pending} />}
      {error && <Notice tone="error">{error}</Notice>}
    </>
  );
}
