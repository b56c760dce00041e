import fc from "fast-check";
import { expect, test } from "vitest";
import { Column, ColumnWriter } from "../../../src/index/segment/column.ts";

function columnOf(values: readonly number[]): Column {
  const writer = new ColumnWriter();
  for (const value of values) writer.add(0, String(value));
  return new Column(writer.finish(), 1);
}

test("a column finds another's keys where a scan does", () => {
  const column = fc.array(fc.nat(200), { maxLength: 300, size: "max" }).map(columnOf);
  const property = fc.property(column, column, (own, other) => {
    expect([...own.ordinalsOf(other)]).toEqual(other.keys.map((key) => own.keys.indexOf(key)));
  });
  fc.assert(property);
});
