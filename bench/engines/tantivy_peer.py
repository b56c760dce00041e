"""Indexes the NDJSON file in a job read from stdin, times the job's searches, and prints the times as JSON."""

import json
import sys
import time

import tantivy

job = json.load(sys.stdin)
fields = job["fields"]

builder = tantivy.SchemaBuilder()
for field in fields:
    builder.add_text_field(field, tokenizer_name="en_stem")
builder.add_bytes_field("_source", stored=True, indexed=False)
index = tantivy.Index(builder.build(), path=job["folder"])

writer = index.writer()
with open(job["file"], "rb") as lines:
    for line in lines:
        source = json.loads(line)
        document = tantivy.Document()
        document.add_bytes("_source", line)
        for field in fields:
            value = source.get(field)
            for item in value if isinstance(value, list) else [value]:
                if item is not None:
                    document.add_text(field, str(item))
        writer.add_document(document)
writer.commit()
writer.wait_merging_threads()
index.reload()
searcher = index.searcher()


def timed(search):
    start = time.perf_counter()
    query = index.parse_query(search["text"].lower(), fields, conjunction_by_default=not search.get("question"))
    hits = [searcher.doc(address) for _, address in searcher.search(query, job["limit"], count=False).hits]
    return {"milliseconds": (time.perf_counter() - start) * 1000, "hits": len(hits)}


json.dump([[timed(search) for search in searches] for searches in job["searches"]], sys.stdout)
