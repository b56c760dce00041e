import fc from "fast-check";
import { expect, test } from "vitest";
import { parseRoute, printRoute, routeTo, setBounds, toggleValue } from "../../src/console/shell/route.ts";

test("an address gives back the search that it was made from, whatever the fields and values", () => {
  const text = fc.oneof(fc.string({ unit: "grapheme" }), fc.constantFrom("__proto__", "a.b", "a=b&c", "q"));
  fc.assert(
    fc.property(text, text, text, (query, field, value) => {
      const ticked = toggleValue({ ...routeTo("shop"), query }, field, value);
      const route = {
        ...setBounds(ticked, field, { min: "", max: "9.5" }),
        sort: `${field}:desc`,
        page: 3,
        group: field,
        near: { lat: -1e-7, lng: 180 },
        radius: 0.5,
        semantic: 0,
      };
      expect(parseRoute(printRoute(route))).toEqual(route);
    }),
  );
});

test("what makes no sense in an address falls back to the default", () => {
  expect(parseRoute("?index=shop&view=nowhere&page=-2.5&min.price=&near=91,0&radius=5&semantic=2&other=1")).toEqual(
    routeTo("shop"),
  );
});
