import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { findIndex, loadCatalog, type Permissions } from "../api/catalog.ts";
import type { Failure } from "../api/failure.ts";
import { useSession } from "../api/session.ts";
import { useLive } from "../api/use-live.ts";
import { DropTarget } from "../importing/drop-target.tsx";
import { ImportDialog } from "../importing/import-dialog.tsx";
import { focusSearchBox } from "../search/search-box.tsx";
import { SearchView } from "../search/search-view.tsx";
import { TuneView } from "../tuning/tune-view.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { EmptyState } from "../ui/empty-state.tsx";
import { FailureNotice } from "../ui/failure-notice.tsx";
import { ChangesView } from "../views/changes-view.tsx";
import { KeysView } from "../views/keys-view.tsx";
import { StorageView } from "../views/storage-view.tsx";
import { Welcome } from "../views/welcome.tsx";
import { Header } from "./header.tsx";
import { KeyForm } from "./key-form.tsx";
import { type Route, routeTo, VIEWS } from "./route.ts";
import { useRoute } from "./use-route.ts";

interface Props {
  hasKey: boolean;
  /** Set once the server has refused the key, or the lack of one. */
  refusal: Failure | undefined;
  onKey(key: string): void;
}

export function Console({ hasKey, refusal, onKey }: Props): VNode {
  const { feed } = useSession();
  const { route: asked, go } = useRoute();
  const { value: catalog, failure } = useLive({ key: "catalog", load: loadCatalog });
  const [importing, setImporting] = useState<readonly File[]>();
  const [finishedImports, setFinishedImports] = useState(0);
  const [askingKey, setAskingKey] = useState(false);

  const isLocked = refusal !== undefined;
  const isOpen = catalog !== undefined && !isLocked;
  const indexes = isOpen ? catalog.indexes : [];
  const may = isOpen ? catalog.keyPermissions : undefined;
  const views = may ? viewsFor(may, indexes.length > 0) : [];
  const route: Route = {
    ...asked,
    index: asked.index || (indexes[0]?.name ?? ""),
    view: !may || views.includes(asked.view) ? asked.view : "search",
  };
  const index = findIndex(indexes, route.index);
  const isSearching = index !== undefined && (route.view === "search" || route.view === "tune");

  useEffect(() => {
    const controller = new AbortController();
    if (isOpen) feed.follow(catalog.changeCursor, controller.signal);
    return () => controller.abort();
  }, [isOpen]);

  useEffect(() => {
    document.title = index ? `${index.name} · siftql` : "siftql";
    // Names the index in the address, so that a new one which sorts first does not take its place.
    if (route.index !== asked.index) go(route, "replace");
  }, [index?.name, asked.index]);

  useEffect(() => {
    if (finishedImports > 0) focusSearchBox();
  }, [finishedImports]);

  function view(): VNode | undefined {
    if (isLocked) {
      return (
        <EmptyState icon="key" title="This server needs a key">
          <KeyForm hasKey={hasKey} refusal={hasKey ? refusal.message : undefined} onKey={onKey} />
        </EmptyState>
      );
    }
    if (!catalog) return undefined;
    if (route.view === "keys") return <KeysView />;
    if (indexes.length === 0) return <Welcome onImport={may?.write ? setImporting : undefined} />;
    if (route.view === "changes") return <ChangesView go={go} />;
    if (!index) {
      return (
        <EmptyState icon="search" title={`There is no index “${route.index}”`}>
          <p>It may have been deleted, or be beyond your key. Pick another above.</p>
        </EmptyState>
      );
    }
    if (route.view === "storage") return <StorageView key={index.id} index={index} />;
    if (route.view === "tune") return <TuneView key={index.id} index={index} indexes={indexes} route={route} go={go} />;
    return <SearchView key={index.id} index={index} route={route} go={go} />;
  }

  return (
    <>
      <Header
        indexes={indexes}
        index={index}
        views={views}
        route={route}
        go={go}
        onImport={may?.write ? () => setImporting([]) : undefined}
        onKey={isLocked ? undefined : () => setAskingKey(true)}
      />
      <main>
        {failure && !isLocked && !isSearching && <FailureNotice failure={failure} />}
        {view()}
      </main>
      {may?.write && <DropTarget onFiles={setImporting} />}
      {may?.write && importing && (
        <ImportDialog
          given={importing}
          indexes={indexes}
          into={index?.documentCount === 0 ? index.name : undefined}
          mayManage={may.manageIndexes}
          onImported={(name) => go(routeTo(name))}
          onClose={(hasImported) => {
            setImporting(undefined);
            if (hasImported) setFinishedImports(finishedImports + 1);
          }}
        />
      )}
      {askingKey && (
        <Dialog title="API key" onClose={() => setAskingKey(false)}>
          <KeyForm
            hasKey={hasKey}
            onKey={(key) => {
              setAskingKey(false);
              onKey(key);
            }}
          />
        </Dialog>
      )}
    </>
  );
}

function viewsFor({ manageIndexes, manageKeys }: Permissions, hasIndexes: boolean): Route["view"][] {
  const offered = {
    search: true,
    tune: hasIndexes && manageIndexes,
    changes: hasIndexes,
    storage: hasIndexes,
    keys: manageKeys,
  };
  return VIEWS.filter((view) => offered[view]);
}
