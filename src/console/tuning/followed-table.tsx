import type { VNode } from "preact";
import type { Index } from "../api/catalog.ts";
import { formatBytes, formatDuration } from "../ui/format.ts";
import { Notice } from "../ui/notice.tsx";
import { Section } from "./section.tsx";
import { useIndex } from "./settings.ts";

interface Following {
  source: string;
  table: string;
  include: string[];
  mode: keyof typeof MODES;
  lagSeconds: number;
  retainedWalBytes: number;
  error: string | null;
}

const MODES = { TRIGGERS: "Triggers", REPLICATION: "Logical replication", COMPARISON: "Comparing the rows" };
const SELECTION = "following { source table include mode lagSeconds retainedWalBytes error }";

/** Nothing, for an index that follows no table. */
export function FollowedTable({ index }: { index: Index }): VNode | null {
  const following = useIndex<{ following: Following | null }>(index, SELECTION, { polls: true }).value?.following;
  if (!following) return null;
  const { source, table, include, mode, lagSeconds, retainedWalBytes, error } = following;
  const facts = {
    State: lagSeconds > 0 ? `${formatDuration(lagSeconds)} behind` : "Up to date",
    Database: source,
    Table: table,
    Includes: include.join(", "),
    By: MODES[mode],
    "WAL held": retainedWalBytes > 0 && formatBytes(retainedWalBytes),
  };
  return (
    <Section name="Followed table" open>
      {error && <Notice tone="error">{error}</Notice>}
      <dl class="facts">
        {Object.entries(facts).map(
          ([name, fact]) =>
            fact && (
              <div key={name}>
                <dt>{name}</dt>
                <dd>{fact}</dd>
              </div>
            ),
        )}
      </dl>
    </Section>
  );
}
