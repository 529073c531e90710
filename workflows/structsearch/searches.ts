import type { Tool } from "../tool.ts";
import type { SearchType, StructsearchOptions } from "./options.ts";

/** Each type of model has a search of its own, with the contract of a tool. */
export const searches: Readonly<Partial<Record<SearchType, Tool<StructsearchOptions>>>> = {};
