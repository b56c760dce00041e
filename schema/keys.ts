import { allows, type Need } from "../resolvers/access.ts";
import { createKey, createToken } from "../resolvers/keys.ts";
import { needs } from "./access.ts";
import type { Builder } from "./builder.ts";
import { Role } from "./enums.ts";

const NAME = "What the key is for.";
const ROLE = "What it may do.";
const INDEXES = "The only indexes and aliases that it may use. Names may hold `*`.";
const FILTER = "Holds for every document that it reads or writes.";
const EXPIRY = "When it stops working.";

export function addKeys(builder: Builder): void {
  builder.queryField("keys", (t) =>
    t.field({
      type: ["Key"],
      description: "The keys that were created and not revoked.",
      extensions: needs("manageKeys"),
      resolve: (_root, _args, { keys }) => keys.list(),
    }),
  );

  builder.queryField("keyPermissions", (t) =>
    t.field({
      type: "KeyPermissions",
      description: "What the caller may do, for a page that offers only what will work.",
      extensions: needs("read"),
      resolve: (_root, _args, { caller }) => caller,
    }),
  );

  builder.mutationFields((t) => ({
    createKey: t.field({
      type: "CreatedKey",
      description: "Creates a key, which is stored hashed.",
      extensions: needs("manageKeys"),
      args: {
        name: t.arg.string({ required: true, description: NAME }),
        role: t.arg({ type: Role, required: true, description: ROLE }),
        indexes: t.arg.stringList({ description: INDEXES }),
        filter: t.arg({ type: "Filter", description: FILTER }),
        expiresAt: t.arg({ type: "DateTime", description: EXPIRY }),
      },
      resolve: createKey,
    }),
    revokeKey: t.boolean({
      description: "Ends a key, with its tokens and subscriptions. False when there was no such key.",
      extensions: needs("manageKeys"),
      args: { id: t.arg({ type: "ExactID", required: true, description: "The key's id." }) },
      resolve: (_, { id }, { keys }) => keys.revoke(id),
    }),
    createToken: t.string({
      description: "A signed token, not stored, that can only narrow the caller's key.",
      extensions: needs("signTokens"),
      args: {
        indexes: t.arg.stringList({ description: INDEXES }),
        filter: t.arg({ type: "Filter", description: FILTER }),
        expiresAt: t.arg({ type: "DateTime", required: true, description: EXPIRY }),
      },
      resolve: createToken,
    }),
  }));

  builder.objectType("Key", {
    description: "An API key, without its secret.",
    fields: (t) => ({
      id: t.expose("id", { type: "ExactID", description: "What to revoke it by." }),
      name: t.exposeString("name", { description: NAME }),
      role: t.expose("role", { type: Role, description: ROLE }),
      indexes: t.exposeStringList("indexes", { nullable: true, description: INDEXES }),
      filter: t.expose("filter", { type: "JSON", nullable: true, description: FILTER }),
      expiresAt: t.expose("expiresAt", { type: "DateTime", nullable: true, description: EXPIRY }),
    }),
  });

  builder.objectType("KeyPermissions", {
    description: "What a caller may do, beside searching, in the indexes that it can see.",
    fields: (t) => {
      const may = (need: Need, description: string) =>
        t.boolean({ description, resolve: (caller) => allows(caller, need) });
      return {
        write: may("write", "Write, import and delete documents."),
        manageIndexes: may("manageIndexes", "Create, change and delete indexes."),
        manageKeys: may("manageKeys", "List, create and revoke keys."),
      };
    },
  });

  builder.objectType("CreatedKey", {
    description: "A new key. The secret is shown only here.",
    fields: (t) => ({
      key: t.expose("key", { type: "Key", description: "The key." }),
      secret: t.exposeString("secret", { description: "Send it as `Authorization: Bearer SECRET`." }),
    }),
  });
}
